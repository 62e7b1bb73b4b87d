#include "core/src/subproblem/ball_program.h"

#include <algorithm>
#include <cassert>
#include <cmath>

#include "sextant/infinity.h"

namespace sextant {
namespace {

/// Of active rows, against the whole curvature: enough to outweigh it, and no threat to precision.
constexpr double kStiffness = 10.0;
/// A radius is a rough guess, so the search for the ball's multiplier may end this near to it.
constexpr double kLongest = 1.02;
constexpr double kShortest = 0.96;
/// The least curvature against the gradient. The dual method loses this share of its digits.
constexpr double kLeastCurvature = 1e-6;

/// The quadratic program of one iteration, for any multiplier of the ball and any damping.
class LocalProgram {
 public:
  LocalProgram(const BallProgram& program, const Vector& x, const Vector& values,
               const Vector& multipliers)
      : x_(x), count_(program.lower.size()) {
    const Matrix gradients = program.functions.gradients(x);
    gradient_ = program.objective_weight * gradients.col(0);
    rows_ = {gradients.rightCols(count_), program.lower - values.tail(count_),
             program.upper - values.tail(count_)};
    rows_.append(program.rows.around(x));
    prices_ = Vector::Constant(rows_.size(), kInfinity);
    prices_.head(count_).setConstant(program.price);

    Vector weights(1 + count_);
    weights << program.objective_weight, -multipliers.head(count_);
    Matrix hessian = program.functions.hessian(x, weights);
    const double slope = program.objective_weight > 0.0 ? gradient_.norm() : program.price;
    least_curvature_ =
        std::max({kLeastCurvature * slope / program.radius, 1e-13 * hessian.norm(), 1e-30});
    if (!multipliers.isZero(0.0)) stiffen_active_rows(multipliers, hessian);
    curvature_ = symmetric_eigensystem(hessian);
  }

  [[nodiscard]] const LinearRows& rows() const { return rows_; }
  [[nodiscard]] double slope() const { return gradient_.norm(); }

  /// `misses` is what the constraints have beyond their linear models.
  [[nodiscard]] QuadraticSolution solve(double ball, double damping, const Vector& misses) const {
    const Vector roots = eigenvalues(ball, damping).cwiseSqrt().cwiseInverse();
    QuadraticProgram program{curvature_.vectors * roots.asDiagonal(), gradient_ + ball * x_, rows_,
                             prices_};
    program.rows.lower.head(count_) -= misses;
    program.rows.upper.head(count_) -= misses;
    if (!stiffened_.empty()) {
      program.gradient -= product(rows_.normals(Eigen::all, stiffened_),
                                  stiffness_.cwiseProduct(targets(program.rows)));
    }
    return sextant::solve(program);
  }

  /// The model's change of the objective with the ball's term.
  [[nodiscard]] double change(const Vector& step, double ball) const {
    const Vector along = curvature_.vectors.transpose() * step;
    const Vector across = rows_.normals(Eigen::all, stiffened_).transpose() * step;
    return (gradient_ + ball * x_).dot(step) +
           0.5 * along.cwiseAbs2().dot((curvature_.values.array() + ball).matrix()) -
           0.5 * across.cwiseAbs2().dot(stiffness_);
  }

 private:
  /// Curvature across active rows does not matter, but where it is negative it would be clipped
  /// together with the curvature along them. A penalty that is 0 on the rows outweighs it.
  void stiffen_active_rows(const Vector& multipliers, Matrix& hessian) {
    const double size = hessian.norm();
    Matrix padded = hessian;
    padded.diagonal().array() += least_curvature_;
    if (size == 0.0 || cholesky(padded)) return;
    for (Index i = 0; i < rows_.size(); ++i) {
      const double pull = std::abs(multipliers[i]);
      if (pull > 0.0 && pull < prices_[i] && !rows_.normals.col(i).isZero(0.0))
        stiffened_.push_back(i);
    }
    const Matrix normals = rows_.normals(Eigen::all, stiffened_);
    at_lower_ = multipliers(stiffened_).array() > 0.0;
    stiffness_ = kStiffness * size *
                 normals.colwise().squaredNorm().cwiseMax(1e-2).cwiseInverse().transpose();
    hessian += weighted_outer(normals, stiffness_);
  }

