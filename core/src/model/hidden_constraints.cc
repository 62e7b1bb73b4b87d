#include "core/src/model/hidden_constraints.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "core/src/model/parameters.h"
#include "core/src/model/sample.h"

namespace sextant {
namespace {

/// In the count of recent failures, each one is discounted by this factor for every later
/// evaluation.
constexpr double kFailureMemory = 0.88;
/// Below that count, the boundaries must predict the failures better than random failing does, by
/// this log likelihood: odds of 150 to 1.
constexpr double kEvidenceOverRandom = 5.0;
/// Each further boundary must raise the log likelihood by this much, against overfitting.
constexpr double kEvidenceForBoundary = 2.0;
/// The probability that a design on the good side of all boundaries is bad nonetheless. It keeps
/// one stray failure from ruling out every fit.
constexpr double kStrayProbability = 1e-3;
/// A curvature that is tried, in 1 / units, with its log prior odds.
struct CurvaturePrior {
  double curvature;
  double log_odds;
};
/// Nearly flat, moderately curved, and tightly curved.
constexpr std::array kCurvaturePriors = {CurvaturePrior{0.03, 0.0}, CurvaturePrior{0.5, 1.0},
                                         CurvaturePrior{5.0, -1.0}};
/// A bad design whose predicted probability of being bad is below this may lie beyond a further
/// boundary.
constexpr double kUnexplainedProbability = 0.5;
/// These three bound the work of a round. Expectation propagation settles within a few sweeps.
constexpr Index kMostBoundaries = 4;
constexpr int kSweeps = 4;
constexpr Index kMostPointsOfKind = 150;

/// The centre, the nearest good points, and then the nearest bad ones.
struct LabelledPoints {
  Matrix points;
  Index good_count = 0;

  [[nodiscard]] Index size() const { return points.cols(); }
};

LabelledPoints nearest_points(const Observations& observations, const LocalFrame& frame,
                              const Indices& good, const Indices& bad) {
  // Each design gives one bit, so a boundary needs many more of them than a linear model does.
  const Index count = std::min(10 * (frame.centre.size() + 1), kMostPointsOfKind);
  const Matrix inside = frame.offsets(observations, good);
  const Matrix outside = frame.offsets(observations, bad);
  const Indices near_inside = shortest_columns(inside, count);
  const Indices near_outside = shortest_columns(outside, count);
  const Index good_count = 1 + std::ssize(near_inside);
  Matrix points = Matrix::Zero(inside.rows(), good_count + std::ssize(near_outside));
  points.middleCols(1, good_count - 1) = inside(kAll, near_inside);
  points.rightCols(std::ssize(near_outside)) = outside(kAll, near_outside);
  return {std::move(points), good_count};
}

/// A classifier of several quadratic boundaries. A good design lies inside all of them, and a bad
/// one outside at least one.
class Classifier {
 public:
  Classifier(const LabelledPoints& labelled, double curvature)
      : labelled_(&labelled),
        prior_{labelled.points.col(labelled.good_count).norm(), curvature},
        worst_predicted_(labelled.good_count) {
    add_boundary();
  }

  /// Adds a boundary that starts between the good designs and the bad design that was predicted
  /// worst.
  void add_boundary() {
    LatentQuadratic& boundary = boundaries_.emplace_back(labelled_->points, prior_);
    for (int sweep = 0; sweep < 2; ++sweep) {
      boundary.observe_sign(worst_predicted_, 1.0);
      for (Index i = 0; i < labelled_->good_count; ++i) boundary.observe_sign(i, -1.0);
    }
    const Index seed = worst_predicted_;
    for (int sweep = 0; sweep < kSweeps; ++sweep) update_sites(sweep < 2 ? seed : -1);
    cross_validate();
  }

  /// The leave-one-out log likelihood of the labels, less a penalty for each boundary after the
  /// first.
  [[nodiscard]] double evidence() const {
    return evidence_ - kEvidenceForBoundary * static_cast<double>(boundaries_.size() - 1);
  }
  [[nodiscard]] bool may_need_boundary() const {
    return least_probability_ < kUnexplainedProbability &&
           std::ssize(boundaries_) < std::min(kMostBoundaries, labelled_->points.rows() + 1);
  }
  [[nodiscard]] const std::vector<LatentQuadratic>& boundaries() const { return boundaries_; }

 private:
  [[nodiscard]] Vector probabilities_of_inside(Index point) const {
    Vector probabilities(std::ssize(boundaries_));
    for (Index k = 0; k < probabilities.size(); ++k)
      probabilities[k] = 1.0 - boundaries_[k].probability_of_positive(point);
    return probabilities;
  }

