# The coarse model: a statistical wing mass, one drag polar, and Breguet's range equation.

function wing_mass(mass) {
  return 44000 * (aspect / 9.5)^1.3 * (0.866 / cos(angle))^1.5 * (mass / 240000)^0.5
}

function trip_fuel(mass,    lift, drag) {
  lift = 0.86 * mass * g / (pressure * area)
  drag = 0.0165 + lift^2 * (1.05 / (pi * aspect) + 0.007) + wave_drag(lift, thickness)
  return mass * (1 - 0.985 * exp(-range * consumption * drag / (speed * lift)))
}
