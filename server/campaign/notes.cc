#include "server/campaign/notes.h"

#include <fmt/ranges.h>

#include <algorithm>

#include "common/spec/conversion.h"
#include "common/spec/output_sources.h"
#include "common/spec/warm_start.h"
#include "common/text/numbers.h"
#include "common/text/strings.h"

namespace sextant {
namespace {

std::vector<std::string> notes_on_start(const Definition& definition) {
  const Point start = starting_point(with_warm_start(definition.problem(), definition.warm_start));
  // In the definition's problem, a start is on an allowed value already.
  const Problem problem =
      with_warm_start({.variables = to_variables(definition.spec)}, definition.warm_start);
  std::vector<std::string> moves;
  bool was_allowed = true;
  for (std::size_t i = 0; i < start.size(); ++i) {
    const Variable& variable = problem.variables[i];
    if (start[i] == variable.start || !variable.is_chosen()) continue;
    was_allowed = was_allowed && variable.allows(variable.start);
    moves.push_back(fmt::format("{} from {} to {}", variable.name, format_rounded(variable.start),
                                format_rounded(start[i])));
  }
  if (moves.empty()) return {};
  if (!was_allowed)
    return {"the start had a value that is not allowed, and was moved: " + listed(moves)};
  return {"the start lay outside the bounds or a linear constraint, and was moved: " +
          listed(moves)};
}

std::vector<std::string> variables_not_in_warm_start(const v1::CampaignSpec& spec) {
  std::vector<std::string> names;
  for (const std::string& name : chosen_names(spec)) {
    const auto& known = spec.start().lesson().variables();
    if (std::ranges::count(known, name, &v1::Lesson::Variable::name) == 0) names.push_back(name);
  }
  return names;
}

std::vector<std::string> notes_on_warm_start(const v1::CampaignSpec& spec) {
  if (!spec.has_start()) return {};
  const std::string& first = spec.start().from();
  if (awaits_warm_start(spec)) return {fmt::format("it starts once {} has finished", first)};
  std::vector<std::string> notes = {fmt::format("it started from the best design of {}", first)};
  if (const std::vector<std::string> others = variables_not_in_warm_start(spec); !others.empty()) {
    notes.back() += fmt::format(", which does not have {}", listed(others));
  }
  if (!spec.start().dropped().empty()) {
    notes.push_back(fmt::format("not checked, as far from active in {}: {}", first,
                                fmt::join(dropped_constraints(spec), ", ")));
  }
  return notes;
}

}  // namespace

std::optional<std::string> note_on_values_not_allowed(const Problem& problem, History history) {
  if (!problem.has_discrete_variables()) return std::nullopt;
  std::int64_t count = 0;
  std::string example;
  for (const Evaluation& each : history) {
    if (each.outcome != Outcome::kSucceeded || is_copy(each.provenance.purpose)) continue;
    for (std::size_t i = 0; i < each.point.size(); ++i) {
      const Variable& variable = problem.variables[i];
      if (!variable.is_chosen() || variable.is_choice() || variable.allows(each.point[i])) continue;
      if (++count == 1) example = variable.name + " = " + format_exact(each.point[i]);
      break;
    }
  }
  if (count == 0) return std::nullopt;
  return fmt::format(
      "a value that is not allowed, such as {}, is in {}; such results inform the search, but none "
      "of them can be the best design",
      example, counted(count, "stored result"));
}

std::string note_on_unfilled_values(const std::vector<std::string>& cases) {
  return fmt::format(
      "an earlier release did not fill in the placeholders in the values of {}, so their results "
      "may be wrong; run or submit the campaign again, which sets those aside",
      listed(cases));
}

std::vector<std::string> notes_on(const Definition& definition) {
  std::vector<std::string> notes = notes_on_start(definition);
  std::ranges::copy(notes_on_warm_start(definition.spec), std::back_inserter(notes));
  if (auto note = note_on_driver_responses(definition.spec)) notes.push_back(std::move(*note));
  return notes;
}

}  // namespace sextant
