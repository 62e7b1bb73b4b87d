#include "client/report/list_charts.h"

#include <fmt/format.h>
#include <algorithm>
#include <cmath>
#include "client/report/html.h"
#include "client/report/plot.h"
#include "client/view/findings.h"
#include "common/spec/case_outputs.h"
#include "common/spec/cases.h"
#include "common/spec/list_outputs.h"

namespace sextant {
namespace {

constexpr int kListChartWidth = 500;
constexpr int kListChartHeight = 220;
/// A list whose elements have names gets a row of this height for each, if it has no more than so
/// many.
constexpr int kElementRowHeight = 18;
constexpr std::size_t kMostElementRows = 60;
/// More would slow the page, and nobody reads them.
constexpr std::size_t kMostListCharts = 24;

struct PlottedList {
  std::string name;
  std::span<const double> at_best;
  std::span<const double> at_start;
  std::vector<std::string> labels;
  std::set<double> limits = {};
  std::set<std::size_t> active = {};
};

std::span<const double> list_in(const v1::Evaluation& design, const std::string& name) {
  return design.lists().contains(name) ? as_span(design.lists().at(name).values())
                                       : std::span<const double>();
}

/// With cases, that of each case; or if each gives a number, the list of those.
std::vector<PlottedList> lists_to_plot(const CampaignView& campaign) {
  const v1::Evaluation& best = campaign.status.best();
  const Cases cases(campaign.spec);
  std::vector<PlottedList> lists;
  for (const std::string& name : output_names(campaign.spec, {&best, 1})) {
    PlottedList list{name, list_in(best, name), list_in(campaign.status.start(), name)};
    const auto labels = campaign.labels.of_elements(name, list.at_best.size());
    list.labels.assign(labels.begin(), labels.end());
    for (CaseIndex index = 0; index < cases.size() && !cases.origin_of(name); ++index) {
      if (best.outputs().contains(qualified_name(cases.name(index), name)))
        list.labels.push_back(cases.name(index));
    }
    const bool is_of_fit = std::ranges::any_of(campaign.spec.fit(), [&](const v1::FitSpec& fit) {
      return name == output_of(fit) || name == fit.simulated_x();
    });
    if (list.at_best.size() > 1 && !is_of_fit &&
        (cases.origin_of(name) || list.labels.size() == list.at_best.size()))
      lists.push_back(std::move(list));
  }
  return lists;
}

/// The element's place in the plotted list, if it is one of its.
std::optional<std::size_t> place_in(const PlottedList& list, const v1::GoverningElement& element) {
  if (element.has_index())
    return list.name == qualified_name(element.case_name(), element.output())
               ? std::optional<std::size_t>(element.index())
               : std::nullopt;
  const auto found = std::ranges::find(list.labels, element.case_name());
  return list.name == element.output() && found != list.labels.end()
             ? std::optional<std::size_t>(found - list.labels.begin())
             : std::nullopt;
}

/// Only a limit on the output itself can be drawn on its axis, and in every case.
void add_limits(const CampaignView& campaign, const v1::GoverningList& governing,
                PlottedList& list) {
  for (const v1::GoverningElement& each : governing.elements()) {
    if (const auto place = place_in(list, each);
        place && governing.active() > 0 && *place < list.at_best.size())
      list.active.insert(*place);
  }
  const auto constraint = std::ranges::find(campaign.spec.constraints(), governing.of().name(),
                                            &v1::ConstraintSpec::name);
  if (constraint == campaign.spec.constraints().end()) return;
  const Requirement requirement = requirement_of(*constraint, campaign.spec);
  const v1::GoverningElement& worst = governing.elements(0);
  const v1::Evaluation& best = campaign.status.best();
  const std::string source = qualified_name(worst.case_name(), worst.output());
  const std::span<const double> own = values_of_output(best, source);
  const double raw = std::cmp_less(worst.index(), own.size()) ? own[worst.index()] : std::nan("");
  const std::vector<std::string>& names = requirement.formula.names();
  if (names.size() != 1 || raw != worst.value() ||
      (list.name != names[0] && !list.name.ends_with("." + names[0])))
    return;
  for (const double limit : {requirement.lower, requirement.upper}) {
    if (std::isfinite(limit)) list.limits.insert(limit);
  }
}

std::string list_chart(const CampaignView& campaign, const PlottedList& list) {
  std::vector<double> values(list.at_best.begin(), list.at_best.end());
  values.insert(values.end(), list.at_start.begin(), list.at_start.end());
  values.insert(values.end(), list.limits.begin(), list.limits.end());
  const Axis of_values = axis_around(std::move(values), Axis::Kind::kLinear, false);
  const auto last = static_cast<double>(std::max(list.at_best.size(), list.at_start.size()) - 1);
  const bool has_rows = !list.labels.empty() && list.labels.size() <= kMostElementRows &&
                        list.at_start.size() <= list.labels.size();
  const auto dot_of = [&](std::size_t i, double value) {
    return has_rows ? Dot{value, last - static_cast<double>(i)}
                    : Dot{static_cast<double>(i), value};
  };

  Plot plot =
      has_rows
          ? Plot(kListChartWidth, kElementRowHeight * static_cast<int>(list.labels.size()) + 36,
                 of_values,
                 {.low = -0.5,
                  .high = last + 0.5,
                  .names = {list.labels.rbegin(), list.labels.rend()}})
          : Plot(kListChartWidth, kListChartHeight, {Axis::Kind::kCount, 0.0, last}, of_values);
  for (const double limit : list.limits)
    has_rows ? plot.add_line({{limit, -0.5}, {limit, last + 0.5}}, "limit")
             : plot.add_level(limit, "limit");
  for (const auto& [own, style] :
       {std::pair(list.at_start, "infeasible"), std::pair(list.at_best, "measured")}) {
    std::vector<Dot> dots(own.size());
    for (std::size_t i = 0; i < own.size(); ++i) dots[i] = dot_of(i, own[i]);
    if (!has_rows) plot.add_line(dots, style);
    if (own.size() <= kMostElementRows) plot.add_dots(dots, style);
  }
  std::vector<Dot> active;
  active.reserve(list.active.size());
  for (const std::size_t i : list.active) active.push_back(dot_of(i, list.at_best[i]));
  plot.add_dots(active, "failed front");
  const std::string caption =
      campaign.labels.of(list.name).in_full(list.name) + (has_rows ? "" : ", by element from 0");
  return figure(caption, plot.svg(caption));
}

}  // namespace

std::string list_charts(const CampaignView& campaign, const v1::Insight& insight) {
  std::vector<PlottedList> lists = lists_to_plot(campaign);
  for (PlottedList& list : lists) {
    for (const v1::GoverningList& governing : insight.lists())
      add_limits(campaign, governing, list);
  }
  std::string figures;
  std::size_t count = 0;
  for (const bool governs : {true, false}) {
    for (const PlottedList& list : lists) {
      if (list.active.empty() != governs && count++ < kMostListCharts)
        figures += list_chart(campaign, list);
    }
  }
  if (figures.empty()) return {};
  return fmt::format(
      R"(<p class="legend"><span class="measured">best design</span><span class="infeasible">{}</span><span class="failed">governs</span><span class="limit">limit</span>{}</p><div class="large">{}</div>)",
      escaped(start_in_words(campaign)),
      count > kMostListCharts
          ? fmt::format(" The first {} of {} lists are drawn.", kMostListCharts, count)
          : "",
      figures);
}

}  // namespace sextant
