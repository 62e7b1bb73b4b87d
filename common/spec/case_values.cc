#include "common/spec/case_values.h"

#include "common/text/numbers.h"
#include "sextant/v1/campaign.pb.h"

namespace sextant {

CaseValues values_of_case(const v1::CaseSpec& own) {
  CaseValues values;
  for (const v1::CaseValue& each : own.values()) {
    CaseValues::Value& value = values.known[each.name()] = each.number();
    if (each.has_whole_number()) value = each.whole_number();
    if (each.has_text()) value = each.text();
  }
  return values;
}

std::string exact_text(const CaseValues::Value& value) {
  if (const auto* number = std::get_if<double>(&value)) return format_exact(*number);
  if (const auto* whole = std::get_if<std::int64_t>(&value)) return std::to_string(*whole);
  return std::get<std::string>(value);
}

}  // namespace sextant
