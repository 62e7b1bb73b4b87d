#include "core/src/subproblem/ball_program.h"

#include <algorithm>
#include <cassert>
#include <cmath>

#include "sextant/infinity.h"

namespace sextant {
namespace {

/// The weight of the quadratic penalty on active rows, in multiples of the Hessian's norm. It is
/// enough to outweigh any negative curvature, and too little to harm the precision.
constexpr double kAugmentationWeight = 10.0;
/// A radius is only a rough guess, so the search for the ball's multiplier accepts any length
/// between these two multiples of it.
constexpr double kLongest = 1.02;
constexpr double kShortest = 0.96;
/// The least curvature, relative to gradient / radius. The dual active-set method loses precision
/// in proportion to its inverse.
constexpr double kLeastCurvature = 1e-6;
/// A row whose multiplier balances this share of the gradient stays active over any step along it.
constexpr double kSteepRow = 1e-3;
/// A smaller share of a fitted gradient is rounding.
constexpr double kRoundingOfSlopes = 1e-11;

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
    penalties_ = Vector::Constant(rows_.size(), kInfinity);
    penalties_.head(count_).setConstant(program.penalty);

    Vector weights(1 + count_);
    weights << program.objective_weight, -multipliers.head(count_);
    Matrix hessian = program.functions.hessian(x, weights);
    free_gradient_ = gradient_;
    if (hessian.norm() < kLeastCurvature * slope() / program.radius) hold_steep_rows(multipliers);
    const double steepness = program.objective_weight > 0.0 ? slope() : program.penalty;
    least_curvature_ =
        std::max({kLeastCurvature * steepness / program.radius, 1e-13 * hessian.norm(), 1e-30});
    if (!multipliers.isZero(0.0)) augment_with_active_rows(multipliers, hessian);
    curvature_ = symmetric_eigensystem(hessian);
  }

  [[nodiscard]] const LinearRows& rows() const { return rows_; }
  [[nodiscard]] double slope() const { return free_gradient_.norm(); }

  /// For a second-order correction, `residuals` are the differences between the constraints and
  /// their linearizations. Otherwise they are zeros.
  [[nodiscard]] QuadraticSolution solve(double ball, double damping,
                                        const Vector& residuals) const {
    const Vector roots = eigenvalues(ball, damping).cwiseSqrt().cwiseInverse();
    QuadraticProgram program{curvature_.vectors * roots.asDiagonal(), free_gradient_ + ball * x_,
                             rows_, penalties_};
    program.rows.lower.head(count_) -= residuals;
    program.rows.upper.head(count_) -= residuals;
    if (!augmented_.empty()) {
      program.gradient -= product(rows_.normals(kAll, augmented_),
                                  augmentation_weights_.cwiseProduct(targets(program.rows)));
    }
    QuadraticSolution solution = sextant::solve(program);
    if (held_multipliers_.size() > 0) solution.multipliers += held_multipliers_;
    return solution;
  }

  /// The change of the quadratic model of the objective plus the ball's term.
  [[nodiscard]] double change(const Vector& step, double ball) const {
    const Vector along = curvature_.vectors.transpose() * step;
    const Vector across = rows_.normals(kAll, augmented_).transpose() * step;
    return (gradient_ + ball * x_).dot(step) +
           0.5 * along.cwiseAbs2().dot((curvature_.values.array() + ball).matrix()) -
           0.5 * across.cwiseAbs2().dot(augmentation_weights_);
  }

 private:
  /// If the objective is far steeper across some active rows than along them, the least curvature
  /// would stop every step along them. So those rows become equalities, across which the gradient
  /// has no effect and is left out.
  void hold_steep_rows(const Vector& multipliers) {
    const double whole = gradient_.norm();
    Indices steep;
    for (Index i = 0; i < rows_.size(); ++i) {
      const double size = std::abs(multipliers[i]);
      if (size < penalties_[i] && size * rows_.normals.col(i).norm() > kSteepRow * whole)
        steep.push_back(i);
    }
    if (steep.empty() || std::ssize(steep) >= x_.size()) return;
    const Matrix along = complement(rows_.normals(kAll, steep));
    const Vector rest = along * (along.transpose() * gradient_);
    if (rest.norm() > kLeastCurvature * whole || rest.norm() < kRoundingOfSlopes * whole) return;
    free_gradient_ = rest;
    held_multipliers_ = Vector::Zero(rows_.size());
    for (const Index i : steep) {
      held_multipliers_[i] = multipliers[i];
      rows_.lower[i] = rows_.upper[i] = multipliers[i] > 0.0 ? rows_.lower[i] : rows_.upper[i];
    }
  }

