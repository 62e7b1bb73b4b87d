#include "client/report/scatter_charts.h"

#include <fmt/format.h>

#include <cmath>

#include "client/report/html.h"
#include "client/report/plot.h"
#include "client/view/effects.h"
#include "client/view/quantities.h"
#include "client/view/scatter.h"
#include "common/spec/conversion.h"

namespace sextant {
namespace {

using Scattered = std::vector<const v1::QuantityScatter*>;

constexpr int kHistogramWidth = 380;
constexpr int kHistogramHeight = 190;
/// More would slow the page, and nobody reads them.
constexpr std::size_t kMostHistograms = 24;
/// A limit that is more times the histogram's width away would squeeze it into a line.
constexpr double kFarthestLimit = 2.0;

/// The constraints that fail most often, and then the quantities that those do not repeat.
Scattered quantities_to_draw(const v1::CampaignSpec& spec, const v1::ScatterFigures& figures) {
  Scattered all;
  std::vector<std::string> numbers;
  for (const v1::QuantityScatter& each : figures.quantities()) {
    if (!each.shares().empty() || each.has_histogram()) all.push_back(&each);
    if (each.of().kind() == v1::Quantity::KIND_OUTPUT && !each.is_list())
      numbers.push_back(each.of().name());
  }
  const Scattered candidates = all;
  std::erase_if(all, [&](const v1::QuantityScatter* each) {
    if (each->of().kind() != v1::Quantity::KIND_OUTPUT)
      return each->of().kind() != v1::Quantity::KIND_CONSTRAINT &&
             repeats_an_output(spec, each->of(), numbers);
    return !each->is_list() &&
           std::ranges::any_of(candidates, [&](const v1::QuantityScatter* other) {
             return other->of().kind() == v1::Quantity::KIND_CONSTRAINT &&
                    repeats_an_output(spec, other->of(), {each->of().name()});
           });
  });
  std::ranges::sort(all, {}, [&](const v1::QuantityScatter* each) {
    const auto rate = std::ranges::find(figures.rates(), each->of().name(),
                                        &v1::ScatterFigures::Rate::constraint);
    const bool has_rate =
        each->of().kind() == v1::Quantity::KIND_CONSTRAINT && rate != figures.rates().end();
    return std::pair(has_rate ? -rate->failure().value() : 1.0,
                     std::ranges::find(candidates, each));
  });
  all.resize(std::min(all.size(), kMostHistograms));
  return all;
}

std::string histogram_chart(const v1::CampaignSpec& spec, const v1::QuantityScatter& quantity) {
  if (!quantity.has_histogram()) return {};
  const v1::QuantityScatter::Histogram& histogram = quantity.histogram();
  const double width = histogram.high() - histogram.low();
  const Labels labels(spec);
  std::string caption = quantity_title(labels, quantity.of());
  std::vector<double> limits;
  for (const v1::ConstraintSpec& each : spec.constraints()) {
    if (quantity.of().kind() != v1::Quantity::KIND_CONSTRAINT ||
        each.name() != quantity.of().name())
      continue;
    const Requirement requirement = requirement_of(each, spec);
    limits = {requirement.lower, requirement.upper};
    std::erase_if(limits, [&](double limit) {
      return limit < histogram.low() - kFarthestLimit * width ||
             limit > histogram.high() + kFarthestLimit * width;
    });
    caption = labels.of_constraint(each.name()).in_full(each.name()) + ": " + each.require() +
              (limits.empty() ? " (the limit is far off)" : "");
  }
  std::vector<Dot> outline = {{histogram.low(), 0.0}};
  for (int k = 0; k < histogram.shares_size(); ++k) {
    for (const int end : {k, k + 1})
      outline.push_back(
          {histogram.low() + width * end / histogram.shares_size(), 100 * histogram.shares(k)});
  }
  outline.push_back({histogram.high(), 0.0});
  std::vector<double> across = limits;
  across.insert(across.end(), {histogram.low(), histogram.high()});
  const Axis vertical{.high = 110 * std::ranges::max(histogram.shares())};
  Plot plot(kHistogramWidth, kHistogramHeight,
            axis_around(std::move(across), Axis::Kind::kLinear, false), vertical);
  plot.add_line(outline, "histogram");
  for (const double limit : limits) plot.add_line({{limit, 0.0}, {limit, vertical.high}}, "failed");
  return figure(caption, plot.svg("Histogram of " + caption));
}

/// A row for each input, and a column for each quantity.
std::string scatter_share_matrix(const v1::ScatterFigures& figures, Scattered quantities) {
  std::erase_if(quantities, [](const auto* each) { return each->shares().empty(); });
  if (quantities.empty()) return {};
  std::string html =
      R"(<div class="scroll"><table class="shares"><tr><th>share of the variance</th>)";
  for (const v1::QuantityScatter* each : quantities)
    html += element("th", quantity_label(each->of()));
  for (int k = 0; k < figures.inputs_size(); ++k) {
    html += "</tr>\n<tr>" + element("td", figures.inputs(k));
    for (const v1::QuantityScatter* each : quantities) {
      const v1::Estimate& share = each->shares(k);
      html +=
          fmt::format(R"(<td style="--share: {:.2f}">{}</td>)", share.value(),
                      share.high() < 0.01
                          ? "<small>&lt; 1%</small>"
                          : fmt::format("{} <small>{} to {}</small>", percent_figure(share.value()),
                                        percent_figure(share.low()), percent_figure(share.high())));
    }
  }
  return html + "</tr></table></div>\n";
}

}  // namespace

std::string scatter_findings(const CampaignView& campaign, const v1::Insight& insight) {
  if (!campaign.scatter) return {};
  const v1::ScatterFigures& figures = *campaign.scatter;
  std::string html = element("p", yield_in_words(campaign.spec, figures)) +
                     prose("aside", warning_on_kept_copies(campaign, figures)) +
                     html_table(rate_table(campaign.spec, figures));
  for (const std::string& each : cost_of_scatter(campaign, insight)) html += element("p", each);
  const Scattered quantities = quantities_to_draw(campaign.spec, figures);
  std::string charts;
  for (const v1::QuantityScatter* each : quantities)
    charts += histogram_chart(campaign.spec, *each);
  if (!charts.empty()) {
    html += fmt::format(
        R"(<p class="legend"><span class="measured">percent of all copies in each bin</span><span class="failed">limit</span></p><div class="small">{}</div>)",
        charts);
  }
  html +=
      scatter_share_matrix(figures, quantities) + html_table(moment_table(campaign.spec, figures));
  for (const std::string& remark : scatter_remarks(campaign, figures))
    html += prose("aside", remark);
  return html;
}

}  // namespace sextant
