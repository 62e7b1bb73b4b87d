#include "core/src/methods/sqpdfo/trial_step.h"

#include <algorithm>
#include <cmath>

#include "core/src/methods/sqpdfo/boundary_step.h"
#include "core/src/methods/sqpdfo/penalties.h"

namespace sextant::sqpdfo {
namespace {

/// A constraint that is far from active now may matter later, so its errors count a little.
constexpr double kFarConstraintShare = 0.01;
/// In multiples of the noise. For a smaller reduction, the ratio of the actual to the predicted one
/// says nothing.
constexpr double kVisibleReduction = 5.0;
/// While noise hides the reduction, a radius up to this length is tripled. A longer one would go
/// beyond a unit, where the models are not known to hold.
constexpr double kMostRadiusToWiden = 0.3;
/// The subproblem solver may end a little inside the radius, so this share counts as all of it.
constexpr double kShareOfFullStep = 0.8;
/// These shares of the least and greatest curvature bound the objective's rate from below. At the
/// default tolerance, the minimum is then within 3e-7 units, or as near as ten digits of the
/// gradient can show.
constexpr double kRateOfLeastCurvature = 3e-3;
constexpr double kRateOfMostCurvature = 1e-6;
/// After each blocked step, the next one stays inside one more random sample of the hidden
/// constraints, up to this many.
constexpr int kMostCautiousSamples = 6;
/// The reduction that the hidden constraints' uncertainty may hide is the best one inside this many
/// samples. Each costs a subproblem.
constexpr int kOptimisticSamples = 2;

/// Where the constraints cannot be met, their penalties stand in for multipliers.
Vector lagrangian_of(const Step& step, const Vector& penalties) {
  Vector weights(1 + penalties.size());
  weights << 1.0,
      (step.violation_multipliers.array() == 0.0)
          .select(-step.multipliers, -step.violation_multipliers.cwiseProduct(penalties));
  return weights;
}

/// The weight of each output's error in the merit function. A constraint counts in full if it is
/// violated at the centre or nearly active after the step.
Vector error_weights_of(const LocalProblem& local, const Step& step, const Vector& penalties) {
  Vector weights = Vector::Ones(1 + penalties.size());
  for (Index j = 0; j < penalties.size(); ++j) {
    const double margin =
        std::min(step.values[1 + j] - local.lower[j], local.upper[j] - step.values[1 + j]);
    const bool counts = margin * local.weights[j] < 0.1 * step.offset.norm() ||
                        step.multipliers[j] != 0.0 || local.lower[j] > 0.0 || local.upper[j] < 0.0;
    weights[1 + j] = (counts ? 1.0 : kFarConstraintShare) * penalties[j];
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
  return gradient_error_of(model, lagrangian, normals(Eigen::all, active), multiplier_sizes(active),
                           radius);
}

/// The scale against which the gradient counts as small. It is the gradient's length where
/// constraints keep that from vanishing. Otherwise it is the objective's size, kept between bounds
/// from the curvature: a constant added to the objective must not end the search early, and a
/// minimum of 0 must not prolong it.
double rate_of_objective(double value, double slope, const GradientError& gradient_error) {
  const double least = std::max(kRateOfLeastCurvature * gradient_error.least_curvature,
                                kRateOfMostCurvature * gradient_error.most_curvature);
  const double size = std::min(std::max(std::abs(value), least), gradient_error.most_curvature);
  return std::max({slope, size, std::numeric_limits<double>::min()});
}

}  // namespace

TrialStep::TrialStep(const Observations& all_observations, const LocalFrame& local_frame,
                     const Surrogate& surrogate, State& state, Random& random)
    : observations(all_observations),
      frame(local_frame),
      model(surrogate),
      centre(state.centre),
      outputs(observations.outputs(centre)),
      is_feasible(
          observations.problem().standing_of(observations.history()[state.centre]).feasible()),
      hidden_constraints(find_hidden_constraints(observations, frame, state.centre)),
      local{.functions = model,
            .lower = observations.problem().lower - outputs.tail(outputs.size() - 1),
            .upper = observations.problem().upper - outputs.tail(outputs.size() - 1),
            .rows = frame.rows(observations.problem().space.polytope())} {
  for (const DiscreteRow& each : observations.problem().space.discrete_rows())
    local.rows.lower[each.row] = local.rows.upper[each.row] = 0.0;
  add_hidden_constraints(std::min(kMostCautiousSamples, state.blocked_steps), random);
  const Vector violations = observations.problem().violations_of(outputs);
  const Matrix slopes = model.typical_slopes();
  slope = slopes.col(0).norm();
  update_weights(slopes, violations, state.weights);
  if (std::isinf(state.first_violation))
    state.first_violation = violations.sum() + state.weights.cwiseInverse().sum();
  local.weights = state.weights;
  const std::optional<LiftedStep> lifted = find_step(state);
  is_at_hidden_constraint = !step.row_multipliers.tail(std::ssize(hidden_constraints)).isZero(0.0);
  if (is_at_hidden_constraint) find_sampled_step(state, random);
  if (lifted) {
    measure_stationarity(lifted->problem.model, lifted->problem.local(), lifted->step,
                         lifted_penalties(lifted->problem, state.penalties), state.radius);
  } else {
    measure_stationarity(model, local, step, state.penalties, state.radius);
  }
  noise_distance =
      std::sqrt(state.merit_noise / std::max(gradient_error.most_curvature, 0.1 * rate));
}

void TrialStep::measure_stationarity(const Surrogate& smooth, const LocalProblem& problem,
                                     const Step& solution, const Vector& penalties, double radius) {
  const Index dimension = frame.centre.size();
  const Vector lagrangian = lagrangian_of(solution, penalties);
  lagrangian_slopes = (smooth.slopes() * lagrangian).head(dimension);
  Vector weights = lagrangian;
  weights.head(error_weights.size()) = error_weights;
  output_weights = smooth.output_weights(weights);
  gradient_error = reduced_gradient_error(smooth, problem, solution, lagrangian, radius);
  rate = rate_of_objective(outputs[0], slope, gradient_error);
  criticality = sextant::criticality(problem, rate);
  // The slope of a norm does not vanish at its minimum of 0, but the distance to that minimum does.
  if (model.form_of(0).has_norm && !reaches(radius))
    criticality = std::min(criticality, step.offset.norm());
}

void TrialStep::add_hidden_constraints(int samples, Random& random) {
  for (Index j = 0; j < local.lower.size(); ++j) {
    // The model of a clipped output goes on beyond the value at which the output stays.
    if (observations.output_kinds()[1 + j] == OutputKind::kClippedBelow)
      local.lower[j] = -kInfinity;
    if (observations.output_kinds()[1 + j] == OutputKind::kClippedAbove) local.upper[j] = kInfinity;
  }
  boundaries = mean_boundaries(hidden_constraints);
  local.rows.append(tangents(boundaries, Vector::Zero(frame.centre.size())));
  for (int sample = 0; sample < samples; ++sample)
    std::ranges::move(sampled_boundaries(hidden_constraints, random),
                      std::back_inserter(boundaries));
}

std::optional<LiftedStep> TrialStep::find_step(State& state) {
  const Vector errors =
      model.noise().cwiseMin(state.noise_check.most_accepted()).cwiseMax(model.known_errors());
  SurrogateStep found;
  for (int attempt = 0; attempt < 6; ++attempt) {
    found = step_inside(boundaries, state.radius);
    step = std::move(found.step);
    update_penalties(local, step, state);
    predicted_reduction = reduction_of(step, state.penalties);
    error_weights = error_weights_of(local, step, state.penalties);
    state.merit_noise =
        std::max(error_weights.cwiseProduct(errors).norm(), std::numeric_limits<double>::min());
    // If noise hides the step's reduction only because the radius is short, the radius is widened.
    // But not one that is large already, or that has been shrunk by poor steps.
    const bool is_below_noise =
        predicted_reduction <= kVisibleReduction * state.merit_noise && reaches(state.radius);
    if (!is_below_noise || state.radius > kMostRadiusToWiden || state.poor_steps > 2) break;
    state.radius *= 3.0;
  }
  return std::move(found.lifted);
}

void TrialStep::find_sampled_step(const State& state, Random& random) {
  for (int sample = 0; sample < kOptimisticSamples; ++sample) {
    Step sampled = step_within_sampled_boundaries(state.radius, random);
    const double reduction = reduction_of(sampled, state.penalties);
    if (sample > 0 && reduction <= sampled_reduction) continue;
    sampled_reduction = reduction;
    sampled_step = std::move(sampled);
  }
}

SurrogateStep TrialStep::step_inside(const std::vector<Quadratic>& limits, double radius) const {
  return surrogate_step(
      model, local, 0.0 * frame.centre, radius, [&](const LocalProblem& smooth, double length) {
        return sqpdfo::step_inside(smooth, std::ssize(hidden_constraints), limits, length);
      });
}

Step TrialStep::step_within(double radius) const {
  return step_inside(boundaries, radius).step;
}

Step TrialStep::step_within_sampled_boundaries(double radius, Random& random) const {
  return step_inside(sampled_boundaries(hidden_constraints, random), radius).step;
}

Vector TrialStep::inside_hidden_constraints(const Vector& offset) const {
  return project_inside(local, mean_boundaries(hidden_constraints), offset);
}

Indices TrialStep::constraints_without_slope() const {
  Indices found;
  for (Index j = 0; j < local.lower.size(); ++j) {
    if (model.slopes().col(1 + j).isZero(0.0) && violates(observations, centre, 1 + j))
      found.push_back(j);
  }
  return found;
}

bool TrialStep::reaches(double radius) const {
  return step.offset.norm() >= kShareOfFullStep * radius;
}

double TrialStep::reduction_of(const Step& candidate, const Vector& penalties) const {
  const Vector here = model.values(Vector::Zero(candidate.offset.size()));
  return here[0] - candidate.values[0] +
         penalties.dot(local.violations_of(here) - local.violations_of(candidate.values));
}

}  // namespace sextant::sqpdfo
