// What becomes of a campaign and its results when it is submitted with an edited spec.
#pragma once

#include <set>
#include <string>
#include <vector>

#include "server/campaign/campaign.h"

namespace sextant {

struct EditOutcome {
  /// Whether anything differs that bears on the campaign's course.
  bool matters = false;
  /// Only the simulation differs, and the user says that it computes the same.
  bool keeps_verdict = false;
  std::vector<std::string> notes;
};

/// Puts the spec in force. Results of a simulation that has changed are kept only with
/// --keep-results: without it, this throws Refusal before it changes anything. The `optima`
/// are among the designs for which new and changed cases run.
EditOutcome revise(Campaign& campaign, const CheckedSpec& edited, v1::OnChange on_change,
                   const std::set<EvaluationId>& optima = {});

}  // namespace sextant
