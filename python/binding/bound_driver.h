// The driver as the Python package uses it: a simulation's result is lists of numbers.
#pragma once

#include <cstdint>
#include <deque>
#include <optional>
#include <utility>
#include <vector>

#include "sextant/driver.h"
#include "sextant/formulation.h"
#include "sextant/insight.h"
#include "sextant/nearly_feasible.h"
#include "sextant/scatter.h"

namespace sextant::python {

/// What each of the user's functions gave: the objectives and then the constraints that are
/// not linear, or else the residuals of a fit. A failed simulation has none.
using Values = std::vector<std::vector<double>>;

class BoundDriver {
 public:
  /// A fit has no constraints, and one objective. With `deviations`, the objective is its mean
  /// under scatter plus so many standard deviations. With `study`, ask() gives the start and its
  /// scattered copies in place of a search. Throws InvalidProblem.
  BoundDriver(std::vector<Variable> variables, std::vector<Constraint> constraints, bool is_fit,
              bool has_second_objective, Settings settings, const DriverOptions& options,
              std::optional<double> deviations, std::optional<ScatterOptions> study);

  /// Releases the GIL. If it is interrupted, the driver is as it was before.
  [[nodiscard]] std::vector<std::pair<EvaluationId, Point>> ask(std::int64_t count);
  /// Returns whether the driver counts it as a success.
  bool tell(EvaluationId id, const Values& values);

  [[nodiscard]] Driver& driver() { return driver_; }
  [[nodiscard]] const Problem& problem() const { return problem_; }
  /// Of a successful evaluation.
  [[nodiscard]] Standing standing(EvaluationId id) const;
  /// 0 for an option without a success.
  [[nodiscard]] std::vector<EvaluationId> best_by_option(std::size_t choice) const;
  [[nodiscard]] std::optional<NearlyFeasible> nearly_feasible() const {
    return nearly_feasible_of(problem_, settings_, driver_.evaluations());
  }
  /// The time that the method and explain() have taken.
  [[nodiscard]] double method_seconds() const { return method_seconds_; }
  /// These two release the GIL. The second is about the best design, or the start of a study.
  [[nodiscard]] InsightWithFit explain();
  [[nodiscard]] ScatterFigures scatter() const;

 private:
  [[nodiscard]] std::optional<Responses> responses_of(const Point& point,
                                                      const std::vector<double>& values) const;
  [[nodiscard]] std::vector<Candidate> ask_for_search(std::int64_t count);
  [[nodiscard]] std::vector<Candidate> ask_for_study(std::int64_t count);
  [[nodiscard]] bool is_quick(std::int64_t count) const;

  Settings settings_;
  /// For each constraint, whether the user's functions give its value.
  std::vector<bool> is_simulated_;
  std::optional<Formulation> formulation_;
  Problem problem_;
  Driver driver_;
  std::optional<ScatterOptions> study_;
  /// Those that the study has chosen, and that have not been asked for yet.
  std::deque<Point> copies_;
  std::size_t value_count_ = 0;
  double method_seconds_ = 0.0;
  double last_seconds_ = 0.0;
};

}  // namespace sextant::python
