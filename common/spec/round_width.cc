#include "common/spec/round_width.h"

#include <fmt/format.h>

#include <algorithm>

#include "common/text/strings.h"

namespace sextant {

std::int64_t designs_for_slopes(const Problem& problem) {
  return 1 + std::ranges::count_if(problem.variables, [](const Variable& each) {
           return each.is_chosen() && each.lower < each.upper;
         });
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
