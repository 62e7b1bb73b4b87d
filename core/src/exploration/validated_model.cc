#include "core/src/exploration/validated_model.h"

#include <algorithm>
#include <cmath>

namespace sextant {
namespace {

/// With more results, the cube of their number takes too long, and their covariances too much
/// memory.
constexpr Index kMostResults = 1500;
/// So many evaluations of the likelihood find its peak, and so few still improve on the guess.
constexpr double kAmpleEvaluations = 160;
constexpr double kFewestEvaluations = 16.0;
constexpr Index kFolds = 10;
/// With so many groups, to leave out every fifth one once is test enough.
constexpr Index kGroupsForOneFold = 400;

KrigingEffort effort_for(const BoxData& data, double work) {
  const Index dimension = data.points.rows();
  // Ten results for each variable matter more than the last evaluations.
  const Index count = std::min(
      data.values.size(),
      std::max(most_results_for(dimension, work / kAmpleEvaluations),
               std::min(10 * dimension, most_results_for(dimension, work / kFewestEvaluations))));
  const double evaluations = work / BoxKernel::work_of_evaluation(dimension, count);
  return {static_cast<int>(std::clamp(evaluations, 1.0, kAmpleEvaluations)), count};
}

struct Fold {
  BoxData training;
  BoxData test;
};

Fold fold_of(const BoxData& data, const Indices& heads, Index fold, Index folds) {
  Indices training;
  Indices test;
  Index last_head = -1;
  for (Index k = 0; k < std::ssize(heads); ++k) {
    if (heads[k] % folds != fold) {
      training.push_back(k);
    } else if (heads[k] > last_head) {
      test.push_back(k);
    }
    last_head = std::max(last_head, heads[k]);
  }
  return {data.subset(training), data.subset(test)};
}

void append(Vector& all, const Vector& more) {
  all.conservativeResize(all.size() + more.size());
  all.tail(more.size()) = more;
}

Vector stated_errors(const ValidatedModel& model, const Kriging::Prediction& prediction) {
  Eigen::ArrayXd floors = Eigen::ArrayXd::Constant(prediction.means.size(), model.error_floor);
  if (model.kriging.is_logarithmic()) floors *= prediction.means.array();
  return model.error_scale * (prediction.deviations.array().square() + floors.square()).sqrt();
}

/// Errors have heavier tails than the normal law. So the scale also puts 95% of them within two
/// stated errors.
double scale_of(const Vector& ratios) {
  const auto count = static_cast<double>(ratios.size());
  return std::max(ratios.norm() / std::sqrt(count), quantile(ratios.cwiseAbs(), 0.95) / 2.0);
}

}  // namespace

Index most_results_for(Index dimension, double work) {
  // Even the least work allows a plane and its test.
  const Index least = std::min(kMostResults, dimension + 20);
  Index count = kMostResults;
  while (count > least && BoxKernel::work_of_evaluation(dimension, count) > work) --count;
  return count;
}

/// Each fold learns its prior anew. One that had seen the results that are left out would fit them
/// too well, and would even find a pattern in pure noise.
ValidatedModel ValidatedModel::of(const BoxData& data, const Indices& heads, const Matrix& probes,
                                  double work) {
  const Index groups = 1 + std::ranges::max(heads);
  const bool has_one_fold = groups >= kGroupsForOneFold;
  const Index folds = has_one_fold ? 5 : std::min(kFolds, groups);
  // Each fold gets half the evaluations, since it need not choose the logarithms.
  const KrigingEffort effort = effort_for(data, has_one_fold ? work : work / (1.0 + kFolds / 2.0));
  const KrigingPrior whole =
      KrigingPrior::of(has_one_fold ? fold_of(data, heads, 0, folds).training : data, effort);
  // A plane takes n + 1 results, and more must be left to test it on.
  if (data.values.size() < data.points.rows() + 3 || groups < 5) return {Kriging(whole, data)};

  KrigingPrior best = whole;
  Vector simulated;
  Vector predicted;
  Vector deviations;
  for (Index k = 0; k < (has_one_fold ? 1 : folds); ++k) {
    const auto [training, test] = fold_of(data, heads, k, folds);
    if (test.values.size() == 0) continue;
    KrigingPrior own =
        has_one_fold ? whole : whole.anew(training, {effort.evaluations / 2, effort.most_points});
    const Kriging::Prediction prediction = Kriging(own, training).predict(test.points);
    append(simulated, test.values);
    append(predicted, prediction.means);
    append(deviations, prediction.deviations);
    if (has_one_fold) continue;
    // The likelihood has several peaks, and a fold may have found a higher one.
    own.tune(data, {effort.evaluations / 16, effort.most_points});
    if (own.misfit < best.misfit) best = std::move(own);
  }
  ValidatedModel model{Kriging(best, data), simulated, predicted};
  // A model that happens to fit its results exactly believes in no error at all. With this floor,
  // about 96% of true values lie within two errors.
  const Vector misses = simulated - predicted;
  const Vector relative = model.kriging.is_logarithmic()
                              ? Vector(simulated.cwiseQuotient(predicted).array().log())
                              : misses;
  model.error_floor = 0.4 * std::sqrt(relative.cwiseAbs2().mean());
  model.error_scale = scale_of(
      misses.cwiseQuotient(stated_errors(model, {predicted, deviations}).cwiseMax(1e-300)));
  model.error_variance =
      std::max(misses.cwiseAbs2().mean(), model.predict(probes).deviations.cwiseAbs2().mean());
  return model;
}

Kriging::Prediction ValidatedModel::predict(const Matrix& points) const {
  Kriging::Prediction prediction = kriging.predict(points);
  prediction.deviations = stated_errors(*this, prediction) * (is_tested() ? 1.0 : std::nan(""));
  return prediction;
}

}  // namespace sextant
