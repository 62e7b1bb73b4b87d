# All that builds Sextant, from conda-forge. It needs no root, and ./dev makes it where it is needed.
name: sextant
channels:
  - conda-forge
  - nodefaults
dependencies:
  # The compiler, for programs that run on RHEL 8 and all that is newer.
  - gxx
  - sysroot_linux-64 =2.28
  - cmake
  - ninja
  - ccache
  - patchelf
  - pkg-config
  - cli11
  - eigen
  - fmt
  - libboost-headers
  - libgrpc
  - libprotobuf
  - libsqlite
  - libutf8proc
  - nlohmann_json
  - openssl
  - re2
  - spdlog >=1.15
  - sqlitecpp
  - tomlplusplus
  - utfcpp
  # The Python package
  - python
  - pybind11
  - numpy
  - scipy
  # The tests and the benchmark
  - gmock
  - nlopt
  - rapidcheck
