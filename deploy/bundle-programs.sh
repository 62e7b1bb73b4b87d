#!/usr/bin/env bash
# bundle-programs.sh BUILD_FOLDER ROOT
#
# Puts the programs into ROOT with every library that they load, glibc and its loader among them, so
# that they run from any folder on a Linux whose own libraries are older, or missing.
set -euo pipefail
if (($# != 2)); then
  echo "usage: $0 BUILD_FOLDER ROOT" >&2
  exit 2
fi
root=$2
mkdir -p "$root/bin" "$root/lib/sextant" "$root/share/doc/sextant/licences"

carry() {
  local package
  [[ ! -e $root/lib/sextant/${1##*/} ]] || return 0
  cp --dereference "$1" "$root/lib/sextant/"
  package=$(dpkg-query --search "$1" "$(realpath "$1")" 2>/dev/null | sed -n '1s/[:,].*//p') || true
  [[ ! -e /usr/share/doc/$package/copyright ]] ||
    cp "/usr/share/doc/$package/copyright" "$root/share/doc/sextant/licences/$package"
}

for program in sextant sextantd sextant-worker; do
  libraries=$(ldd "$1/bin/$program")
  while read -r library; do
    carry "$library"
  done < <(sed -n 's/.* => \(.*\) (0x.*/\1/p' <<<"$libraries")
  install --strip "$1/bin/$program" "$root/lib/sextant/"

  # The loader goes where the launcher looks for it.
  cp --dereference "$(sed -n 's/^\s*\(\/[^ ]*\) (0x.*/\1/p' <<<"$libraries")" "$root/bin/.$program"
  install --strip "$1/bin/sextant-launcher" "$root/bin/$program"
done
# It is static.
install --strip "$1/bin/sextant-shepherd" "$root/bin/"
