#include "client/view/answer.h"

#include <fmt/format.h>
#include <algorithm>
#include <cmath>
#include "client/view/advice.h"
#include "client/view/cases.h"
#include "client/view/elements.h"
#include "client/view/figures.h"
#include "client/view/findings.h"
#include "client/view/scatter.h"
#include "client/view/sensitivities.h"
#include "common/text/numbers.h"
#include "common/text/strings.h"

namespace sextant {
namespace {

/// The table of constraints has the others.
constexpr std::size_t kMostLimitsInWords = 5;
/// A search that is cut short leaves a design about so far from the limits that hold it back.
constexpr double kCloseToLimit = 0.02;

/// A smaller share of a value changes none of the digits that a reader goes by.
constexpr double kNoiseThatMatters = 1e-3;

const v1::ActiveLimit* active_limit_named(const v1::Insight& insight, const std::string& name,
                                          bool is_bound) {
  const auto found = std::ranges::find_if(insight.active(), [&](const v1::ActiveLimit& each) {
    return each.is_bound() == is_bound && each.name() == name;
  });
  return found == insight.active().end() ? nullptr : &*found;
}

double nearest_limit(const ConstraintState& state) {
  return state.value - state.constraint.lower < state.constraint.upper - state.value
             ? state.constraint.lower
             : state.constraint.upper;
}

std::string place_of_limit(const ConstraintState& state, const v1::Insight& insight) {
  if (const v1::GoverningList* list = governing_list(insight, state.constraint.name))
    return (list->elements(0).has_index() ? " at " : " in ") + elements_in_words(*list);
  return state.cases && !state.cases->empty() ? " in " + cases_in_short(*state.cases) : "";
}

std::string standing_of_limit(const CampaignView& campaign, const ConstraintState& state) {
  const double margin = margin_of(state.constraint, state.value);
  const std::string distance = state.caption.with_unit(format_rounded(std::abs(margin), 3)) +
                               in_brackets(share_figure(std::abs(margin), nearest_limit(state)));
  if (state.kind == ConstraintState::Kind::kSatisfied) return "has a margin of " + distance;
  if (state.kind == ConstraintState::Kind::kViolated)
    return margin < 0 ? "is violated by " + distance : "fails too often under scatter";
  return campaign.is_under_scatter() && state.constraint.probability && margin > 0
             ? fmt::format(
                   "must hold in {} of real parts, and for that the nominal design needs its "
                   "margin of {}",
                   rate_figure(*state.constraint.probability), distance)
             : "is reached";
}

std::string worth_of_limit(const CampaignView& campaign, const v1::ActiveLimit* limit) {
  if (limit == nullptr || !limit->has_multiplier() || !campaign.has_objective()) return "";
  if (is_about_zero(limit->multiplier(), limit->multiplier_error()))
    return " Relaxing it would gain next to nothing.";
  const Gain gain =
      gain_of(campaign, limit->limit(), limit->multiplier(), limit->multiplier_error());
  const Caption objective = campaign.labels.of_objective();
  if (gain.per_percent.empty())
    return " " + as_sentence(fmt::format("{} would gain {} per unit", gain.direction,
                                         objective.with_unit(gain.per_unit)));
  return " " + as_sentence(fmt::format("{} by 1% would gain {}{}", gain.direction,
                                       objective.with_unit(gain.per_percent),
                                       in_brackets(gain.in_percent)));
}

/// The violated and the active ones, and those close to their limits. Without any, the closest.
std::vector<ConstraintState> tight_constraints(const CampaignView& campaign,
                                               const v1::Insight& insight) {
  std::vector<ConstraintState> states = best_constraint_states(campaign, insight);
  const auto room_of = [](const ConstraintState& each) {
    return each.kind == ConstraintState::Kind::kSatisfied && nearest_limit(each) == 0
               ? kInfinity
               : margin_of(each.constraint, each.value) /
                     std::max(std::abs(nearest_limit(each)), 1e-300);
  };
  std::erase_if(states, [&](const ConstraintState& each) {
    return each.kind == ConstraintState::Kind::kSatisfied &&
           (std::ranges::count(campaign.status.flat_constraints(), each.constraint.name) > 0 ||
            std::isinf(room_of(each)));
  });
  std::ranges::sort(states, {}, [&](const ConstraintState& each) {
    const v1::ActiveLimit* limit =
        active_limit_named(insight, each.constraint.name, /*is_bound=*/false);
    const double worth = limit == nullptr ? 0.0 : std::abs(limit->multiplier() * limit->limit());
    return std::tuple(each.kind,
                      each.kind == ConstraintState::Kind::kActive ? -worth : room_of(each),
                      each.index);
  });
  while (states.size() > 1 && states.back().kind == ConstraintState::Kind::kSatisfied &&
         room_of(states.back()) > kCloseToLimit)
    states.pop_back();
  return states;
}

std::string bounds_in_words(const CampaignView& campaign, const v1::Insight& insight) {
  constexpr std::size_t kMostBoundsNamed = 6;
  const v1::Evaluation& design = campaign.status.best();
  std::vector<std::string> bounds;
  for (const ChosenVariable& each : chosen_variables(campaign.spec)) {
    if (each.place >= design.point_size() || each.is_choice() || each.lower == each.upper) continue;
    const double value = design.point(each.place);
    const v1::ActiveLimit* limit = active_limit_named(insight, each.name, /*is_bound=*/true);
    if (limit == nullptr && value != each.lower && value != each.upper) continue;
    const bool is_lower = value - each.lower < each.upper - value;
    const Caption caption = campaign.labels.of(each.name);
    bounds.push_back(
        fmt::format("{} is at its {} of {}", caption.title(each.name), is_lower ? "min" : "max",
                    caption.with_unit(format_rounded(is_lower ? each.lower : each.upper))));
  }
  return bounds.empty() ? "" : fmt::format("Bounds: {}.", listed(bounds, kMostBoundsNamed));
}

std::vector<std::string> limits_in_words(const CampaignView& campaign, const v1::Insight& insight) {
  const std::vector<ConstraintState> states = tight_constraints(campaign, insight);
  std::vector<std::string> sentences;
  if (!campaign.spec.constraints().empty() &&
      (states.empty() || states.front().kind == ConstraintState::Kind::kSatisfied))
    sentences.emplace_back("No constraint is at its limit.");
  for (const ConstraintState& each :
       std::span(states).first(std::min(states.size(), kMostLimitsInWords))) {
    sentences.push_back(fmt::format(
        "{}: the limit `{}` {}{}.{}", each.caption.title(each.constraint.name),
        fitted(trim(each.requirement), 60), standing_of_limit(campaign, each),
        place_of_limit(each, insight),
        worth_of_limit(campaign,
                       active_limit_named(insight, each.constraint.name, /*is_bound=*/false))));
  }
  if (states.size() > kMostLimitsInWords)
    sentences.push_back(fmt::format("The table of constraints has {} more such limits.",
                                    states.size() - kMostLimitsInWords));
  if (const v1::GoverningList* list = governing_list(insight, ""))
    sentences.push_back(fmt::format("The objective is decided by {}.", elements_in_words(*list)));
  sentences.push_back(bounds_in_words(campaign, insight));
  return sentences;
}

std::string verdict_in_words(const CampaignView& campaign) {
  const v1::CampaignStatus& status = campaign.status;
  if (std::string known = what_is_known(campaign); !known.empty()) return known;
  if (status.reason() == "infeasible")
    return "No design that was searched is feasible; one may lie elsewhere.";
  if (status.reason() != "converged")
    return status.rounds() == 0
               ? "No search has run, so this is only the best of the stored designs."
               : "The search has not ended, so this is only the best design so far.";
  if (!campaign.has_objective()) return "A simulation has shown that the design keeps all limits.";
  if (has_two_objectives(campaign.spec))
    return "The search has converged: it found no design near the front that improves it.";
  if (to_settings(campaign.spec).worthwhile)
    return "The search has converged: nearby, less is left to gain than `worthwhile` asks for.";
  return is_global(campaign.spec)
             ? "The search has converged on this local optimum, the best of those that it found."
             : "The search has converged on a local optimum.";
}

std::string expected_gain_in_words(const CampaignView& campaign, const v1::Insight& insight) {
  if (!insight.has_expected_gain()) return "";
  const double objective = campaign.status.best().objective();
  const bool is_first_of_two = has_two_objectives(campaign.spec);
  const std::string name =
      is_first_of_two ? objective_labels(campaign.spec).front() : "the objective";
  // Less would not change the objective as it is shown.
  const std::string words =
      insight.expected_gain() <= std::pow(10.0, -kDesignDigits) * std::abs(objective)
          ? fmt::format("no further gain{} nearby", is_first_of_two ? " in " + name : "")
          : fmt::format("that {} can still gain {}{} nearby", name,
                        campaign.labels.of_objective().with_unit(
                            format_rounded(insight.expected_gain(), 2)),
                        in_brackets(share_figure(insight.expected_gain(), objective)));
  return fmt::format("A fit to the results expects {}.{}", words,
                     is_first_of_two ? " That says nothing of the rest of the front." : "");
}

std::string scatter_in_words(const CampaignView& campaign) {
  if (campaign.spec.constraints().empty() || !campaign.status.best().feasible()) return "";
  if (!campaign.scatter || campaign.scatter->results() == 0)
    return "The limits were checked at the nominal values only, without tolerances.";
  const v1::ScatterFigures& figures = *campaign.scatter;
  std::vector<std::string> inputs;
  for (const std::string& each : figures.inputs())
    inputs.push_back(campaign.labels.of(each).title(each));
  std::string words = fmt::format(
      "With the scatter of {}, and all else exact, {} of real parts keep all limits ({} to {}).",
      listed(inputs, 4), rate_figure(figures.yield().value()), rate_figure(figures.yield().low()),
      rate_figure(figures.yield().high()));
  const auto worst = std::ranges::max_element(
      figures.rates(), {}, [](const auto& each) { return std::fmax(each.failure().value(), 0.0); });
  // Below this, a model's rate has no digit to trust.
  if (figures.rates_size() > 1 && worst->failure().value() >= 1e-4) {
    const std::optional<double> allowed = allowed_rate(campaign.spec, worst->constraint());
    words += fmt::format(" The limit that fails most often is {}, in {}{}.", worst->constraint(),
                         rate_figure(worst->failure().value()),
                         allowed ? ", where " + rate_figure(*allowed) + " is allowed" : "");
  }
  if (figures.kept_results() > 0)
    return words + " These figures are not confirmed, since they rest on an earlier model.";
  return words + (figures.is_finished() ? "" : " These figures are provisional.");
}

std::vector<std::string> confidence_in_words(const CampaignView& campaign,
                                             const v1::Insight& insight) {
  const v1::CampaignStatus& status = campaign.status;
  std::vector<std::string> sentences;
  if (status.best().earlier_model())
    sentences.emplace_back(
        "Its figures come from an earlier model, and the present one has not confirmed them.");
  if (status.kept_results_differ()) {
    sentences.emplace_back(
        "The search has used results that the present simulation does not give.");
  } else if (status.has_kept_results() && !status.best().earlier_model()) {
    sentences.push_back(
        fmt::format("The design has been simulated with the present model. Other results{} were "
                    "kept from before a change of the simulation.",
                    status.start().earlier_model() ? ", that of the start among them," : ""));
  }
  if (start_in_words(campaign) != "start")
    sentences.push_back(
        fmt::format("The start has no result, so the change is measured from the {}.",
                    start_in_words(campaign)));
  if (status.best().imported() && status.best().worker().empty())
    sentences.emplace_back("Its results were imported, and not simulated here.");
  if (!campaign.shows_another)
    sentences.insert(sentences.end(),
                     {verdict_in_words(campaign), expected_gain_in_words(campaign, insight),
                      near_best_in_words(campaign)});
  sentences.insert(sentences.end(), {noise_in_words(campaign, insight, kNoiseThatMatters),
                                     scatter_in_words(campaign)});
  return sentences;
}

}  // namespace

Answer answer_of(const CampaignView& campaign, const v1::Insight& insight) {
  if (!campaign.status.best().has_objective() || !has_goal(campaign.spec))
    return {.next = advice(campaign)};
  Answer answer{objectives_in_words(campaign), limits_in_words(campaign, insight),
                confidence_in_words(campaign, insight), next_step(campaign)};
  std::erase(answer.limits, "");
  std::erase(answer.confidence, "");
  return answer;
}

std::string near_best_in_words(const CampaignView& campaign) {
  const v1::CampaignStatus& status = campaign.status;
  const std::int64_t designs = status.designs_to_near_best();
  if (!status.has_near_best() || status.evaluations() == 0 || campaign.shows_another) return "";
  if (designs == 0) return "It had a design within 1% of this before the search began.";
  std::string words = fmt::format("The search was within 1% of this after {} of {}", designs,
                                  counted(status.evaluations(), campaign.budget_unit()));
  if (status.near_best().round() > 0)
    words += fmt::format(", in round {} of {}", status.near_best().round(), status.rounds());
  const Settings settings = to_settings(campaign.spec);
  const bool could_stop_sooner =
      2 * designs <= status.evaluations() && !settings.worthwhile &&
      settings.method == Settings().method && !is_global(campaign.spec) &&
      std::ranges::none_of(to_variables(campaign.spec), &Variable::is_discrete);
  return words + (could_stop_sooner
                      ? R"(; `worthwhile = "1%"` under [solver] ends such a search sooner.)"
                      : ".");
}

}  // namespace sextant
