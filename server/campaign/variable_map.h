// How the stored points carry over to another set of variables.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "sextant/evaluation.h"
#include "sextant/v1/campaign.pb.h"

namespace sextant {

/// A new name in the place of one that is gone is the same variable, renamed. Any other new one
/// gets its start, as the value that it had while it was no variable.
class VariableMap {
 public:
  VariableMap(const v1::CampaignSpec& stored, const v1::CampaignSpec& edited);

  [[nodiscard]] Point convert(const Point& point) const;
  /// What that assumes about these points, as phrases for the user.
  [[nodiscard]] std::vector<std::string> effects(History history) const;

 private:
  struct Source {
    std::string name;
    /// In a stored point.
    std::optional<std::size_t> place;
    double start = 0.0;
  };

  std::vector<std::string> stored_names_;
  std::vector<Source> sources_;
};

}  // namespace sextant
