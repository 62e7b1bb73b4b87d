#include "core/src/scatter/margins.h"

#include <algorithm>

#include "core/src/model/parameters.h"
#include "core/src/scatter/moments.h"
#include "core/src/scatter/normals.h"
#include "core/src/scatter/probable_points.h"

namespace sextant::scatter {
namespace {

/// In standard deviations: the most that doubt adds before a study is finished, when the models'
/// errors say little, and the most that it may add to a design that is called an optimum.
constexpr double kMostEarlyDoubt = 0.3;
constexpr double kMostDoubt = 0.25;
/// The excess of a flag of which nothing is known.
constexpr double kFarFromFailing = -3.0;
constexpr double kOtherOptionDistance = 1e3;
constexpr Index kQuadratureCount = 256;
/// In deviations of its argument: about as well as a study knows a moment.
constexpr double kMomentTolerance = 0.03;

/// A search moves less than so far before it has new models.
bool is_within_reach(const StateTail& state, double distance) {
  return state.excess > -2.0 * distance;
}

}  // namespace

LocalMargins::LocalMargins(const LimitStates& states, const Study& study, double reach)
    : tolerances(Vector::Constant(states.size() + 1, kInfinity)),
      is_finished(study.is_finished()),
      is_verified(is_finished && study.is_verified()),
      nominal_per_limit(states.problem().constraints.size(), 1.0),
      model_(*study.model()),
      reach_(reach),
      moments_(states.moments()) {
  for (const Tail& tail : study.tails()->all()) {
    if (!tail.allowed) continue;
    add_limits(states, study, tail);
    if (!tail.constraint) continue;
    const Fit& fit = model_.fits()[tail.states[0].fit];
    const double nominal = fit.means(Vector::Zero(around().dimension()))[0];
    nominal_per_limit[*tail.constraint] = std::exp(fit.warp.rate * (nominal - fit.threshold));
  }
  if (moments_.empty()) return;
  const Index first = moments_.front().first;
  const auto fits = std::span(model_.fits()).subspan(first, states.size() - first);
  const Matrix offsets =
      around().copies(balanced_normals(around().scattered(), kQuadratureCount, 11));
  const Matrix values = unwarped(fits, predict(fits, offsets, /*with_errors=*/false)).means;
  for (Index k = 0; k < values.cols(); ++k)
    tolerances[first + k] =
        std::max(kMomentTolerance * deviation_of(values.col(k)), 1e-9 * std::abs(values(0, k)));
  if (is_finished && !study.has_settled_moments())
    in_doubt.emplace_back("the means and deviations");
}

/// First order gives each limit state a margin, and the sample then scales them all alike. That
/// takes in curvature, further regions, and the chance that any of several states fails.
void LocalMargins::add_limits(const LimitStates& states, const Study& study, const Tail& tail) {
  const Parameters& parameters = parameters_of(states.settings());
  const ImportanceSample& sample = study.tails()->sample();
  const double allowed = tail.allowed.value();
  double shift = 0.0;
  // That between the aim and the allowed rate, for a half-space.
  double gap = normal_quantile(allowed) - normal_quantile(parameters.aimed_share * allowed);
  if (tail.excess.size() > 0) {
    const double aim = sample.level_of(tail.excess, parameters.aimed_share * allowed);
    const double at_most = sample.level_of(tail.high, parameters.settled_ratio * allowed);
    const double doubt =
        std::clamp(at_most - aim, 0.0, is_finished ? 2.0 * tail.distance : kMostEarlyDoubt);
    shift = std::max(aim + doubt - tail.states[0].excess, -tail.distance);
    gap = std::clamp(aim - sample.level_of(tail.excess, allowed), 0.02 * gap, gap);
    if (tail.is_overruled || (doubt > kMostDoubt && aim + doubt > -kMostDoubt))
      in_doubt.push_back(tail.constraint ? states.problem().constraints[*tail.constraint].name
                                         : "where the simulation fails");
  }
  has_failing_region = has_failing_region || !tail.constraint;
  for (const StateTail& state : tail.states) {
    const Fit& fit = model_.fits()[state.fit];
    // Untested models show no curvature.
    const bool is_near_active = is_within_reach(state, tail.distance) && is_finished;
    const bool is_flag =
        !tail.constraint || std::ranges::any_of(states.branches(), [&](const Branch& each) {
          return each.is_flag && each.first == state.fit;
        });
    limits_.push_back({state, tail.distance, shift, is_flag, is_near_active || is_flag});
    is_at_flag = is_at_flag || (is_flag && state.excess + shift > -kMostDoubt);
    tolerances[state.fit] = is_flag ? 0.5 * gap
                            : state.threshold != fit.threshold
                                ? state.threshold - fit.threshold
                                : 0.5 * gap * state.slope * std::exp(fit.warp.rate * fit.threshold);
  }
}

void LocalMargins::vary_with_design() {
  for (Limit& each : limits_)
    each.is_near_active = each.is_flag || is_within_reach(each.state, each.distance);
}

double LocalMargins::distance_to(const Point& design) const {
  return around().offset_of(design).norm() +
         kOtherOptionDistance * static_cast<double>(around().count_differences(design));
}

Vector LocalMargins::margins_of(const Limit& limit, const Matrix& nominals,
                                const Vector& sizes) const {
  const Fit& fit = model_.fits()[limit.state.fit];
  const NormalSpace space(fit, around(), nominals, sizes);
  Vector worst = Vector::Constant(nominals.cols(), -kInfinity);
  for (const auto start : limit.state.worst_points.colwise()) {
    const Matrix starts = start.replicate(1, nominals.cols());
    // A fixed number of steps keeps the margin a smooth function of the design.
    worst = worst.cwiseMax(space.values(space.worst_points(starts, limit.distance, 3)));
  }
  const Vector means = fit.means(nominals);
  Vector rises = worst - means;
  if (limit.state.is_near_maximum) {
    rises.array() += std::max(0.0, limit.shift) * limit.state.slope;
  } else {
    rises *= 1.0 + limit.shift / limit.distance;
  }
  if (limit.is_flag) return ((means + rises).array() - fit.threshold) / limit.state.slope;
  // Measured down from the threshold, a margin that is a factor holds for all designs near that
  // limit.
  return rises.unaryExpr([&](double rise) {
    return fit.warp.value_at(fit.threshold) - fit.warp.value_at(fit.threshold - rise);
  });
}

Matrix LocalMargins::at(const std::vector<Point>& designs, const Vector& sizes) const {
  Matrix nominals(around().dimension(), designs.size());
  for (Index j = 0; j < nominals.cols(); ++j) {
    const Vector offset = around().offset_of(designs[j]);
    nominals.col(j) = offset / std::pow(1.0 + std::pow(offset.norm() / reach_, 4), 0.25);
  }
  Matrix margins = Matrix::Zero(tolerances.size(), nominals.cols());
  margins.bottomRows(1).setConstant(kFarFromFailing);
  for (const Limit& each : limits_) {
    if (each.is_near_active) {
      margins.row(each.state.fit) = margins_of(each, nominals, sizes);
    } else {
      margins.row(each.state.fit)
          .setConstant(margins_of(each, Vector::Zero(nominals.rows()), sizes)[0]);
    }
  }
  if (moments_.empty()) return margins;
  const Matrix normals = balanced_normals(around().scattered(), kQuadratureCount, 11);
  for (Index j = 0; j < nominals.cols(); ++j) {
    const Matrix offsets =
        side_by_side(around().copies(nominals.col(j), normals, sizes), nominals.col(j));
    const Index first = moments_.front().first;
    const auto fits = std::span(model_.fits()).subspan(first, tolerances.size() - 1 - first);
    const Matrix values = unwarped(fits, predict(fits, offsets, /*with_errors=*/false)).means;
    for (const Moment& moment : moments_) {
      for (Index k = moment.first; k < moment.first + moment.length; ++k) {
        const Vector own = values.col(k - first).head(kQuadratureCount);
        margins(k, j) = moment.is_deviation ? deviation_of(own)
                                            : own.mean() - values(kQuadratureCount, k - first);
      }
    }
  }
  return margins;
}

Margins::Margins(const LimitStates& states, const std::vector<Centre>& centres, Index known)
    : none_(Vector::Zero(states.size() + 1)) {
  for (const OptionAxes& each : states.space().choices()) choices_.push_back(each.choice());
  for (const Branch& each : states.branches()) {
    if (each.is_flag) none_[each.first] = kFarFromFailing;
  }
  none_[states.size()] = kFarFromFailing;
  for (const Centre& each : centres) {
    const Study study(states, states.history()[each.design].point, known, {.is_for_search = true});
    if (study.model() != nullptr) local.emplace_back(states, study, each.reach);
  }
}

/// Shepard's interpolation. With the fourth power, it keeps each centre's own slopes and curvature.
Matrix Margins::at(const std::vector<Point>& designs, const Vector& sizes) const {
  Matrix weights(local.size(), designs.size());
  for (Index j = 0; j < weights.cols(); ++j) {
    for (Index k = 0; k < weights.rows(); ++k)
      weights(k, j) = std::pow(local[k].distance_to(designs[j]) + 1e-6, -4);
    weights.col(j) /= weights.col(j).sum();
  }
  Matrix margins = Matrix::Zero(local.front().tolerances.size(), weights.cols());
  for (Index k = 0; k < weights.rows(); ++k)
    margins += local[k].at(designs, sizes) * weights.row(k).asDiagonal();
  for (Index j = 0; j < margins.cols(); ++j) {
    const auto has_new_option = [&](Index choice) {
      return std::ranges::none_of(local, [&](const LocalMargins& each) {
        return each.around().design()[choice] == designs[j][choice];
      });
    };
    if (std::ranges::any_of(choices_, has_new_option)) margins.col(j) = none_;
  }
  return margins;
}

bool Margins::cover(const Point& design) const {
  return std::ranges::any_of(
      local, [&](const LocalMargins& each) { return each.around().is_comparable(design); });
}

const LocalMargins& Margins::nearest_to(const Point& design) const {
  return *std::ranges::min_element(
      local, {}, [&](const LocalMargins& each) { return each.distance_to(design); });
}

}  // namespace sextant::scatter
