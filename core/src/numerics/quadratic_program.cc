#include "core/src/numerics/quadratic_program.h"

#include <Eigen/Jacobi>
#include <algorithm>
#include <cassert>
#include <cmath>

#include "sextant/infinity.h"

#include "core/src/numerics/abandonment.h"

namespace sextant {
namespace {

/// A row holds if it is off by less than this share of its terms: some hundred roundings.
constexpr double kRowTolerance = 1e-13;
/// A normal depends on the active ones if less than this share of it is outside their span.
constexpr double kLeastSine = 1e-11;

/// A row in the active set: its value is kept at `target`, and its multiplier may move within an
/// interval.
struct ActiveRow {
  Index row = 0;
  double target = 0.0;
  double least_multiplier = 0.0;
  double most_multiplier = 0.0;
};

/// Keeps basis' * (active normals) = [triangle; 0], with basis * basis' = inverse(H).
class DualActiveSet {
 public:
  explicit DualActiveSet(const QuadraticProgram& program)
      : program_(program),
        rows_(program.rows),
        lengths_(rows_.normals.colwise().norm().transpose()),
        basis_(program.inverse_root),
        triangle_(Matrix::Zero(basis_.rows(), basis_.rows())),
        settled_(rows_.size(), false),
        x_(-basis_ * (basis_.transpose() * program.gradient)),
        multipliers_(Vector::Zero(rows_.size())) {}

  QuadraticSolution run() {
    // Each row enters once or twice in practice; more means cycling through rounding errors.
    const Index most_entries = 20 + (5 * (x_.size() + rows_.size()));
    for (Index entry = 0; entry < most_entries; ++entry) {
      const std::optional<ActiveRow> entering = most_violated_row();
      if (!entering) return {x_, multipliers_, x_.allFinite()};
      if (!enter(*entering)) break;
    }
    return {x_, multipliers_, false};
  }

 private:
  /// If an inactive row's value and multiplier break complementarity, the limit to which it must be
  /// moved.
  [[nodiscard]] std::optional<ActiveRow> correction(Index row, double value) const {
    const double multiplier = multipliers_[row];
    const double penalty = program_.penalties[row];
    const double lower = rows_.lower[row];
    const double upper = rows_.upper[row];
    const double opposite = lower == upper ? penalty : 0.0;
    if ((multiplier == 0.0 && value < lower) || (multiplier > 0.0 && value > lower)) {
      return ActiveRow{row, lower, -opposite, penalty};
    }
    if ((multiplier == 0.0 && value > upper) || (multiplier < 0.0 && value < upper)) {
      return ActiveRow{row, upper, -penalty, opposite};
    }
    return std::nullopt;
  }

  [[nodiscard]] std::optional<ActiveRow> most_violated_row() const {
    const Vector values = rows_.normals.transpose() * x_;
    const double size = x_.norm();
    std::optional<ActiveRow> worst;
    double worst_distance = 0.0;
    for (Index row = 0; row < rows_.size(); ++row) {
      if (settled_[row]) continue;
      const std::optional<ActiveRow> candidate = correction(row, values[row]);
      if (!candidate) continue;
      const double gap = std::abs(values[row] - candidate->target);
      if (gap <= kRowTolerance * (lengths_[row] * size + std::abs(candidate->target))) continue;
      if (gap > worst_distance * lengths_[row]) {
        worst = candidate;
        worst_distance = lengths_[row] > 0.0 ? gap / lengths_[row] : kInfinity;
      }
    }
    return worst;
  }

  /// Moves the row's multiplier until the row is at its target or the multiplier is at an end of
  /// its interval, and drops active rows on the way. Returns false if the move is unbounded, which
  /// means that the rows contradict each other.
  bool enter(const ActiveRow& entering) {
    const auto normal = rows_.normals.col(entering.row);
    const double sign = normal.dot(x_) < entering.target ? 1.0 : -1.0;
    double& multiplier = multipliers_[entering.row];
    const double end = sign > 0.0 ? entering.most_multiplier : entering.least_multiplier;
    while (true) {  // Every further pass drops an active row.
      throw_if_abandoned();
      const Index active = std::ssize(active_);
      const Index free = x_.size() - active;
      Vector coordinates = basis_.transpose() * normal;
      const double outside = coordinates.tail(free).squaredNorm();
      const bool independent = outside > square(kLeastSine) * coordinates.squaredNorm();
      const Vector rates = -sign * triangle_.topLeftCorner(active, active)
                                       .triangularView<Eigen::Upper>()
                                       .solve(coordinates.head(active));

      const double gap = std::max(0.0, sign * (entering.target - normal.dot(x_)));
      const double to_target = independent ? gap / outside : kInfinity;
      const double to_end = std::abs(end - multiplier);
      const auto [to_drop, dropped] = first_to_drop(rates);
      const double length = std::min({to_target, to_end, to_drop});
      if (!std::isfinite(length)) return handle_dependent_row(entering, gap, rates);

      if (independent) x_ += (sign * length) * (basis_.rightCols(free) * coordinates.tail(free));
      for (Index i = 0; i < active; ++i) multipliers_[active_[i].row] += length * rates[i];
      multiplier += sign * length;
      if (length == to_target) {
        add_to_active_set(entering, std::move(coordinates));
        return true;
      }
      if (length == to_end) {
        multiplier = end;
        return true;
      }
      drop_from_active_set(dropped, rates[dropped]);
    }
  }

