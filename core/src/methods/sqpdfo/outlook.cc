#include "core/src/methods/sqpdfo/outlook.h"

#include <algorithm>
#include <cmath>

#include "core/src/methods/sqpdfo/edge_step.h"
#include "core/src/methods/sqpdfo/penalties.h"

namespace sextant::sqpdfo {
namespace {

/// A constraint that is far from active now may matter later, so its errors count a little.
constexpr double kFarConstraintShare = 0.01;
/// In multiples of the noise: less, and the ratio of true to predicted gain says nothing.
constexpr double kVisibleGain = 5.0;
/// Shares of the curvatures that bound the objective's rate from below. At the default tolerance
/// the minimum is then within 3e-7 units, or as near as ten digits of the gradient can show.
constexpr double kRateOfLeastCurvature = 3e-3;
constexpr double kRateOfMostCurvature = 1e-6;
/// After each blocked step, the next keeps inside one more random draw of the edges, up to these.
constexpr int kMostCautiousDraws = 6;
/// What the doubt about the edges may hide is the best gain within so many draws.
constexpr int kHopefulDraws = 2;

/// Where the constraints cannot be met, their penalties stand in for multipliers.
Vector lagrangian_of(const Step& step, const Vector& penalties) {
  Vector weights(1 + penalties.size());
  weights << 1.0, (step.obstacles.array() == 0.0)
                      .select(-step.multipliers, -step.obstacles.cwiseProduct(penalties));
  return weights;
}

/// A constraint counts in full if it is violated at the centre or nearly active after the step.
Vector importance_of(const LocalProblem& local, const Step& step, const Vector& penalties) {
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

Doubt doubt_along_active_limits(const Outlook& outlook, double radius) {
  const LocalProblem& local = outlook.local;
  const Index count = local.lower.size();
  Matrix normals(local.rows.normals.rows(), count + local.rows.size());
  normals.leftCols(count) = outlook.model.slopes().rightCols(count);
  normals.rightCols(local.rows.size()) = local.rows.normals;
  Vector pulls(normals.cols());
  pulls.tail(local.rows.size()) = outlook.step.row_multipliers.cwiseAbs();
  for (Index j = 0; j < count; ++j) {
    // A constraint that stays violated is part of the objective, and holds nothing.
    const bool holds = std::abs(outlook.step.obstacles[j]) < 0.99 && !normals.col(j).isZero(0.0);
    pulls[j] = !holds                             ? 0.0
               : local.lower[j] == local.upper[j] ? kInfinity
                                                  : std::abs(outlook.lagrangian[1 + j]);
  }
  Indices held;
  for (Index i = 0; i < pulls.size(); ++i) {
    if (pulls[i] > 0.0) held.push_back(i);
  }
  return doubt_of(outlook.model, outlook.lagrangian, normals(Eigen::all, held), pulls(held),
                  radius);
}

/// The slope, where constraints keep it from vanishing. Else the objective's size, as far as the
/// curvature bears it out: a constant added to the objective must not end the search early, nor a
/// minimum of 0 prolong it.
double rate_of_objective(double value, double slope, const Doubt& doubt) {
  const double least = std::max(kRateOfLeastCurvature * doubt.least_curvature,
                                kRateOfMostCurvature * doubt.most_curvature);
  const double size = std::min(std::max(std::abs(value), least), doubt.most_curvature);
  return std::max({slope, size, std::numeric_limits<double>::min()});
}

}  // namespace

Outlook::Outlook(const Observations& observations, const Frame& local_frame,
                 const Surrogate& surrogate, State& state, Random& random)
    : seen(observations),
      frame(local_frame),
      model(surrogate),
      centre(state.centre),
      outputs(seen.outputs(centre)),
      is_feasible(seen.problem().standing_of(seen.history()[state.centre]).feasible()),
      edges(find_edges(seen, frame, state.centre)),
      local{.functions = model,
            .lower = seen.problem().lower - outputs.tail(outputs.size() - 1),
            .upper = seen.problem().upper - outputs.tail(outputs.size() - 1),
            .rows = frame.rows(seen.problem().space.polytope())} {
  add_edges(std::min(kMostCautiousDraws, state.blocked_steps), random);
  const Vector violations = seen.problem().violations_of(outputs);
  refresh_weights(model.slopes(), violations, state.weights);
  if (std::isinf(state.first_violation))
    state.first_violation = violations.sum() + state.weights.cwiseInverse().sum();
  local.weights = state.weights;
  const Vector errors =
      model.noise().cwiseMin(state.noise_check.most_believed()).cwiseMax(model.known_errors());

  for (int attempt = 0; attempt < 6; ++attempt) {
    step = step_within(state.radius);
    update_penalties(local, step, state);
    gain = gain_of(step, state.penalties);
    importance = importance_of(local, step, state.penalties);
    state.merit_noise =
        std::max(importance.cwiseProduct(errors).norm(), std::numeric_limits<double>::min());
    // A step is no use if noise hides its gain only because the radius is short. But a radius that
    // is large, or has been failing, is not widened.
    const bool is_hidden = gain <= kVisibleGain * state.merit_noise && fills(state.radius);
    if (!is_hidden || state.radius > 0.3 || state.poor_steps > 2) break;
    state.radius *= 3.0;
  }
  is_held_by_edge = !step.row_multipliers.tail(std::ssize(edges)).isZero(0.0);
  if (is_held_by_edge) find_drawn_step(state, random);
  lagrangian = lagrangian_of(step, state.penalties);
  doubt = doubt_along_active_limits(*this, state.radius);
  rate = rate_of_objective(outputs[0], model.slopes().col(0).norm(), doubt);
  criticality = sextant::criticality(local, rate);
  noise_distance = std::sqrt(state.merit_noise / std::max(doubt.most_curvature, 0.1 * rate));
}

void Outlook::add_edges(int draws, Random& random) {
  for (Index j = 0; j < local.lower.size(); ++j) {
    // The model of a clipped output goes on beyond the value at which the output stays.
    if (seen.output_kinds()[1 + j] == OutputKind::kClippedBelow) local.lower[j] = -kInfinity;
    if (seen.output_kinds()[1 + j] == OutputKind::kClippedAbove) local.upper[j] = kInfinity;
  }
  faces = means_of(edges);
  local.rows.append(tangents(faces, Vector::Zero(frame.centre.size())));
  for (int draw = 0; draw < draws; ++draw)
    std::ranges::move(draws_of(edges, random), std::back_inserter(faces));
}

void Outlook::find_drawn_step(const State& state, Random& random) {
  for (int draw = 0; draw < kHopefulDraws; ++draw) {
    Step drawn = step_within_drawn_edges(state.radius, random);
    const double drawn_gain = gain_of(drawn, state.penalties);
    if (draw > 0 && drawn_gain <= edge_gain) continue;
    edge_gain = drawn_gain;
    drawn_step = std::move(drawn);
  }
}

Step Outlook::step_within(double radius) const {
  return step_inside(local, std::ssize(edges), faces, radius);
}

Step Outlook::step_within_drawn_edges(double radius, Random& random) const {
  return step_inside(local, std::ssize(edges), draws_of(edges, random), radius);
}

Vector Outlook::inside_edges(const Vector& offset) const {
  return project_inside(local, means_of(edges), offset);
}

Indices Outlook::constraints_without_slope() const {
  Indices found;
  for (Index j = 0; j < local.lower.size(); ++j) {
    if (model.slopes().col(1 + j).isZero(0.0) && violates(seen, centre, 1 + j)) found.push_back(j);
  }
  return found;
}

bool Outlook::fills(double radius) const {
  return step.offset.norm() >= 0.8 * radius;
}

double Outlook::gain_of(const Step& candidate, const Vector& penalties) const {
  const Vector here = model.values(Vector::Zero(candidate.offset.size()));
  return here[0] - candidate.values[0] +
         penalties.dot(local.violations_of(here) - local.violations_of(candidate.values));
}

}  // namespace sextant::sqpdfo
