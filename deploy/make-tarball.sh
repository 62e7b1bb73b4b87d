#!/usr/bin/env bash
# make-tarball.sh BUILD_FOLDER TARBALL
#
# Packs an installation whose programs bring their own libraries.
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
"$(dirname "$0")/bundle-programs.sh" "$1" "$root"

mkdir -p "$(dirname "$2")"
tar --create --gzip --owner=0 --group=0 --file "$2" --directory "$stage" "$name"
echo "Wrote $2"
