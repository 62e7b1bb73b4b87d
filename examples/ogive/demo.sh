#!/bin/sh
# Optimizes the ogive in a state folder of its own, and compares the result with theory.
set -eu
here=$(dirname "$0")
SEXTANT_DIR=$(mktemp -d -t sextant-demo-XXXXXX)
export SEXTANT_DIR

sextant run "$here/ogive.toml"
echo
sextant best ogive --json | "$here/distance.py"
echo "To look further: export SEXTANT_DIR=$SEXTANT_DIR"
