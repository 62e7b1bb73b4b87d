# What both models share: the aircraft, its mission, and its ten limits. It is a made-up twin-engine
# airliner from textbook formulas, in kg, m and s. Each model adds wing_mass() and trip_fuel().
BEGIN {
  pi = atan2(0, -1); g = 9.81
  area = 360; thickness = 0.115; taper = 0.25
  mach = 0.82; speed = 243; pressure = 11220   # dynamic, at 35,000 ft
  range = 10500e3; consumption = 1.55e-4       # weight of fuel for a unit of thrust, in a second
  rest = 135000                                # all but wing and fuel, with 40 t of payload
  thrust = 680e3; reserve = 6000
  angle = sweep * pi / 180
  span = sqrt(aspect * area)

  # A heavier aircraft needs a heavier wing and more fuel.
  mass = 240000
  for (pass = 0; pass < 30; pass++) {
    wing = wing_mass(mass)
    fuel = trip_fuel(mass)
    mass = rest + wing + fuel + reserve
  }
  report()
}

function tan(x) { return sin(x) / cos(x) }

# Korn's drag divergence, with Lock's fourth-power rise.
function wave_drag(lift, ratio,    c, excess) {
  c = cos(angle)
  excess = mach - (0.93 / c - ratio / c^2 - lift / (10 * c^3) - 0.108)
  return excess > 0 ? 20 * excess^4 : 0
}

function report(    most_lift, landing, climb_lift) {
  most_lift = 3.0 * cos(angle)
  landing = mass - fuel
  climb_lift = 0.8 * most_lift / 1.2^2
  printf "fuel = %.3f\n", fuel + fuel_error
  printf "field_length = %.3f\n", 2.34 * mass / area / (0.8 * most_lift * thrust / (mass * g))
  printf "approach_speed = %.5f\n", 1.23 * sqrt(2 * landing * g / (1.225 * area * most_lift))
  printf "climb_gradient = %.7f\n", 0.5 * thrust / (mass * g) - 0.03 / climb_lift - climb_lift / (pi * aspect * 0.8)
  printf "span = %.5f\n", span
  printf "spare_tank = %.2f\n", 800 * 0.54 * area^1.5 * thickness / sqrt(aspect) - fuel - reserve
  printf "buffet_margin = %.6f\n", 1.05 * cos(angle) / (mass * g / (pressure * area))
  printf "flutter_margin = %.6f\n", 1.55 * (10 / aspect)^0.6 * (wing / 33000)^0.25 / sqrt(cos(angle))
  printf "pitch_up_index = %.6f\n", aspect * tan(angle)
  printf "takeoff_mass = %.2f\n", mass
  printf "tip_clearance = %.5f\n", 7.5 - 0.22 * span / 2 * tan(angle)
}