  /// One sweep of expectation propagation. The design `seed`, unless it is -1, is attributed to the
  /// newest boundary alone.
  void update_sites(Index seed) {
    for (Index i = labelled_->good_count; i < labelled_->size(); ++i) {
      const Vector inside = boundaries_.size() > 1 ? probabilities_of_inside(i) : Vector::Ones(1);
      for (Index k = 0; k < inside.size(); ++k) {
        Vector others = inside;
        others[k] = 1.0 - kStrayProbability;
        const double other_cause = i != seed               ? 1.0 - others.prod()
                                   : k + 1 < inside.size() ? 1.0
                                                           : 0.0;
        boundaries_[k].observe_sign(i, 1.0, other_cause);
      }
    }
    for (LatentQuadratic& boundary : boundaries_) {
      for (Index i = labelled_->good_count - 1; i >= 0; --i) boundary.observe_sign(i, -1.0);
    }
  }

  void cross_validate() {
    evidence_ = 0.0;
    least_probability_ = 1.0;
    for (Index i = 0; i < labelled_->size(); ++i) {
      const double of_good = (1.0 - kStrayProbability) * probabilities_of_inside(i).prod();
      const bool is_good = i < labelled_->good_count;
      evidence_ += std::log(std::max(is_good ? of_good : 1.0 - of_good, kStrayProbability));
      // The designs are sorted by distance. A farther one replaces a nearer one only if it is
      // predicted clearly worse.
      if (!is_good && 1.0 - of_good < 0.5 * least_probability_) {
        least_probability_ = 1.0 - of_good;
        worst_predicted_ = i;
      }
    }
  }

  const LabelledPoints* labelled_;
  LatentQuadratic::Prior prior_;
  std::vector<LatentQuadratic> boundaries_;
  double evidence_ = 0.0;
  double least_probability_ = 0.0;
  Index worst_predicted_;
};

Classifier best_classifier(const LabelledPoints& labelled, const Parameters& parameters) {
  std::optional<Classifier> best;
  for (const auto& [curvature, log_odds] : kCurvaturePriors) {
    if (!parameters.several_curvatures && curvature != 0.5) continue;
    Classifier classifier(labelled, curvature);
    while (parameters.several_boundaries && classifier.may_need_boundary()) {
      Classifier more = classifier;
      more.add_boundary();
      if (!(more.evidence() > classifier.evidence())) break;
      classifier = std::move(more);
    }
    if (!best || classifier.evidence() + log_odds > best->evidence()) best = std::move(classifier);
  }
  return std::move(best).value();
}

double recent_failure_count(const Observations& observations) {
  const Index latest = std::max(observations.failed().back(), observations.succeeded().back());
  double count = 0.0;
  for (const Index i : observations.failed()) count += std::pow(kFailureMemory, latest - i);
  return count;
}

/// The log likelihood of the labels if each design is bad at random, at the observed rate.
double evidence_of_random_labels(const LabelledPoints& labelled) {
  const auto good = static_cast<double>(labelled.good_count);
  const auto all = static_cast<double>(labelled.size());
  return good * std::log(good / all) + (all - good) * std::log(1.0 - good / all);
}

}  // namespace

std::vector<HiddenConstraint> find_hidden_constraints(const Observations& observations,
                                                      const LocalFrame& frame, Index centre) {
  std::vector<HiddenConstraint> hidden_constraints;
  const Parameters& parameters = parameters_of(observations.problem());
  if (!parameters.hidden_constraints) return {};
  for (Index output = 0; output < std::ssize(observations.output_kinds()); ++output) {
    Indices good = observations.succeeded();
    Indices bad;
    if (output == 0 && observations.failed().size() >= 2) {
      bad = observations.failed();
    } else if (observations.output_kinds()[output] == OutputKind::kFlag &&
               !violates(observations, centre, output)) {
      const auto is_bad = [&](Index i) { return violates(observations, i, output); };
      std::ranges::copy_if(good, std::back_inserter(bad), is_bad);
      std::erase_if(good, is_bad);
    }
    if (bad.empty()) continue;
    const LabelledPoints labelled = nearest_points(observations, frame, good, bad);
    if (labelled.size() == labelled.good_count) continue;
    const Classifier classifier = best_classifier(labelled, parameters);
    const bool is_significant =
        output > 0 ||
        classifier.evidence() > evidence_of_random_labels(labelled) + kEvidenceOverRandom;
    if (!is_significant && recent_failure_count(observations) < parameters.least_recent_failures)
      continue;
    for (const LatentQuadratic& boundary : classifier.boundaries()) {
      const Quadratic mean = boundary.mean();
      if (mean.constant < 0.0 && mean.slopes.norm() > 0.0)
        hidden_constraints.push_back({output, is_significant, boundary});
    }
  }
  return hidden_constraints;
}

}  // namespace sextant
