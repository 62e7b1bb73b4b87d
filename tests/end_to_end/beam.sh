#!/bin/sh
# The stress in a beam of width $1 and height $2, bent downwards by $3 and sideways by $4. It notes
# each run in ran.log, and then sources hook.sh, as hs71.sh does.
id=$SEXTANT_EVALUATION
home=$SEXTANT_CAMPAIGN_DIR

# await NAME: until the test, or another simulation, makes that file.
await() {
  until [ -e "$home/$1" ]; do sleep 0.05; done
}

echo "$id $SEXTANT_CASE $1 $2" >>"$home/ran.log"
echo "this is $SEXTANT_CASE"
# shellcheck source=/dev/null
[ ! -e "$home/hook.sh" ] || . "$home/hook.sh"
awk -v b="$1" -v h="$2" -v down="$3" -v side="$4" 'BEGIN {
  printf "stress = %.17g\narea = %.17g\n", 6 * down / (b * h * h) + 6 * side / (h * b * b), b * h
}'