  /// Curvature normal to the active rows does not affect the solution. But if it is negative,
  /// making the Hessian convex would also distort the curvature along the rows. So this adds a
  /// quadratic penalty that is 0 on the rows, as in an augmented Lagrangian.
  void augment_with_active_rows(const Vector& multipliers, Matrix& hessian) {
    const double size = hessian.norm();
    Matrix padded = hessian;
    padded.diagonal().array() += least_curvature_;
    if (size == 0.0 || cholesky(padded)) return;
    for (Index i = 0; i < rows_.size(); ++i) {
      const double multiplier_size = std::abs(multipliers[i]);
      if (multiplier_size > 0.0 && multiplier_size < penalties_[i] &&
          !rows_.normals.col(i).isZero(0.0))
        augmented_.push_back(i);
    }
    const Matrix normals = rows_.normals(kAll, augmented_);
    at_lower_ = multipliers(augmented_).array() > 0.0;
    augmentation_weights_ =
        kAugmentationWeight * size *
        normals.colwise().squaredNorm().cwiseMax(1e-2).cwiseInverse().transpose();
    hessian += weighted_outer(normals, augmentation_weights_);
  }

  [[nodiscard]] Vector targets(const LinearRows& rows) const {
    return at_lower_.select(rows.lower(augmented_), rows.upper(augmented_));
  }

  [[nodiscard]] Vector eigenvalues(double ball, double damping) const {
    return (curvature_.values.array() + ball).max(0.0).cwiseMax(least_curvature_) + damping;
  }

  Vector x_;
  Index count_;
  Vector gradient_;
  /// Without its part across the rows that are held, and the multipliers that balance that part.
  Vector free_gradient_;
  Vector held_multipliers_;
  LinearRows rows_;
  Vector penalties_;
  Eigensystem curvature_;
  double least_curvature_ = 0.0;
  Indices augmented_;
  Vector augmentation_weights_;
  Eigen::Array<bool, Eigen::Dynamic, 1> at_lower_;
};

/// Solves the secular equation: finds the ball's multiplier at which the step is one radius long,
/// by secants on 1 / length.
class MultiplierSearch {
 public:
  explicit MultiplierSearch(double first_guess) : first_guess_(first_guess) {}

  double next(double multiplier, double length) {
    (length < 1.0 ? inside_ : outside_) = Guess{multiplier, 1.0 / std::max(length, 1e-3), true};
    ++guesses_;
    if (!outside_.is_made)
      return guesses_ == 1 && length > 0.7 ? multiplier * std::pow(length, 3) : 0.0;
    if (!inside_.is_made)
      return multiplier > 0.0 ? multiplier * std::min(100.0, square(length) * guesses_)
                              : first_guess_;

    const double low = outside_.multiplier;
    const double high = inside_.multiplier;
    // Rows that enter and leave put kinks in the length, at which secants crawl.
    if (guesses_ > 4 && guesses_ % 2 == 0) return low > 0.0 ? std::sqrt(low * high) : 0.03 * high;
    const double share =
        (1.0 - outside_.inverse_length) / (inside_.inverse_length - outside_.inverse_length);
    return low + std::clamp(share, low > 0.0 ? 0.1 : 1e-3, 0.9) * (high - low);
  }

  /// Ends a search that has found no such multiplier. In the hard case, with negative curvature,
  /// the length jumps across 1.
  [[nodiscard]] bool is_exhausted() const {
    return guesses_ >= 30 || (inside_.is_made && outside_.is_made &&
                              outside_.multiplier >= (1.0 - 1e-6) * inside_.multiplier);
  }

 private:
  struct Guess {
    double multiplier = 0.0;
    double inverse_length = 0.0;
    bool is_made = false;
  };

