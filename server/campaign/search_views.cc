#include "server/campaign/search_views.h"

#include <cmath>
#include "common/spec/round_width.h"

namespace sextant {
namespace {

/// The others serve the models or a verdict, and say little of where the search is going.
bool looks_for_better_design(const Evaluation& design) {
  using enum Purpose;
  const Purpose purpose = design.provenance.purpose;
  return purpose == kStep || purpose == kDirectSearch || purpose == kExploration ||
         (purpose == kUnspecified && design.round > 0);
}

}  // namespace

void add_budget(const Campaign& campaign, std::int64_t batch, v1::CampaignStatus& status) {
  status.set_max_evaluations(campaign.budget());
  if (!campaign.max_rounds()) return;
  // Without a worker there is no batch yet.
  const RoundBudget budget = campaign.search().driver().round_budget(
      batch > 0 ? batch : designs_for_slopes(campaign.definition().problem()));
  v1::RoundBudget& shown = *status.mutable_round_budget();
  shown.set_max_rounds(*campaign.max_rounds());
  shown.set_rounds(budget.rounds);
  shown.set_is_spent(budget.is_spent);
  shown.set_most_evaluations(budget.most_evaluations);
  shown.set_is_only_limit(!campaign.has_max_evaluations());
  if (shown.is_only_limit()) status.set_max_evaluations(budget.most_evaluations);
}

v1::CampaignStatus::Phase phase_of(const EvaluationLog& log) {
  if (log.totals().rounds == 0) return v1::CampaignStatus::PHASE_UNSPECIFIED;
  // The last round, and in an asynchronous search all that was proposed since the oldest that runs.
  std::int64_t pending = log.totals().pending;
  std::int64_t lead_of_tests = 0;
  for (std::size_t count = log.size(); count > 0; --count) {
    const Evaluation& design = log.entry(count - 1);
    if (design.round > 0 && design.round != log.totals().rounds && pending == 0) break;
    if (design.outcome == Outcome::kPending) --pending;
    if (design.provenance.purpose == Purpose::kVerification ||
        design.provenance.purpose == Purpose::kReliability)
      ++lead_of_tests;
    if (design.provenance.purpose == Purpose::kStep) --lead_of_tests;
  }
  return lead_of_tests > 0 ? v1::CampaignStatus::PHASE_VERIFYING
                           : v1::CampaignStatus::PHASE_SEARCHING;
}

std::optional<EvaluationId> latest_step_of(const CampaignSearch& search) {
  const EvaluationLog& log = search.evaluations();
  const Definition& definition = *search.definition();
  std::optional<std::size_t> step;
  Standing of_step;
  for (std::size_t count = log.size(); count > 0; --count) {
    const Evaluation& design = log.entry(count - 1);
    if (step && design.round != log.entry(*step).round) break;
    if (design.outcome != Outcome::kSucceeded || !looks_for_better_design(design)) continue;
    const Standing standing = standing_of(definition.problem(), definition.settings, design);
    if (step && of_step.better_than(standing)) continue;
    step = count - 1;
    of_step = standing;
  }
  return step ? std::optional(log.id_at(*step)) : std::nullopt;
}

Baseline baseline_of(const CampaignSearch& search) {
  const EvaluationLog& log = search.evaluations();
  const auto& improvements = log.improvements();
  // A search begins with the start. A later edit of `start` does not change where it began.
  if (log.entry(0).round == 1 && improvements.contains(log.id_at(0))) return {log.id_at(0)};

  if (search.start()) return {*search.start()};
  const auto after_imports = improvements.upper_bound(search.last_leading_import());
  if (after_imports != improvements.begin())
    return {std::prev(after_imports)->first, v1::CampaignStatus::BASELINE_BEST_IMPORT};
  return {improvements.begin()->first, v1::CampaignStatus::BASELINE_FIRST_SUCCESS};
}

std::optional<EvaluationId> near_best_of(const CampaignSearch& search) {
  constexpr double kNearShare = 0.01;
  const Problem& problem = search.definition()->problem();
  const auto& improvements = search.evaluations().improvements();
  if (improvements.empty() || !problem.has_objective || problem.has_second_objective)
    return std::nullopt;
  const double best = improvements.rbegin()->second.objective;
  for (const auto& [id, standing] : improvements) {
    if (standing.feasible() && standing.objective <= best + kNearShare * std::abs(best)) return id;
  }
  return std::nullopt;
}

}  // namespace sextant
