// What Sextant adds to a single simulation, in time and memory. Each prints its figures.
#pragma once

namespace sextant {

void measure_idle_worker();

/// By the simulations' own clocks, from the last line of one to the first of the next.
void measure_latency();

void measure_against_xargs();

}  // namespace sextant