  /// The ratio test: how far the entering multiplier can move before that of an active row leaves
  /// its interval, and which row that is.
  [[nodiscard]] std::pair<double, Index> first_to_drop(const Vector& rates) const {
    std::pair<double, Index> first{kInfinity, 0};
    const double negligible = kRowTolerance * rates.lpNorm<Eigen::Infinity>();
    for (Index i = 0; i < rates.size(); ++i) {
      if (std::abs(rates[i]) <= negligible) continue;
      const double end = rates[i] > 0.0 ? active_[i].most_multiplier : active_[i].least_multiplier;
      const double length = std::max(0.0, (end - multipliers_[active_[i].row]) / rates[i]);
      if (length < first.first) first = {length, i};
    }
    return first;
  }

  /// The entering row depends linearly on active rows that cannot be dropped. A gap of the size of
  /// accumulated rounding errors is ignored. A larger one is a contradiction, whose rows are marked
  /// by nonzero multipliers.
  bool handle_dependent_row(const ActiveRow& entering, double gap, const Vector& rates) {
    const double size = lengths_[entering.row] * x_.norm() + std::abs(entering.target);
    if (gap <= 1e3 * kRowTolerance * std::max(size, lengths_[entering.row])) {
      settled_[entering.row] = true;
      return true;
    }
    multipliers_.setZero();
    multipliers_[entering.row] = 1.0;
    for (Index i = 0; i < rates.size(); ++i) {
      if (std::abs(rates[i]) > kLeastSine) multipliers_[active_[i].row] = rates[i];
    }
    return false;
  }

  void add_to_active_set(const ActiveRow& row, Vector coordinates) {
    const Index active = std::ssize(active_);
    for (Index i = x_.size() - 1; i > active; --i) {
      if (coordinates[i] == 0.0) continue;
      Eigen::JacobiRotation<double> rotation;
      rotation.makeGivens(coordinates[i - 1], coordinates[i], &coordinates[i - 1]);
      basis_.applyOnTheRight(i - 1, i, rotation);
    }
    triangle_.col(active).setZero();
    triangle_.col(active).head(active + 1) = coordinates.head(active + 1);
    active_.push_back(row);
    settled_[row.row] = true;
  }

  void drop_from_active_set(Index position, double rate) {
    const ActiveRow row = active_[position];
    multipliers_[row.row] = rate > 0.0 ? row.most_multiplier : row.least_multiplier;
    settled_[row.row] = false;
    active_.erase(active_.begin() + position);
    const Index active = std::ssize(active_);
    for (Index i = position; i < active; ++i) triangle_.col(i) = triangle_.col(i + 1);
    for (Index i = position; i < active; ++i) {
      Eigen::JacobiRotation<double> rotation;
      rotation.makeGivens(triangle_(i, i), triangle_(i + 1, i));
      triangle_.middleCols(i, active - i).applyOnTheLeft(i, i + 1, rotation.adjoint());
      basis_.applyOnTheRight(i, i + 1, rotation);
    }
  }

  const QuadraticProgram& program_;
  const LinearRows& rows_;
  Vector lengths_;
  Matrix basis_;
  Matrix triangle_;
  std::vector<ActiveRow> active_;
  /// The rows that need not enter: those that are active, and those whose gap is ignored.
  std::vector<bool> settled_;
  Vector x_;
  Vector multipliers_;
};

}  // namespace

Vector violations(const Vector& values, const Vector& lower, const Vector& upper) {
  return (lower - values).cwiseMax(values - upper).cwiseMax(0.0);
}

Vector LinearRows::violations(const Vector& x) const {
  return sextant::violations(normals.transpose() * x, lower, upper);
}

LinearRows LinearRows::around(const Vector& origin) const {
  const Vector values = normals.transpose() * origin;
  return {normals, lower - values, upper - values};
}

LinearRows LinearRows::subset(const Indices& rows) const {
  return {normals(kAll, rows), lower(rows), upper(rows)};
}

void LinearRows::append(const LinearRows& more) {
  const Index total = size() + more.size();
  normals.conservativeResize(more.normals.rows(), total);
  lower.conservativeResize(total);
  upper.conservativeResize(total);
  normals.rightCols(more.size()) = more.normals;
  lower.tail(more.size()) = more.lower;
  upper.tail(more.size()) = more.upper;
}

QuadraticSolution solve(const QuadraticProgram& program) {
  assert(program.inverse_root.rows() == program.gradient.size());
  assert(program.rows.normals.rows() == program.gradient.size());
  assert(program.penalties.size() == program.rows.size());
  return DualActiveSet(program).run();
}

QuadraticSolution project(const Vector& x, const LinearRows& rows) {
  if (rows.violations(x).isZero(0.0)) return {x, Vector::Zero(rows.size()), true};
  return solve(
      {Matrix::Identity(x.size(), x.size()), -x, rows, Vector::Constant(rows.size(), kInfinity)});
}

}  // namespace sextant
