// How the stored designs carry over to another set of variables.
#pragma once

#include <cstddef>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "server/campaign/campaign.h"

namespace sextant {

/// A variable that comes back has the values that it had. A new name for one that is gone is the
/// same variable, renamed. Any other new one gets its start, as its value while it was no variable.
class VariableMap {
 public:
  VariableMap(const Campaign& campaign, const v1::CampaignSpec& edited);

  [[nodiscard]] Point convert(EvaluationId id, const Point& point) const;
  /// What that assumes about the stored designs, as phrases for the user.
  [[nodiscard]] std::vector<std::string> effects(History history) const;

 private:
  struct Source {
    std::string name;
    /// In a stored design.
    std::optional<std::size_t> place;
    double start = 0.0;
    /// From when it was a variable before. These go before the other two.
    std::map<EvaluationId, double> former_values;
  };

  /// Those of a stored design from which no variable takes its values.
  [[nodiscard]] std::vector<std::size_t> unused_places() const;

  std::vector<std::string> stored_names_;
  std::vector<Source> sources_;
};

}  // namespace sextant