  [[nodiscard]] Vector targets(const LinearRows& rows) const {
    return at_lower_.select(rows.lower(stiffened_), rows.upper(stiffened_));
  }

  [[nodiscard]] Vector eigenvalues(double ball, double damping) const {
    return (curvature_.values.array() + ball).max(0.0).cwiseMax(least_curvature_) + damping;
  }

  Vector x_;
  Index count_;
  Vector gradient_;
  LinearRows rows_;
  Vector prices_;
  Eigensystem curvature_;
  double least_curvature_ = 0.0;
  Indices stiffened_;
  Vector stiffness_;
  Eigen::Array<bool, Eigen::Dynamic, 1> at_lower_;
};

/// Finds the multiplier at which the solution's length is 1, by secants on 1 / length.
class MultiplierSearch {
 public:
  explicit MultiplierSearch(double first_guess) : first_guess_(first_guess) {}

  double next(double multiplier, double length) {
    (length < 1.0 ? inside_ : outside_) = Probe{multiplier, 1.0 / std::max(length, 1e-3), true};
    ++probes_;
    if (!outside_.is_made)
      return probes_ == 1 && length > 0.7 ? multiplier * std::pow(length, 3) : 0.0;
    if (!inside_.is_made)
      return multiplier > 0.0 ? multiplier * std::min(100.0, square(length) * probes_)
                              : first_guess_;

    const double low = outside_.multiplier;
    const double high = inside_.multiplier;
    // Rows that enter and leave put kinks in the length, at which secants crawl.
    if (probes_ > 4 && probes_ % 2 == 0) return low > 0.0 ? std::sqrt(low * high) : 0.03 * high;
    const double share = (1.0 - outside_.nearness) / (inside_.nearness - outside_.nearness);
    return low + std::clamp(share, low > 0.0 ? 0.1 : 1e-3, 0.9) * (high - low);
  }

  /// The length may jump across 1, where the curvature is negative.
  [[nodiscard]] bool is_spent() const {
    return probes_ >= 30 || (inside_.is_made && outside_.is_made &&
                             outside_.multiplier >= (1.0 - 1e-6) * inside_.multiplier);
  }

 private:
  struct Probe {
    double multiplier = 0.0;
    double nearness = 0.0;
    bool is_made = false;
  };

  double first_guess_;
  Probe outside_;
  Probe inside_;
  int probes_ = 0;
};

class BallSolver {
 public:
  BallSolver(const BallProgram& program, Vector start)
      : program_(program),
        count_(program.lower.size()),
        x_(std::move(start)),
        values_(program.functions.values(x_)),
        multipliers_(Vector::Zero(count_ + program.rows.size())),
        penalties_(Vector::Constant(count_, program.objective_weight > 0.0 ? 0.0 : program.price)) {
  }

  BallSolution run() {
    // Newton's method needs about five; the rest are for curved valleys, where any gain is good.
    const int most_iterations = x_.size() > 50 ? 12 : 30;
    for (int iteration = 0; iteration < most_iterations && !is_feasibility_found(); ++iteration) {
      const LocalProgram local(program_, x_, values_, multipliers_);
      const QuadraticSolution step = step_inside_ball(local);
      if (!step.x.allFinite()) break;
      const bool knew_curvature = iteration > 0 || step.multipliers.head(count_).isZero(0.0);
      multipliers_ = step.multipliers;
      raise_penalties(local.slope());
      const double damping = damping_;
      const bool moved = try_step(local, step.x);
      const double share = step.x.norm() / std::max(x_.norm(), 1e-12 * program_.radius);
      // A full Newton step leaves an error of its own square. Feasibility is pursued further.
      const bool nears_feasibility = program_.objective_weight == 0.0 && ball_ == 0.0;
      const double enough = moved && nears_feasibility ? 1e-6
                            : moved && damping == 0.0  ? 1e-3
                                                       : 1e-5;
      if (knew_curvature && share <= enough) break;
    }
    return {x_, multipliers_.head(count_), multipliers_.tail(program_.rows.size())};
  }

