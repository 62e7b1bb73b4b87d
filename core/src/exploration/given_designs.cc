#include "sextant/given_designs.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <numeric>
#include <set>
#include <utility>

#include "core/src/exploration/input_box.h"
#include "core/src/numerics/digits.h"
#include "core/src/numerics/random.h"
#include "core/src/numerics/sobol_sequence.h"
#include "core/src/problem/allowed_values.h"
#include "core/src/problem/text.h"
#include "sextant/choices.h"
#include "sextant/validate.h"

namespace sextant {
namespace {

[[noreturn]] void refuse_variable(const std::string& name, const std::string& message) {
  throw InvalidProblem(InvalidProblem::Part::kVariable, name, message);
}

void check_count(double count) {
  if (count >= 1.0 && count <= kMostGivenDesigns) return;
  throw InvalidProblem(InvalidProblem::Part::kSetting, "count",
                       "that is " + number_text(count) + " designs; ask for 1 to " +
                           std::to_string(kMostGivenDesigns));
}

/// A sample has a share for each ordered coordinate, and then one for each choice.
Index share_count(const SearchSpace& space) {
  return space.ordered_dimension() + std::ssize(space.choices());
}

Point with_options_at(const SearchSpace& space, const Vector& shares, Point design) {
  Index k = space.ordered_dimension();
  for (const OptionAxes& each : space.choices())
    design[each.choice()] = value_at_share(space.variables()[each.choice()], shares[k++]);
  return with_properties(space.variables(), std::move(design));
}

/// Within the bounds, but perhaps not within the linear constraints.
Point design_at_shares(const SearchSpace& space, const Vector& shares) {
  Vector values(space.ordered_dimension());
  Vector coordinates = Vector::Zero(space.dimension());
  for (Index k = 0; k < values.size(); ++k) {
    values[k] = value_at_share(space.variables()[space.variable_of(k)], shares[k]);
    coordinates[k] = space.axis_of(k).coordinate(values[k]);
  }
  Point design = space.unchecked_point(coordinates);
  for (Index k = 0; k < values.size(); ++k) design[space.variable_of(k)] = values[k];
  return with_options_at(space, shares, std::move(design));
}

/// Whether so much of the box meets the linear constraints that the rest can just be passed over.
bool is_roomy(const SearchSpace& space) {
  constexpr int kTries = 512;
  constexpr int kLeastHits = 8;
  SobolSequence sequence(share_count(space), 0);
  int hits = 0;
  for (int k = 0; k < kTries && hits < kLeastHits; ++k)
    hits += space.admits(design_at_shares(space, sequence.next())) ? 1 : 0;
  return hits == kLeastHits;
}

/// Smith's hit-and-run walk, whose steps end anywhere on a chord of the polytope with equal chance.
/// Its directions join points of the polytope, so that it also gets along a thin one.
class HitAndRun {
 public:
  HitAndRun(const SearchSpace& space, std::uint64_t seed)
      : space_(space),
        rows_(space.polytope()),
        random_(seed, 0),
        anchors_(SobolSequence(space.dimension(), seed).next(8 * space.dimension() + 8)) {
    Vector middle(space.dimension());
    Vector sides(space.dimension());
    for (Index k = 0; k < middle.size(); ++k) {
      middle[k] = std::midpoint(space.axis_of(k).lowest(), space.axis_of(k).highest());
      sides[k] = space.axis_of(k).highest() - space.axis_of(k).lowest();
    }
    // From all around a point of the polytope. The box's own points might all land on one face.
    const Vector inside = project(middle, rows_).x;
    for (auto anchor : anchors_.colwise())
      anchor = project(inside + (sides.array() * (2.0 * anchor.array() - 1.0)).matrix(), rows_).x;
    along_rows_ = inner(rows_.normals, anchors_);
    here_ = anchors_.rowwise().mean();
  }

