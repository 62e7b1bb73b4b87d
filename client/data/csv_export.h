// A campaign's evaluations as a CSV file.
#pragma once

#include <span>
#include <string>
#include <string_view>
#include "common/spec/labels.h"

namespace sextant {
namespace v1 {
class CampaignSpec;
class Evaluation;
class ImportedEvaluation;
}  // namespace v1

inline constexpr const char* kEarlierModelColumn = "from an earlier model";

/// Numbers read back exactly, and no text can act as a spreadsheet's formula.
[[nodiscard]] std::string evaluations_csv(const v1::CampaignSpec& spec,
                                          std::span<const v1::Evaluation> evaluations);

/// What an import would store, in the form of an export.
[[nodiscard]] std::string imported_csv(const v1::CampaignSpec& spec,
                                       std::span<const v1::ImportedEvaluation> imported);

/// The heading of a variable or an output: "NAME (LABEL) [UNIT]", as far as it has those. Where its
/// name is that of another column, its label is "value".
[[nodiscard]] std::string export_heading(const v1::CampaignSpec& spec, const Labels& labels,
                                         const std::string& name);

}  // namespace sextant
