#include "client/view/elements.h"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>
#include "client/view/figures.h"
#include "client/view/json.h"
#include "client/view/quantities.h"
#include "client/view/sensitivities.h"
#include "common/spec/list_outputs.h"
#include "common/text/numbers.h"
#include "common/text/strings.h"

namespace sextant {
namespace {

using Json = nlohmann::ordered_json;

/// "t1 -1.9%, t2 -0.2%", for 1% more of each; for a value near 0, the slopes per unit.
std::string strongest_slopes(const CampaignView& campaign, const v1::GoverningElement& element) {
  constexpr std::size_t kMostSlopesNamed = 2;
  // A weaker one would not be what an engineer changes.
  constexpr double kLeastShareOfStrongest = 0.1;
  const v1::Evaluation& design = campaign.status.best();
  const std::vector<double> in_percent =
      elasticities(as_span(element.slopes()), design, element.value());
  std::vector<std::pair<double, std::string>> slopes;
  for (int i = 0; i < std::min(element.slopes_size(), campaign.spec.variables_size()); ++i) {
    const double slope = element.slopes(i);
    const double error = std::max(element.slope_errors(i), 0.005 * std::abs(slope));
    if (std::isnan(slope) || is_about_zero(slope, error)) continue;
    const bool is_in_percent = !std::isnan(in_percent[i]) && in_percent[i] != 0;
    const double factor = is_in_percent ? in_percent[i] / slope : 1.0;
    slopes.emplace_back(
        -std::abs(slope * (design.point(i) == 0 ? 1.0 : design.point(i))),
        fmt::format("{} {}{}{}", campaign.spec.variables(i).name(), slope > 0 ? "+" : "",
                    estimate_figure(factor * slope, factor * error),
                    is_in_percent ? "%" : " per unit"));
  }
  std::ranges::sort(slopes);
  std::vector<std::string> words;
  for (const auto& [size, text] : slopes) {
    if (words.size() < kMostSlopesNamed && size <= kLeastShareOfStrongest * slopes.front().first)
      words.push_back(text);
  }
  return fmt::format("{}", fmt::join(words, ", "));
}

std::string gain_of_element(const CampaignView& campaign, const v1::Insight& insight,
                            const v1::GoverningList& list, const v1::GoverningElement& element) {
  const auto active = std::ranges::find_if(insight.active(), [&](const v1::ActiveLimit& each) {
    return !each.is_bound() && each.name() == list.of().name();
  });
  if (!element.has_multiplier() || active == insight.active().end()) return "";
  // The elements of a range may lie at either of its ends.
  const Gain gain = gain_of(campaign, active->limit() == 0 ? 0.0 : element.value(),
                            element.multiplier(), element.multiplier_error());
  return gain.per_percent.empty() ? gain.per_unit + " per unit"
                                  : gain.per_percent + in_brackets(gain.in_percent);
}

/// The worst elements, by their cases and places. Among active ones, which is worst is chance.
std::vector<const v1::GoverningElement*> in_own_order(const v1::GoverningList& list,
                                                      std::size_t most) {
  std::vector<const v1::GoverningElement*> elements;
  for (const v1::GoverningElement& each : list.elements()) {
    if (elements.size() < most) elements.push_back(&each);
  }
  std::ranges::sort(elements, {},
                    [](const auto* each) { return std::pair(each->case_name(), each->index()); });
  return elements;
}

}  // namespace

std::string element_name(const v1::GoverningElement& element) {
  if (!element.has_index())
    return element.case_name().empty() ? element.output() : element.case_name();
  return (element.label().empty() ? fmt::format("{}[{}]", element.output(), element.index())
                                  : element.label()) +
         (element.case_name().empty() ? "" : " in " + element.case_name());
}

const v1::GoverningList* governing_list(const v1::Insight& insight, const std::string& constraint) {
  const auto found = std::ranges::find_if(insight.lists(), [&](const v1::GoverningList& each) {
    return each.of().name() == constraint;
  });
  return found == insight.lists().end() ? nullptr : &*found;
}

std::string elements_in_words(const v1::GoverningList& list) {
  constexpr std::size_t kMostElementsNamed = 12;
  if (list.active() <= 1) return element_name(list.elements(0));
  std::vector<std::string> names;
  for (const v1::GoverningElement* each : in_own_order(
           list, std::cmp_less_equal(list.active(), kMostElementsNamed) ? kMostElementsNamed
                                                                        : kMostElementsNamed - 1))
    names.push_back(element_name(*each));
  names.resize(list.active());
  return fmt::format("{} of {}: {}", list.active(),
                     counted(list.length(), list.elements(0).has_index() ? "element" : "case"),
                     listed(names, kMostElementsNamed));
}

Table element_table(const CampaignView& campaign, const v1::Insight& insight) {
  Table table = {{"of", "element", "value", campaign.labels.of_objective().heading("gain per 1%"),
                  "moves most with"}};
  for (const v1::GoverningList& list : insight.lists()) {
    if (list.active() == 0) continue;
    const Caption caption = caption_of(campaign.labels, list.of());
    for (const v1::GoverningElement* element : in_own_order(list, SIZE_MAX)) {
      const v1::GoverningElement& each = *element;
      table.push_back({list.of().name().empty() ? "objective" : list.of().name(),
                       element_name(each), caption.with_unit(format_rounded(each.value(), 5)),
                       gain_of_element(campaign, insight, list, each),
                       strongest_slopes(campaign, each)});
    }
  }
  return table;
}

std::string remark_on_elements(const v1::Insight& insight) {
  bool has_gains = false;
  bool has_gaps = false;
  for (const v1::GoverningList& list : insight.lists()) {
    for (const v1::GoverningElement& each : list.elements()) {
      has_gains = has_gains || each.has_multiplier();
      has_gaps = has_gaps ||
                 (list.active() > 0 &&
                  (each.slopes().empty() || (!each.has_multiplier() && !list.of().name().empty())));
    }
  }
  return fmt::format(
      "{}A percentage after a variable is the element's change for 1% more of that variable.{}",
      has_gains ? "A gain is that of the objective, for relaxing the limit of this element alone. "
                : "",
      has_gaps ? insight.has_scatter_cost()
                     ? " Under scatter, only a whole limit has a gain."
                     : " Where a figure is missing, the simulations do not show it to within 10%."
               : "");
}

nlohmann::ordered_json elements_json(const CampaignView& campaign, const v1::GoverningList& list) {
  const auto by_variable_or_null = [&](std::span<const double> values) {
    return values.empty() ? Json() : by_variable(campaign.spec, values);
  };
  Json object = {{"length", list.length()}, {"active", list.active()}, {"elements", Json::array()}};
  for (const v1::GoverningElement& each : list.elements()) {
    object["elements"].push_back(
        {{"output", each.output()},
         {"index", each.has_index() ? Json(each.index()) : Json()},
         {"label", each.label().empty() ? Json() : Json(each.label())},
         {"case", each.case_name().empty() ? Json() : Json(each.case_name())},
         {"value", each.value()},
         {"multiplier", each.has_multiplier() ? Json(each.multiplier()) : Json()},
         {"multiplier_error", each.has_multiplier() ? Json(each.multiplier_error()) : Json()},
         {"sensitivities", by_variable_or_null(as_span(each.slopes()))},
         {"sensitivity_errors", by_variable_or_null(as_span(each.slope_errors()))},
         {"elasticities", by_variable_or_null(elasticities(
                              as_span(each.slopes()), campaign.status.best(), each.value()))}});
  }
  return object;
}

}  // namespace sextant
