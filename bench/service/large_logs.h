// The time and the memory in which a worker reads an output from a large log. Prints its figures.
#pragma once

namespace sextant {

void measure_large_logs();

}  // namespace sextant
