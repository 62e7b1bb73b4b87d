#include "client/view/nearly_feasible.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>

#include "client/view/cases.h"
#include "client/view/figures.h"
#include "client/view/json.h"
#include "client/view/limits.h"
#include "common/text/numbers.h"
#include "common/text/strings.h"

namespace sextant {
namespace {

using Miss = v1::NearlyFeasible::Miss;

/// The JSON has them all.
constexpr std::size_t kMostMissesNamed = 4;

double gain_of(const v1::CampaignStatus& status) {
  return std::abs(status.best().objective() - status.nearly_feasible().design().objective());
}

/// The spec is fetched after the status, so an edit may have come between the two.
std::string name_of_missed(const CampaignView& campaign, const Miss& miss) {
  const auto index = static_cast<int>(miss.constraint());
  return index < campaign.spec.constraints_size() ? campaign.spec.constraints(index).name() : "?";
}

/// "buckling in gust by 0.0013 (0.13%)"
std::string miss_in_words(const CampaignView& campaign, const Miss& miss) {
  std::string words = name_of_missed(campaign, miss);
  const auto& cases = campaign.status.nearly_feasible().design().constraint_cases();
  if (std::cmp_less(miss.constraint(), cases.size())) {
    const auto& names = cases[static_cast<int>(miss.constraint())].names();
    if (!names.empty()) words += " in " + cases_in_short({names.begin(), names.end()});
  }
  words += " by " + campaign.labels.of_constraint(name_of_missed(campaign, miss))
                        .with_unit(format_rounded(miss.amount(), 2));
  if (miss.limit() == 0.0) return words;
  return fmt::format("{} ({}%)", words,
                     format_rounded(100 * miss.amount() / std::abs(miss.limit()), 2));
}

}  // namespace

std::string nearly_feasible_heading(const CampaignView& campaign) {
  return fmt::format("Nearly feasible: evaluation {}",
                     campaign.status.nearly_feasible().design().id());
}

std::string nearly_feasible_in_words(const CampaignView& campaign) {
  const v1::NearlyFeasible& near = campaign.status.nearly_feasible();
  const double best = campaign.status.best().objective();
  const std::string share = share_figure(gain_of(campaign.status), best, 3);
  const std::string gain = share.empty() ? "against" : share + " better than";
  const Caption objective = campaign.labels.of_objective();
  std::vector<std::string> misses;
  for (const Miss& miss : near.misses()) misses.push_back(miss_in_words(campaign, miss));
  return fmt::format("Its objective is {}, {} the best design's {}, but it misses {}.",
                     objective.with_unit(design_figure(near.design().objective())), gain,
                     objective.with_unit(design_figure(best)), listed(misses, kMostMissesNamed));
}

std::string nearly_feasible_advice(const CampaignView& campaign) {
  const bool has_one_miss = campaign.status.nearly_feasible().misses_size() == 1;
  std::string advice = fmt::format(
      "If you can accept that, use this design, or give {} a `tolerance` that covers the miss.",
      has_one_miss ? "the constraint" : "each of those constraints");
  if (campaign.status.state() != v1::CampaignStatus::STATE_FINISHED)
    return advice + " If not, the search may yet find a feasible design close to it.";
  if (campaign.status.reason() == "budget")
    return advice + " If not, a few more rounds may find a feasible design close to it.";
  return advice;
}

Table nearly_feasible_table(const CampaignView& campaign) {
  const v1::Evaluation& near = campaign.status.nearly_feasible().design();
  const v1::Evaluation& best = campaign.status.best();
  Table table = {{"variable", "this design", "best"}};
  for (const ChosenVariable& each : chosen_variables(campaign.spec)) {
    if (each.place >= std::min(near.point_size(), best.point_size())) break;
    table.push_back({each.name, variable_figure(each, near.point(each.place)),
                     variable_figure(each, best.point(each.place))});
  }
  return with_captions(std::move(table), campaign.labels);
}

void add_nearly_feasible_keys(const CampaignView& campaign, nlohmann::ordered_json& object) {
  const v1::NearlyFeasible& near = campaign.status.nearly_feasible();
  object["gain"] = gain_of(campaign.status);
  for (const Miss& miss : near.misses()) {
    nlohmann::ordered_json share;
    if (miss.limit() != 0.0) share = miss.amount() / std::abs(miss.limit());
    object["misses"].push_back({{"constraint", name_of_missed(campaign, miss)},
                                {"limit", miss.limit()},
                                {"amount", miss.amount()},
                                {"share", share}});
  }
  object["constraints"] = by_constraint(constraint_states(campaign.spec, near.design()));
  object["advice"] = nearly_feasible_advice(campaign);
}

}  // namespace sextant
