#include "core/src/searches/box_model.h"

#include <algorithm>
#include <cmath>

#include "core/src/model/local_model.h"

namespace sextant::searches {
namespace {

/// The model is minimized from this many random designs. Each costs a subproblem.
constexpr int kModelStarts = 20;
/// A model of the whole box cannot tell apart designs that are nearer than this share of it.
constexpr double kModelResolution = 0.08;
/// In multiples of the objective's size for each side of the box: feasible minima come first.
constexpr double kModelPenalty = 100.0;

/// The evaluations that are left once well-spread ones, as many as a model takes, are picked out.
/// A local search leaves a cluster, which would otherwise be all that the model sees.
Indices crowded_evaluations(const Observations& observations, const Box& box, Index first) {
  Indices rest = observations.succeeded();
  std::vector<double> distances(observations.history().size(), kInfinity);
  Index pick = first;
  for (Index count = 0; count < sample_size(box.sides().size()); ++count) {
    std::erase(rest, pick);
    if (rest.empty()) break;
    for (const Index i : rest) distances[i] = std::min(distances[i], box.distance(i, pick));
    pick = *std::ranges::max_element(rest, {}, [&](Index i) { return distances[i]; });
  }
  return rest;
}

std::optional<Point> best_new_minimum(const Observations& observations, Index centre,
                                      const Box& box, const Surrogate& model,
                                      const LocalFrame& frame, Random& random) {
  const ReducedProblem& problem = observations.problem();
  const Vector outputs = observations.outputs(centre);
  const Vector constraints = outputs.tail(problem.constraint_count());
  sqpdfo::Merit scaled{Vector::Zero(constraints.size())};
  scaled.update_weights(model.typical_slopes(), problem.violations_of(outputs),
                        parameters_of(problem));
  const Vector& weights = scaled.weights;
  const LinearRows rows = frame.rows(problem.space.polytope());
  const double diagonal = std::sqrt(frame.centre.size());
  const double rate = model.slopes().col(0).norm() + model.hessian_of(0).norm();

  std::optional<Point> best;
  double least = kInfinity;
  for (int start = 0; start < kModelStarts; ++start) {
    const Vector origin = box.position(box.random_point(random)) - box.position(centre);
    const LocalProblem local{model, problem.lower - constraints, problem.upper - constraints,
                             weights, rows};
    const Step step = step_from(origin, model, local, diagonal, 0.0 * outputs);
    const double merit = step.values[0] + kModelPenalty * (rate > 0.0 ? rate : 1.0) *
                                              weights.dot(local.violations_of(step.values));
    if (!(merit < least)) continue;
    Point point = problem.space.point(frame.coordinates(step.offset));
    if (box.distance_to_history(point) < kModelResolution) continue;
    least = merit;
    best = std::move(point);
  }
  return best;
}

}  // namespace

std::optional<Point> promising_point(const SharedHistory& history, const Box& box, const Goal& goal,
                                     Random& random) {
  const Index centre = history.best(goal);
  if (centre < 0) return std::nullopt;
  const auto posed = history.goals().problem_of(goal);
  const ReducedProblem& problem = posed->problem;
  const Observations spread(
      problem, history.of(goal), {},
      crowded_evaluations(Observations(problem, history.of(goal)), box, centre));
  const LocalFrame frame{spread.coordinates(centre), box.sides()};
  try {
    const std::optional<Surrogate> model =
        fit_surrogate(spread, centre, frame, /*look_for_noise=*/false);
    return model ? best_new_minimum(spread, centre, box, *model, frame, random) : std::nullopt;
  } catch (const NumericalBreakdown&) {
    return std::nullopt;
  }
}

}  // namespace sextant::searches
