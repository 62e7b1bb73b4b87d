#include "client/view/limits.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "common/spec/conversion.h"
#include "common/spec/list_outputs.h"
#include "sextant/evaluation.h"
#include "sextant/v1/status.pb.h"

namespace sextant {
namespace {

/// Within a thousandth of its limit, an engineer would say that a value is at it.
constexpr double kNearLimit = 1e-3;

ConstraintState::Kind kind_of(const Constraint& constraint, double value, const Settings& settings,
                              const KnownActivity& known) {
  const double margin = margin_of(constraint, value);
  const double allowed = allowed_violation(constraint, value, settings);
  if (-margin > allowed) return ConstraintState::Kind::kViolated;
  const auto found = known.find(constraint.name);
  const bool is_active = found != known.end()
                             ? found->second
                             : margin <= std::max(allowed, kNearLimit * std::abs(value));
  return is_active ? ConstraintState::Kind::kActive : ConstraintState::Kind::kSatisfied;
}

}  // namespace

std::string_view ConstraintState::word() const {
  if (kind == Kind::kViolated) return "violated";
  return kind == Kind::kActive ? "active" : "satisfied";
}

double margin_of(const Constraint& constraint, double value) {
  return std::min(value - constraint.lower, constraint.upper - value);
}

ConstraintChecker::ConstraintChecker(const v1::CampaignSpec& spec)
    : settings_(to_settings(spec)),
      constraints_(Formulation(to_statement(spec), settings_).problem().constraints),
      labels_(spec) {
  for (const v1::ConstraintSpec& each : spec.constraints()) requirements_.push_back(each.require());
}

std::vector<ConstraintState> ConstraintChecker::states(const v1::Evaluation& design,
                                                       const KnownActivity& known) const {
  const std::span<const double> values = as_span(design.constraints());
  std::vector<ConstraintState> states;
  for (std::size_t i = 0; i < std::min(constraints_.size(), values.size()); ++i) {
    states.push_back({.constraint = constraints_[i],
                      .index = static_cast<int>(i),
                      .requirement = requirements_[i],
                      .value = values[i],
                      .kind = kind_of(constraints_[i], values[i], settings_, known),
                      .caption = labels_.of_constraint(constraints_[i].name)});
    if (std::cmp_less(i, design.constraint_cases_size())) {
      const auto& names = design.constraint_cases(static_cast<int>(i)).names();
      states.back().cases.emplace(names.begin(), names.end());
    }
  }
  std::ranges::sort(
      states, {}, [](const ConstraintState& state) { return std::pair(state.kind, state.index); });
  return states;
}

std::vector<ConstraintState> constraint_states(const v1::CampaignSpec& spec,
                                               const v1::Evaluation& design,
                                               const KnownActivity& known) {
  return ConstraintChecker(spec).states(design, known);
}

}  // namespace sextant
