#include "core/src/model/edges.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "core/src/model/sample.h"

namespace sextant {
namespace {

/// What is left of the weight of a failure after each further evaluation.
constexpr double kFailureMemory = 0.88;
/// Two failures in a row reach it, and so does a quarter of all evaluations.
constexpr double kLeastPressure = 1.85;
/// Else faces must predict the failures so much better than chance does, as a logarithm.
constexpr double kEvidenceOverChance = 5.0;
/// And a further face so much better than the others without it.
constexpr double kEvidenceForFace = 2.0;
/// The chance that a point on the good side of all faces is bad all the same.
constexpr double kChanceOfStray = 1e-3;
/// The curvatures that are tried, in units, each with the logarithm of its prior odds.
struct Bend {
  double curvature;
  double log_odds;
};
/// A plane, a usual bend, and a tight one.
constexpr std::array kBends = {Bend{0.03, 0.0}, Bend{0.5, 1.0}, Bend{5.0, -1.0}};
/// A bad point that the faces give less chance than this may lie beyond another.
constexpr double kUnexplainedChance = 0.5;
/// These three bound the work of a round. Expectation propagation settles within a few sweeps.
constexpr Index kMostFaces = 4;
constexpr int kSweeps = 4;
constexpr Index kMostPointsOfKind = 150;

/// The centre, the nearest good points, and then the nearest bad ones.
struct LabelledPoints {
  Matrix points;
  Index good_count = 0;

  [[nodiscard]] Index size() const { return points.cols(); }
};

LabelledPoints nearest_points(const Observations& seen, const Frame& frame, const Indices& good,
                              const Indices& bad) {
  // Each point tells one bit, so a face needs many more than a linear model does.
  const Index count = std::min(10 * (frame.centre.size() + 1), kMostPointsOfKind);
  const Matrix inside = frame.offsets(seen, good);
  const Matrix outside = frame.offsets(seen, bad);
  const Indices near_inside = shortest_columns(inside, count);
  const Indices near_outside = shortest_columns(outside, count);
  const Index good_count = 1 + std::ssize(near_inside);
  Matrix points = Matrix::Zero(inside.rows(), good_count + std::ssize(near_outside));
  points.middleCols(1, good_count - 1) = inside(Eigen::all, near_inside);
  points.rightCols(std::ssize(near_outside)) = outside(Eigen::all, near_outside);
  return {std::move(points), good_count};
}

/// Good points lie inside all faces, and each bad one beyond at least one.
class Faces {
 public:
  Faces(const LabelledPoints& labelled, double curvature)
      : labelled_(&labelled),
        prior_{labelled.points.col(labelled.good_count).norm(), curvature},
        worst_predicted_(labelled.good_count) {
    add_face();
  }

  /// One that starts out between the good points and the bad one that was predicted worst.
  void add_face() {
    LatentQuadratic& face = faces_.emplace_back(labelled_->points, prior_);
    for (int sweep = 0; sweep < 2; ++sweep) {
      face.observe_sign(worst_predicted_, 1.0);
      for (Index i = 0; i < labelled_->good_count; ++i) face.observe_sign(i, -1.0);
    }
    const Index seed = worst_predicted_;
    for (int sweep = 0; sweep < kSweeps; ++sweep) renew_sites(sweep < 2 ? seed : -1);
    judge();
  }

  /// The logarithm of the chance of each point's label, given all others, summed.
  [[nodiscard]] double evidence() const {
    return evidence_ - kEvidenceForFace * static_cast<double>(faces_.size() - 1);
  }
  [[nodiscard]] bool may_need_face() const {
    return least_chance_ < kUnexplainedChance &&
           std::ssize(faces_) < std::min(kMostFaces, labelled_->points.rows() + 1);
  }
  [[nodiscard]] const std::vector<LatentQuadratic>& faces() const { return faces_; }

 private:
  [[nodiscard]] Vector chances_of_inside(Index point) const {
    Vector chances(std::ssize(faces_));
    for (Index k = 0; k < chances.size(); ++k)
      chances[k] = 1.0 - faces_[k].chance_of_positive(point);
    return chances;
  }

