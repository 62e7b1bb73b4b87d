#include "core/src/scatter/study.h"

#include <algorithm>
#include <numeric>

#include "core/src/model/parameters.h"
#include "core/src/numerics/random.h"
#include "core/src/scatter/moments.h"
#include "core/src/scatter/monte_carlo.h"
#include "core/src/scatter/normals.h"
#include "sextant/method_interface.h"

namespace sextant::scatter {
namespace {

/// For each input that scatters, and one more.
constexpr Index kSimulationsPerInput = 20;
/// In standard deviations: a result within this distance of a point has tested the model there.
constexpr double kTestedDistance = 1.0;
/// Of one constraint, so many regions of failure get a simulation each, if they are within this
/// distance of the nearest.
constexpr std::size_t kMostVerified = 6;
constexpr double kVerifiedWithin = 0.7;
/// A search also moves the variables that do not scatter, by about so many of their units.
constexpr double kSpreadOfOthers = 1.5;
/// The directions on which the explored share is counted.
constexpr Index kDirectionCount = 512;

/// The least rank is simulated first.
using RankedPoints = std::vector<std::pair<double, Vector>>;

RankedPoints points_for_rate(const Tail& tail) {
  RankedPoints points;
  for (const Vector& each : tail.probable_points) {
    if (tail.failure.high > tail.negligible() &&
        each.norm() <= tail.probable_points[0].norm() + kVerifiedWithin)
      points.emplace_back(each.norm(), each);
  }
  return points;
}

RankedPoints points_for_margins(const Tail& tail) {
  // A limit with a deviation to spare fails 40 times less often than it may.
  const double least = std::max(-1.0, std::min(tail.states[0].excess, 0.0) - kVerifiedWithin);
  RankedPoints points;
  for (const StateTail& state : tail.states) {
    if (!tail.allowed || !state.needs_simulations || state.excess < least) continue;
    for (const auto each : state.worst_points.colwise()) points.emplace_back(-state.excess, each);
  }
  return points;
}

}  // namespace

/// The copies of one round.
class Study::Choice {
 public:
  Choice(const Study& study, Index count)
      : study_(study),
        count_(count),
        offsets_(study.results_.offsets.leftCols(study.results_.near)) {}

  [[nodiscard]] Index room() const { return count_ - std::ssize(copies); }
  void limit_room(Index room) { count_ = std::min(count_, std::ssize(copies) + room); }

  /// From each offset to the nearest result or chosen copy.
  [[nodiscard]] Vector gaps(const Matrix& offsets) const {
    Vector least = Vector::Constant(offsets.cols(), kInfinity);
    for (const auto each : offsets_.colwise())
      least = least.cwiseMin((offsets.colwise() - each).colwise().norm().transpose());
    return least;
  }

  /// Returns false if it is not new.
  bool add(Point copy) {
    if (room() <= 0 || copy == study_.around_.design() || std::ranges::count(copies, copy) > 0 ||
        std::ranges::any_of(study_.results_.all,
                            [&](Index i) { return study_.states_.history()[i].point == copy; }))
      return false;
    offsets_ = side_by_side(offsets_, study_.around_.offset_of(copy));
    copies.push_back(std::move(copy));
    return true;
  }

  std::vector<Point> copies;

