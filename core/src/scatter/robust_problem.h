// A problem under scatter as an ordinary one, which the default method can solve.
//
// The margins become further outputs of each nominal design. `expected(f)` becomes f plus its
// margin, and `deviation(f)` its margin. Each branch of a constraint with a probability becomes a
// further constraint on the branch plus its margin.
#pragma once

#include <vector>

#include "core/src/scatter/margins.h"

namespace sextant::scatter {

class RobustProblem {
 public:
  /// Without local margins, all margins are 0 and there are no further constraints. Those take the
  /// `tolerances` if there is one for each. The limit states and the margins must outlive it.
  RobustProblem(const LimitStates& states, const Margins& margins,
                const std::vector<double>& tolerances = {});

  [[nodiscard]] const Problem& problem() const { return problem_; }
  /// Only the nominal designs, and the index of each in the whole history.
  [[nodiscard]] History history() const { return history_; }
  [[nodiscard]] const Indices& indices() const { return indices_; }
  /// For each constraint, the stated one from which it comes. That which keeps a design from where
  /// the simulation fails has none.
  [[nodiscard]] const std::vector<std::optional<std::size_t>>& origins() const { return origins_; }

  /// Of the further constraints.
  [[nodiscard]] std::vector<double> tolerances() const;

  /// Of a stored evaluation with these margins. None if it lacks a value that a formula needs.
  [[nodiscard]] std::optional<Responses> responses_of(const Evaluation& evaluation,
                                                      const Vector& margins) const;
  /// For each evaluation of the whole history. There are none without margins, and a design
  /// has none unless they cover it.
  [[nodiscard]] std::vector<std::shared_ptr<const Assessment>> assessments() const;

 private:
  /// A further output: so many rows of the margins, times the sign.
  struct MarginOutput {
    std::size_t place = 0;
    Index first = 0;
    Index length = 1;
    bool is_list = false;
    double sign = 1.0;
  };

  [[nodiscard]] Instruction add_output(const Term& term, double sign);
  void replace_moments();
  void add_constraint(const Branch& branch, std::optional<std::size_t> origin);

  const LimitStates& states_;
  const Margins& margins_;
  KnownFormulas known_;
  Problem problem_;
  std::vector<MarginOutput> outputs_;
  std::vector<std::optional<std::size_t>> origins_;
  std::vector<Evaluation> history_;
  Indices indices_;
};

}  // namespace sextant::scatter
