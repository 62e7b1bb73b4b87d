// A list of designs to simulate or to predict, from a spreadsheet's CSV.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "sextant/problem_definition.h"

namespace sextant {
namespace v1 {
class CampaignSpec;
}

struct ListedDesigns {
  std::vector<Point> designs;
  /// The line of each, from 1.
  std::vector<std::size_t> lines;
  /// What was interpreted or left out, for the user to check.
  std::vector<std::string> notes;
};

/// A variable without a column has its value in `base`. The text is as decode_text() gives it.
/// Throws ImportError.
[[nodiscard]] ListedDesigns read_designs(const v1::CampaignSpec& spec, std::string_view text,
                                         const Point& base, std::optional<char> decimal_mark);

}  // namespace sextant
