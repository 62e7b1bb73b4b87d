#!/bin/sh
# Makes the airfoil that the arguments describe, and has XFOIL analyse it into polar.txt.
set -eu
LC_ALL=C awk -f shape.awk -- "$@" >airfoil.dat

# Debian's XFOIL dies with its graphics turned off, so it gets a display that nobody sees. The
# process id makes its number unique. It must not be below 10: Open MPI connects to those displays
# to look for graphics cards, and an MPI program on the same node would die if this one closed.
mkfifo display
Xvfb ":$((100 + $$))" -displayfd 3 -nolisten tcp -screen 0 320x240x8 3>display 2>xvfb.log &
trap 'kill $!; rm display' EXIT
read -r number <display
DISPLAY=:$number xfoil <analyse.xfoil
