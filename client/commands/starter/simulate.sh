#!/bin/sh
# Stands in for your simulator. It gets a design as arguments (params.json has it too), and prints
# its outputs as "name = value" lines (or writes results.json). Any status but 0 is a failure.
set -eu

LC_ALL=C awk -v radius="$1" -v height="$2" 'BEGIN {
  pi = atan2(0, -1)
  printf "area = %.15g\n", 2 * pi * radius * (radius + height)
  printf "volume = %.15g\n", pi * radius * radius * height
}'
