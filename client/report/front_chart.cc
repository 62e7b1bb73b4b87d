#include "client/report/front_chart.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "client/report/html.h"
#include "client/report/plot.h"
#include "client/view/figures.h"

namespace sextant {
namespace {

constexpr int kFrontChartWidth = 760;
constexpr int kFrontChartHeight = 380;

/// With a tenth of the range on each side, where the designs that the front beats show.
Axis axis_between(double one_end, double other_end) {
  const double room = 0.1 * std::abs(other_end - one_end);
  return axis_around({std::min(one_end, other_end) - room, std::max(one_end, other_end) + room},
                     Axis::Kind::kLinear, false);
}

Dot objectives_dot(const v1::Evaluation& design) {
  return {design.objective(), design.second_objective()};
}

}  // namespace

std::string front_chart(const CampaignView& campaign, std::span<const v1::Evaluation> evaluations) {
  if (campaign.front.empty()) return {};
  std::vector<Dot> front;
  front.reserve(campaign.front.size());
  for (const v1::Evaluation& design : campaign.front) front.push_back(objectives_dot(design));
  const Axis across = axis_between(front.front().x, front.back().x);
  const Axis up = axis_between(front.front().y, front.back().y);

  std::vector<Dot> feasible;
  std::vector<Dot> infeasible;
  for (const v1::Evaluation& evaluation : evaluations) {
    const Dot dot = objectives_dot(evaluation);
    // Drawn at the edge, a distant design would seem to be as good as one that is there.
    const bool is_in_view =
        across.low <= dot.x && dot.x <= across.high && up.low <= dot.y && dot.y <= up.high;
    if (evaluation.has_objective() && is_in_view)
      (evaluation.feasible() ? feasible : infeasible).push_back(dot);
  }
  Plot plot(kFrontChartWidth, kFrontChartHeight, across, up);
  plot.add_dots(infeasible, "infeasible");
  plot.add_dots(feasible, "beaten");
  // No line joins them, since a front may have gaps in which no design exists.
  plot.add_dots(front, "front");

  const auto [first, second] = objective_headings(campaign.spec);
  const std::string caption = fmt::format("{} (up) against {} (across)", second, first);
  return R"(<p class="legend"><span class="front">on the front</span>)"
         R"(<span class="beaten">other feasible designs</span>)"
         R"(<span class="infeasible">infeasible</span> Designs far from the front are left out.</p>)" +
         fmt::format(R"(<div class="single">{}</div>)", figure(caption, plot.svg(caption)));
}

}  // namespace sextant
