#include "bench/solver/profiles.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <iomanip>
#include <sstream>

namespace sextant::bench {
namespace {

constexpr double kPanelWidth = 460.0;
constexpr double kPlotWidth = 380.0;
constexpr double kPlotHeight = 260.0;
/// Okabe and Ito's colours, which colour-blind readers tell apart.
constexpr std::array<const char*, 7> kColours = {"#d55e00", "#0072b2", "#009e73", "#cc79a7",
                                                 "#e69f00", "#56b4e9", "#000000"};

/// The share of problems solved, over a cost in some unit, on an axis from 1 to 2^doublings.
struct Panel {
  std::string axis_title;
  int doublings;
  std::function<double(const TestProblem&)> unit;

  [[nodiscard]] double x_of(double cost) const {
    return kPlotWidth * std::clamp(std::log2(cost) / doublings, 0.0, 1.0);
  }
};

std::string as_label(std::string text) {
  std::ranges::replace_if(
      text, [](char c) { return c == '<' || c == '>' || c == '&'; }, '_');
  return text;
}

void draw_axes(std::ostream& svg, const Panel& panel) {
  for (int percent = 0; percent <= 100; percent += 20) {
    const double y = kPlotHeight * (1.0 - percent / 100.0);
    svg << "<path d='M0 " << y << "H" << kPlotWidth << "' stroke='#ddd'/><text x='-6' y='" << y + 4
        << "' text-anchor='end'>" << percent << "%</text>\n";
  }
  for (int tick = 1; tick <= 1 << panel.doublings; tick *= 2) {
    svg << "<text x='" << panel.x_of(tick) << "' y='" << kPlotHeight + 18
        << "' text-anchor='middle'>" << tick << "</text>\n";
  }
  svg << "<text x='" << kPlotWidth / 2 << "' y='" << kPlotHeight + 38 << "' text-anchor='middle'>"
      << panel.axis_title << "</text>\n";
}

void draw_curve(std::ostream& svg, const Panel& panel, const Scores& solver,
                const std::vector<TestProblem>& problems, std::size_t rank) {
  std::vector<double> costs;
  for (const TestProblem& problem : problems) {
    if (const auto cost = solver.costs.at(problem.name))
      costs.push_back(*cost / panel.unit(problem));
  }
  std::ranges::sort(costs);
  const char* colour = kColours[rank % kColours.size()];
  svg << "<path fill='none' stroke-width='2' stroke='" << colour << "' d='M0 " << kPlotHeight;
  double y = kPlotHeight;
  for (const double cost : costs) {
    if (std::log2(cost) > panel.doublings) break;
    y -= kPlotHeight / static_cast<double>(problems.size());
    svg << "H" << panel.x_of(cost) << "V" << y;
  }
  svg << "H" << kPlotWidth << "'/><text text-anchor='end' x='" << kPlotWidth << "' y='"
      << 160 + 16 * rank << "' fill='" << colour << "'>" << as_label(solver.solver) << "</text>\n";
}

}  // namespace

std::string profiles_svg(std::vector<Scores> solvers, const std::vector<TestProblem>& problems,
                         Measure measure) {
  std::erase_if(solvers, [&](const Scores& solver) {
    return !std::ranges::all_of(problems,
                                [&](const auto& each) { return solver.costs.contains(each.name); });
  });
  const bool per_gradient = measure == Measure::kSimulations;
  const auto gradient_cost = [&](const TestProblem& each) {
    return per_gradient ? static_cast<double>(each.problem.variables.size() + 1) : 1.0;
  };
  const auto least_cost = [&](const TestProblem& each) {
    double least = kInfinity;
    for (const Scores& solver : solvers)
      least = std::min(least, solver.costs.at(each.name).value_or(least));
    return least;
  };
  const std::string cost = per_gradient                  ? "simulations / (n + 1)"
                           : measure == Measure::kRounds ? "rounds"
                                                         : "time";
  const std::array panels = {
      Panel{"Solved within " + cost, 7, gradient_cost},
      Panel{"Solved within a multiple of the best solver's cost", 5, least_cost}};

  std::ostringstream svg;
  svg << std::fixed << std::setprecision(1)
      << "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 " << 2 * kPanelWidth
      << " 330' font-family='sans-serif' font-size='13'>\n"
      << "<rect width='100%' height='100%' fill='white'/>\n";
  double left = 55.0;
  for (const Panel& panel : panels) {
    svg << "<g transform='translate(" << left << " 16)'>\n";
    draw_axes(svg, panel);
    for (std::size_t rank = 0; rank < solvers.size(); ++rank) {
      draw_curve(svg, panel, solvers[rank], problems, rank);
    }
    svg << "</g>\n";
    left += kPanelWidth;
  }
  return svg.str() + "</svg>\n";
}

}  // namespace sextant::bench