  Point next() {
    // After so many for each variable, a design no longer resembles the last.
    constexpr Index kSteps = 30;
    Vector values = rows_.normals.transpose() * here_;
    for (Index step = 0; step < kSteps * here_.size(); ++step) {
      const Index from = any_anchor();
      const Index to = any_anchor();
      const Vector slopes = along_rows_.col(to) - along_rows_.col(from);
      double least = -kInfinity;
      double most = kInfinity;
      for (Index i = 0; i < slopes.size(); ++i) {
        if (std::abs(slopes[i]) < 1e-12) continue;
        const double to_lower = (rows_.lower[i] - values[i]) / slopes[i];
        const double to_upper = (rows_.upper[i] - values[i]) / slopes[i];
        least = std::max(least, std::min(to_lower, to_upper));
        most = std::min(most, std::max(to_lower, to_upper));
      }
      if (!std::isfinite(most - least) || least > most) continue;
      const double length = std::lerp(least, most, random_.uniform());
      here_ += length * (anchors_.col(to) - anchors_.col(from));
      values += length * slopes;
    }
    return space_.point(here_);
  }

 private:
  Index any_anchor() {
    return static_cast<Index>(random_.uniform() * static_cast<double>(anchors_.cols()));
  }

  const SearchSpace& space_;
  LinearRows rows_;
  Random random_;
  Matrix anchors_;
  Matrix along_rows_;
  Vector here_;
};

std::vector<Point> distinct_designs(const SearchSpace& space, std::int64_t count,
                                    const std::function<Point()>& next) {
  std::vector<Point> designs;
  std::set<Point> seen;
  // After so many tries that gave nothing new, the allowed values have run out.
  for (std::size_t misses = 0; std::ssize(designs) < count && misses < 2000 + 10 * designs.size();
       ++misses) {
    Point design = next();
    if (!space.admits(design) || !seen.insert(design).second) continue;
    designs.push_back(std::move(design));
    misses = 0;
  }
  return designs;
}

void check_bounds(const Variable& variable, double value) {
  if (variable.is_constant && value != variable.start) {
    refuse_variable(variable.name, variable.name +
                                       " is a constant, and only designs at its value of " +
                                       number_text(variable.start, 15) +
                                       " are simulated; change that value, or make it a variable");
  }
  if (std::isfinite(value) && value >= variable.lower && value <= variable.upper) return;
  refuse_variable(variable.name,
                  variable.name + " = " + number_text(value, 15) + " lies outside its bounds, " +
                      number_text(variable.lower) + " to " + number_text(variable.upper) +
                      ", where nothing is simulated; choose another value, or widen them");
}

std::vector<double> values_of(const Variable& variable, const SweepRange& range) {
  check_bounds(variable, range.low);
  check_bounds(variable, range.high);
  if (range.count < 2 || range.low == range.high) {
    refuse_variable(variable.name, "a sweep of " + variable.name +
                                       " needs two ends that differ, and a count of 2 or more");
  }
  const bool has_ratios = variable.logarithmic && std::min(range.low, range.high) > 0.0;
  // So that a step of a tenth gives the 0.3 that a user would type, and finds it stored.
  constexpr int kDigits = 14;
  const double size = std::max(std::abs(range.low), std::abs(range.high));
  std::vector<double> values;
  for (std::int64_t k = 0; k < range.count; ++k) {
    const double share = static_cast<double>(k) / static_cast<double>(range.count - 1);
    double value = has_ratios ? range.low * std::pow(range.high / range.low, share)
                              : std::lerp(range.low, range.high, share);
    value = !has_ratios && std::abs(value) < 1e-14 * size ? 0.0 : rounded_to_digits(value, kDigits);
    if (k == 0 || k + 1 == range.count) value = k == 0 ? range.low : range.high;
    value = std::clamp(value, variable.lower, variable.upper);
    if (variable.is_discrete()) value = nearest_allowed(variable, value);
    if (values.empty() || value != values.back()) values.push_back(value);
  }
  return values;
}

}  // namespace

std::vector<Point> sample_box(const Problem& problem, std::int64_t count, std::uint64_t seed) {
  validate(problem, {});
  check_count(static_cast<double>(count));
  const SearchSpace space(problem);
  for (Index k = 0; k < space.dimension(); ++k) {
    const Variable& variable = space.variables()[space.variable_of(k)];
    if (std::isfinite(variable.upper - variable.lower) &&
        (!variable.logarithmic || variable.lower > 0.0))
      continue;
    refuse_variable(variable.name,
                    "a sample fills the box between the bounds; give " + variable.name +
                        (variable.logarithmic ? " a positive" : " a") + " min and a max");
  }
  SobolSequence sequence(share_count(space), seed);
  if (!is_roomy(space)) {
    HitAndRun walk(space, seed);
    return distinct_designs(space, count,
                            [&] { return with_options_at(space, sequence.next(), walk.next()); });
  }
  return distinct_designs(space, count, [&] { return design_at_shares(space, sequence.next()); });
}

Sweep sweep_from(const Problem& problem, const Point& from, const std::vector<SweepRange>& ranges) {
  validate(problem, {});
  check_size(problem, from);
  const SearchSpace space(problem);
  double count = 1.0;
  for (const SweepRange& range : ranges) count *= std::max(static_cast<double>(range.count), 1.0);
  check_count(count);
  Sweep sweep{{from}};
  for (const SweepRange& range : ranges) {
    const auto variable = std::ranges::find(space.variables(), range.variable, &Variable::name);
    if (variable == space.variables().end())
      refuse_variable(range.variable,
                      "there is no variable " + range.variable + "; name one to sweep");
    if (variable->is_property())
      refuse_variable(range.variable, range.variable + " is a property; sweep its choice instead");
    if (std::ranges::count(ranges, range.variable, &SweepRange::variable) > 1)
      refuse_variable(range.variable, range.variable + " has two ranges; give it one");
    const std::vector<double> values = values_of(*variable, range);
    for (const Point& design : std::exchange(sweep.designs, {})) {
      for (const double value : values) {
        sweep.designs.push_back(
            space.with_value(design, variable - space.variables().begin(), value));
      }
    }
  }
  const Point first = sweep.designs.front();
  sweep.left_out = static_cast<std::int64_t>(
      std::erase_if(sweep.designs, [&](const Point& design) { return !space.admits(design); }));
  if (!sweep.designs.empty()) return sweep;
  try {
    check_design(problem, first);
  } catch (const InvalidProblem& error) {
    throw InvalidProblem(
        error.part(), error.name(),
        std::string("no design of the sweep can be simulated. At its first, ") + error.what());
  }
  return sweep;
}

void check_design(const Problem& problem, const Point& design) {
  check_size(problem, design);
  const SearchSpace space(problem);
  if (space.admits(design)) return;
  for (std::size_t i = 0; i < design.size(); ++i) {
    const Variable& variable = space.variables()[i];
    if (variable.is_property() && design[i] != present_value(space.variables(), design, i)) {
      refuse_variable(variable.name,
                      variable.name + " = " + number_text(design[i], 15) +
                          " is not that of the design's option; add an option that has it");
    }
    check_bounds(variable, design[i]);
    if (variable.allows(design[i])) continue;
    refuse_variable(variable.name, variable.name + " = " + number_text(design[i], 15) +
                                       " is not one of its allowed values; the nearest is " +
                                       number_text(nearest_allowed(variable, design[i]), 15));
  }
  const Constraint& worst =
      *std::ranges::max_element(problem.constraints, {}, [&](const Constraint& each) {
        return each.linear ? violation(each, each.linear->value_at(design)) : -1.0;
      });
  throw InvalidProblem(InvalidProblem::Part::kConstraint, worst.name,
                       "the design misses the linear constraint " + worst.name + " by " +
                           number_text(violation(worst, worst.linear->value_at(design)), 3) +
                           ", so it is not simulated; choose other values, or loosen that");
}

}  // namespace sextant
