#include "server/campaign/search.h"

#include <utility>
#include <vector>
#include "sextant/warm_start_data.h"

namespace sextant {

CampaignSearch::CampaignSearch(std::shared_ptr<const Definition> definition, ReadResult read_result)
    : definition_(std::move(definition)),
      read_result_(std::move(read_result)),
      driver_(definition_->problem(), definition_->settings,
              {.asynchronous = definition_->spec.solver().asynchronous(),
               .warm_start = definition_->warm_start}),
      need_{.round = estimate_round_cost(definition_->problem(), definition_->settings)},
      tallies_(definition_->problem().constraints.size()),
      starting_point_(
          starting_point(with_warm_start(definition_->problem(), definition_->warm_start))) {
  if (definition_->cases.are_named()) driver_.set_budget_unit("design");
}

void CampaignSearch::add(const v1::Evaluation& evaluation) {
  if (evaluation.status() == v1::Evaluation::STATUS_INCOMPLETE) return add_incomplete(evaluation);
  const bool follows_only_imports =
      evaluations().size() == 0 ||
      evaluations().id_at(evaluations().size() - 1) == last_leading_import_;
  if (follows_only_imports && evaluation.purpose() == v1::Evaluation::PURPOSE_IMPORT)
    last_leading_import_ = evaluation.id();
  driver_.restore(evaluation.id(), point_of(evaluation), evaluation.round(),
                  {static_cast<Purpose>(evaluation.purpose()), evaluation.search()});
  if (evaluation.status() != v1::Evaluation::STATUS_QUEUED) settle(evaluation);
}

void CampaignSearch::add_incomplete(const v1::Evaluation& evaluation) {
  if (!is_requested(static_cast<Purpose>(evaluation.purpose())))
    driver_.count_incomplete(evaluation.round());
  incomplete_.emplace(point_of(evaluation), evaluation.id());
}

void CampaignSearch::settle(const v1::Evaluation& result) {
  auto computed = definition_->responses_of(result);
  Responses* responses = std::get_if<Responses>(&computed);
  if (responses == nullptr) return driver_.tell(result.id(), std::nullopt);
  for (std::size_t j = 0; j < tallies_.size(); ++j) tallies_[j].add(responses->constraints[j]);
  account_for(result.id(), *responses);
  driver_.tell(result.id(), std::move(*responses));
  if (definition_->problem().has_second_objective) rank_by_second_objective(result.id());
  if (result.has_seconds()) durations_.add(result.seconds());
  if (const Evaluation& own = evaluations().at(result.id());
      !start_ && own.outcome == Outcome::kSucceeded && own.point == starting_point_)
    start_ = result.id();
}

void CampaignSearch::account_for(EvaluationId id, Responses& responses) {
  // Most campaigns stay below this, and their method then never waits for the store.
  constexpr double kMostBytesWithLists = 16e6;
  // A mesh that changes with the design does so within a few designs.
  constexpr std::size_t kResultsToCompare = 8;
  const auto bytes = [&] { return bytes_of(evaluations().at(id).point, responses); };
  if (read_result_ && need_.history + bytes() > kMostBytesWithLists) {
    release_lists(responses, [definition = definition_, read = read_result_, id] {
      auto again = definition->responses_of(read(id));
      return std::holds_alternative<Responses>(again) ? std::get<Responses>(std::move(again))
                                                      : Responses();
    });
  }
  need_.history += bytes();
  if (first_results_.size() == kResultsToCompare || !responses.outputs) return;
  first_results_.push_back({.outputs = responses.outputs});
  need_.round = estimate_round_cost(definition_->problem(), definition_->settings, first_results_);
}

v1::Evaluation CampaignSearch::as_stored(EvaluationId id) const {
  const Evaluation& proposed = evaluations().at(id);
  v1::Evaluation design;
  design.set_id(id);
  design.set_round(proposed.round);
  design.set_purpose(static_cast<v1::Evaluation::Purpose>(proposed.provenance.purpose));
  design.set_search(proposed.provenance.search);
  design.mutable_point()->Assign(proposed.point.begin(), proposed.point.end());
  return design;
}

void CampaignSearch::rank_by_second_objective(EvaluationId id) {
  const Evaluation& evaluation = evaluations().at(id);
  if (evaluation.outcome != Outcome::kSucceeded) return;
  const Standing standing = standing_of(definition_->problem(), definition_->settings, evaluation);
  const std::tuple rank(standing.second_objective, standing.objective, id);
  if (standing.feasible() && (!best_in_second_ || rank < *best_in_second_)) best_in_second_ = rank;
}

std::optional<EvaluationId> CampaignSearch::best_in_second() const {
  if (!best_in_second_) return std::nullopt;
  return std::get<EvaluationId>(*best_in_second_);
}

std::vector<std::string> CampaignSearch::flat_constraints() const {
  std::vector<std::string> names;
  const std::optional<EvaluationId> best = evaluations().best();
  if (!best) return names;
  const Responses& responses = evaluations().at(*best).responses;
  for (std::size_t j = 0; j < tallies_.size(); ++j) {
    const Constraint& constraint = definition_->problem().constraints[j];
    if (tallies_[j].is_flat_at(responses.constraints[j], constraint, definition_->problem()))
      names.push_back(constraint.name);
  }
  return names;
}

}  // namespace sextant