  double first_guess_;
  Guess outside_;
  Guess inside_;
  int guesses_ = 0;
};

class BallSolver {
 public:
  BallSolver(const BallProgram& program, Vector start)
      : program_(program),
        count_(program.lower.size()),
        x_(std::move(start)),
        values_(program.functions.values(x_)),
        multipliers_(Vector::Zero(count_ + program.rows.size())),
        penalties_(
            Vector::Constant(count_, program.objective_weight > 0.0 ? 0.0 : program.penalty)) {}

  BallSolution run() {
    // Newton's method needs about five; the rest are for curved valleys, where any gain is good.
    const int usual = x_.size() > 50 ? 12 : 30;
    const int most_iterations = program_.most_iterations > 0 ? program_.most_iterations : usual;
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

  /// Penalties just above the multipliers allow longer steps along curved constraints than the
  /// program's own penalty would.
  void raise_penalties(double slope) {
    if (program_.objective_weight == 0.0) return;
    const Vector needed = 1.5 * multipliers_.head(count_).cwiseAbs().array() + 0.1 * slope;
    penalties_ = needed.cwiseMax(0.5 * (needed + penalties_)).cwiseMin(program_.penalty);
  }

  /// Searches the ball's multiplier, beginning at the last one.
  QuadraticSolution step_inside_ball(const LocalProgram& local) {
    const Vector no_residuals = Vector::Zero(count_);
    const double slope = program_.objective_weight > 0.0 ? local.slope() : program_.penalty;
    MultiplierSearch search(std::max(slope, 1e-12) / program_.radius);
    QuadraticSolution shorter{Vector::Zero(x_.size()), multipliers_};
    double shorter_ball = ball_;
    do {
      QuadraticSolution step = local.solve(ball_, damping_, no_residuals);
      const double length = (x_ + step.x).norm() / program_.radius;
      if (length <= kLongest && (length >= kShortest || ball_ == 0.0)) return step;
      if (length < 1.0) {
        shorter = std::move(step);
        shorter_ball = ball_;
      }
      ball_ = search.next(ball_, length);
    } while (!search.is_exhausted());
    ball_ = shorter_ball;
    return shorter;
  }

  bool try_step(const LocalProgram& local, const Vector& step) {
    const Vector linear_change = local.rows().normals.leftCols(count_).transpose() * step;
    Vector linear_values = values_;
    linear_values.tail(count_) += linear_change;
    const double predicted = penalties_.dot(violations_at(values_) - violations_at(linear_values)) -
                             local.change(step, ball_);
    const double before = merit(x_, values_);

    Vector x = x_ + step;
    Vector values = program_.functions.values(x);
    const auto reduction = [&] { return before - merit(x, values); };
    for (int correction = 0; correction < 2 && count_ > 0 && !(reduction() >= 0.7 * predicted);
         ++correction) {
      const Vector residuals = values.tail(count_) - values_.tail(count_) -
                               local.rows().normals.leftCols(count_).transpose() * (x - x_);
      Vector corrected = x_ + local.solve(ball_, damping_, residuals).x;
      if (!(corrected.norm() <= 1.1 * program_.radius)) break;
      Vector corrected_values = program_.functions.values(corrected);
      if (!(merit(corrected, corrected_values) < merit(x, values))) break;
      x = std::move(corrected);
      values = std::move(corrected_values);
    }

    // The damping that would have about halved the step.
    const double halving = std::abs(predicted) / std::max(step.squaredNorm(), 1e-300);
    const bool accepted = reduction() > 0.0 && reduction() >= 0.05 * predicted;
    if (!accepted) {
      damping_ = std::max(4.0 * damping_, 2.0 * halving);
      return false;
    }
    if (reduction() >= 0.6 * predicted) damping_ = damping_ < 0.1 * halving ? 0.0 : damping_ / 4.0;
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
  /// The Levenberg-Marquardt term that is added to the Hessian's eigenvalues after a rejected step.
  double damping_ = 0.0;
};

}  // namespace

BallSolution solve(const BallProgram& program, Vector start) {
  assert(program.rows.normals.rows() == start.size());
  assert(program.lower.size() == program.upper.size());
  return BallSolver(program, std::move(start)).run();
}

}  // namespace sextant
