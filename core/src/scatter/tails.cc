#include "core/src/scatter/tails.h"

#include <algorithm>

#include "core/src/scatter/normals.h"
#include "core/src/scatter/probable_points.h"

namespace sextant::scatter {
namespace {

/// A limit state has at most so many regions of failure that get a centre of their own.
constexpr Index kMostRegions = 4;
constexpr Index kPilotCount = 128;
/// A state or a region this much farther out than another fails a hundred times less often.
constexpr double kLesserExcess = 1.3;
/// One that is this much farther out than the rate in question fails a million times less often.
constexpr double kRemoteExcess = 3.0;
/// The shifted parts of a sample are 1 wide, so nearer centres would add nothing.
constexpr double kCentreSpacing = 1.0;
constexpr std::size_t kMostShifts = 64;

/// Directions all around, and those of the results, which alone may show a second region.
Matrix pilot_directions(const LimitStates& states, const ScatterModel& model) {
  const Neighbourhood& around = model.around();
  Matrix directions(around.scattered(), model.results().size());
  for (Index k = 0; k < directions.cols(); ++k)
    directions.col(k) = around.normals_of(states.history()[model.results()[k]].point);
  directions = side_by_side(balanced_normals(around.scattered(), kPilotCount, 4), directions);
  for (auto each : directions.colwise()) each.stableNormalize();
  return directions;
}

/// The best columns that are at least so far apart.
Indices best_apart(const Matrix& points, Vector values, double spacing, double least) {
  Indices chosen;
  for (Index best = 0; std::ssize(chosen) < kMostRegions && values.maxCoeff(&best) > least;) {
    chosen.push_back(best);
    values = ((points.colwise() - points.col(best)).colwise().norm().transpose().array() < spacing)
                 .select(-kInfinity, values);
  }
  return chosen;
}

/// `means` and `errors` are those at the pilot's points.
StateTail tail_of_state(const LimitStates& states, const ScatterModel& model, Index index,
                        const Branch* branch, const Matrix& pilot, const Vector& means,
                        const Vector& errors) {
  const Fit& fit = model.fits()[index];
  const NormalSpace space(fit, model.around());
  const double distance = pilot.col(0).norm();
  const Vector origin = Vector::Zero(pilot.rows());
  const Matrix starts = pilot(kAll, best_apart(pilot, means, distance, -kInfinity));
  Matrix points = side_by_side(space.worst_points(side_by_side(origin, starts), distance, 8),
                               starts.leftCols(1));
  const Vector values = space.values(points);
  const double worst = values.maxCoeff();

  StateTail tail{.fit = index, .threshold = fit.threshold};
  // At a maximum, a limit state falls in all directions, and only its spread gives a scale.
  const double rise = worst - space.values(origin)[0];
  const double of_spread = 0.1 * (worst - means.minCoeff());
  tail.is_near_maximum = rise < of_spread;
  tail.slope = std::max({rise, of_spread, 1e-300}) / distance;
  if (branch != nullptr) {
    const double slack = states.slack(*branch, tail.slope);
    tail.threshold += slack;
    tail.slope = std::max(tail.slope, 0.01 * slack);
    tail.needs_simulations = branch->has_outputs && slack == 0.0;
  }
  tail.slope = std::max(tail.slope, fit.randomness);
  tail.worst_points =
      points(kAll, best_apart(points, values, 2.0 * kCentreSpacing,
                              std::nextafter(worst - kLesserExcess * tail.slope, -kInfinity)));
  tail.excess = (worst - tail.threshold) / tail.slope;
  // Errors grow farther out, where the pilot has no points.
  const double at_most = std::max(worst + errors.mean(), (means + 3.0 * errors).maxCoeff());
  tail.matters = fit.randomness > 0.0 || (at_most - tail.threshold) / tail.slope > -kRemoteExcess;
  return tail;
}

void add_if_apart(const Vector& point, std::vector<Vector>& points) {
  if (std::ranges::all_of(
          points, [&](const Vector& each) { return (each - point).norm() >= kCentreSpacing; }))
    points.push_back(point);
}

void find_probable_points(const ScatterModel& model, Tail& tail) {
  for (const StateTail& state : tail.states) {
    if (!state.matters || state.excess < std::min(tail.states[0].excess, 0.0) - kLesserExcess ||
        tail.probable_points.size() >= kMostShifts)
      continue;
    const Matrix points = NormalSpace(model.fits()[state.fit], model.around())
                              .probable_points(state.worst_points, tail.distance + kRemoteExcess);
    for (const auto each : points.colwise()) add_if_apart(each, tail.probable_points);
  }
  std::ranges::stable_sort(tail.probable_points, {},
                           [](const Vector& each) { return each.norm(); });
}

std::vector<Tail> tails_to_first_order(const LimitStates& states, const ScatterModel& model) {
  const Matrix directions = pilot_directions(states, model);
  std::vector<Tail> tails;
  const auto add = [&](std::optional<std::size_t> constraint, std::optional<double> probability,
                       Index first, Index count, const Branch* branch) {
    if (tails.empty() || tails.back().constraint != constraint) {
      // With a probability near one half, a direction is still needed.
      tails.push_back({constraint, probability ? std::optional(1.0 - *probability) : std::nullopt,
                       std::max(1.0, normal_quantile(probability.value_or(0.999)))});
    }
    const Matrix pilot = tails.back().distance * directions;
    const auto [means, errors] =
        predict(std::span(model.fits()).subspan(first, count), model.around().copies(pilot));
    for (Index k = 0; k < count; ++k) {
      tails.back().states.push_back(
          tail_of_state(states, model, first + k, branch, pilot, means.col(k), errors.col(k)));
    }
  };
  std::optional<double> strictest;
  for (const Branch& each : states.branches()) {
    const std::optional<double> probability =
        states.problem().constraints[each.constraint()].probability;
    strictest = std::max(strictest, probability);
    add(each.constraint(), probability, each.first, each.length, &each);
  }
  // Where the simulation fails, no constraint is known to hold.
  if (model.has_failures()) {
    const bool is_random = model.fits().back().randomness > 0.0;
    add(std::nullopt, is_random ? std::nullopt : strictest, states.size(), 1, nullptr);
    tails.back().is_random = is_random;
  }
  for (Tail& each : tails) {
    std::ranges::stable_sort(each.states, std::greater(), &StateTail::excess);
    if (!each.is_random) find_probable_points(model, each);
  }
  return tails;
}

/// Each constraint's first centre comes before any's second.
std::vector<Vector> centres_of(const std::vector<Tail>& tails) {
  std::vector<std::vector<Vector>> wanted;
  for (const Tail& tail : tails) {
    std::vector<Vector> own = tail.probable_points;
    for (const StateTail& state : tail.states) {
      if (!tail.allowed || !state.matters || state.excess < tail.states[0].excess - kLesserExcess)
        continue;
      for (const auto each : state.worst_points.colwise()) add_if_apart(each, own);
    }
    wanted.push_back(std::move(own));
  }
  std::vector<Vector> centres;
  for (std::size_t rank = 0; rank < kMostShifts; ++rank) {
    for (const std::vector<Vector>& own : wanted) {
      if (rank < own.size() && centres.size() < kMostShifts && own[rank].norm() > kCentreSpacing)
        add_if_apart(own[rank], centres);
    }
  }
  return centres;
}

}  // namespace

Tails::Tails(const LimitStates& states, const ScatterModel& model,
             const std::vector<FailureRate>& counted, bool is_for_search)
    : all_(tails_to_first_order(states, model)),
      sample_(model.around().scattered(), centres_of(all_)) {
  evaluate(model);
  for (const FailureRate& each : counted) overrule(each);
  failure_ = failure_of_any();
  const bool has_failing_region =
      model.has_failures() && !all_.back().is_random && all_.back().excess.size() > 0;
  for (Tail& tail : all_) {
    if (!is_for_search && has_failing_region && tail.constraint && tail.excess.size() > 0) {
      tail.low = tail.low.cwiseMin(-all_.back().high);
      tail.excess = tail.excess.cwiseMin(-all_.back().excess);
      tail.high = tail.high.cwiseMin(-all_.back().low);
    }
    tail.failure =
        tail.excess.size() > 0 ? sample_.estimate(tail.low, tail.excess, tail.high) : Estimate{0.0};
    // A study does not look for regions that fail so seldom, so it cannot rule them out.
    tail.failure.high = std::max(tail.failure.high, 0.3 * tail.negligible());
    if (tail.failure.low < 0.1 * tail.negligible()) tail.failure.low = 0.0;
    failure_.high = std::max(failure_.high, tail.failure.high);
  }
}

void Tails::evaluate(const ScatterModel& model) {
  const Matrix offsets = model.around().copies(sample_.normals);
  std::vector<std::pair<Tail*, const StateTail*>> wanted;
  for (Tail& tail : all_) {
    for (const StateTail& each : tail.states) {
      if (!each.matters) continue;
      wanted.emplace_back(&tail, &each);
      tail.low = tail.excess = tail.high = Vector::Constant(offsets.cols(), -kInfinity);
    }
  }
  // The predictions of so many take 25 MB.
  constexpr std::size_t kAtOnce = 128;
  for (std::size_t first = 0; first < wanted.size(); first += kAtOnce) {
    const auto some = std::span(wanted).subspan(first, std::min(kAtOnce, wanted.size() - first));
    std::vector<Fit> fits;
    for (const auto& [tail, state] : some) fits.push_back(model.fits()[state->fit]);
    auto [means, errors] = predict(fits, offsets);
    for (Index k = 0; k < means.cols(); ++k) {
      const auto& [tail, state] = some[k];
      if (tail->is_random)
        means.col(k) += fits[k].randomness * even_normals(3, means.rows(), 5).row(2).transpose();
      const Vector excess = (means.col(k).array() - state->threshold) / state->slope;
      tail->low = tail->low.cwiseMax(excess - errors.col(k) / state->slope);
      tail->excess = tail->excess.cwiseMax(excess);
      tail->high = tail->high.cwiseMax(excess + errors.col(k) / state->slope);
    }
  }
}

void Tails::overrule(const FailureRate& counted) {
  Tail& tail = *std::ranges::find(all_, counted.constraint, &Tail::constraint);
  const auto& [value, low, high] = counted.failure;
  // A sound model's rate is seldom so far below a count's interval.
  constexpr double kLeastShare = 0.7;
  if (kLeastShare * low <= (tail.excess.size() > 0 ? sample_.probability(tail.excess) : 0.0) ||
      std::isnan(low))
    return;
  const Vector excess = tail.excess.size() > 0 ? tail.excess : Vector(sample_.normals.row(0));
  const auto with_rate = [&](double rate) -> Vector {
    return excess.array() - sample_.level_of(excess, rate);
  };
  tail.low = with_rate(low);
  tail.excess = with_rate(value);
  tail.high = with_rate(high);
  tail.is_overruled = true;
}

Estimate Tails::failure_of_any() const {
  Vector low = Vector::Constant(sample_.weights.size(), -kInfinity);
  Vector excess = low;
  Vector high = low;
  for (const Tail& each : all_) {
    if (each.excess.size() == 0) continue;
    low = low.cwiseMax(each.low);
    excess = excess.cwiseMax(each.excess);
    high = high.cwiseMax(each.high);
  }
  return sample_.estimate(low, excess, high);
}

}  // namespace sextant::scatter
