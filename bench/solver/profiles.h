// Data profiles (Moré and Wild) and performance profiles (Dolan and Moré), as SVG.
#pragma once

#include "bench/solver/scores.h"

namespace sextant::bench {

/// Both profiles side by side, of those solvers that tried every problem.
[[nodiscard]] std::string profiles_svg(std::vector<Scores> solvers,
                                       const std::vector<TestProblem>& problems, Measure measure);

}  // namespace sextant::bench
