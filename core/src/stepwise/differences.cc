#include "core/src/stepwise/differences.h"

#include <algorithm>
#include <cmath>

#include "core/src/model/sampling_region.h"
#include "core/src/stepwise/stencil.h"

namespace sextant {
namespace {

/// Any longer computation has lost at least one digit to rounding.
constexpr double kLeastRelativeNoise = 10.0 * kEpsilon;
/// Gives central steps of a tenth of a meaningful change; longer ones measure no derivative.
constexpr double kMostRelativeNoise = 1e-3;

/// The derivatives of all outputs by t, along the line centre + t * offset.
struct LineDerivatives {
  Vector first;
  Vector second;
};

double share_along(const Oracle& oracle, Index index, const Vector& centre, const Vector& offset) {
  return (oracle.coordinates(index) - centre).dot(offset) / offset.squaredNorm();
}

/// The derivatives at the centre of the polynomial through it and up to two more points.
LineDerivatives derivatives_along(const Oracle& oracle, const Indices& indices,
                                  const Vector& centre, const Vector& at_centre,
                                  const Vector& offset) {
  const Vector zeros = Vector::Zero(at_centre.size());
  if (indices.empty()) return {zeros, zeros};
  const double near = share_along(oracle, indices[0], centre, offset);
  const Vector near_slope = (oracle.outputs(indices[0]) - at_centre) / near;
  if (indices.size() == 1) return {near_slope, zeros};
  const double other = share_along(oracle, indices[1], centre, offset);
  const Vector other_slope = (oracle.outputs(indices[1]) - at_centre) / other;
  const Vector second_difference = (other_slope - near_slope) / (other - near);
  return {near_slope - near * second_difference, 2.0 * second_difference};
}

/// The largest error in multiples of its output's size. A constraint that is 0 at its limit is not
/// small for that, so it counts as at least 1, as it does for feasibility.
double relative_noise(const Vector& errors, Vector sizes) {
  sizes.tail(sizes.size() - 1) = sizes.tail(sizes.size() - 1).cwiseMax(1.0);
  const double noise = errors.cwiseQuotient(sizes.cwiseMax(1e-300)).maxCoeff();
  return std::clamp(noise, kLeastRelativeNoise, kMostRelativeNoise);
}

/// An offset of about this length in which all variables take part, and that stays in the region.
Vector offset_inside(const Oracle& oracle, const Vector& centre, double length) {
  const Region& region = oracle.region();
  Random random(oracle.problem().settings.seed, 0);
  const Vector direction = random_direction(centre.size(), random);
  if (region.rows.size() > 0) {
    const Ball room = region.ball_near(centre, length);
    return room.centre + 0.5 * room.radius * direction - centre;
  }
  const Vector offset = length * direction;
  const Vector outside = violations(centre + offset, region.lowest, region.highest);
  return (outside.array() > 0.0).select(-offset, offset);
}

/// The root mean square of the highest divided differences over each run of points, scaled so that
/// independent errors keep their size. A smooth function adds next to nothing to it.
Vector scatter_of(const Vector& shares, const Matrix& values) {
  const Index run = std::min<Index>(shares.size(), 6);
  const Index runs = shares.size() - run + 1;
  Vector sum = Vector::Zero(values.rows());
  for (Index first = 0; first < runs; ++first) {
    Vector weights(run);
    for (Index i = 0; i < run; ++i) {
      Vector gaps = shares[first + i] - shares.segment(first, run).array();
      gaps[i] = 1.0;
      weights[i] = 1.0 / gaps.prod();
    }
    sum += product(values.middleCols(first, run), weights.normalized()).cwiseAbs2();
  }
  return (sum / static_cast<double>(runs)).cwiseSqrt();
}

}  // namespace

Derivatives differentiate(Oracle& oracle, Index centre, Differences kind, double noise) {
  const Vector x = oracle.coordinates(centre);
  const auto count = static_cast<Index>(kind);
  // The step at which the errors from noise and from truncation are about equal.
  noise = std::max(noise, kLeastRelativeNoise);
  const double step = kind == Differences::kCentral ? std::cbrt(noise) : std::sqrt(noise);
  const AxisOffsets offsets(oracle.region(), x, step * x.cwiseAbs().cwiseMax(1.0));

  std::vector<Indices> lines(x.size());
  for (Index axis = 0; axis < x.size(); ++axis) {
    lines[axis] = ask_along(oracle, x, offsets[axis], count);
  }
  const bool has_tilt = !offsets.inward().isZero(0.0);
  const Indices inward_line = has_tilt ? ask_along(oracle, x, offsets.inward(), count) : Indices{};

  const Vector outputs = oracle.outputs(centre);
  const Vector inward = derivatives_along(oracle, inward_line, x, outputs, offsets.inward()).first;
  Derivatives derivatives{Matrix::Zero(x.size(), outputs.size()), Vector::Zero(x.size())};
  for (Index axis = 0; axis < x.size(); ++axis) {
    if (lines[axis].empty() || (offsets.is_tilted(axis) && inward_line.empty())) {
      derivatives.is_complete = false;
      continue;
    }
    const Vector offset = offsets[axis];
    LineDerivatives along = derivatives_along(oracle, lines[axis], x, outputs, offset);
    if (offsets.is_tilted(axis)) along.first -= inward;
    derivatives.gradients.row(axis) = along.first / offsets.length(axis);
    derivatives.curvatures[axis] = along.second[0] / offset.squaredNorm();
  }
  if (!derivatives.gradients.allFinite()) throw Breakdown();
  return derivatives;
}

std::optional<double> stated_noise(const Oracle& oracle, Index index) {
  const ReducedProblem& problem = oracle.problem();
  const Vector outputs = oracle.outputs(index);
  const Vector errors = problem.stated_errors_of(oracle.history()[index].responses);
  if (errors.isZero(0.0) && !problem.settings.noise) return std::nullopt;
  return relative_noise(errors, outputs.cwiseAbs().cwiseMax(1.0));
}

double measure_noise(Oracle& oracle, Index centre, double earlier) {
  constexpr Index kPoints = 7;
  // Far enough apart for outputs of six digits to differ. A steep function looks noisy at that
  // spacing, so a second look is taken well inside the central step that the first one gave.
  const double spacing = earlier > 0.0 ? std::clamp(0.1 * std::cbrt(earlier), 1e-5, 1e-3) : 1e-3;
  const Vector x = oracle.coordinates(centre);
  const Vector offset = offset_inside(oracle, x, kPoints * spacing);
  Indices indices = {centre};
  for (Index k = 1; k <= kPoints; ++k) {
    const Index index = oracle.ask(x + offset * static_cast<double>(k) / kPoints);
    if (index != indices.back()) indices.push_back(index);
  }
  const Vector at_centre = oracle.outputs(centre);
  std::erase_if(indices, [&](Index index) { return !oracle.await(index); });
  // Differences of a lower order than the third would take curvature for noise.
  if (indices.size() < 4) return std::max(earlier, kLeastRelativeNoise);

  Vector shares(std::ssize(indices));
  Matrix values(at_centre.size(), shares.size());
  for (Index k = 0; k < shares.size(); ++k) {
    shares[k] = share_along(oracle, indices[k], x, offset);
    values.col(k) = oracle.outputs(indices[k]) - at_centre;
  }
  const Vector slopes = values.cwiseAbs().rowwise().maxCoeff() / offset.norm();
  return relative_noise(scatter_of(shares, values), at_centre.cwiseAbs().cwiseMax(slopes));
}

}  // namespace sextant
