// How the stored designs carry over to other variables, choices and constants.
#pragma once

#include <cstddef>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "server/campaign/campaign.h"

namespace sextant {

/// A variable that comes back has the values that it had. A new name for one that is gone is the
/// same variable, renamed. Any other new one gets its start, as its value while it was no variable.
/// Options go by their names. A constant or property that only formulas use follows each edit in
/// the stored designs, and any other keeps the value with which the design was simulated.
class VariableMap {
 public:
  VariableMap(const Campaign& campaign, const v1::CampaignSpec& edited);

  [[nodiscard]] Point convert(EvaluationId id, const Point& point) const;
  /// What that assumes about the stored designs, as phrases for the user.
  [[nodiscard]] std::vector<std::string> effects(History history) const;
  /// The constants and properties that are new, and that the simulation may read.
  [[nodiscard]] std::vector<std::string> new_constants() const;
  /// The constants and properties that are gone, although the designs differ in them.
  [[nodiscard]] std::vector<std::string> lost_constants(History history) const;

 private:
  struct Source {
    Variable variable;
    /// In a stored design.
    std::optional<std::size_t> place;
    bool is_formula_only = false;
    /// From earlier revisions. These go before the stored design's.
    std::map<EvaluationId, double> former_values;
  };

  void find_renamed(const std::vector<std::size_t>& added, History history);
  /// One is renamed if another with the same present values is gone.
  void find_renamed_constants();
  void find_former_values(const Campaign& campaign);
  /// Those of a stored design from which no variable takes its values.
  [[nodiscard]] std::vector<std::size_t> unused_places() const;

  std::vector<Variable> stored_;
  std::set<std::string> were_formula_only_;
  std::vector<Source> sources_;
};

}  // namespace sextant
