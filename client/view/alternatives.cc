#include "client/view/alternatives.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <span>

#include "client/view/figures.h"
#include "common/text/numbers.h"
#include "common/text/strings.h"

namespace sextant {
namespace {

/// A difference between neighbours has fewer good digits than their objectives have.
constexpr int kTradeOffDigits = 3;
/// A share of the front's extent. Between designs that are nearer to each other, the slope shows
/// mostly how far each lies from the true front.
constexpr double kLeastRowSpacing = 0.01;

void append_variable_names(const CampaignView& campaign, std::vector<std::string>& row) {
  for (const std::string& name : chosen_names(campaign.spec))
    row.push_back(campaign.labels.of(name).heading(name));
}

void append_design(const v1::CampaignSpec& spec, const v1::Evaluation& design,
                   std::vector<std::string>& row) {
  for (const ChosenVariable& each : chosen_variables(spec))
    row.push_back(each.place < design.point_size() ? variable_figure(each, design.point(each.place))
                                                   : "");
}

std::string optima_heading(std::span<const OptimumView> optima) {
  const auto converged = std::ranges::count_if(optima, &OptimumView::is_converged);
  const char* const order = optima.size() > 1 ? ", best first" : "";
  if (converged == std::ssize(optima)) return fmt::format("Optima: {} found{}", converged, order);
  return fmt::format("Possible optima: {} ({} converged){}", optima.size(), converged, order);
}

Alternatives optima_of(const CampaignView& campaign, std::size_t most) {
  const std::size_t count = campaign.optima.size();
  const auto shown = std::span(campaign.optima).first(std::min(most, count));
  Alternatives optima{
      .heading = optima_heading(campaign.optima),
      .table = {{"evaluation", campaign.labels.of_objective().heading("objective"), "converged"}}};
  append_variable_names(campaign, optima.table.front());
  for (const auto& [design, is_converged] : shown) {
    optima.table.push_back({std::to_string(design.id()), design_figure(design.objective()),
                            is_converged ? "yes" : "no"});
    append_design(campaign.spec, design, optima.table.back());
  }
  if (shown.size() < count) {
    optima.remarks.push_back(
        fmt::format("These are the best {}; `sextant best --json` has all.", shown.size()));
  }
  if (!std::ranges::all_of(shown, &OptimumView::is_converged)) {
    optima.remarks.emplace_back(
        "A design that has not converged is not shown to be an optimum: the search there has "
        "stalled, or has not finished.");
  }
  optima.remarks.emplace_back(
      "A better optimum may exist: no number of simulations can rule out one that lies between "
      "the designs that were tried.");
  return optima;
}

/// Both ends stay. Of the others, the one goes first that alone beats the least area in the plane
/// of the objectives. That is one in a crowd, or one that lies behind its neighbours.
std::vector<const v1::Evaluation*> spread_along(std::span<const v1::Evaluation> front,
                                                std::size_t most) {
  std::vector<const v1::Evaluation*> kept;
  for (const v1::Evaluation& design : front) kept.push_back(&design);
  // From one design to the next, as shares of the front's extent.
  const auto across = [&](std::size_t i) {
    return (kept[i + 1]->objective() - kept[i]->objective()) /
           (front.back().objective() - front.front().objective());
  };
  const auto down = [&](std::size_t i) {
    return (kept[i + 1]->second_objective() - kept[i]->second_objective()) /
           (front.back().second_objective() - front.front().second_objective());
  };
  const auto is_near_next = [&](std::size_t i) {
    return std::max(across(i), down(i)) < kLeastRowSpacing;
  };
  const auto area = [&](std::size_t i) { return across(i) * down(i - 1); };
  for (;;) {
    std::size_t least = 0;
    for (std::size_t i = 1; i + 1 < kept.size(); ++i) {
      const bool may_go = kept.size() > most || is_near_next(i - 1) || is_near_next(i);
      if (may_go && (least == 0 || area(i) < area(least))) least = i;
    }
    if (least == 0) return kept;
    kept.erase(kept.begin() + static_cast<std::ptrdiff_t>(least));
  }
}

std::string trade_off_between(const v1::Evaluation& above, const v1::Evaluation& below) {
  return format_rounded(std::abs((below.second_objective() - above.second_objective()) /
                                 (below.objective() - above.objective())),
                        kTradeOffDigits);
}

std::string trade_off_in_words(const v1::CampaignSpec& spec) {
  const auto [first, second] = objective_labels(spec);
  return fmt::format(
      "The trade-off is how much {} {} for each unit by which {} {}, from the row above.", second,
      spec.objective().maximize_second() ? "rises" : "falls", first,
      spec.objective().maximize() ? "falls" : "rises");
}

Alternatives front_designs_of(const CampaignView& campaign, std::size_t most) {
  const auto [first, second] = objective_headings(campaign.spec);
  Alternatives front{.heading = "Front: " + counted(std::ssize(campaign.front), "design"),
                     .introduction = {as_sentence(two_objectives_in_words(campaign.spec))},
                     .table = {{"evaluation", first, second, "trade-off"}}};
  append_variable_names(campaign, front.table.front());
  const v1::Evaluation* above = nullptr;
  for (const v1::Evaluation* design : spread_along(campaign.front, most)) {
    front.table.push_back({std::to_string(design->id()), design_figure(design->objective()),
                           design_figure(design->second_objective()),
                           above == nullptr ? "" : trade_off_between(*above, *design)});
    append_design(campaign.spec, *design, front.table.back());
    above = design;
  }
  // Between designs that may lie far from the true front, a slope is mostly how far each does.
  const bool has_trade_offs = campaign.status.reason() == "converged";
  for (std::vector<std::string>& row : front.table) {
    if (!has_trade_offs) row.erase(row.begin() + 3);
  }
  if (campaign.front.size() == 1) {
    front.remarks = {
        "Of the feasible designs that were simulated, this one is the best in both "
        "objectives, so no trade-off was found."};
    return front;
  }
  front.introduction.front() +=
      " No feasible design that was simulated beats one of these in both.";
  front.remarks = {has_trade_offs ? trade_off_in_words(campaign.spec)
                                  : "The search has not converged, so these designs may lie far "
                                    "from the true front, and no trade-off between them is given."};
  if (const std::size_t shown = front.table.size() - 1; shown < campaign.front.size()) {
    front.remarks.push_back(
        fmt::format("These {} are spread along the front; `sextant best --json` has all.", shown));
  }
  return front;
}

}  // namespace

Alternatives alternatives_of(const CampaignView& campaign, std::size_t most) {
  if (!campaign.front.empty()) return front_designs_of(campaign, most);
  if (!campaign.optima.empty() && campaign.has_objective()) return optima_of(campaign, most);
  return {};
}

std::string two_objectives_in_words(const v1::CampaignSpec& spec) {
  const std::array<std::string, 2> labels = objective_labels(spec);
  std::string words;
  std::size_t next = 0;
  for (const StatedObjective& objective : stated_objectives(spec)) {
    const std::string& label = labels.at(next++);
    words += fmt::format("{}{} {}", words.empty() ? "" : ", and ", objective.key(),
                         trim(objective.formula));
    if (label != trim(objective.formula)) words += fmt::format(" ({})", label);
  }
  return words;
}

Table front_ends_table(const CampaignView& campaign) {
  const v1::CampaignStatus& status = campaign.status;
  if (!status.has_best_in_second()) return {};
  const auto [first, second] = objective_headings(campaign.spec);
  const auto row_of = [](const std::string& label, const v1::Evaluation& design) {
    return std::vector{label, std::to_string(design.id()), design_figure(design.objective()),
                       design_figure(design.second_objective())};
  };
  return {{"best in", "evaluation", first, second},
          row_of(first, status.best()),
          row_of(second, status.best_in_second())};
}

}  // namespace sextant
