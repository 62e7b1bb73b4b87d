# Prints an airfoil's outline for XFOIL, from the upper trailing edge round the nose to the lower.
# Its arguments are four weights of thickness and three of camber, each from nose to tail, in
# Kulfan's class-shape form.

function half_thickness(x,  y) {
  y = 1 - x
  return sqrt(x) * y * (ARGV[1] * y^3 + 3 * ARGV[2] * x * y^2 + 3 * ARGV[3] * x^2 * y + ARGV[4] * x^3)
}

function camber(x,  y) {
  y = 1 - x
  return x * y * (ARGV[5] * y^2 + 2 * ARGV[6] * x * y + ARGV[7] * x^2)
}

BEGIN {
  points = 80
  half_gap = 0.001
  print "candidate"
  for (i = points; i >= -points; i--) {
    x = (1 - cos(atan2(0, -1) * i / points)) / 2
    printf "%.9f %.9f\n", x, camber(x) + (i < 0 ? -1 : 1) * (half_thickness(x) + half_gap * x)
  }
}
