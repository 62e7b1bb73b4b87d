#include "common/spec/filled_values.h"

#include <algorithm>
#include <utility>

#include "common/spec/invalid_spec.h"
#include "common/spec/rules.h"
#include "common/spec/text_template.h"
#include "sextant/v1/campaign.pb.h"

namespace sextant {
namespace {

/// Without a point, as for a check.
CaseValues with_own_values(const v1::CaseSpec& own, std::span<const Variable> variables,
                           const Point* point, CaseValues values) {
  values.known.merge(values_of_case(own).known);
  for (const v1::CaseValue& each : own.values()) {
    if (!has_placeholders(each)) continue;
    values.known.erase(each.name());
    values.unfilled.insert(each.name());
  }
  for (const v1::CaseValue& each : own.values()) {
    if (!has_placeholders(each)) continue;
    check_at({"cases", own.name(), each.name()}, [&] {
      const TextTemplate text(each.text(), variables, values);
      if (point == nullptr) text.check_allowed_values();
      CaseValues::Value value = text.value(point);
      rules::environment_value().check(exact_text(value), {});
      values.known[each.name()] = std::move(value);
      if (const auto place = text.lone_variable()) values.variables[each.name()] = *place;
    });
    values.unfilled.erase(each.name());
  }
  return values;
}

}  // namespace

bool has_placeholders(const v1::CaseValue& value) {
  return value.text().find("{{") != std::string::npos;
}

CaseValues filled_values(const v1::CaseSpec& own, std::span<const Variable> variables,
                         const Point& point, CaseValues earlier) {
  return with_own_values(own, variables, &point, std::move(earlier));
}

CaseValues outlined_values(const v1::CampaignSpec& spec, const v1::CaseSpec& own,
                           std::span<const Variable> variables) {
  CaseValues values;
  values.awaited.assign(own.after().begin(), own.after().end());
  values.is_case = [&spec, &own](const std::string& name) {
    return name != own.name() && std::ranges::count(spec.cases(), name, &v1::CaseSpec::name) > 0;
  };
  return with_own_values(own, variables, nullptr, std::move(values));
}

}  // namespace sextant
