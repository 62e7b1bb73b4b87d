#include "client/report/sweep_charts.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "client/report/html.h"
#include "client/report/plot.h"
#include "client/view/figures.h"
#include "common/spec/definition.h"
#include "common/text/strings.h"

namespace sextant {
namespace {

/// Designs that differ in one variable, in the order of its values.
using SweptLine = std::vector<const v1::Evaluation*>;
using SweptValue = std::function<std::optional<double>(const v1::Evaluation&)>;

constexpr int kSweepChartWidth = 290;
constexpr int kSweepChartHeight = 180;
/// Of the lines along one variable. The style sheet has a colour for each.
constexpr std::size_t kMostLines = 6;
constexpr std::size_t kMostSweptOutputs = 12;
constexpr std::size_t kMostSweptVariables = 20;

bool is_swept(const v1::Evaluation* design) {
  return design->purpose() == v1::Evaluation::PURPOSE_SWEEP;
}

/// A sweep does not simulate again what is stored, so other designs on its line belong to it too.
std::vector<SweptLine> lines_along(const std::vector<Variable>& variables, int variable,
                                   std::span<const v1::Evaluation> evaluations) {
  std::map<Point, SweptLine> by_others;
  for (const bool adds_lines : {true, false}) {
    for (const v1::Evaluation& each : evaluations) {
      if (is_swept(&each) != adds_lines) continue;
      Point others = point_of(each);
      if (!has_present_constants(variables, others)) continue;
      others[variable] = 0.0;
      if (variables[variable].is_choice()) others = with_properties(variables, std::move(others));
      if (adds_lines || by_others.contains(others)) by_others[others].push_back(&each);
    }
    std::erase_if(by_others, [](const auto& line) { return line.second.size() < 2; });
    if (by_others.empty()) break;
  }
  std::vector<SweptLine> lines;
  for (auto& [others, line] : by_others) {
    std::ranges::sort(line, {}, [&](const auto* each) { return each->point(variable); });
    lines.push_back(std::move(line));
  }
  return lines;
}

/// Each line is named by the values in which it differs from the others.
std::string legend_of(const v1::CampaignSpec& spec, int variable,
                      const std::vector<SweptLine>& lines) {
  constexpr std::size_t kMostValuesNamed = 6;
  std::string html;
  for (std::size_t k = 0; k < lines.size(); ++k) {
    const v1::Evaluation& own = *lines[k].front();
    std::vector<std::string> values;
    for (const ChosenVariable& each : chosen_variables(spec)) {
      const int i = each.place;
      const auto differs = [&](const SweptLine& other) {
        return other.front()->point(i) != own.point(i);
      };
      if (i != variable && (lines.size() == 1 || std::ranges::any_of(lines, differs)))
        values.push_back(fmt::format("{} = {}", each.name, variable_figure(each, own.point(i), 4)));
    }
    if (!values.empty())
      html += fmt::format(R"(<span class="line{}">at {}</span>)", k,
                          escaped(listed(values, kMostValuesNamed)));
  }
  return R"(<p class="legend sweeps">)" + html + "</p>";
}

std::string sweep_chart(const ChosenVariable& variable, const std::vector<SweptLine>& lines,
                        const std::string& name, const SweptValue& value_of) {
  std::vector<std::vector<Dot>> curves(lines.size());
  std::vector<Dot> failures;
  std::vector<double> across;
  std::vector<double> heights;
  for (std::size_t k = 0; k < lines.size(); ++k) {
    for (const v1::Evaluation* each : lines[k]) {
      across.push_back(each->point(variable.place));
      if (each->status() == v1::Evaluation::STATUS_FAILED)
        failures.push_back({across.back(), kInfinity});
      if (const auto value = each->has_objective() ? value_of(*each) : std::nullopt)
        curves[k].push_back({across.back(), heights.emplace_back(*value)});
    }
  }
  if (heights.empty()) return {};
  Plot plot(kSweepChartWidth, kSweepChartHeight, axis_of(variable, std::move(across)),
            axis_around(std::move(heights), Axis::Kind::kLinear, false));
  for (std::size_t k = 0; k < curves.size(); ++k) {
    if (!variable.is_choice()) plot.add_line(curves[k], fmt::format("line{}", k));
    plot.add_dots(curves[k], fmt::format("line{}", k));
  }
  plot.add_dots(failures, "failed");
  return figure(name, plot.svg(fmt::format("{} by {}", name, variable.name)));
}

std::string charts_along(const CampaignView& campaign, const ChosenVariable& variable,
                         const std::vector<SweptLine>& lines,
                         const std::vector<std::string>& outputs) {
  std::string html;
  if (campaign.has_objective() &&
      std::ranges::count(outputs, trim(objective_formula(campaign.spec))) == 0)
    html += sweep_chart(variable, lines, campaign.labels.of_objective().in_full("objective"),
                        [](const v1::Evaluation& each) { return each.objective(); });
  for (const std::string& name :
       std::span(outputs).first(std::min(outputs.size(), kMostSweptOutputs))) {
    const bool is_list = campaign.status.best().lists().contains(name);
    html += sweep_chart(
        variable, lines, (is_list ? "greatest of " : "") + campaign.labels.of(name).in_full(name),
        [&](const v1::Evaluation& each) -> std::optional<double> {
          if (each.outputs().contains(name)) return each.outputs().at(name);
          if (!each.lists().contains(name) || each.lists().at(name).values().empty())
            return std::nullopt;
          return std::ranges::max(each.lists().at(name).values());
        });
  }
  return html;
}

}  // namespace

std::string sweep_charts(const CampaignView& campaign,
                         std::span<const v1::Evaluation> evaluations) {
  if (campaign.status.requested() == 0) return {};
  const std::vector<std::string> outputs = output_names(campaign.spec, evaluations);
  std::string html;
  std::size_t drawn = 0;
  const std::vector<Variable> variables = to_variables(campaign.spec);
  for (const ChosenVariable& variable : chosen_variables(campaign.spec)) {
    if (drawn == kMostSweptVariables) break;
    const std::vector<SweptLine> all = lines_along(variables, variable.place, evaluations);
    if (all.empty()) continue;
    ++drawn;
    std::vector<SweptLine> lines(std::min(all.size(), kMostLines));
    for (std::size_t k = 0; k < lines.size(); ++k)
      lines[k] = all[k * (all.size() - 1) / std::max<std::size_t>(lines.size() - 1, 1)];
    html += element("h3", "Along " + campaign.labels.of(variable.name).in_full(variable.name) +
                              (all.size() > kMostLines
                                   ? fmt::format(": {} of {} lines", kMostLines, all.size())
                                   : "")) +
            legend_of(campaign.spec, variable.place, lines) +
            fmt::format(R"(<div class="tiny">{}</div>)",
                        charts_along(campaign, variable, lines, outputs));
  }
  if (html.empty()) return {};
  return R"(<p class="legend">Each dot is a simulation. Failures are drawn in red at the upper edge.</p>)" +
         html;
}

}  // namespace sextant
