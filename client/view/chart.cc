#include "client/view/chart.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <vector>

#include "client/view/figures.h"
#include "common/text/numbers.h"

namespace sextant {
namespace {

constexpr std::size_t kChartRows = 5;
constexpr std::size_t kLabelWidth = 12;
constexpr std::size_t kMostChartColumns = 60;

/// Constraints have different units, and their tolerances make them comparable.
double violation_to_draw(const v1::Improvement& step) {
  return step.has_worst_miss() ? step.worst_miss().tolerances() : step.violation();
}

const char* remark_on_axis(const v1::Improvement& first, bool shows_objective) {
  if (!shows_objective && first.has_worst_miss()) return "; in tolerances";
  return first.feasible() ? "" : "; x: infeasible";
}

}  // namespace

std::string convergence_chart(const CampaignView& campaign, std::size_t width) {
  std::vector steps(campaign.status.improvements().begin(), campaign.status.improvements().end());
  std::erase_if(steps, [](const v1::Improvement& each) { return is_ruled_out(each.worst_miss()); });
  const bool shows_objective = campaign.has_objective() && campaign.status.best().feasible();
  const auto value_of = [&](const v1::Improvement& step) {
    return shows_objective ? step.objective() : violation_to_draw(step);
  };
  if (steps.empty()) return {};
  const auto [lowest, highest] = std::ranges::minmax_element(steps, {}, value_of);
  const double low = value_of(*lowest);
  const double span = value_of(*highest) - low;
  if (span <= 0 || !std::isfinite(span)) return {};

  const std::size_t columns = std::min(width - kLabelWidth - 2, kMostChartColumns);
  const std::int64_t last_id = std::max(
      campaign.status.evaluations() + campaign.status.imported() + campaign.status.requested(),
      steps.rbegin()->id());
  std::vector<std::string> rows(kChartRows, std::string(columns, ' '));
  auto next = steps.begin();
  for (std::size_t column = 0; column < columns; ++column) {
    const std::int64_t id = 1 + (last_id - 1) * static_cast<std::int64_t>(column) /
                                    static_cast<std::int64_t>(columns - 1);
    while (next != steps.end() && next->id() <= id) ++next;
    if (next == steps.begin()) continue;
    const v1::Improvement& best = *std::prev(next);
    const auto level = std::lround((value_of(best) - low) / span * (kChartRows - 1));
    rows[kChartRows - 1 - static_cast<std::size_t>(level)][column] = best.feasible() ? '*' : 'x';
  }

  std::string chart;
  for (std::size_t i = 0; i < kChartRows; ++i) {
    std::string label;
    if (i == 0 || i + 1 == kChartRows) label = format_rounded(i == 0 ? low + span : low, 5);
    chart += fmt::format("{:>{}} |{}\n", label, kLabelWidth,
                         rows[i].substr(0, rows[i].find_last_not_of(' ') + 1));
  }
  const std::string axis = fmt::format(" evaluations 1 to {}{} ", last_id,
                                       remark_on_axis(steps.front(), shows_objective));
  return chart + fmt::format("{:>{}} +{:-^{}}\n", shows_objective ? "objective" : "violation",
                             kLabelWidth, axis, columns);
}

}  // namespace sextant
