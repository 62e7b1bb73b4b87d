#include "core/src/searches/noise_test.h"

#include <algorithm>

#include "core/src/model/sampling_region.h"

namespace sextant::searches {

sqpdfo::NoiseBelief NoiseTest::belief(const sqpdfo::Iterate& iterate, bool has_jumps,
                                      const Parameters& parameters) const {
  // After a test without noise, the points must be a hundred times closer.
  const bool does_badly = iterate.region.poor_steps() > 0 ||
                          iterate.rounds_without_step > iterate.metric.units().size();
  return {has_jumps || has_found_noise() ||
              (does_badly && iterate.region.sampling_distance() < 0.01 * tested_spread_),
          parameters.noise_scatter * confirmed_};
}

Vector NoiseTest::unconfirmed(const sqpdfo::Analysis& analysis) const {
  const Surrogate& model = analysis.model;
  const Vector accepted =
      (analysis.parameters.noise_scatter * confirmed_).cwiseMax(2.0 * model.known_errors());
  return (model.noise().array() > accepted.array()).select(model.noise(), 0.0);
}

bool NoiseTest::is_due(const sqpdfo::Analysis& analysis, bool has_jumps) const {
  // It matters from a tenth of the predicted reduction.
  const bool matters = analysis.error_weights.cwiseProduct(unconfirmed(analysis)).norm() >
                       0.1 * std::max(0.0, analysis.predicted_reduction);
  // Jumps explain the misfit, until the points are ten times closer than at the last test.
  const bool is_explained = has_jumps && analysis.model.sample().spread() > 0.1 * tested_spread_;
  return analysis.parameters.noise_tests && !pending_ && matters && !is_explained;
}

void NoiseTest::add(const sqpdfo::Analysis& analysis, const sqpdfo::Iterate& iterate,
                    Batch& batch) {
  // It goes so near that the models' slopes, however wrong they are, explain far less than the
  // estimated noise.
  const Surrogate& model = analysis.model;
  const Vector estimated = unconfirmed(analysis);
  const double spread = model.sample().spread();
  // Without an estimate, it says nothing of any scale, and goes as near as still shows in doubles.
  tested_spread_ = estimated.isZero(0.0) ? std::numeric_limits<double>::max() : spread;
  double distance = estimated.isZero(0.0) ? 0.01 * spread : spread;
  for (Index j = 0; j < estimated.size(); ++j) {
    if (estimated[j] == 0.0) continue;
    const double steepest = model.slopes().col(j).norm() + spread * model.hessian_of(j).norm();
    distance = std::min(distance, estimated[j] / steepest);
  }
  // Below 1e-12, rounding would give the centre again.
  distance = std::max(analysis.parameters.noise_test_share * distance, 1e-12);
  // It goes no farther along the trust region's long axes than along its short ones, since the
  // models may have missed the slopes there.
  const Vector shares = iterate.metric.shape().minCoeff() * iterate.metric.shape().cwiseInverse();
  Random random(analysis.problem().settings.seed, analysis.observations.history().size());
  const LinearRows& rows = analysis.local.rows;
  const Vector offset =
      project(shares.cwiseProduct(offset_in_all_variables(rows, distance, random)), rows).x;
  if (const auto index = batch.add(analysis.frame.coordinates(offset), Purpose::kNoiseTest)) {
    pending_ = {*index, analysis.centre, model.slopes().transpose() * offset, estimated,
                model.known_errors()};
  }
}

bool NoiseTest::evaluate(const Observations& observations) {
  if (!pending_ || observations.is_pending(pending_->index)) return false;
  const PendingNoiseTest test = *std::exchange(pending_, std::nullopt);
  if (!observations.has_succeeded(test.index) || !observations.has_succeeded(test.origin)) {
    tested_spread_ = kInfinity;
    return false;
  }
  const Eigen::ArrayXd changes =
      observations.outputs(test.index) - observations.outputs(test.origin);
  const Eigen::ArrayXd estimated = test.estimated_noise;
  const Eigen::ArrayXd predicted = test.predicted_changes;
  const Eigen::ArrayXd known = test.known_errors;
  if (test.estimated_noise.isZero(0.0)) {
    // The slopes may be wrong by a few times their size, and an output's by 1e-7 if they are 0.
    const Eigen::ArrayXd surprise = (changes - predicted).abs();
    const Eigen::ArrayXd explained =
        3.0 * predicted.abs() + 1e-7 * observations.outputs(test.origin).array().abs();
    confirmed_ = confirmed_.cwiseMax((surprise > explained).select(surprise, 0.0).matrix());
    return false;
  }
  // Real noise stays below this share of its size once in sixty tests. An output that did not move
  // at all was rounded, or is printed with too few digits to tell.
  const auto is_confirmed =
      (changes - predicted).abs() > 0.03 * estimated ||
      (changes == 0.0 && (known > 0.01 * estimated || predicted.abs() > 4.0 * known));
  confirmed_ = confirmed_.cwiseMax(is_confirmed.select(estimated, 0.0).matrix());
  // It takes two such findings, since one may come from a tight curve.
  return (estimated > 0.0 && is_confirmed).count() == 0 &&
         tested_spread_ < parameters_of(observations.problem()).widest_jump && ++refutations_ >= 2;
}

bool NoiseTest::fits(Index output_count, Index history_length) const {
  return confirmed_.size() == output_count &&
         (!pending_ || (pending_->index >= 0 && pending_->index < history_length &&
                        pending_->predicted_changes.size() == output_count &&
                        pending_->estimated_noise.size() == output_count &&
                        pending_->known_errors.size() == output_count));
}

}  // namespace sextant::searches
