#include "client/report/effect_charts.h"

#include <fmt/format.h>

#include <algorithm>

#include "client/report/html.h"
#include "client/report/plot.h"
#include "client/view/effects.h"
#include "client/view/quantities.h"

namespace sextant {
namespace {

using Quantities = std::vector<const v1::QuantityEffects*>;

constexpr int kEffectChartWidth = 290;
constexpr int kEffectChartHeight = 180;
/// More would slow the page, and nobody reads them.
constexpr std::size_t kMostQuantitiesDrawn = 24;
constexpr int kMostCurves = 11;

/// A row for each variable, and a column for each quantity that has a ranking.
std::string share_matrix(const CampaignView& campaign, Quantities quantities) {
  std::erase_if(quantities, [](const auto* each) { return each->inputs().empty(); });
  if (quantities.empty()) return {};
  std::string html = R"(<div class="scroll"><table class="shares"><tr><th>total share</th>)";
  for (const v1::QuantityEffects* each : quantities)
    html += element("th", quantity_label(each->of()));
  for (const std::string& name : chosen_names(campaign.spec)) {
    std::string cells;
    for (const v1::QuantityEffects* each : quantities) {
      const auto input = std::ranges::find(each->inputs(), name, &v1::InputEffect::variable);
      if (input == each->inputs().end()) continue;
      cells += fmt::format(
          R"(<td style="--share: {:.2f}">{}</td>)", input->total(),
          input->is_negligible()
              ? "<small>&lt; 1%</small>"
              : fmt::format("{} <small>&plusmn; {}</small>", percent_figure(input->total()),
                            percent_figure(std::max(input->total_error(), 1e-3))));
    }
    if (!cells.empty())
      html += "</tr>\n<tr>" + element("td", campaign.labels.of(name).title(name)) + cells;
  }
  return html + "</tr></table></div>\n";
}

std::string validation_chart(const v1::QuantityEffects& quantity) {
  if (!quantity.has_r2() || quantity.simulated().empty()) return {};
  std::vector<Dot> dots;
  std::vector<double> values;
  for (int k = 0; k < quantity.simulated_size(); ++k) {
    dots.push_back({quantity.simulated(k), quantity.predicted(k)});
    values.insert(values.end(), {dots.back().x, dots.back().y});
  }
  const Axis axis = axis_around(std::move(values), Axis::Kind::kLinear, false);
  Plot plot(kEffectChartWidth, kEffectChartHeight, axis, axis);
  plot.add_line({{axis.low, axis.low}, {axis.high, axis.high}}, "limit");
  plot.add_dots(dots, "measured");
  const std::string caption = "predicted against simulated";
  return figure(caption, plot.svg(quantity_label(quantity.of()) + ": " + caption));
}

/// They share one vertical axis, so that the steepest is the one that matters most.
std::string main_effect_charts(const v1::CampaignSpec& spec, const v1::QuantityEffects& quantity) {
  std::vector<double> heights;
  for (const v1::InputEffect& input : quantity.inputs())
    heights.insert(heights.end(), input.means().begin(), input.means().end());
  const Axis vertical = axis_around(std::move(heights), Axis::Kind::kLinear, false);
  const std::vector<Variable> variables = to_variables(spec);
  const Labels labels(spec);
  std::string html;
  for (int k = 0; k < std::min(quantity.inputs_size(), kMostCurves); ++k) {
    const v1::InputEffect& input = quantity.inputs(k);
    const auto variable = std::ranges::find(variables, input.variable(), &Variable::name);
    if (input.is_negligible() || input.means().empty() || variable == variables.end()) continue;
    std::vector<Dot> dots(input.means_size());
    for (int i = 0; i < input.means_size(); ++i) dots[i] = {input.values(i), input.means(i)};
    Plot plot(kEffectChartWidth, kEffectChartHeight,
              axis_of(*variable, {input.values().begin(), input.values().end()}), vertical);
    if (!variable->is_choice()) plot.add_line(dots, "best");
    if (variable->is_discrete()) plot.add_dots(dots, variable->is_choice() ? "measured" : "best");
    const std::string caption =
        fmt::format("by {} ({} alone)", labels.of(input.variable()).heading(input.variable()),
                    percent_figure(input.first()));
    html += figure(caption, plot.svg(quantity_label(quantity.of()) + " " + caption));
  }
  return html;
}

}  // namespace

std::string effect_charts(const CampaignView& campaign, const v1::BoxEffects& effects) {
  const Quantities quantities = effects_to_show(campaign, effects);
  if (quantities.empty()) return {};
  std::string html = share_matrix(campaign, quantities);
  const bool has_curves = !html.empty();
  for (const std::string& remark : general_remarks(effects)) html += element("p", remark);
  if (has_curves) {
    html +=
        R"(<p class="legend">Each curve is a model's mean over all other variables. Each dot is a result, and what a model that was made without it predicted.</p>)";
  }
  for (const v1::QuantityEffects* each :
       std::span(quantities).first(std::min(quantities.size(), kMostQuantitiesDrawn))) {
    html += element("h3", quantity_title(campaign.labels, each->of()));
    for (const std::string& remark : remarks_on(*each))
      html += element(each->more_simulations() > 0 ? "aside" : "p", remark);
    html += fmt::format(R"(<div class="tiny">{}{}</div>)", main_effect_charts(campaign.spec, *each),
                        validation_chart(*each));
  }
  if (quantities.size() > kMostQuantitiesDrawn)
    html += element(
        "p", fmt::format("The first {} of {} are drawn.", kMostQuantitiesDrawn, quantities.size()));
  return html;
}

}  // namespace sextant
