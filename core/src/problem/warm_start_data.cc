#include "sextant/warm_start_data.h"

#include <algorithm>

namespace sextant {

Problem with_warm_start(Problem problem, const WarmStart& warm_start) {
  for (Variable& variable : problem.variables) {
    const auto found =
        std::ranges::find(warm_start.variables, variable.name, &WarmStart::Variable::name);
    if (found == warm_start.variables.end() || !variable.is_chosen() ||
        (variable.logarithmic && found->value <= 0.0))
      continue;
    variable.start = found->value;
    if (!variable.scale && !variable.is_choice()) variable.scale = found->scale;
  }
  return problem;
}

}  // namespace sextant
