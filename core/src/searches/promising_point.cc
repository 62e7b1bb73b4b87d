#include "core/src/searches/promising_point.h"

#include <algorithm>
#include <cmath>

#include "core/src/model/kriging.h"
#include "core/src/model/posterior.h"
#include "core/src/model/spread_results.h"
#include "core/src/subproblem/composite_step.h"

namespace sextant::searches {
namespace {

/// These keep the cost near 0.02 s for each output.
constexpr Index kMostModelled = 150;
constexpr KrigingEffort kGlobalEffort = {.evaluations = 24, .most_points = 60};
/// The models are minimized from the best few of so many random designs.
constexpr Index kRandomDesigns = 100;
constexpr Index kModelStarts = 10;
/// The minimum is only the start of a search, so it need not be exact.
constexpr int kMostIterations = 12;
/// A model of the whole box cannot tell apart designs that are nearer than this share of it.
constexpr double kModelResolution = 0.08;
/// For a violation of one standard deviation of a constraint, in those of the objective: feasible
/// minima come first.
constexpr double kModelPenalty = 10.0;

/// The objective and the constraints, in their standard deviations, as functions of the offset from
/// a position. Derivatives are differences along the axes, which cost no more than exact ones
/// would.
class BoxFunctions final : public SmoothFunctions {
 public:
  BoxFunctions(const Observations& observations, const Box& box, const Matrix& probes) {
    const Indices& succeeded = observations.succeeded();
    Matrix positions(probes.rows(), std::ssize(succeeded));
    Matrix outputs(std::ssize(succeeded), 1 + observations.problem().constraint_count());
    for (Index k = 0; k < positions.cols(); ++k) {
      positions.col(k) = box.position(succeeded[k]);
      outputs.row(k) = observations.outputs(succeeded[k]);
    }
    const Indices chosen = spread_results(positions, probes, kMostModelled).chosen;
    deviations.resize(outputs.cols());
    for (Index j = 0; j < outputs.cols(); ++j) {
      const BoxData data{2.0 * positions(kAll, chosen).array() - 1.0, outputs(chosen, j)};
      models_.emplace_back(KrigingPrior::of(data, kGlobalEffort), data);
      const double deviation =
          std::sqrt((data.values.array() - data.values.mean()).square().mean());
      deviations[j] = deviation > 0.0 ? deviation : 1.0;
    }
  }

  [[nodiscard]] Vector values(const Vector& x) const override { return at(x).transpose(); }
  [[nodiscard]] Matrix gradients(const Vector& x) const override {
    return (beside(x, kDifference) - beside(x, -kDifference)) / (2.0 * kDifference);
  }
  [[nodiscard]] Matrix hessian(const Vector& x, const Vector& weights) const override {
    const Vector second = ((beside(x, kDifference) + beside(x, -kDifference)) * weights).array() -
                          2.0 * values(x).dot(weights);
    return (second / square(kDifference)).asDiagonal();
  }

  Vector origin;
  Vector deviations;

 private:
  static constexpr double kDifference = 1e-2;

  /// A row for each column.
  [[nodiscard]] Matrix at(const Matrix& offsets) const {
    const Matrix points = 2.0 * (offsets.colwise() + origin).array() - 1.0;
    Matrix all(points.cols(), deviations.size());
    for (Index j = 0; j < all.cols(); ++j) all.col(j) = models_[j].means(points) / deviations[j];
    return all;
  }
  [[nodiscard]] Matrix beside(const Vector& x, double step) const {
    return at((step * Matrix::Identity(x.size(), x.size())).colwise() + x);
  }

  std::vector<Kriging> models_;
};

std::optional<Point> best_new_minimum(const Observations& observations, const Box& box,
                                      Random& random) {
  const ReducedProblem& problem = observations.problem();
  Matrix starts(box.sides().size(), kRandomDesigns);
  for (auto start : starts.colwise()) start = box.position(box.random_point(random));
  BoxFunctions functions(observations, box, starts);
  const Vector scales = functions.deviations.tail(problem.constraint_count());
  LocalProblem local{functions, problem.lower.cwiseQuotient(scales),
                     problem.upper.cwiseQuotient(scales), Vector::Ones(scales.size())};
  local.most_iterations = kMostIterations;
  const auto merit_of = [&](const Vector& values) {
    return values[0] + kModelPenalty * local.violations_of(values).sum();
  };
  functions.origin = Vector::Zero(starts.rows());
  Vector merits(starts.cols());
  for (Index k = 0; k < merits.size(); ++k) merits[k] = merit_of(functions.values(starts.col(k)));
  const double worst_start = quantile(merits, static_cast<double>(kModelStarts) / kRandomDesigns);

  std::optional<Point> best;
  double least = kInfinity;
  for (Index k = 0; k < starts.cols(); ++k) {
    if (!(merits[k] < worst_start)) continue;
    functions.origin = starts.col(k);
    local.rows = box.rows_around(functions.origin);
    const Step step = composite_step(local, std::sqrt(starts.rows()));
    Point point = box.point_at(functions.origin + step.offset);
    if (!(merit_of(step.values) < least) || box.distance_to_history(point) < kModelResolution)
      continue;
    least = merit_of(step.values);
    best = std::move(point);
  }
  return best;
}

}  // namespace

std::optional<Point> promising_point(const SharedHistory& history, const Box& box, const Goal& goal,
                                     Random& random) {
  const auto posed = history.goals().problem_of(goal);
  const Observations observations(posed->problem, history.of(goal));
  if (std::ssize(observations.succeeded()) <= box.sides().size()) return std::nullopt;
  try {
    return best_new_minimum(observations, box, random);
  } catch (const NumericalBreakdown&) {
    return std::nullopt;
  }
}

}  // namespace sextant::searches
