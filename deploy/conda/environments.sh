# shellcheck shell=bash
# Makes and enters conda environments, for ./dev and make-wheels.sh. They run in the checkout's root.

# The program, of those that the user has.
conda_program() {
  local program
  for program in "${MAMBA_EXE:-}" micromamba mamba "${CONDA_EXE:-}" conda; do
    ! type -P "$program" || return 0
  done
  return 1
}

has_conda() {
  conda_program >/dev/null
}

# make_environment FOLDER PACKAGE...: unless it was made with just these.
make_environment() {
  local program
  [[ $(cat "$1/.sextant-packages" 2>/dev/null) != "${*:2}" ]] || return 0
  if ! program=$(conda_program); then
    echo "This needs micromamba or conda; docs/installing.md says how to get one." >&2
    return 1
  fi
  if [[ $1 == *[[:space:]]* ]]; then
    echo "conda's compiler does not work in a path with a space; move the checkout out of $PWD" >&2
    return 1
  fi
  echo "Making a conda environment in $1" >&2
  rm -rf "$1"
  # So that no library needs a newer glibc than RHEL 8 has.
  CONDA_OVERRIDE_GLIBC=2.28 "$program" create --yes --quiet --prefix "$1" --override-channels \
    --channel conda-forge "${@:2}" >&2
  echo "${*:2}" >"$1/.sextant-packages"
}

# enter_environment FOLDER: that of environment.yml.
enter_environment() {
  local packages
  mapfile -t packages < <(sed -n '/^dependencies:/,$ s/^  - //p' environment.yml)
  make_environment "$1" "${packages[@]}"
  export CONDA_PREFIX=$1 CMAKE_PREFIX_PATH=$1 PKG_CONFIG_PATH=$1/lib/pkgconfig PATH=$1/bin:$PATH
  export CXX=$1/bin/g++
}
