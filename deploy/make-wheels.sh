#!/usr/bin/env bash
# make-wheels.sh FOLDER [PYTHON_VERSION...]
#
# Makes the sdist, and a wheel for each version of Python. conda-forge's compiler builds them against
# glibc 2.28, which is what their tag promises.
set -euo pipefail
if (($# == 0)); then
  echo "usage: $0 FOLDER [PYTHON_VERSION...]" >&2
  exit 2
fi
folder=$(realpath --canonicalize-missing "$1")
shift
(($#)) || set -- 3.10 3.11 3.12 3.13
cd "$(dirname "$0")/.."
# shellcheck source=deploy/conda/environments.sh
source deploy/conda/environments.sh
enter_environment "$PWD/build-conda/environment"
export CMAKE_BUILD_PARALLEL_LEVEL=${JOBS:-$(nproc)} CMAKE_CXX_COMPILER_LAUNCHER=ccache
export CCACHE_BASEDIR=$PWD CCACHE_SLOPPINESS=pch_defines,time_macros
stage=$(mktemp -d)
trap 'rm -rf "$stage"' EXIT
mkdir -p "$folder"

for version in "$@"; do
  tools=$PWD/build-conda/python-$version
  make_environment "$tools" "python=$version" scikit-build-core python-build wheel
  # All share one build folder, since only the module differs between them.
  rm -f build-conda/wheel/CMakeCache.txt
  "$tools/bin/python" -m build --wheel --no-isolation --skip-dependency-check --outdir "$stage" \
    -Cbuild-dir=build-conda/wheel -Csearch.site-packages=false
  "$tools/bin/wheel" unpack --dest "$stage" "$stage"/*.whl
  # conda's compiler adds its own folder to the places where libraries are looked for.
  patchelf --remove-rpath "$stage"/*/sextant/_core.*.so
  # shellcheck disable=SC2016 # The loader expands it.
  patchelf --force-rpath --set-rpath '$ORIGIN/../lib/sextant' \
    "$stage"/*/sextant/programs/bin/sextant{,d,-worker}
  "$tools/bin/wheel" pack --dest-dir "$stage" "$stage"/*/
  "$tools/bin/wheel" tags --remove --platform-tag "manylinux_2_28_$(uname -m)" "$stage"/*.whl
  mv "$stage"/*.whl "$folder"
  rm -r "${stage:?}"/*
done
"$tools/bin/python" -m build --sdist --no-isolation --skip-dependency-check --outdir "$folder"
