#include "core/src/model/local_model.h"

#include <algorithm>
#include <cmath>

#include "core/src/model/clipped_values.h"
#include "core/src/model/screening.h"
#include "core/src/numerics/digits.h"
#include "core/src/problem/output_kinds.h"

namespace sextant {
namespace {

/// The budget for fitting, as points squared times variables, summed over the kernels. It takes
/// about 0.1 s.
constexpr double kFittingWork = 8e6;
/// A fit with less work than this takes no noticeable time, and gets more iterations.
constexpr double kSlightWork = 3e4;
/// The budget for a sample that is wider than usual, as points cubed, summed over the kernels.
constexpr double kFactorizingWork = 2e7;
/// A change that is this many times the usual one is an outlier, which no polynomial explains.
constexpr double kOutlierFactor = 1e3;

double fitting_work(Index dimension, Index size) {
  return square(static_cast<double>(size)) * static_cast<double>(dimension);
}

/// Enough points for a whole quadratic, as far as so many kernels can factorize them.
Index widest_sample(Index dimension, Index kernels) {
  const auto affordable =
      static_cast<Index>(std::cbrt(kFactorizingWork / static_cast<double>(kernels)));
  return std::max(sample_size(dimension),
                  std::min<Index>(affordable, (dimension + 1) * (dimension + 6) / 2));
}

class SurrogateBuilder {
 public:
  SurrogateBuilder(const Observations& observations, Index centre, const LocalFrame& frame,
                   Sample sample, const std::vector<Matrix>& prior_hessians)
      : sample_(std::move(sample)),
        near_(sample_.nearest(sample_size(sample_.dimension()))),
        screenings_(screen_outputs(observations, frame)),
        resolution_(kEpsilon * ((1.0 + frame.centre.array().abs()) / frame.units.array()).mean()) {
    gather_values(observations, centre);
    const Matrix& points = sample_.points();
    for (Index j = 0; j < std::ssize(prior_hessians); ++j) {
      const Matrix& hessian = hessians_.emplace_back(frame.units.asDiagonal() * prior_hessians[j] *
                                                     frame.units.asDiagonal());
      changes_.values.col(j) -=
          0.5 * product(hessian, points).cwiseProduct(points).colwise().sum().transpose();
    }
  }

  Surrogate build(bool look_for_noise) && {
    look_for_noise_ = look_for_noise;
    Indices linear;
    Indices curved;
    for (Index j = 0; j < observed_.size(); ++j)
      (prepare_and_test_linearity(j) ? linear : curved).push_back(j);
    work_each_ = kFittingWork / static_cast<double>(std::max<std::size_t>(curved.size(), 1));
    add_dense_parts(add_sparse_parts(curved));
    Matrix slopes = linear_slopes(linear);
    return {std::move(near_),  std::move(constants_), std::move(slopes),
            std::move(parts_), std::move(hessians_),  known_};
  }

 private:
  void gather_values(const Observations& observations, Index centre) {
    observed_ = observations.outputs(centre);
    Matrix values(sample_.size(), observed_.size());
    Matrix errors(sample_.size(), observed_.size());
    for (Index row = 0; row < sample_.size(); ++row) {
      const Index i = row == 0 ? centre : observations.succeeded()[sample_.chosen()[row - 1]];
      values.row(row) = observations.outputs(i);
      errors.row(row) =
          observations.problem().stated_errors_of(observations.history()[i].responses);
    }
    for (Index j = 0; j < values.cols(); ++j)
      errors.col(j) = errors.col(j).cwiseMax(printing_errors(values.col(j)));
    known_ = {errors.row(0).transpose(), Vector(observed_.size())};
    changes_ = {values.rowwise() - observed_.transpose(), std::move(errors)};
    constants_ = Vector::Zero(observed_.size());
    const std::vector<OutputKind>& kinds = observations.output_kinds();
    for (Index j = 1; j < observed_.size(); ++j) {
      if (is_clipped(kinds[j])) impute_beyond_limit(j, kinds[j]);
      if (kinds[j] != OutputKind::kFlag) continue;
      changes_.values.col(j).setZero();
      known_.noise[j] = 0.0;
    }
  }

