#include "server/campaign/definition.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "common/spec/conversion.h"
#include "common/spec/output_sources.h"
#include "common/spec/warm_start.h"
#include "common/text/numbers.h"
#include "common/text/strings.h"

namespace sextant {
namespace {

v1::CampaignSpec without_contents(v1::CampaignSpec spec) {
  // clear_content() would keep the memory.
  for (v1::InputFile& file : *spec.mutable_files()) std::string().swap(*file.mutable_content());
  return spec;
}

std::vector<std::string> notes_on_start(const Problem& problem) {
  const Point start = starting_point(problem);
  std::vector<std::string> moves;
  for (std::size_t i = 0; i < start.size(); ++i) {
    const Variable& variable = problem.variables[i];
    if (start[i] == variable.start) continue;
    moves.push_back(fmt::format("{} from {} to {}", variable.name, format_rounded(variable.start),
                                format_rounded(start[i])));
  }
  if (moves.empty()) return {};
  return {"the start lay outside the bounds or a linear constraint, and was moved: " +
          listed(moves)};
}

}  // namespace

Definition::Definition(v1::CampaignSpec whole_spec)
    : spec(without_contents(std::move(whole_spec))),
      formulation(to_formulation(spec)),
      settings(to_settings(spec)),
      lesson(to_lesson(spec)),
      notes(notes_on_start(with_lesson(problem(), lesson))) {
  std::ranges::copy(notes_on_stages(spec), std::back_inserter(notes));
  if (auto note = note_on_driver_responses(spec)) notes.push_back(std::move(*note));
}

std::variant<Responses, Undefined> Definition::judge(const v1::Evaluation& result) const {
  if (result.status() != v1::Evaluation::STATUS_OK) return Undefined{result.failure()};
  Outputs needed;
  for (const std::string& name : formulation.needed_outputs()) {
    const auto found = result.outputs().find(name);
    if (found != result.outputs().end()) needed.emplace(name, found->second);
  }
  return formulation.responses(point_of(result), needed);
}

bool Definition::admits(const Point& point) const {
  for (std::size_t i = 0; i < point.size(); ++i) {
    const Variable& variable = problem().variables[i];
    const bool is_inside = variable.lower <= point[i] && point[i] <= variable.upper;
    if (!is_inside || !std::isfinite(point[i])) return false;
  }
  return std::ranges::all_of(problem().constraints, [&](const Constraint& constraint) {
    if (!constraint.linear) return true;
    const double value = constraint.linear->value_at(point);
    return violation(constraint, value) <= allowed_violation(constraint, value, settings);
  });
}

Point point_of(const v1::Evaluation& evaluation) {
  return {evaluation.point().begin(), evaluation.point().end()};
}

}  // namespace sextant
