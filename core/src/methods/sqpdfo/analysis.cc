#include "core/src/methods/sqpdfo/analysis.h"

#include <algorithm>
#include <cmath>

#include "core/src/methods/sqpdfo/boundary_step.h"

namespace sextant::sqpdfo {
namespace {

/// Where the constraints cannot be met, their penalties stand in for multipliers.
Vector lagrangian_of(const Step& step, const Vector& penalties) {
  Vector weights(1 + penalties.size());
  weights << 1.0,
      (step.violation_multipliers.array() == 0.0)
          .select(-step.multipliers, -step.violation_multipliers.cwiseProduct(penalties));
  return weights;
}

/// The weight of each output's error in the merit function. A constraint counts only if it is
/// violated at the centre, or within a tenth of the step's length of being active after the step.
Vector error_weights_of(const LocalProblem& local, const Step& step, const Vector& penalties) {
  Vector weights = Vector::Ones(1 + penalties.size());
  for (Index j = 0; j < penalties.size(); ++j) {
    const double margin =
        std::min(step.values[1 + j] - local.lower[j], local.upper[j] - step.values[1 + j]);
    const bool counts = margin * local.weights[j] < 0.1 * step.offset.norm() ||
                        step.multipliers[j] != 0.0 || local.lower[j] > 0.0 || local.upper[j] < 0.0;
    weights[1 + j] = counts ? penalties[j] : 0.0;
  }
  return weights;
}

/// A branch has the same penalty for each unit of weighted violation as the constraint that it is
/// in.
Vector lifted_penalties(const LiftedProblem& lifted, const Vector& penalties) {
  Vector all = Vector::Zero(lifted.weights.size());
  all.head(penalties.size()) = penalties;
  for (Index i = 0; i < std::ssize(lifted.owners); ++i) {
    const Index row = penalties.size() + i;
    const Index owner = lifted.owners[i] - 1;
    if (owner >= 0) all[row] = penalties[owner] / lifted.weights[owner] * lifted.weights[row];
  }
  return all;
}

GradientError reduced_gradient_error(const Surrogate& model, const LocalProblem& local,
                                     const Step& step, const Vector& lagrangian, double radius) {
  const Index count = local.lower.size();
  Matrix normals(local.rows.normals.rows(), count + local.rows.size());
  normals.leftCols(count) = model.slopes().rightCols(count);
  normals.rightCols(local.rows.size()) = local.rows.normals;
  Vector multiplier_sizes(normals.cols());
  multiplier_sizes.tail(local.rows.size()) =
      (local.rows.lower.array() == local.rows.upper.array())
          .select(kInfinity, step.row_multipliers.cwiseAbs());
  for (Index j = 0; j < count; ++j) {
    // A constraint that stays violated acts as a part of the objective, and is not active.
    const bool is_active =
        std::abs(step.violation_multipliers[j]) < 0.99 && !normals.col(j).isZero(0.0);
    multiplier_sizes[j] = !is_active                         ? 0.0
                          : local.lower[j] == local.upper[j] ? kInfinity
                                                             : std::abs(lagrangian[1 + j]);
  }
  Indices active;
  for (Index i = 0; i < multiplier_sizes.size(); ++i) {
    if (multiplier_sizes[i] > 0.0) active.push_back(i);
  }
  return gradient_error_of(model, lagrangian, normals(kAll, active), multiplier_sizes(active),
                           radius);
}

}  // namespace

Analysis::Analysis(const Observations& all_observations, const Iterate& iterate,
                   LocalFrame local_frame, Surrogate surrogate, const Prior& prior,
                   const NoiseBelief& noise)
    : observations(all_observations),
      parameters(parameters_of(problem())),
      centre(iterate.centre),
      frame(std::move(local_frame)),
      model(std::move(surrogate)),
      outputs(observations.outputs(centre)),
      violations(problem().violations_of(outputs)),
      is_feasible(observations.is_feasible(centre)),
      hidden_constraints(find_hidden_constraints(observations, frame, centre)),
      local{.functions = model,
            .lower = problem().lower - outputs.tail(violations.size()),
            .upper = problem().upper - outputs.tail(violations.size()),
            .rows = frame.rows(problem().space.polytope())},
      merit(iterate.merit.value_or(
          Merit{Vector::Zero(violations.size()), prior.multipliers.cwiseAbs()})),
      region(iterate.region),
      first_violation(iterate.first_violation),
      rounds_below_noise(iterate.rounds_below_noise) {
  for (const DiscreteRow& each : problem().space.discrete_rows())
    local.rows.lower[each.row] = local.rows.upper[each.row] = 0.0;
  add_hidden_constraints();
  merit.update_weights(model.typical_slopes(), violations, parameters);
  local.weights = merit.weights;
  if (std::isinf(first_violation))
    first_violation = violations.sum() + merit.weights.cwiseInverse().sum();

  const std::optional<LiftedStep> lifted = find_step(noise);
  is_at_hidden_constraint = !step.row_multipliers.tail(std::ssize(hidden_constraints)).isZero(0.0);
  if (predicted_reduction <= merit.noise) ++rounds_below_noise;
  if (lifted) {
    measure_stationarity(lifted->problem.model, lifted->problem.local(), lifted->step,
                         lifted_penalties(lifted->problem, merit.penalties));
  } else {
    measure_stationarity(model, local, step, merit.penalties);
  }
  measure_size();
}

void Analysis::add_hidden_constraints() {
  for (Index j = 0; j < local.lower.size(); ++j) {
    // The model of a clipped output goes on beyond the value at which the output stays.
    if (observations.output_kinds()[1 + j] == OutputKind::kClippedBelow)
      local.lower[j] = -kInfinity;
    if (observations.output_kinds()[1 + j] == OutputKind::kClippedAbove) local.upper[j] = kInfinity;
  }
  boundaries = mean_boundaries(hidden_constraints);
  local.rows.append(tangents(boundaries, Vector::Zero(frame.centre.size())));
  Random random(~problem().settings.seed, observations.history().size());
  for (int k = std::min(parameters.most_cautious_samples, region.blocked_steps()); k > 0; --k)
    std::ranges::move(sampled_boundaries(hidden_constraints, random),
                      std::back_inserter(boundaries));
}

std::optional<LiftedStep> Analysis::find_step(const NoiseBelief& noise) {
  const Vector errors = model.noise().cwiseMin(noise.most_accepted).cwiseMax(model.known_errors());
  noise_margins = noise.margin * model.noise().tail(violations.size());
  SurrogateStep found;
  do {
    found = step_within(region.radius());
    step = std::move(found.step);
    merit.update_penalties(local, step, region.radius(), parameters);
    predicted_reduction = reduction_of(step);
    error_weights = error_weights_of(local, step, merit.penalties);
    merit.noise =
        std::max(error_weights.cwiseProduct(errors).norm(), std::numeric_limits<double>::min());
  } while (predicted_reduction <= merit.negligible(0.0) && reaches_radius() &&
           region.widen(parameters));
  return std::move(found.lifted);
}

void Analysis::measure_stationarity(const Surrogate& smooth, const LocalProblem& subproblem,
                                    const Step& solution, const Vector& penalties) {
  const Vector lagrangian = lagrangian_of(solution, penalties);
  lagrangian_slopes = (smooth.slopes() * lagrangian).head(frame.centre.size());
  Vector weights = lagrangian;
  weights.head(error_weights.size()) = error_weights;
  output_weights = smooth.output_weights(weights);
  gradient_error =
      reduced_gradient_error(smooth, subproblem, solution, lagrangian, region.radius());

  // The rate is the gradient's length where constraints keep that from vanishing. Otherwise it is
  // the objective's size, kept between bounds from the curvature: a constant added to the objective
  // must not end the search early, and a minimum of 0 must not prolong it.
  const double least =
      std::max(parameters.least_size_share * gradient_error.least_curvature,
               square(parameters.least_size_share) * gradient_error.most_curvature);
  rate = std::max({model.typical_slopes().col(0).norm(),
                   std::min(std::max(std::abs(outputs[0]), least), gradient_error.most_curvature),
                   std::numeric_limits<double>::min()});
  criticality = sextant::criticality(subproblem, rate, model.form_of(0).has_kink);
  // The slope of a norm does not vanish at its minimum of 0, but the distance to that minimum does.
  if (model.form_of(0).has_norm && !reaches_radius())
    criticality = std::min(criticality, step.offset.norm());
}

void Analysis::measure_size() {
  const Node form = model.form_of(0);
  // The rate rests on the units, which may be far too long. So it never stands for more than 1, as
  // in the tolerance of a constraint.
  double at_zero = std::min(1.0, parameters.least_size_share * rate);
  // The terms of a sum of squares or of a worst case cancel, so a tiny value is no sign of a
  // minimum of 0. That has to be reached almost exactly, which the last steps do fast.
  if (form.is_squares || form.has_norm || form.has_kink) {
    const double tolerance = problem().settings.tolerance;
    const double length = parameters.least_size_share * square(tolerance);
    at_zero = std::min(at_zero, length / tolerance *
                                    (model.typical_slopes().col(0).norm() +
                                     length * gradient_error.most_curvature));
  }
  merit.size = is_feasible ? std::min(rate, std::max(std::abs(outputs[0]), at_zero))
                           : merit.penalties.dot(violations);
}

SurrogateStep Analysis::step_within(double radius) const {
  return step_within(radius, Vector::Zero(local.lower.size()));
}

SurrogateStep Analysis::step_within(double radius, const Vector& margins) const {
  LocalProblem tightened = local;
  const Vector shift = (margins + noise_margins).cwiseMin(0.5 * (local.upper - local.lower));
  tightened.lower += shift;
  tightened.upper = (local.upper - shift).cwiseMax(tightened.lower);
  return surrogate_step(
      model, tightened, 0.0 * frame.centre, radius, [&](const LocalProblem& smooth, double length) {
        return step_inside(smooth, std::ssize(hidden_constraints), boundaries, length);
      });
}

Indices Analysis::constraints_without_slope() const {
  Indices found;
  for (Index j = 0; j < local.lower.size(); ++j) {
    if (model.slopes().col(1 + j).isZero(0.0) && violates(observations, centre, 1 + j))
      found.push_back(j);
  }
  return found;
}

bool Analysis::reaches_radius() const {
  // The subproblem's solver may end a little inside it.
  return step.offset.norm() >= 0.8 * region.radius();
}

double Analysis::reduction_of(const Step& candidate) const {
  const Vector here = model.values(Vector::Zero(candidate.offset.size()));
  return here[0] - candidate.values[0] +
         merit.penalties.dot(local.violations_of(here) - local.violations_of(candidate.values));
}

double Analysis::gain() const {
  return predicted_reduction + gradient_error.potential_reduction;
}

std::unique_ptr<const Analysis> analyze(const Observations& observations, const Iterate& iterate,
                                        const Prior& prior, const NoiseBelief& noise) {
  LocalFrame frame = iterate.metric.frame_at(observations.coordinates(iterate.centre));
  std::optional<Surrogate> model =
      fit_surrogate(observations, iterate.centre, frame, noise.is_suspected, prior.hessians);
  if (!model) return nullptr;
  return std::make_unique<const Analysis>(observations, iterate, std::move(frame),
                                          std::move(*model), prior, noise);
}

void adopt(const Analysis& analysis, Iterate& iterate) {
  iterate.merit = analysis.merit;
  iterate.region = analysis.region;
  iterate.first_violation = analysis.first_violation;
  iterate.rounds_below_noise = analysis.rounds_below_noise;
}

}  // namespace sextant::sqpdfo