 private:
  const Study& study_;
  Index count_;
  Matrix offsets_;
};

Study::Study(const LimitStates& states, const Point& design, Index known, StudyGoal goal)
    : states_(states),
      known_(known),
      goal_(std::move(goal)),
      around_(states.around(design)),
      results_(states, around_, known) {}

const ScatterModel* Study::model() const {
  if (!model_) model_ = ScatterModel::of(states_, around_, results_);
  return *model_ ? &**model_ : nullptr;
}

const Tails* Study::tails() const {
  if (!tails_ && model() != nullptr) {
    ScatterFigures counted;
    MonteCarlo(states_, states_.history().first(known_), around_, 0)
        .count_failures(states_, counted);
    tails_.emplace(states_, *model(), counted.rates, goal_.is_for_search);
  }
  return tails_ ? &*tails_ : nullptr;
}

std::vector<Point> Study::next_copies(Index count, bool is_hurried) const {
  if (around_.scattered() == 0) return {};
  const Index spent =
      std::ranges::count_if(std::span(results_.all).first(results_.near), [&](Index i) {
        const Purpose purpose = states_.history()[i].provenance.purpose;
        return is_copy(purpose) && purpose != Purpose::kMonteCarlo;
      });
  // The simulator is most likely broken. A search has its Driver to find that out.
  const auto latest =
      states_.history().last(std::min<std::size_t>(states_.history().size(), kFailuresInARowLimit));
  if (!goal_.is_for_search && spent >= kFailuresInARowLimit &&
      std::ranges::count(latest, Outcome::kFailed, &Evaluation::outcome) == kFailuresInARowLimit)
    return {};
  // The design itself is one of the simulations.
  const Index left =
      goal_.most_simulations.value_or(kSimulationsPerInput * (around_.scattered() + 1)) - 1 - spent;
  // A search that has moved a little has new points to verify, however many its last study had.
  Choice choice(*this,
                std::min(count, left + (goal_.is_for_search
                                            ? kSimulationsPerInput * (around_.scattered() + 1) / 2
                                            : 0)));
  if (is_hurried) verify(choice);
  explore(choice);
  const bool is_exploring = !choice.copies.empty();
  if (!is_hurried) verify(choice);
  if (is_exploring) return std::move(choice.copies);
  // More at once would mostly ask what the first few answer.
  choice.limit_room(std::min(left - std::ssize(choice.copies), 2 * (around_.scattered() + 1)));
  settle_tails(choice);
  settle_moments(choice);
  return std::move(choice.copies);
}

bool Study::is_verified() const {
  Choice choice(*this, 1);
  explore(choice);
  verify(choice);
  return model() != nullptr && choice.copies.empty();
}

bool Study::has_settled_moments() const {
  Choice choice(*this, 1);
  settle_moments(choice);
  return choice.copies.empty();
}

/// Takes copies from a fixed list, each time that which lies in the most half-spaces that are still
/// empty. A plane and its test need some more, which fill the widest gaps.
void Study::explore(Choice& choice) const {
  const Index inputs = around_.scattered();
  const Index others = goal_.is_for_search ? around_.dimension() - inputs : 0;
  const Matrix directions = balanced_normals(inputs, kDirectionCount, 6).colwise().normalized();
  const auto reached_by = [&](const Matrix& normals) -> Matrix {
    return (inner(directions, normals).array() >= states_.explored_distance()).cast<double>();
  };
  const double farthest = around_.farthest_normal();
  Vector empty = Vector::Ones(kDirectionCount);
  Index successes = 0;
  for (Index k = 0; k < results_.near; ++k) {
    const Evaluation& each = states_.history()[results_.all[k]];
    empty.array() *=
        1.0 -
        reached_by(around_.normals_of(each.point).cwiseMin(farthest).cwiseMax(-farthest)).array();
    // Those of a search's last steps lie too close together to test anything.
    if (each.outcome == Outcome::kSucceeded && results_.offsets.col(k).head(inputs).norm() > 1.0)
      ++successes;
  }
  const auto is_explored = [&] {
    return empty.mean() <= 1.0 - parameters_of(states_.settings()).explored_share;
  };
  Index missing = inputs + std::max<Index>(4, inputs / 2) +
                  (states_.problem().has_moments ? others : 0) - successes;
  if (is_explored() && missing <= 0 && choice.room() > 0 &&
      (model() == nullptr || model()->spare_results() < 3))
    missing = 1 + inputs / 2;
  if (choice.room() <= 0 || (is_explored() && missing <= 0)) return;

  const Index count = 64 + 8 * inputs;
  const Matrix drawn = even_normals(inputs + others, count, 7 + states_.settings().seed);
  Matrix normals = drawn.topRows(inputs).colwise().normalized();
  Matrix offsets(around_.dimension(), count);
  std::vector<Point> candidates;
  for (Index k = 0; k < count; ++k) {
    // Every other one lies farther in, so that curvature shows along the radius too.
    const double share =
        k % 2 == 0 ? 1.0 : 0.3 + 0.6 * static_cast<double>(k) / static_cast<double>(count);
    normals.col(k) =
        (share * around_.radius() * normals.col(k)).cwiseMin(farthest).cwiseMax(-farthest);
    candidates.push_back(around_.copy(normals.col(k), kSpreadOfOthers * drawn.col(k).tail(others)));
    offsets.col(k) = around_.offset_of(candidates.back());
  }
  const Matrix reached = reached_by(normals);
  Vector is_used = Vector::Zero(count);
  while (choice.room() > 0 && (!is_explored() || missing > 0) && is_used.minCoeff() == 0.0) {
    const Vector gains = is_explored() ? choice.gaps(offsets) : Vector(reached.transpose() * empty);
    Index best = 0;
    (is_used.array() > 0.0).select(-1.0, gains).maxCoeff(&best);
    is_used[best] = 1.0;
    empty.array() *= 1.0 - reached.col(best).array();
    if (choice.add(candidates[best])) --missing;
  }
}

void Study::verify(Choice& choice) const {
  if (choice.room() <= 0 || tails() == nullptr) return;
  RankedPoints points;
  for (const Tail& tail : tails()->all()) {
    if (std::ranges::none_of(tail.states, &StateTail::needs_simulations) || tail.is_random)
      continue;
    const RankedPoints own = goal_.is_for_search ? points_for_margins(tail) : points_for_rate(tail);
    std::copy_n(own.begin(), std::min(own.size(), kMostVerified), std::back_inserter(points));
  }
  std::ranges::stable_sort(points, {}, [](const auto& each) { return each.first; });
  for (const auto& [rank, point] : points) {
    if (choice.gaps(around_.copies(point))[0] > kTestedDistance) choice.add(around_.copy(point));
  }
}

double Study::level_of(const Tail& tail) const {
  if (!goal_.is_for_search) return 0.0;
  return std::max(0.0, tails()->sample().level_of(tail.excess, tail.allowed.value()));
}

bool Study::is_settled(const Tail& tail) const {
  if (tail.excess.size() == 0 || tail.is_overruled || (goal_.is_for_search && !tail.allowed))
    return true;
  const ImportanceSample& sample = tails()->sample();
  const double ratio = parameters_of(states_.settings()).settled_ratio;
  if (goal_.is_for_search) {
    // A design that is far from reliable will be left anyway, so a fifth of the way is near enough.
    const double level = level_of(tail);
    return sample.probability(tail.high, 1.2 * level) <= ratio * tail.allowed.value();
  }
  const double low = sample.probability(tail.low);
  const double high = sample.probability(tail.high);
  // No copy can tell more of failures at random than any other, and a count of them is slow to
  // settle.
  if (tail.is_random) return true;
  // Between 30% and 42% there is more than a user would call doubt.
  constexpr double kWidest = 0.03;
  return high <= tail.negligible() || (high <= ratio * low && high - low <= kWidest);
}

/// Draws a few points from where a tail is in doubt, and takes the one farthest from all results.
void Study::settle_tails(Choice& choice) const {
  if (choice.room() <= 0 || tails() == nullptr) return;
  const ImportanceSample& sample = tails()->sample();
  std::vector<Vector> doubts;
  for (const Tail& tail : tails()->all()) {
    if (is_settled(tail)) continue;
    const double level = level_of(tail);
    doubts.emplace_back(
        (tail.low.array() <= level && tail.high.array() > level).select(sample.weights, 0.0));
    std::partial_sum(doubts.back().begin(), doubts.back().end(), doubts.back().begin());
  }
  constexpr Index kDraws = 6;
  Random random(states_.settings().seed, results_.near);
  const Index turns = doubts.empty() ? 0 : choice.room();
  for (Index turn = 0; turn < turns; ++turn) {
    const Vector& sums = doubts[(turn + results_.near) % std::ssize(doubts)];
    Indices drawn(kDraws);
    for (Index& each : drawn)
      each = std::lower_bound(sums.begin(), sums.end(), random.uniform() * sums[sums.size() - 1]) -
             sums.begin();
    const Matrix normals = sample.normals(kAll, drawn);
    Index best = 0;
    choice.gaps(around_.copies(normals)).maxCoeff(&best);
    choice.add(around_.copy(normals.col(best)));
  }
}

/// Takes the points at which the models of the moments that are in doubt err most.
void Study::settle_moments(Choice& choice) const {
  if (choice.room() <= 0 || model() == nullptr) return;
  std::vector<Fit> fits = goal_.further_fits ? goal_.further_fits(*model()) : std::vector<Fit>();
  for (const Moment& each : states_.moments())
    fits.insert(fits.end(), model()->fits().begin() + each.first,
                model()->fits().begin() + each.first + each.length);
  if (fits.empty()) return;
  constexpr Index kCount = 256;
  const Index inputs = around_.scattered();
  const Index others = goal_.is_for_search ? around_.dimension() - inputs : 0;
  // A search needs the moments of the designs nearby too.
  const Matrix drawn =
      (goal_.is_for_search ? kSpreadOfOthers : 1.0) * even_normals(inputs + others, kCount, 8);
  std::vector<Point> candidates;
  Matrix offsets(around_.dimension(), kCount);
  for (Index k = 0; k < kCount; ++k) {
    candidates.push_back(around_.copy(drawn.col(k).head(inputs), drawn.col(k).tail(others)));
    offsets.col(k) = around_.offset_of(candidates.back());
  }
  const Prediction values = unwarped(fits, predict(fits, offsets));
  // Errors of both signs mostly cancel, so a mean is then right to a few hundredths of a deviation.
  constexpr double kSettledError = 0.08;
  Vector doubts = Vector::Zero(kCount);
  for (Index j = 0; j < values.means.cols(); ++j) {
    const double deviation =
        std::max(deviation_of(values.means.col(j)), 1e-9 * std::abs(values.means.col(j).mean()));
    if (values.errors.col(j).norm() > kSettledError * deviation * std::sqrt(kCount))
      doubts = doubts.cwiseMax(values.errors.col(j) / deviation);
  }
  for (Index turns = choice.room(); turns > 0 && doubts.maxCoeff() > 0.0; --turns) {
    Index best = 0;
    doubts.cwiseMin(1e9).cwiseProduct(choice.gaps(offsets)).maxCoeff(&best);
    choice.add(candidates[best]);
  }
}

}  // namespace sextant::scatter
