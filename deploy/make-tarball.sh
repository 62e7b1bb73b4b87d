#!/usr/bin/env bash
# make-tarball.sh BUILD_FOLDER TARBALL
#
# Packs an installation whose programs bring every library that they load, glibc and its loader among
# them, so that they run from any folder on a Linux whose own libraries are older, or missing.
set -euo pipefail
if (($# != 2)); then
  echo "usage: $0 BUILD_FOLDER TARBALL" >&2
  exit 2
fi
if ldd "$1/bin/sextant-launcher" &>/dev/null; then
  echo "The tarball needs glibc's static library, which this build lacks; use conda's compiler." >&2
  exit 1
fi
name=$(basename "$2" .tar.gz)
stage=$(mktemp -d)
trap 'rm -rf "$stage"' EXIT
root=$stage/$name

cmake --install "$1" --prefix "$root" --strip >/dev/null
"$(dirname "$0")/bundle-libraries.sh" "$1" "$root"
for program in sextant sextantd sextant-worker; do
  mv "$root/bin/$program" "$root/lib/sextant/"
  install --strip "$1/bin/sextant-launcher" "$root/bin/$program"
  # The loader goes where the launcher looks for it.
  loader=$(ldd "$1/bin/$program" | sed -n 's/^\s*\(\/[^ ]*\) (0x.*/\1/p')
  cp --dereference "$loader" "$root/bin/.$program"
done

mkdir -p "$(dirname "$2")"
tar --create --gzip --owner=0 --group=0 --file "$2" --directory "$stage" "$name"
echo "Wrote $2"
