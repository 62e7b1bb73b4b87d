# The fine model: a wing box sized for bending and stiffness, drag strip by strip, and a mission
# flown in legs. The fuel has an error of up to `noise` kg, as from loosely converged solvers.
BEGIN {
  strips = 20; legs = 12
  if (noise == "") noise = 20
  fuel_error = noise * sin(1e6 * aspect + 7e5 * sin(1e5 * sweep))
}

# At a share of the half span.
function chord(at) { return 2 * area / (span * (1 + taper)) * (1 - (1 - taper) * at) }
function ratio_at(at) { return thickness * (1.25 - 0.5 * sqrt(at)) }
function loading(at) { return 4 / pi * sqrt(1 - at^2) }

function wing_mass(mass,    strip, at, length_of_strip, shear, moment, box) {
  length_of_strip = span / 2 / cos(angle) / strips
  for (strip = strips; strip >= 1; strip--) {
    at = (strip - 0.5) / strips
    shear += 3.75 * 0.75 * mass * g / 2 * loading(at) / strips
    moment += shear * length_of_strip
    box += 2 * 2800 * length_of_strip * (2 * moment / (0.8 * ratio_at(at) * chord(at) * 330e6) + shear / 200e6)
  }
  return box * (1 + 0.004 * aspect^1.5) + 32 * area
}

function drag_at(lift,    strip, at, wave) {
  for (strip = 1; strip <= strips; strip++) {
    at = (strip - 0.5) / strips
    wave += wave_drag(lift * loading(at) * area / span / chord(at), ratio_at(at)) * chord(at) * span / area / strips
  }
  return 0.0158 + 0.0004 * (aspect / 10)^2 + lift^2 * ((1.02 + 0.12 * sin(angle)^2) / (pi * aspect) + 0.008) + wave
}

function trip_fuel(mass,    left, leg, lift) {
  left = 0.983 * mass
  for (leg = 0; leg < legs; leg++) {
    # It climbs in steps as it gets lighter.
    lift = left * g / (pressure * area * (1.08 - 0.08 * int(leg / 4)))
    left *= exp(-range / legs * consumption * drag_at(lift) / (speed * lift))
  }
  return mass - left
}
