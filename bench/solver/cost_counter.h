// Simulates designs for a solver, counts the simulations, and records when the true problem is
// first solved.
#pragma once

#include <algorithm>

#include "bench/solver/dominated_area.h"
#include "bench/solver/run.h"

namespace sextant::bench {

class CostCounter {
 public:
  CostCounter(const TestProblem& truth, const RunOptions& options)
      : truth_(truth),
        options_(options),
        variant_(truth, options.mode, options.settings),
        budget_(options.budget.value_or(default_max_evaluations(variant_.problem()) *
                                        (options.width > 1 ? 4 : 1))) {}

  [[nodiscard]] const ProblemVariant& variant() const { return variant_; }
  [[nodiscard]] int budget() const { return budget_; }
  [[nodiscard]] bool is_over() const {
    return result.simulations >= budget_ || (result.cost && !options_.until_stop);
  }

  Evaluation simulate(const Point& point, int round, double time) {
    std::optional<Responses> responses = truth_.evaluate(variant_.true_point(point));
    ++result.simulations;
    if (!result.cost && responses && is_solved_with(*responses)) {
      result.cost = Cost{result.simulations, round, time};
    }
    Evaluation shown = variant_.shown(point, responses);
    if (responses && shown.outcome == Outcome::kSucceeded) rank(shown, *responses);
    return shown;
  }

  RunResult result;

 private:
  /// The rules for a front: the designs that violate nothing by more than this must dominate this
  /// share of the true area.
  static constexpr double kViolationOnFront = 1e-4;
  static constexpr double kShareOfArea = 0.98;

  /// A solver hands over the design that is best by the values that it was shown.
  void rank(const Evaluation& shown, const Responses& responses) {
    const Standing standing = standing_of(variant_.problem(), {}, shown.point, shown.responses);
    if (best_ && !standing.better_than(*best_)) return;
    best_ = standing;
    result.excess = truth_.is_feasible(responses) ? truth_.excess_of(responses.objective) : 1.0;
  }

  bool is_solved_with(const Responses& responses) {
    if (!truth_.problem.has_second_objective) return truth_.is_solved_by(responses, options_.level);
    if (truth_.is_feasible(responses, kViolationOnFront))
      area_.add(responses.objective, responses.second_objective);
    return area_.value() >= kShareOfArea * truth_.area;
  }

  const TestProblem& truth_;
  const RunOptions& options_;
  ProblemVariant variant_;
  int budget_;
  std::optional<Standing> best_;
  DominatedArea area_{truth_.corner};
};

}  // namespace sextant::bench
