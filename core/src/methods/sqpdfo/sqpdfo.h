// The default method: trust-region SQP on models that are fitted to the stored evaluations.
#pragma once

#include "core/src/methods/sqpdfo/prior.h"
#include "core/src/methods/sqpdfo/scope.h"
#include "core/src/methods/sqpdfo/stopping.h"
#include "core/src/problem/batch.h"

namespace sextant::sqpdfo {

class Sqpdfo final : public Method {
 public:
  Sqpdfo(const Problem& problem, const Settings& settings, const WarmStart& warm_start);

  [[nodiscard]] Proposal propose(History history, std::string_view checkpoint,
                                 int wanted) const override;

  // For a caller that keeps the states of several runs.

  [[nodiscard]] const ReducedProblem& problem() const { return problem_; }
  [[nodiscard]] State initial_state() const;
  /// As propose(), without the checkpoint. A pause is a stop as `stalled`, after which the same
  /// state can go on.
  [[nodiscard]] Proposal advance(History history, int wanted, const Scope& scope,
                                 State& state) const;
  /// Designs around the state's centre with discrete values that are not excluded, the most
  /// promising first: all neighbours, and the best `others` of the rest.
  [[nodiscard]] std::vector<DiscreteStep> discrete_alternatives(History history, State state,
                                                                const Exclusion& is_excluded,
                                                                Index others) const;

 private:
  std::optional<Proposal> propose_for_units(History history, int wanted, const Scope& scope,
                                            State& state) const;
  std::optional<Proposal> propose_for_search(History history, int wanted, const Scope& scope,
                                             State& state) const;
  std::optional<Termination> iterate(const Observations& observations, const Scope& scope,
                                     State& state, Batch& batch, std::string& trace) const;
  std::optional<Termination> iterate_safely(const Observations& observations, const Scope& scope,
                                            State& state, Batch& batch, std::string& trace) const;

  ReducedProblem problem_;
  Prior prior_;
  std::string label_;
};

}  // namespace sextant::sqpdfo
