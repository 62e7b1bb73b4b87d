#include "client/report/fit_charts.h"

#include <fmt/format.h>

#include <algorithm>

#include "client/report/html.h"
#include "client/report/plot.h"
#include "client/view/findings.h"
#include "client/view/fits.h"

namespace sextant {
namespace {

constexpr int kFitChartWidth = 520;
constexpr int kFitChartHeight = 260;
/// More would slow the page, and nobody reads them.
constexpr std::size_t kMostFitsDrawn = 30;
/// A start that is farther off, in heights of the data, runs along the edge, or it would flatten
/// the data.
constexpr double kMostHeightsOfStart = 2.0;

std::vector<Dot> dots_by_abscissa(const std::vector<double>& x, const std::vector<double>& y) {
  std::vector<Dot> dots;
  dots.reserve(x.size());
  for (std::size_t i = 0; i < x.size(); ++i) dots.push_back({x[i], y[i]});
  std::ranges::sort(dots, {}, [](const Dot& dot) { return std::pair(dot.x, dot.y); });
  return dots;
}

Plot plot_over(const Comparison& best, std::vector<double> heights) {
  // As in a sweep over decades, most points would otherwise share the first twentieth of the axis.
  std::vector<double> x = best.x;
  std::ranges::sort(x);
  const bool spans_decades = x.front() > 0 && x[x.size() / 2] < 0.05 * x.back();
  return {kFitChartWidth, kFitChartHeight,
          axis_around(std::move(x), spans_decades ? Axis::Kind::kLogarithmic : Axis::Kind::kLinear,
                      false),
          axis_around(std::move(heights), Axis::Kind::kLinear, false)};
}

std::string curves_chart(const std::string& caption, const Comparison& best,
                         const Comparison& start) {
  std::vector<double> heights = best.measured;
  heights.insert(heights.end(), best.simulated.begin(), best.simulated.end());
  const auto [low, high] = std::ranges::minmax(heights);
  const double reach = kMostHeightsOfStart * (high - low);
  for (const double each : start.simulated)
    heights.push_back(std::clamp(each, low - reach, high + reach));
  Plot plot = plot_over(best, std::move(heights));
  plot.add_line(dots_by_abscissa(start.x, start.simulated), "start");
  plot.add_dots(dots_by_abscissa(best.x, best.measured), "measured");
  plot.add_line(dots_by_abscissa(best.x, best.simulated), "best");
  return figure(caption, plot.svg(caption));
}

std::string residuals_chart(const std::string& caption, const Comparison& best) {
  std::vector<double> residuals;
  residuals.reserve(best.x.size());
  for (std::size_t i = 0; i < best.x.size(); ++i) residuals.push_back(best.residual(i));
  const std::vector<Dot> dots = dots_by_abscissa(best.x, residuals);
  residuals.push_back(0.0);
  Plot plot = plot_over(best, std::move(residuals));
  plot.add_level(0.0, "limit");
  plot.add_dots(dots, "measured");
  return figure(caption, plot.svg(caption));
}

}  // namespace

std::string fit_charts(const CampaignView& campaign) {
  if (!campaign.status.has_best()) return {};
  const std::vector<Comparison> best = comparisons_of(campaign.spec, campaign.status.best());
  const std::vector<Comparison> start = comparisons_of(campaign.spec, campaign.status.start());
  std::string figures;
  for (std::size_t i = 0; i < std::min({best.size(), start.size(), kMostFitsDrawn}); ++i) {
    const v1::FitSpec& fit = campaign.spec.fit(static_cast<int>(i));
    const std::string across =
        fit.simulated_x().empty() ? "position in the list" : fit.simulated_x();
    const bool has_sigma =
        fit.sigma_case() != v1::FitSpec::SIGMA_NOT_SET || !fit.measurements().sigma().empty();
    figures += curves_chart(fmt::format("{} by {}", fit.name(), across), best[i], start[i]);
    figures += residuals_chart(fmt::format("Residuals of {}: simulated - measured{}", fit.name(),
                                           has_sigma ? ", in sigmas" : ""),
                               best[i]);
  }
  if (figures.empty()) return {};
  const std::string remark =
      best.size() > kMostFitsDrawn
          ? fmt::format("The first {} of {} fits are drawn.", kMostFitsDrawn, best.size())
          : "";
  return fmt::format(
      R"(<p class="legend"><span class="measured">measured</span><span class="best">best design</span>)"
      R"(<span class="start">{}</span> A pattern in the residuals shows what the simulation misses.</p>)"
      R"(<div class="large">{}</div>{})",
      start_in_words(campaign), figures, element("p", remark));
}

}  // namespace sextant
