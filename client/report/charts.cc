#include "client/report/charts.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <map>
#include <optional>

#include "client/report/clock.h"
#include "client/report/html.h"
#include "client/report/plot.h"
#include "client/view/figures.h"
#include "client/view/findings.h"

namespace sextant {
namespace {

using Evaluations = std::span<const v1::Evaluation>;
/// One coordinate of an evaluation's dot; nothing if it has none.
using Measure = std::function<std::optional<double>(const v1::Evaluation&)>;

struct ChartSize {
  int width;
  int height;
};
constexpr ChartSize kLargeChart = {520, 210};
constexpr ChartSize kSmallChart = {340, 150};
/// Of variables, and of constraints. More would slow the page, and nobody reads them.
constexpr std::size_t kMostSmallCharts = 60;

struct Chart {
  std::string caption;
  ChartSize size = kSmallChart;
  Measure across;
  Axis::Kind across_kind = Axis::Kind::kCount;
  Measure up;
  Axis::Kind up_kind = Axis::Kind::kLinear;
  /// Bounds or limits, which are drawn, and kept in view unless they stand for none.
  std::vector<double> limits;
  bool ignores_outliers = false;
  /// Failures have no value to draw, so they go along the upper edge.
  bool marks_failures = false;
  /// Otherwise the line of the best design begins with the first feasible one.
  bool follows_infeasible = false;
};

std::optional<double> round_of(const v1::Evaluation& evaluation) {
  return static_cast<double>(evaluation.round());
}

std::string style_of(const v1::Evaluation& evaluation) {
  if (evaluation.status() == v1::Evaluation::STATUS_FAILED) return "failed";
  if (!evaluation.has_objective()) return "pending";
  return evaluation.feasible() ? "feasible" : "infeasible";
}

std::optional<Dot> dot_of(const Chart& chart, const v1::Evaluation& evaluation) {
  const std::optional<double> x = chart.across(evaluation);
  const std::optional<double> y = chart.up(evaluation);
  if (!x || !y) return std::nullopt;
  return Dot{*x, *y};
}

/// The dots of the evaluations that were the best of their time.
std::vector<Dot> path_of_best(const Chart& chart, const CampaignView& campaign,
                              Evaluations evaluations) {
  std::vector<Dot> path;
  for (const v1::Improvement& step : campaign.status.improvements()) {
    if (is_ruled_out(step.worst_miss()) || (!step.feasible() && !chart.follows_infeasible))
      continue;
    const auto found = std::ranges::lower_bound(evaluations, step.id(), {}, &v1::Evaluation::id);
    const auto dot = found != evaluations.end() ? dot_of(chart, *found) : std::nullopt;
    // Within a round, results arrive in any order; the line must not run backwards.
    if (dot) path.push_back({std::max(dot->x, path.empty() ? dot->x : path.back().x), dot->y});
  }
  return path;
}

/// As a bound of 1e20 does, or a penalty at the start.
bool would_flatten(const Axis& axis, double value) {
  // Beside such a value, all the others would share one pixel.
  constexpr double kFarSizes = 1e4;
  return axis.kind != Axis::Kind::kLogarithmic &&
         std::abs(value) > kFarSizes * std::max(std::abs(axis.low), std::abs(axis.high));
}

std::string draw(const Chart& chart, const CampaignView& campaign, Evaluations evaluations) {
  std::map<std::string, std::vector<Dot>> dots;
  std::vector<double> heights;
  double right_end = 0.0;
  for (const v1::Evaluation& evaluation : evaluations) {
    if (const std::optional<Dot> dot = dot_of(chart, evaluation)) {
      dots[style_of(evaluation)].push_back(*dot);
      heights.push_back(dot->y);
      right_end = std::max(right_end, dot->x);
    } else if (chart.marks_failures && evaluation.status() == v1::Evaluation::STATUS_FAILED) {
      const double x = chart.across(evaluation).value_or(0.0);
      dots["failed"].push_back({x, kInfinity});
      right_end = std::max(right_end, x);
    }
  }
  if (heights.empty()) return {};
  const std::vector<Dot> path = path_of_best(chart, campaign, evaluations);
  // The axis is made twice: what is no outlier, and then also what must be seen.
  const Axis bulk = axis_around(std::move(heights), chart.up_kind, chart.ignores_outliers);
  std::vector<double> in_view = chart.limits;
  for (const Dot& dot : path) in_view.push_back(dot.y);
  std::erase_if(in_view, [&](double value) { return would_flatten(bulk, value); });
  in_view.insert(in_view.end(), {bulk.low, bulk.high});

  Plot plot(chart.size.width, chart.size.height,
            {chart.across_kind, 0.0, right_end > 0 ? right_end : 1.0},
            axis_around(std::move(in_view), chart.up_kind, false));
  for (const double limit : chart.limits) plot.add_level(limit, "limit");
  for (const std::string style : {"pending", "infeasible", "feasible", "failed"})
    plot.add_dots(dots[style], style);
  plot.add_steps(path, "best");
  return figure(chart.caption, plot.svg(chart.caption));
}

std::string chart_grid(std::string_view style, const std::string& figures, std::size_t wanted = 0) {
  if (figures.empty()) return {};
  const std::string remark =
      wanted > kMostSmallCharts
          ? fmt::format("The first {} of {} are shown.", kMostSmallCharts, wanted)
          : "";
  return fmt::format(R"(<div class="{}">{}</div>{})", style, figures, element("p", remark));
}

}  // namespace

std::string convergence_charts(const CampaignView& campaign, Evaluations evaluations) {
  const SimulatingClock clock(evaluations, campaign.status.now(), /*longest_gap=*/0.0);
  const Measure elapsed = [&](const v1::Evaluation& evaluation) {
    return clock.at(evaluation.finished_time());
  };
  std::string figures;
  const auto draw_by_round_and_time = [&](const std::string& name, const Measure& up,
                                          Axis::Kind kind, bool follows_infeasible) {
    Chart chart{.caption = name + " by round",
                .size = kLargeChart,
                .across = round_of,
                .up = up,
                .up_kind = kind,
                .ignores_outliers = true,
                .marks_failures = true,
                .follows_infeasible = follows_infeasible};
    figures += draw(chart, campaign, evaluations);
    chart.caption = name + " by time";
    chart.across = elapsed;
    chart.across_kind = Axis::Kind::kDuration;
    figures += draw(chart, campaign, evaluations);
  };
  if (campaign.has_objective()) {
    // An objective that falls towards zero does most of its falling out of sight of a linear axis.
    const double best = campaign.status.best().objective();
    const bool spans_decades = best > 0 && campaign.status.start().objective() > 1e3 * best;
    draw_by_round_and_time(
        campaign.labels.of_objective().heading(has_two_objectives(campaign.spec)
                                                   ? objective_labels(campaign.spec).front()
                                                   : "Objective"),
        [](const v1::Evaluation& one) {
          return one.has_objective() ? std::optional(one.objective()) : std::nullopt;
        },
        spans_decades ? Axis::Kind::kLogarithmic : Axis::Kind::kLinear,
        /*follows_infeasible=*/false);
  }
  // Constraints have different units, and their tolerances make them comparable.
  if (std::ranges::any_of(evaluations, &v1::Evaluation::has_worst_miss)) {
    draw_by_round_and_time(
        "Worst violation, as a multiple of its tolerance,",
        [](const v1::Evaluation& one) {
          return one.has_violation() && !is_ruled_out(one.worst_miss())
                     ? std::optional(one.worst_miss().tolerances())
                     : std::nullopt;
        },
        Axis::Kind::kLogarithmic, /*follows_infeasible=*/true);
  }
  if (figures.empty()) return {};
  const std::string best = has_two_objectives(campaign.spec)
                               ? "best so far in " + objective_labels(campaign.spec).front()
                               : "best so far";
  return R"(<p class="legend"><span class="best">)" + escaped(best) +
         R"(</span><span class="feasible">feasible</span>)"
         R"(<span class="infeasible">infeasible</span><span class="failed">failed</span>)"
         R"(<span class="pending">unfinished</span> Outliers and failures are drawn at the edge. Time runs only while a simulation does.</p>)" +
         chart_grid("large", figures);
}

std::string variable_charts(const CampaignView& campaign, Evaluations evaluations) {
  const int count = campaign.spec.variables_size();
  std::string figures;
  for (int i = 0; i < count && std::cmp_less(i, kMostSmallCharts); ++i) {
    const v1::VariableSpec& variable = campaign.spec.variables(i);
    Chart chart{.caption = campaign.labels.of(variable.name()).in_full(variable.name()),
                .across = round_of,
                .up = [i](const v1::Evaluation& evaluation) { return evaluation.point(i); },
                .up_kind = variable.log() ? Axis::Kind::kLogarithmic : Axis::Kind::kLinear};
    if (variable.has_min()) chart.limits.push_back(variable.min());
    if (variable.has_max()) chart.limits.push_back(variable.max());
    figures += draw(chart, campaign, evaluations);
  }
  return chart_grid("small", figures, static_cast<std::size_t>(count));
}

std::string margin_charts(const CampaignView& campaign, const v1::Insight& insight,
                          Evaluations evaluations) {
  const std::vector<ConstraintState> states = best_constraint_states(campaign, insight);
  std::string figures;
  for (const ConstraintState& state :
       std::span(states).first(std::min(states.size(), kMostSmallCharts))) {
    const Measure margin = [&](const v1::Evaluation& evaluation) -> std::optional<double> {
      if (state.index >= evaluation.constraints_size()) return std::nullopt;
      return margin_of(state.constraint, evaluation.constraints(state.index));
    };
    figures += draw({.caption = fmt::format("{} ({})", state.caption.heading(state.constraint.name),
                                            state.word()),
                     .across = round_of,
                     .up = margin,
                     .limits = {0.0},
                     .ignores_outliers = true},
                    campaign, evaluations);
  }
  return chart_grid("small", figures, states.size());
}

}  // namespace sextant
