// Earlier results, from a spreadsheet's CSV, Sextant's own export, or Dakota's tabular file.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "client/spreadsheet/import_header.h"
#include "sextant/v1/coordinator.pb.h"

namespace sextant {

struct ImportOptions {
  /// By the name of a variable or an output.
  std::map<std::string, std::string> headings;
  /// '.' or ','. Without it, the file must show which.
  std::optional<char> decimal_mark;
};

struct ImportedTable {
  std::vector<v1::ImportedEvaluation> evaluations;
  /// What was interpreted or left out, for the user to check.
  std::vector<std::string> notes;
};

/// The text is as decode_text() gives it. Throws ImportError for whatever is ambiguous.
[[nodiscard]] ImportedTable read_earlier_results(const v1::CampaignSpec& spec,
                                                 std::string_view text,
                                                 const ImportOptions& options);

}  // namespace sextant