  /// The newest face alone answers for the `seed`.
  void renew_sites(Index seed) {
    for (Index i = labelled_->good_count; i < labelled_->size(); ++i) {
      const Vector inside = faces_.size() > 1 ? chances_of_inside(i) : Vector::Ones(1);
      for (Index k = 0; k < inside.size(); ++k) {
        Vector others = inside;
        others[k] = 1.0 - kChanceOfStray;
        const double excuse = i != seed ? 1.0 - others.prod() : k + 1 < inside.size() ? 1.0 : 0.0;
        faces_[k].observe_sign(i, 1.0, excuse);
      }
    }
    for (LatentQuadratic& face : faces_) {
      for (Index i = labelled_->good_count - 1; i >= 0; --i) face.observe_sign(i, -1.0);
    }
  }

  void judge() {
    evidence_ = 0.0;
    least_chance_ = 1.0;
    for (Index i = 0; i < labelled_->size(); ++i) {
      const double of_good = (1.0 - kChanceOfStray) * chances_of_inside(i).prod();
      const bool is_good = i < labelled_->good_count;
      evidence_ += std::log(std::max(is_good ? of_good : 1.0 - of_good, kChanceOfStray));
      // Of those that are all but ruled out, the nearest matters most.
      if (!is_good && 1.0 - of_good < 0.5 * least_chance_) {
        least_chance_ = 1.0 - of_good;
        worst_predicted_ = i;
      }
    }
  }

  const LabelledPoints* labelled_;
  LatentQuadratic::Prior prior_;
  std::vector<LatentQuadratic> faces_;
  double evidence_ = 0.0;
  double least_chance_ = 0.0;
  Index worst_predicted_;
};

Faces likeliest_faces(const LabelledPoints& labelled) {
  std::optional<Faces> best;
  for (const auto& [curvature, log_odds] : kBends) {
    Faces faces(labelled, curvature);
    while (faces.may_need_face()) {
      Faces more = faces;
      more.add_face();
      if (!(more.evidence() > faces.evidence())) break;
      faces = std::move(more);
    }
    if (!best || faces.evidence() + log_odds > best->evidence()) best = std::move(faces);
  }
  return std::move(best).value();
}

double failure_pressure(const Observations& seen) {
  const Index latest = std::max(seen.failed().back(), seen.succeeded().back());
  double pressure = 0.0;
  for (const Index i : seen.failed()) pressure += std::pow(kFailureMemory, latest - i);
  return pressure;
}

/// The evidence for bad points that fall anywhere at their observed rate.
double evidence_of_chance(const LabelledPoints& labelled) {
  const auto good = static_cast<double>(labelled.good_count);
  const auto all = static_cast<double>(labelled.size());
  return good * std::log(good / all) + (all - good) * std::log(1.0 - good / all);
}

}  // namespace

std::vector<Edge> find_edges(const Observations& seen, const Frame& frame, Index centre) {
  std::vector<Edge> edges;
  for (Index output = 0; output < std::ssize(seen.output_kinds()); ++output) {
    Indices good = seen.succeeded();
    Indices bad;
    if (output == 0 && seen.failed().size() >= 2) {
      bad = seen.failed();
    } else if (seen.output_kinds()[output] == OutputKind::kFlag &&
               !violates(seen, centre, output)) {
      const auto is_bad = [&](Index i) { return violates(seen, i, output); };
      std::ranges::copy_if(good, std::back_inserter(bad), is_bad);
      std::erase_if(good, is_bad);
    }
    if (bad.empty()) continue;
    const LabelledPoints labelled = nearest_points(seen, frame, good, bad);
    if (labelled.size() == labelled.good_count) continue;
    const Faces faces = likeliest_faces(labelled);
    const bool is_sure =
        output > 0 || faces.evidence() > evidence_of_chance(labelled) + kEvidenceOverChance;
    if (!is_sure && failure_pressure(seen) < kLeastPressure) continue;
    for (const LatentQuadratic& face : faces.faces()) {
      const Quadratic mean = face.mean();
      if (mean.constant < 0.0 && mean.slopes.norm() > 0.0) edges.push_back({output, is_sure, face});
    }
  }
  return edges;
}

}  // namespace sextant
