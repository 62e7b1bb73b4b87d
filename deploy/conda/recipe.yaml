# The conda package: the programs, the library and the Python package. In the checkout's root:
#
#   rattler-build build --recipe deploy/conda --channel conda-forge --output-dir build-conda/packages
package:
  name: sextant
  version: 0.1.0

source:
  path: ../..

build:
  script:
    - >-
      cmake -G Ninja -B build $CMAKE_ARGS -DCMAKE_BUILD_TYPE=Release -DCMAKE_CXX_FLAGS_RELEASE=-O1
      -DCMAKE_UNITY_BUILD=ON -DSEXTANT_PRECOMPILE_HEADERS=ON -DSEXTANT_BUILD_TESTS=OFF
      -DSEXTANT_BUILD_BENCH=OFF -DSEXTANT_BUILD_PYTHON=ON -DPython_EXECUTABLE="$PYTHON"
      -DSEXTANT_PYTHON_FOLDER="$SP_DIR"
    - cmake --build build --parallel "$CPU_COUNT"
    - cmake --install build --strip

requirements:
  build:
    - ${{ compiler('cxx') }}
    - ${{ stdlib('c') }}
    - cmake
    - ninja
    - pkg-config
  host:
    - cli11
    - eigen
    - fmt
    - libabseil
    - libboost-headers
    - libgrpc
    - libprotobuf
    - libsqlite
    - libutf8proc
    - nlohmann_json
    - openssl
    - pybind11
    - python
    - re2
    - spdlog >=1.15
    - sqlitecpp
    - tomlplusplus
    - utfcpp
  run:
    - numpy >=1.24
    - python
    - scipy >=1.10

tests:
  - script:
      - sextant init can && sextant run can/campaign.toml
      - python -c "import sextant, numpy; assert sextant.minimize(numpy.linalg.norm, [1, 2]).fun < 0.1"
      - python -c "import sextant; sextant.run('can/campaign.toml')"

about:
  summary: Constrained optimization of expensive simulations, without derivatives
