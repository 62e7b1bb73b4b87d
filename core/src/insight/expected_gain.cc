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

std::vector<double> gains_from_changes(const BestDesign& best, const Matrix& changes) {
  // Models in powers hold about so far, and margins seldom move a design farther.
  constexpr double kRadius = 0.5;
  const Indices& simulated = best.problem().simulated;
  const auto least_with = [&](const Vector& change, double radius) {
    LocalProblem problem = local_problem_of(best);
    for (Index k = 0; k < std::ssize(simulated) && 1 + simulated[k] < change.size(); ++k) {
      problem.lower[k] = std::min(0.0, problem.lower[k] - change[1 + simulated[k]]);
      problem.upper[k] = std::max(0.0, problem.upper[k] - change[1 + simulated[k]]);
    }
    return change[0] +
           surrogate_step(*best.model, problem, 0.0 * best.frame.centre, radius).step.values[0];
  };
  if (changes.size() == 0) return {};
  const double at_present = least_with(Vector::Zero(1), kRadius);
  std::vector<double> gains;
  for (const auto each : changes.colwise()) {
    const double near = least_with(each, kRadius);
    const double far = least_with(each, 2.0 * kRadius);
    // It is the radius, and no limit, that holds back a gain which grows so much with it.
    const bool is_cut_short = at_present - far > 1.25 * (at_present - near) && far < near;
    gains.push_back(is_cut_short ? std::nan("") : at_present - near);
  }
  return gains;
}

}  // namespace sextant