  void impute_beyond_limit(Index j, OutputKind kind) {
    const double sign = kind == OutputKind::kClippedBelow ? 1.0 : -1.0;
    Vector excesses = sign * changes_.values.col(j);
    excesses.array() -= excesses.minCoeff();
    if ((excesses.array() == 0.0).count() < 2 || excesses.isZero(0.0)) return;
    const ImputedValues imputed = impute_clipped(sample_.points(), excesses);
    constants_[j] = sign * (imputed.values[0] - excesses[0]);
    changes_.values.col(j) = sign * (imputed.values.array() - imputed.values[0]);
    changes_.errors.col(j) += imputed.errors;
    screenings_[j] = {kInfinity, first_indices(sample_.dimension())};
  }

  /// For each point, the largest change of the output that is not an outlier.
  [[nodiscard]] Vector outlier_limits(Index j) const {
    const Eigen::ArrayXd distances = sample_.points().colwise().norm().transpose() / near_.spread();
    const Eigen::ArrayXd reach = (distances + distances.square()).max(kEpsilon);
    const Vector rates = (changes_.values.col(j).array().abs() / reach).head(near_.size());
    // The sample alone would mislead where most of its points lie on the output's limit.
    const double usual =
        std::max(quantile(rates, 0.6), screenings_[j].median_slope * near_.spread());
    return kOutlierFactor * usual * reach;
  }

  /// Returns whether the output is linear up to rounding. If it is not, this adds the rounding to
  /// its errors. It also clamps each outlier and gives it an error of its own size, or it would
  /// distort the whole model.
  bool prepare_and_test_linearity(Index j) {
    const Vector limits = outlier_limits(j);
    const Vector cut =
        changes_.values.col(j).cwiseMin(kOutlierFactor * limits).cwiseMax(-kOutlierFactor * limits);
    const double slope = (sample_.slope_map() * cut.head(sample_.basis_size())).norm();
    // Simulators add up many terms, so their rounding is a few times that of one.
    const Vector rounding =
        2.0 * (kEpsilon * (observed_[j] + cut.array()).abs() + resolution_ * slope);
    known_.rounding[j] = rounding[0];
    if (changes_.values.col(j).isZero(0.0)) return true;
    if (known_.noise[j] == 0.0 && near_.contrast_count() > 0) {
      // Twenty standard deviations, as the rounding is only roughly known.
      const Vector allowed =
          400.0 * near_.contrast_variances(rounding.head(near_.size()).cwiseAbs2());
      const Vector contrasts = near_.contrasts(changes_.values.col(j).head(near_.size()));
      if ((contrasts.array().square() <= allowed.array()).all()) return true;
    }
    changes_.values.col(j) = cut;
    changes_.errors.col(j) += rounding + (cut.cwiseAbs() - limits).cwiseMax(0.0);
    return false;
  }

  /// By least squares, in which far points count for less as their values are larger.
  [[nodiscard]] Matrix linear_slopes(const Indices& outputs) const {
    Matrix slopes = Matrix::Zero(near_.dimension(), observed_.size());
    if (outputs.empty()) return slopes;
    TaylorKernel none = TaylorKernel::typical(near_.dimension(), near_.spread());
    none.amplify(0.0);
    const Posterior posterior(near_, none,
                              near_.points().colwise().squaredNorm().transpose().array() + 1.0);
    const Matrix values = changes_.values(first_indices(near_.size()), outputs);
    slopes(Eigen::all, outputs) =
        product(near_.slope_map(), posterior.linear_part(values, posterior.weights(values)));
    return slopes;
  }

  [[nodiscard]] FitOptions options_for(double work) const {
    // Against five iterations, two cost 8% more simulations and ten save 2%.
    const int iterations = work > kFittingWork ? 2 : work > kSlightWork ? 5 : 10;
    return {iterations, look_for_noise_};
  }

