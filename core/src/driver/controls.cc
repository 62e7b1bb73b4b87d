#include "core/src/driver/controls.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>

#include "core/src/numerics/random.h"

namespace sextant {
namespace {

/// The share of a meaningful change by which a control differs: far below any simulator's accuracy.
constexpr double kControlShare = 1e-9;
/// Where that is lost in rounding it is doubled, up to about half of the change.
constexpr int kMostControlDoublings = 28;

/// The successes that may be simulated again: those simulated here, else the imported ones.
std::vector<const Point*> repeatable_successes(const SearchSpace& space, History history) {
  std::vector<const Point*> simulated;
  std::vector<const Point*> imported;
  for (const Evaluation& each : history) {
    if (each.outcome != Outcome::kSucceeded || !space.admits(each.point)) continue;
    if (space.coordinates(each.point))
      (each.round > 0 ? simulated : imported).push_back(&each.point);
  }
  return simulated.empty() ? imported : simulated;
}

/// Along one variable, so that one of its two senses leads away from any edge. It is no longer than
/// the variable's own size, since a unit that comes from a huge bound says nothing.
Vector change_of_one_variable(const SearchSpace& space, const Point& point, Index coordinate) {
  const Index variable = space.variable_of(coordinate);
  const double size = point[variable] == 0.0 ? 1.0 : std::abs(point[variable]);
  return std::min(1.0, size / space.unit_at(coordinate, point)) *
         Vector::Unit(space.dimension(), coordinate);
}

/// Chooses controls that differ from each other and from all evaluations before the failures.
class ControlChooser {
 public:
  ControlChooser(const SearchSpace& space, History before)
      : space_(space), before_(before), random_(0, before.size()) {}

  /// Towards another success if that is possible, since the way there most likely succeeds too.
  void add_beside(const Point& success, const Point& other) {
    const Vector origin = space_.coordinates(success).value();
    if (other != success && add_along(success, space_.coordinates(other).value() - origin)) return;
    const double sense = chosen_.size() % 2 == 0 ? 1.0 : -1.0;
    for (Index k = 0; k < space_.dimension(); ++k) {
      const Index coordinate = (k + std::ssize(chosen_) / 2) % space_.dimension();
      const Vector change = sense * change_of_one_variable(space_, success, coordinate);
      if (add_along(success, change) || add_along(success, -change)) return;
    }
    if (!space_.discrete_rows().empty()) add_neighbour(success);
  }

  [[nodiscard]] const std::vector<Point>& chosen() const { return chosen_; }

 private:
  bool add_along(const Point& success, const Vector& change) {
    const Vector origin = space_.coordinates(success).value();
    // A random length keeps the controls of one run of failures apart from those of the next.
    const double share = kControlShare * (1.0 + random_.uniform());
    for (int doublings = 0; doublings <= kMostControlDoublings; ++doublings) {
      Point point = space_.point(origin + std::ldexp(share, doublings) * change);
      if (point == success || !space_.admits(point) || !is_new(point)) continue;
      if (changes_discrete(success, point)) return false;
      chosen_.push_back(std::move(point));
      return true;
    }
    return false;
  }

  /// Where all variables are discrete, the nearest new design is a whole step away.
  void add_neighbour(const Point& success) {
    const Vector origin = space_.coordinates(success).value();
    for (int doublings = 0; doublings <= 2 * kMostControlDoublings; ++doublings) {
      for (Index k = 0; k < 2 * origin.size(); ++k) {
        const double length = std::ldexp(k % 2 == 0 ? kControlShare : -kControlShare, doublings);
        Point point = space_.point(origin + length * Vector::Unit(origin.size(), k / 2));
        if (!changes_discrete(success, point) || !space_.admits(point) || !is_new(point)) continue;
        chosen_.push_back(std::move(point));
        return;
      }
    }
  }

  [[nodiscard]] bool changes_discrete(const Point& from, const Point& to) const {
    return std::ranges::any_of(space_.discrete_rows(), [&](const DiscreteRow& each) {
      return from[each.variable] != to[each.variable];
    });
  }

  [[nodiscard]] bool is_new(const Point& point) const {
    return std::ranges::find(chosen_, point) == chosen_.end() &&
           std::ranges::find(before_, point, &Evaluation::point) == before_.end();
  }

  const SearchSpace& space_;
  History before_;
  Random random_;
  std::vector<Point> chosen_;
};

}  // namespace

Controls controls_of(const SearchSpace& space, History history, std::size_t first_counted) {
  std::size_t first = history.size();
  while (first > first_counted && history[first - 1].outcome != Outcome::kSucceeded) --first;
  const std::vector<const Point*> successes = repeatable_successes(space, history.first(first));
  if (successes.empty()) return {};

  // The earliest first: a search moves towards the edge, so that one is the farthest from it.
  const std::array<const Point*, kControlCount> beside = {
      successes.front(), successes[successes.size() / 2], successes.back()};
  ControlChooser chooser(space, history.first(first));
  for (std::size_t k = 0; k < beside.size(); ++k) {
    chooser.add_beside(*beside[k], *beside[k == 0 ? 1 : 0]);
  }

  Controls controls;
  const History run = history.subspan(first);
  for (const Point& point : chooser.chosen()) {
    const auto found = std::ranges::find(run, point, &Evaluation::point);
    if (found == run.end()) {
      controls.untried.push_back(point);
    } else {
      ++(found->outcome == Outcome::kPending ? controls.pending : controls.failed);
    }
  }
  return controls;
}

}  // namespace sextant
