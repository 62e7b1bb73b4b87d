#include "core/src/insight/expected_gain.h"

#include <iterator>

#include "core/src/insight/active_kinks.h"
#include "core/src/model/surrogate_step.h"

namespace sextant {
namespace {

/// Whether a design that failed, or that violates a flat constraint, lies within two step lengths
/// of the best one. Any direction counts, since a search leaves such designs along a hidden
/// constraint rather than straight ahead.
bool is_near_hidden_constraint(const BestDesign& best, const Vector& step) {
  Indices beyond = best.observations.failed();
  std::ranges::copy_if(best.extended.beyond_flat_limits, std::back_inserter(beyond),
                       [&](Index i) { return best.observations.has_succeeded(i); });
  const Matrix offsets = best.frame.offsets(best.observations, beyond);
  return (offsets.colwise().norm().array() < 2.0 * step.norm()).any();
}

}  // namespace

void find_expected_gain(const BestDesign& best, Insight& insight) {
  const ReducedProblem& problem = best.problem();
  if (!problem.stated.has_objective) return;
  if (!best.is_feasible) {
    insight.omissions.emplace_back("The expected gain is left out: no design is feasible yet.");
    return;
  }
  // The model holds about as far as its points reach.
  const Step step = surrogate_step(*best.model, local_problem_of(best), 0.0 * best.frame.centre,
                                   best.model->sample().spread())
                        .step;
  if (is_near_hidden_constraint(best, step.offset)) {
    insight.omissions.emplace_back(
        "The expected gain is left out: the model knows nothing of the failures and yes-or-no "
        "limits that lie in the way.");
    return;
  }
  insight.expected_gain = std::max(0.0, best.model->values(0.0 * step.offset)[0] - step.values[0]);
}

}  // namespace sextant
