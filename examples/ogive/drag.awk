# The supersonic wave drag of a slender body of revolution, from the radii in params.json. They are
# evenly spaced between a pointed nose and a cylindrical base.
#
# By slender-body theory the drag depends only on how the cross-section's area grows. Between the
# stations, the area follows the curve of least drag through them (Eminton and Lord's method).

# The area curve that the base alone calls for, as a share of the base's area.
function base_shape(x,  angle) {
  angle = atan2(2 * sqrt(x * (1 - x)), 1 - 2 * x)
  return (angle - sin(2 * angle) / 2) / pi
}

# The area that is added at x by the bulge of least drag that is centred on y.
function influence(x, y,  mean, root) {
  mean = x + y - 2 * x * y
  root = 2 * sqrt(x * y * (1 - x) * (1 - y))
  return x == y ? mean * root : mean * root - (x - y)^2 / 2 * log((mean + root) / (mean - root))
}

# bulge' inverse(matrix) bulge, by elimination in the lower triangle. It overwrites both.
function inverse_form(matrix, bulge,  total, factor, i, j, k) {
  for (k = 1; k <= count; k++) {
    total += bulge[k]^2 / matrix[k, k]
    for (i = k + 1; i <= count; i++) {
      factor = matrix[i, k] / matrix[k, k]
      bulge[i] -= factor * bulge[k]
      for (j = k + 1; j <= i; j++) matrix[i, j] -= factor * matrix[j, k]
    }
  }
  return total
}

BEGIN {
  pi = atan2(0, -1)
  body_length = 10
  base_area = pi
  RS = ","
  FS = ":"
}

{ area[++count] = pi * $2^2 }

END {
  step = 1 / (count + 1)
  volume = body_length * step * base_area / 2
  for (i = 1; i <= count; i++) {
    volume += body_length * step * area[i]
    bulge[i] = area[i] - base_area * base_shape(i * step)
    for (j = 1; j <= i; j++) matrix[i, j] = influence(i * step, j * step)
  }
  drag_area = (4 / pi * base_area^2 + pi * inverse_form(matrix, bulge)) / body_length^2
  printf "drag = %.17g\nvolume = %.17g\n", drag_area / base_area, volume
}