  /// An output that some variables did not move is modelled without them, unless a model in all
  /// variables predicts it clearly better. Gives the outputs that are left.
  Indices add_sparse_parts(const Indices& outputs) {
    Indices left;
    std::optional<Matrix> dense_errors;
    for (Index position = 0; position < std::ssize(outputs); ++position) {
      const Index j = outputs[position];
      const Indices& variables = screenings_[j].variables;
      const Index count = std::ssize(variables);
      const double work = fitting_work(count, std::min(sample_.size(), sample_size(count)));
      // An output with few digits may have stayed as it was only because the change was small.
      const bool is_resolved = known_.noise[j] <= 1e-4 * screenings_[j].median_slope;
      const bool is_sparse = count > 0 && count < near_.dimension() && is_resolved &&
                             work <= work_each_ && hessians_.empty();
      std::optional<Sample> own =
          is_sparse ? Sample::choose(sample_.points()(variables, Eigen::all), sample_size(count))
                    : std::nullopt;
      if (!own) {
        left.push_back(j);
        continue;
      }
      Indices rows = own->chosen();
      rows.insert(rows.begin(), 0);
      OutputModel model(std::move(*own), changes_.of(rows, {j}), options_for(work));
      if (!dense_errors)
        dense_errors = OutputModel(near_, changes_.of(first_indices(near_.size()), outputs), {})
                           .leave_one_out_errors();
      if (predicts_worse(model.leave_one_out_errors(), rows, dense_errors->col(position),
                         known_.noise[j] + known_.rounding[j])) {
        left.push_back(j);
      } else {
        parts_.push_back({{j}, variables, std::move(model)});
      }
    }
    return left;
  }

  [[nodiscard]] static bool predicts_worse(const Vector& errors, const Indices& rows,
                                           const Vector& rival_errors, double error) {
    double log_ratios = 0.0;
    int count = 0;
    for (Index i = 0; i < errors.size(); ++i) {
      if (rows[i] >= rival_errors.size()) continue;
      const double log_ratio =
          std::log((errors[i] + 10.0 * error) / (rival_errors[rows[i]] + 10.0 * error));
      if (!std::isfinite(log_ratio)) continue;
      log_ratios += log_ratio;
      ++count;
    }
    // Single errors scatter widely, so the simpler model is kept unless it is clearly worse.
    return log_ratios > 0.5 * count + 2.0;
  }

  /// Each output gets its own kernel if there is time. Else the first, which is the objective if
  /// that is curved, gets one, and the rest share another.
  void add_dense_parts(const Indices& outputs) {
    if (outputs.empty()) return;
    const Index dimension = near_.dimension();
    const double work = fitting_work(dimension, near_.size());
    std::vector<Indices> groups;
    for (const Index j : outputs) {
      if (groups.size() < 2 || work * static_cast<double>(outputs.size()) <= kFittingWork)
        groups.emplace_back();
      groups.back().push_back(j);
    }
    for (Indices& group : groups) {
      Sample own =
          sample_.nearest(widest_sample(dimension, group[0] == 0 ? 1 : std::ssize(groups)));
      const OutputChanges changes = changes_.of(first_indices(own.size()), group);
      const FitOptions options = options_for(fitting_work(dimension, own.size()));
      parts_.push_back({std::move(group), first_indices(dimension),
                        OutputModel(std::move(own), changes, options)});
    }
  }

  Sample sample_;
  Sample near_;
  std::vector<Screening> screenings_;
  /// The least offset that doubles resolve at the centre.
  double resolution_;
  Vector observed_;
  /// The models' values at the centre less the observed ones. Only a clipped output has such a
  /// difference.
  Vector constants_;
  OutputChanges changes_;
  Surrogate::KnownErrors known_;
  std::vector<Matrix> hessians_;
  bool look_for_noise_ = false;
  double work_each_ = 0.0;
  std::vector<SurrogatePart> parts_;
};

}  // namespace

std::optional<Surrogate> fit_surrogate(const Observations& observations, Index centre,
                                       const LocalFrame& frame, bool look_for_noise,
                                       const std::vector<Matrix>& prior_hessians) {
  std::optional<Sample> sample = Sample::choose(
      frame.offsets(observations, observations.succeeded()), widest_sample(frame.centre.size(), 1));
  if (!sample) return std::nullopt;
  return SurrogateBuilder(observations, centre, frame, std::move(*sample), prior_hessians)
      .build(look_for_noise);
}

}  // namespace sextant
