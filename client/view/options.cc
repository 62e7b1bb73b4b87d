#include "client/view/options.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <optional>
#include <tuple>

#include "client/view/figures.h"
#include "client/view/limits.h"
#include "common/os/shell.h"
#include "common/text/numbers.h"
#include "common/text/strings.h"

namespace sextant {
namespace {

std::string remark_on_miss(const ConstraintChecker& checker, const v1::OptionResult& option,
                           const v1::Evaluation& design) {
  std::vector<std::string> misses;
  for (const ConstraintState& each : checker.states(design)) {
    if (each.kind == ConstraintState::Kind::kViolated)
      misses.push_back(
          each.constraint.name + " by " +
          each.caption.with_unit(format_rounded(-margin_of(each.constraint, each.value), 2)));
  }
  return fmt::format(
      "With {} = {}, evaluation {} has {}, but {}.", option.choice(), option.option(), design.id(),
      design_figure(design.objective()),
      misses.empty() ? "is not shown to hold under scatter" : "misses " + listed(misses));
}

std::string standing_of(const CampaignView& campaign, const OptionView& option) {
  if (!option.design) return option.result.designs() == 0 ? "not simulated" : "always failed";
  const v1::Evaluation& best = campaign.status.best();
  if (!option.design->feasible()) return "none feasible";
  if (!campaign.has_objective()) return "feasible";
  if (option.design->id() == best.id()) return "best";
  if (option.design->objective() == best.objective()) return "as good";
  const double gap = std::abs(option.design->objective() - best.objective());
  const std::string share = share_figure(gap, best.objective(), 3);
  return fmt::format("up to {} worse", share.empty() ? format_rounded(gap, 3) : share);
}

}  // namespace

Table option_table(const CampaignView& campaign) {
  Table table = {{"choice", "option", campaign.has_cases() ? "designs" : "simulations",
                  "evaluation", campaign.labels.of_objective().heading("objective"), ""}};
  if (!has_goal(campaign.spec)) return table;
  const auto rank_of = [&](const OptionView& each) {
    const auto& choices = campaign.spec.choices();
    const auto choice =
        std::ranges::find(choices, each.result.choice(), &v1::ChoiceSpec::name) - choices.begin();
    if (!each.design) return std::tuple(choice, 2, 0.0);
    if (!each.design->feasible()) return std::tuple(choice, 1, each.design->violation());
    return std::tuple(choice, 0,
                      (campaign.spec.objective().maximize() ? -1 : 1) * each.design->objective());
  };
  std::vector<OptionView> options = campaign.options;
  std::ranges::sort(options, {}, [&](const OptionView& each) {
    return std::pair(rank_of(each), each.result.option());
  });
  for (const OptionView& each : options) {
    const bool has_figure = each.design && each.design->feasible() && campaign.has_objective();
    table.push_back(
        {each.result.choice(), each.result.option(), std::to_string(each.result.designs()),
         each.design ? std::to_string(each.design->id()) : "",
         has_figure ? design_figure(each.design->objective()) : "", standing_of(campaign, each)});
  }
  return table;
}

std::vector<std::string> remarks_on_options(const CampaignView& campaign) {
  std::vector<std::string> remarks;
  const ConstraintChecker checker(campaign.spec);
  for (const OptionView& each : campaign.options) {
    if (each.nearly_feasible && campaign.has_objective() && each.design &&
        each.design->id() != campaign.status.best().id())
      remarks.push_back(remark_on_miss(checker, each.result, *each.nearly_feasible));
  }
  remarks.push_back(fmt::format(
      "Each row has the best design{} that was simulated with that option. The search leaves an "
      "option once the models show that it cannot win, so a row is not that option's optimum. To "
      "find that, run a campaign with it alone.",
      has_two_objectives(campaign.spec) ? " in " + objective_labels(campaign.spec).front() : ""));
  return remarks;
}

std::string cost_of_allowed_values(const CampaignView& campaign) {
  if (!campaign.off_allowed_values) return {};
  const v1::Evaluation& better = *campaign.off_allowed_values;
  const Caption objective = campaign.labels.of_objective();
  const double gap = std::abs(campaign.status.best().objective() - better.objective());
  std::vector<std::string> names;
  for (const ChosenVariable& each : chosen_variables(campaign.spec)) {
    if (!each.allows(better.point(each.place))) names.push_back(each.name);
  }
  return campaign.location.in_commands_of(fmt::format(
      "The allowed values cost at least {0}: evaluation {1} has the objective {2} and keeps all "
      "limits, with other values of {3}. `sextant show {4} {1}` has it.",
      objective.with_unit(format_rounded(gap, 3)) +
          in_brackets(share_figure(gap, better.objective(), 3)),
      better.id(), objective.with_unit(design_figure(better.objective())), listed(names),
      shell_word(campaign.status.name())));
}

}  // namespace sextant
