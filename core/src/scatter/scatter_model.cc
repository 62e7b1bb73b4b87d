#include "core/src/scatter/scatter_model.h"

#include <algorithm>
#include <set>

#include "core/src/model/parameters.h"
#include "core/src/model/posterior.h"
#include "core/src/scatter/classification.h"

namespace sextant::scatter {
namespace {

/// In radii: a little beyond the farthest copies of a study.
constexpr double kNearRadii = 1.6;
/// In standard deviations. Results that are closer together say the same, as a search's last steps
/// do.
constexpr double kLeastSpacing = 0.02;
/// A coordinate is in the trend if this share of it varies apart from the others.
constexpr double kLeastOwnVariation = 1e-3;

/// The cube of their number decides the time. These are all that a study simulates, up to 40
/// inputs.
Index most_results(const Neighbourhood& around) {
  return std::max(std::clamp<Index>(20 * (around.scattered() + 1), 200, 800),
                  2 * around.dimension() + 20);
}

/// Each next one is the farthest from those before. Monte Carlo's copies crowd where nothing fails,
/// so this keeps their tails and a study's own copies.
Indices spread_among(const Indices& columns, const Matrix& offsets, Index most) {
  const Matrix own = offsets(kAll, columns);
  Vector gaps = Vector::Constant(own.cols(), kInfinity);
  Indices chosen;
  for (Index next = 0; next < own.cols() && std::ssize(chosen) < most;) {
    chosen.push_back(columns[next]);
    gaps = gaps.cwiseMin((own.colwise() - own.col(next)).colwise().norm().transpose());
    if (gaps.maxCoeff(&next) < kLeastSpacing) break;
  }
  return chosen;
}

/// The coordinates that vary apart from each other. None unless all that scatter are among them.
std::optional<Indices> trend_for(const Matrix& offsets, Index scattered) {
  if (offsets.cols() <= scattered) return std::nullopt;
  Matrix columns = (offsets.colwise() - offsets.rowwise().mean()).transpose();
  for (auto each : columns.colwise()) {
    if (each.norm() < kLeastOwnVariation) each.setZero();
  }
  // The others are taken first, so that no effect of theirs is put down to the scatter.
  columns.rightCols(columns.cols() - scattered) *= 1e6;
  Indices trend = independent_columns(std::move(columns), kLeastOwnVariation);
  if (std::ranges::count_if(trend, [&](Index k) { return k < scattered; }) < scattered)
    return std::nullopt;
  return trend;
}

Regression regression_for(const LimitStates& states, const ProcessData& data) {
  return {data, parameters_of(states.settings()).errors_in_interval,
          states.settings().noise || states.formulas().has_stated_errors()};
}

/// A value that is clipped where it holds is an ordinary one where it fails. None unless a model of
/// those results alone also says that the others hold.
std::optional<Fit> fit_clipped(const LimitStates& states,
                               const std::shared_ptr<const Neighbourhood>& around,
                               const Matrix& offsets, const Vector& values, double threshold) {
  // Fewer could not test a model, and those of a flag are all alike.
  constexpr Index kLeastSpare = 4;
  Indices failing = first_indices(values.size());
  std::erase_if(failing, [&](Index k) { return values[k] <= threshold; });
  const Vector own = values(failing);
  const std::optional<Indices> trend = trend_for(offsets(kAll, failing), around->scattered());
  if (!trend || std::ssize(std::set(own.begin(), own.end())) < 1 + std::ssize(*trend) + kLeastSpare)
    return std::nullopt;
  const std::vector<Fit> fits =
      regression_for(states, {around, offsets(kAll, failing), false, *trend})
          .fit(own, Vector::Constant(1, threshold));
  const auto [means, errors] = predict(fits, offsets);
  // Its edge must be sharper than a flag's, of which only the side is known.
  const Eigen::ArrayXd beyond = (means + 0.5 * errors).array() - fits[0].threshold;
  const auto doubted = (values.array() <= threshold && beyond > 0.0).count();
  const bool is_refuted =
      (values.array() <= threshold && (means - errors).array() > fits[0].threshold).any();
  return is_refuted || 10 * doubted > values.size() - own.size() ? std::nullopt
                                                                 : std::optional(fits[0]);
}

}  // namespace

NearResults::NearResults(const LimitStates& states, const Neighbourhood& around, Index count) {
  std::vector<std::pair<double, Index>> by_distance;
  for (Index i = 0; i < count; ++i) {
    const Evaluation& each = states.history()[i];
    if (each.outcome != Outcome::kPending && around.is_comparable(each.point))
      by_distance.emplace_back(around.offset_of(each.point).norm(), i);
  }
  std::ranges::sort(by_distance);
  const double reach =
      kNearRadii * std::hypot(around.radius(), std::sqrt(around.dimension() - around.scattered()));
  offsets.resize(around.dimension(), std::ssize(by_distance));
  for (const auto& [distance, i] : by_distance) {
    offsets.col(std::ssize(all)) = around.offset_of(states.history()[i].point);
    all.push_back(i);
    if (distance <= reach) ++near;
  }
}

std::optional<ScatterModel> ScatterModel::of(const LimitStates& states, const Neighbourhood& around,
                                             const NearResults& results) {
  const auto evaluation = [&](Index k) -> const Evaluation& {
    return states.history()[results.all[k]];
  };
  const auto has_failed = [&](Index k) { return evaluation(k).outcome == Outcome::kFailed; };
  Indices failed = first_indices(results.near);
  std::erase_if(failed, std::not_fn(has_failed));

  ScatterModel model;
  Indices chosen;
  std::vector<Vector> rows;
  std::optional<Indices> trend;
  // Where far results must help, there are to be enough to choose the logarithms by.
  for (Index count = results.near; !trend;
       count = std::max(count + 1 + count / 4, 3 * (around.dimension() + 1))) {
    Indices successes = first_indices(std::min(count, std::ssize(results.all)));
    std::erase_if(successes, has_failed);
    chosen.clear();
    rows.clear();
    for (const Index k : spread_among(successes, results.offsets, most_results(around))) {
      std::optional<Vector> row = states.values_of(evaluation(k));
      if (!row) continue;
      chosen.push_back(k);
      rows.push_back(std::move(*row));
    }
    trend = trend_for(results.offsets(kAll, chosen), around.scattered());
    if (!trend && count >= std::ssize(results.all)) return std::nullopt;
    model.spare_results_ =
        count > results.near ? -1 : std::ssize(chosen) - 1 - std::ssize(trend.value_or(Indices()));
  }

  Matrix values(rows.size(), states.size());
  for (Index k = 0; k < values.rows(); ++k) {
    values.row(k) = rows[k];
    model.results_.push_back(results.all[chosen[k]]);
  }
  model.failures_ = std::ssize(failed);
  model.around_ = std::make_shared<const Neighbourhood>(around);
  const Matrix offsets = results.offsets(kAll, chosen);
  model.regression_ = std::make_shared<const Regression>(
      regression_for(states, {model.around_, offsets, false, *trend}));
  // Failures are thinned as much as the successes are, or they would seem more frequent.
  const Index kept = std::max<Index>(1, model.failures_ * most_results(around) /
                                            std::max<Index>(results.near - model.failures_, 1));
  try {
    model.fit_all(states, offsets, values,
                  results.offsets(kAll, spread_among(failed, results.offsets,
                                                     std::min(kept, most_results(around)))));
  } catch (const NumericalBreakdown&) {
    return std::nullopt;
  }
  return model;
}

void ScatterModel::fit_all(const LimitStates& states, const Matrix& offsets, const Matrix& values,
                           const Matrix& failed) {
  const double errors_of_flag = parameters_of(states.settings()).errors_of_flag;
  Vector thresholds = Vector::Constant(states.size(), std::nan(""));
  for (const Branch& each : states.branches())
    thresholds.segment(each.first, each.length).setConstant(each.sign * each.limit);
  fits_ = regression_->fit(values, thresholds);
  for (const Branch& each : states.branches()) {
    if (!each.is_flag) continue;
    const Vector signs =
        2.0 * (values.col(each.first).array() > thresholds[each.first]).cast<double>() - 1.0;
    std::optional<Fit> clipped =
        fit_clipped(states, around_, offsets, values.col(each.first), thresholds[each.first]);
    fits_[each.first] =
        clipped ? std::move(*clipped)
                : classify(around_, offsets, signs, errors_of_flag, /*may_be_random=*/false);
  }
  if (!has_failures()) return;
  Vector signs = Vector::Ones(offsets.cols() + failed.cols());
  signs.head(offsets.cols()) *= -1.0;
  fits_.push_back(classify(around_, side_by_side(offsets, failed), signs, errors_of_flag,
                           /*may_be_random=*/true));
}

}  // namespace sextant::scatter
