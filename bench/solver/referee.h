// Simulates for a solver, counts, and notices when the problem is truly solved.
#pragma once

#include <algorithm>

#include "bench/solver/run.h"

namespace sextant::bench {

class Referee {
 public:
  Referee(const TestProblem& truth, const RunOptions& options)
      : truth_(truth),
        options_(options),
        disguise_(truth, options.mode, options.settings),
        budget_(options.budget.value_or(default_max_evaluations(truth.problem) *
                                        (options.width > 1 ? 4 : 1))) {}

  [[nodiscard]] const Disguise& disguise() const { return disguise_; }
  [[nodiscard]] int budget() const { return budget_; }
  [[nodiscard]] bool is_over() const {
    return result.simulations >= budget_ || (result.cost && !options_.until_stop);
  }

  Evaluation simulate(const Point& point, int round, double time) {
    std::optional<Responses> responses = truth_.evaluate(disguise_.true_point(point));
    ++result.simulations;
    if (!result.cost && responses && truth_.is_solved_by(*responses, options_.level)) {
      result.cost = Cost{result.simulations, round, time};
    }
    return disguise_.shown(point, std::move(responses));
  }

  RunResult result;

 private:
  const TestProblem& truth_;
  const RunOptions& options_;
  Disguise disguise_;
  int budget_;
};

}  // namespace sextant::bench
