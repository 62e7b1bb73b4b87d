#!/usr/bin/env bash
# bundle-libraries.sh [--without-glibc] BUILD_FOLDER ROOT
#
# Copies the libraries that the programs load into ROOT/lib/sextant, and their licences beside them.
set -euo pipefail
left_out='^$'
if [[ ${1:-} == --without-glibc ]]; then
  left_out='^lib(c|m|dl|rt|pthread|resolv|util|anl)\.so'
  shift
fi
if (($# != 2)); then
  echo "usage: $0 [--without-glibc] BUILD_FOLDER ROOT" >&2
  exit 2
fi
licences=$2/share/doc/sextant/licences
mkdir -p "$2/lib/sextant" "$licences"

# Of the package of conda's or Debian's that has this library.
copy_licence() {
  local record package
  record=$(grep -lsF "\"lib/${1##*/}\"" "${1%/*}"/../conda-meta/*.json | head -n 1) || true
  if [[ $record ]]; then
    # Those of the compiler's own libraries.
    [[ ! -d ${1%/*}/../share/licenses ]] || cp -rT "${1%/*}/../share/licenses" "$licences"
    package=$(sed -n 's/.*"extracted_package_dir": "\(.*\)".*/\1/p' "$record")
    [[ ! -d $package/info/licenses ]] || cp -rT "$package/info/licenses" "$licences/${package##*/}"
    return
  fi
  package=$(dpkg-query --search "$1" "$(realpath "$1")" 2>/dev/null | sed -n '1s/[:,].*//p') || true
  [[ ! -e /usr/share/doc/$package/copyright ]] || cp "/usr/share/doc/$package/copyright" "$licences/$package"
}

# conda's SQLiteCpp names SQLite by its whole path, which no other machine has.
shorten_needed_names() {
  local needed
  command -v patchelf >/dev/null || return 0
  patchelf --print-needed "$1" | while read -r needed; do
    [[ $needed != /* ]] || patchelf --replace-needed "$needed" "$(patchelf --print-soname "$needed")" "$1"
  done
}

libraries=$(ldd "$1"/bin/{sextant,sextantd,sextant-worker})
while read -r name library; do
  [[ ! $name =~ $left_out ]] || continue
  install --strip --mode=644 "$library" "$2/lib/sextant/$name"
  shorten_needed_names "$2/lib/sextant/$name"
  copy_licence "$library"
done < <(sed -n 's/^\s*\([^ /]*\) => \(.*\) (0x.*/\1 \2/p' <<<"$libraries" | sort -u -k 1,1)
