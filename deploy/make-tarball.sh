#!/usr/bin/env bash
# make-tarball.sh BUILD_FOLDER TARBALL
#
# Packs the programs with every library that they load, glibc and its loader among them, so that
# they run from any folder on a Linux whose own libraries are older, or missing.
set -euo pipefail
if (($# != 2)); then
  echo "usage: $0 BUILD_FOLDER TARBALL" >&2
  exit 2
fi
name=$(basename "$2" .tar.gz)
stage=$(mktemp -d)
trap 'rm -rf "$stage"' EXIT
root=$stage/$name

cmake --install "$1" --prefix "$root" --strip >/dev/null
mkdir -p "$root/lib/sextant" "$root/share/doc/sextant/licences"

carry() {
  local package
  [[ ! -e $root/lib/sextant/${1##*/} ]] || return 0
  cp --dereference "$1" "$root/lib/sextant/"
  package=$(dpkg-query --search "$1" "$(realpath "$1")" 2>/dev/null | sed -n '1s/[:,].*//p') || true
  [[ ! -e /usr/share/doc/$package/copyright ]] ||
    cp "/usr/share/doc/$package/copyright" "$root/share/doc/sextant/licences/$package"
}

for program in sextant sextantd sextant-worker; do
  libraries=$(ldd "$root/bin/$program")
  while read -r library; do
    carry "$library"
  done < <(sed -n 's/.* => \(.*\) (0x.*/\1/p' <<<"$libraries")
  mv "$root/bin/$program" "$root/lib/sextant/"

  # The loader goes where the launcher looks for it.
  cp --dereference "$(sed -n 's/^\s*\(\/[^ ]*\) (0x.*/\1/p' <<<"$libraries")" "$root/bin/.$program"
  install --strip "$1/bin/sextant-launcher" "$root/bin/$program"
done

mkdir -p "$(dirname "$2")"
tar --create --gzip --owner=0 --group=0 --file "$2" --directory "$stage" "$name"
echo "Wrote $2"