 private:
  [[nodiscard]] Vector violations_at(const Vector& values) const {
    return violations(values.tail(count_), program_.lower, program_.upper);
  }

  [[nodiscard]] bool is_feasibility_found() const {
    return program_.objective_weight == 0.0 &&
           violations_at(values_).sum() <= 1e-10 * x_.norm() + 1e-14;
  }

  [[nodiscard]] double merit(const Vector& x, const Vector& values) const {
    return program_.objective_weight * values[0] + 0.5 * ball_ * x.squaredNorm() +
           penalties_.dot(violations_at(values));
  }

  /// Penalties near the multipliers allow longer steps along curved constraints than the price.
  void raise_penalties(double slope) {
    if (program_.objective_weight == 0.0) return;
    const Vector needed = 1.5 * multipliers_.head(count_).cwiseAbs().array() + 0.1 * slope;
    penalties_ = needed.cwiseMax(0.5 * (needed + penalties_)).cwiseMin(program_.price);
  }

  /// Searches the ball's multiplier, beginning at the last one.
  QuadraticSolution step_inside_ball(const LocalProgram& local) {
    const Vector no_misses = Vector::Zero(count_);
    const double slope = program_.objective_weight > 0.0 ? local.slope() : program_.price;
    MultiplierSearch search(std::max(slope, 1e-12) / program_.radius);
    QuadraticSolution shorter{Vector::Zero(x_.size()), multipliers_};
    double shorter_ball = ball_;
    do {
      QuadraticSolution step = local.solve(ball_, damping_, no_misses);
      const double length = (x_ + step.x).norm() / program_.radius;
      if (length <= kLongest && (length >= kShortest || ball_ == 0.0)) return step;
      if (length < 1.0) {
        shorter = std::move(step);
        shorter_ball = ball_;
      }
      ball_ = search.next(ball_, length);
    } while (!search.is_spent());
    ball_ = shorter_ball;
    return shorter;
  }

  bool try_step(const LocalProgram& local, const Vector& step) {
    const Vector linear_change = local.rows().normals.leftCols(count_).transpose() * step;
    Vector linear_values = values_;
    linear_values.tail(count_) += linear_change;
    const double expected = penalties_.dot(violations_at(values_) - violations_at(linear_values)) -
                            local.change(step, ball_);
    const double before = merit(x_, values_);

    Vector x = x_ + step;
    Vector values = program_.functions.values(x);
    const auto gain = [&] { return before - merit(x, values); };
    for (int correction = 0; correction < 2 && count_ > 0 && !(gain() >= 0.7 * expected);
         ++correction) {
      const Vector misses = values.tail(count_) - values_.tail(count_) -
                            local.rows().normals.leftCols(count_).transpose() * (x - x_);
      Vector corrected = x_ + local.solve(ball_, damping_, misses).x;
      if (!(corrected.norm() <= 1.1 * program_.radius)) break;
      Vector corrected_values = program_.functions.values(corrected);
      if (!(merit(corrected, corrected_values) < merit(x, values))) break;
      x = std::move(corrected);
      values = std::move(corrected_values);
    }

    // The damping that would have about halved the step.
    const double halving = std::abs(expected) / std::max(step.squaredNorm(), 1e-300);
    const bool accepted = gain() > 0.0 && gain() >= 0.05 * expected;
    if (!accepted) {
      damping_ = std::max(4.0 * damping_, 2.0 * halving);
      return false;
    }
    if (gain() >= 0.6 * expected) damping_ = damping_ < 0.1 * halving ? 0.0 : damping_ / 4.0;
    x_ = std::move(x);
    values_ = std::move(values);
    return true;
  }

  const BallProgram& program_;
  Index count_;
  Vector x_;
  Vector values_;
  Vector multipliers_;
  Vector penalties_;
  /// The multiplier of |x|^2 / 2 <= radius^2 / 2.
  double ball_ = 0.0;
  /// Levenberg and Marquardt's.
  double damping_ = 0.0;
};

}  // namespace

BallSolution solve(const BallProgram& program, Vector start) {
  assert(program.rows.normals.rows() == start.size());
  assert(program.lower.size() == program.upper.size());
  return BallSolver(program, std::move(start)).run();
}

}  // namespace sextant
