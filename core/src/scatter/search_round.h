// One round of a search under scatter.
#pragma once

#include "core/src/scatter/robust_problem.h"
#include "core/src/scatter/search_state.h"
#include "sextant/method_interface.h"
#include "sextant/warm_start_data.h"

namespace sextant::scatter {

/// The arguments must outlive it.
class SearchRound {
 public:
  SearchRound(const LimitStates& states, const WarmStart& warm_start, std::string_view checkpoint);

  /// As Method::propose_within().
  [[nodiscard]] ProposalWithProvenance propose(Remaining remaining, Index wanted);
  /// As Method::assess().
  [[nodiscard]] std::vector<std::shared_ptr<const Assessment>> assess();

 private:
  [[nodiscard]] ProposalWithProvenance decide(Remaining remaining, Index wanted);
  void make_first_margins();
  /// Whether the proposal must wait, since this has begun a study or changed the margins.
  [[nodiscard]] bool doubts_margins(const ProposalWithProvenance& proposal, bool is_budget_short);
  [[nodiscard]] ProposalWithProvenance accept(ProposalWithProvenance proposal,
                                              std::vector<Point> copies, Index wanted);
  [[nodiscard]] ProposalWithProvenance give_up();
  [[nodiscard]] ProposalWithProvenance ask_local_solver(Remaining remaining, Index wanted);
  [[nodiscard]] bool is_short(Remaining remaining, Index wanted) const;
  [[nodiscard]] std::vector<Point> copies_beside_steps(Remaining remaining, Index wanted);
  [[nodiscard]] std::optional<Index> latest_step() const;
  [[nodiscard]] Study study_of(Index design) const;
  /// Makes the margins and the problem from the state.
  void update();
  void update_problem();
  /// With `may_restart`, the local solver begins anew if that has changed the design's standing.
  void add_centre(Index design, bool may_restart);
  /// Without further simulations, until the best design has models of its own that see all results.
  void centre_on_best();
  /// For when each design's own models make another seem best.
  void trust_centres_alone();
  /// Into the whole history.
  [[nodiscard]] std::optional<Index> best() const;
  [[nodiscard]] bool is_studied(Index design) const;
  [[nodiscard]] bool is_refuted(Index design) const;
  [[nodiscard]] std::optional<Index> rival_of(Index best) const;
  [[nodiscard]] bool has_failed_proof() const;
  /// By the whole interval of its own models.
  [[nodiscard]] bool fails_too_often(Index design) const;
  [[nodiscard]] bool has_unseen_copies() const;
  [[nodiscard]] std::vector<Point> first_copies() const;
  [[nodiscard]] Stop verdict(Stop stop, Index best) const;

  const LimitStates& states_;
  const WarmStart& warm_start_;
  SearchState state_;
  std::optional<Margins> margins_;
  std::optional<RobustProblem> robust_;
};

}  // namespace sextant::scatter
