#include "common/spec/round_width.h"

#include <fmt/format.h>

#include <algorithm>
#include <functional>

#include "common/text/strings.h"

namespace sextant {

std::int64_t designs_for_slopes(const Problem& problem) {
  std::int64_t count = 1;
  for (auto each = problem.variables.begin(); each != problem.variables.end(); ++each) {
    if (each->is_choice()) {
      // It takes one for each property, or without any, one for each further option.
      const auto properties =
          std::find_if_not(each + 1, problem.variables.end(), std::mem_fn(&Variable::is_property)) -
          (each + 1);
      const std::int64_t others = std::ssize(each->options) - 1;
      count += properties > 0 ? std::min<std::int64_t>(properties, others) : others;
    } else if (each->is_chosen() && each->lower < each->upper) {
      ++count;
    }
    // The steps along a continuous variable show the effect of its scatter too.
    const bool needs_copy = each->scatter && (each->lower == each->upper || each->is_discrete());
    if (needs_copy && problem.is_judged_under_scatter()) ++count;
  }
  return count;
}

std::optional<std::string> note_on_narrow_rounds(const Definition& definition) {
  const v1::SolverSpec& solver = definition.spec.solver();
  if (!solver.has_max_rounds() || !solver.has_batch()) return std::nullopt;
  const std::int64_t designs = std::int64_t{solver.max_rounds()} * solver.batch();
  const std::int64_t needed = designs_for_slopes(definition.problem());
  if (designs > needed) return std::nullopt;
  return fmt::format(
      "max_rounds = {} and batch = {} allow {}, and it takes {} just to see what each variable "
      "does; raise one of the two",
      solver.max_rounds(), solver.batch(), counted(designs, "design"), needed);
}

}  // namespace sextant
