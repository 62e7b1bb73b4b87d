#include "client/campaign_file/read_variable.h"

#include <fmt/format.h>

#include <cmath>

#include "common/spec/conversion.h"
#include "common/spec/variable_values.h"
#include "common/text/strings.h"
#include "sextant/v1/campaign.pb.h"

namespace sextant {

void check_listed_values(const Entry& table) {
  const Entry* values = table.find("values");
  if (values == nullptr) return;
  if (values->elements().empty())
    values->refuse("it is empty; list the allowed numbers, as in [1, 1.5, 2], or remove it");
  for (const Entry* value : values->elements()) {
    if (!value->is_text()) continue;
    value->refuse(fmt::format(
        "{} is text; give numbers, without quotes. To choose among things that have no order, such "
        "as materials, list them under [choices]",
        in_quotes(value->text())));
  }
}

void complete_variable(const Entry& table, v1::VariableSpec& variable) {
  if (table.find("start") != nullptr) return;
  if (!variable.values().empty()) {
    // If none lies within the bounds, check_spec() says so.
    const std::vector<double> values = values_within_bounds(to_variable(variable));
    if (!values.empty()) variable.set_start(values[(values.size() - 1) / 2]);
    return;
  }
  const double range = variable.max() - variable.min();
  if (!variable.has_min() || !variable.has_max() || !std::isfinite(range)) {
    table.refuse("`start` is missing; add start = 1.0, or both min and max");
  }
  const bool is_geometric = variable.log() && variable.min() > 0 && variable.max() > 0;
  const double middle = is_geometric ? std::sqrt(variable.min()) * std::sqrt(variable.max())
                                     : variable.min() + range / 2;
  variable.set_start(variable.integer() ? std::round(middle) : middle);
}

}  // namespace sextant
