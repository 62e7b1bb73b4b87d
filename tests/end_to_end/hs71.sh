#!/bin/sh
# Hock-Schittkowski 71. It notes each run in ran.log, and then sources hook.sh, through which a
# test changes what a simulation does without changing the campaign. The hook has $id and $home.
id=$SEXTANT_EVALUATION
home=$SEXTANT_CAMPAIGN_DIR

# await NAME: until the test, or another simulation, makes that file.
await() {
  until [ -e "$home/$1" ]; do sleep 0.05; done
}

echo "$SEXTANT_CAMPAIGN $id $*" >>"$home/ran.log"
# shellcheck source=/dev/null
[ ! -e "$home/hook.sh" ] || . "$home/hook.sh"
awk -v a="$1" -v b="$2" -v c="$3" -v d="$4" 'BEGIN {
  printf "f = %.17g\nproduct = %.17g\n", a * d * (a + b + c) + c, a * b * c * d
  printf "squares = %.17g\n", a * a + b * b + c * c + d * d
}'
