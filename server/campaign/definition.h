// One revision of a campaign, in the terms that judging its results takes.
#pragma once

#include <string>
#include <variant>
#include <vector>

#include "sextant/evaluation.h"
#include "sextant/formulation.h"
#include "sextant/lesson.h"
#include "sextant/v1/campaign.pb.h"
#include "sextant/v1/status.pb.h"

namespace sextant {

/// Never changes, so threads may share it.
struct Definition {
  explicit Definition(v1::CampaignSpec whole_spec);

  [[nodiscard]] const Problem& problem() const { return formulation.problem(); }

  /// What the present formulas make of a stored result.
  [[nodiscard]] std::variant<Responses, Undefined> judge(const v1::Evaluation& result) const;

  /// Whether the point is inside the bounds and the linear constraints, and so may be simulated.
  [[nodiscard]] bool admits(const Point& point) const;

  /// Without the contents of its files.
  v1::CampaignSpec spec;
  Formulation formulation;
  Settings settings;
  /// Empty unless a first stage has finished.
  Lesson lesson;
  /// For the user: a start that was moved or learnt, constraints that were dropped, and the order
  /// in which a driver's values are taken.
  std::vector<std::string> notes;
};

[[nodiscard]] Point point_of(const v1::Evaluation& evaluation);

}  // namespace sextant
