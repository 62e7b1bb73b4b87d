// All that a search under scatter remembers between rounds.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "core/src/scatter/margins.h"

namespace sextant::scatter {

struct SearchState {
  /// An empty one unless the checkpoint fits the problem and the history.
  [[nodiscard]] static SearchState read(std::string_view checkpoint, const LimitStates& states);
  [[nodiscard]] std::string write(const LimitStates& states) const;

  /// The margins come from the models around these, which see only the first `known` evaluations.
  /// They change only between studies, so the local solver meets one problem in between.
  std::vector<Centre> centres;
  Index known = 0;
  /// The design whose copies are being simulated.
  std::optional<Index> studied;
  /// Those of the further constraints. They change only with the local solver's checkpoint, whose
  /// label has them.
  std::vector<double> tolerances;
  /// They were made for a history of this length.
  std::vector<std::shared_ptr<const Assessment>> assessments;
  /// That of the default method, on the RobustProblem.
  std::string checkpoint;
};

}  // namespace sextant::scatter
