#include "core/src/model/local_model.h"

#include <algorithm>
#include <cmath>

#include "core/src/model/clipped_values.h"
#include "core/src/model/first_look.h"
#include "core/src/numerics/digits.h"
#include "core/src/problem/output_kinds.h"

namespace sextant {
namespace {

/// Points squared times variables, summed over the kernels: fitting takes about 0.1 s then.
constexpr double kFittingWork = 8e6;
/// The same for a fit that takes no time to speak of.
constexpr double kSlightWork = 3e4;
/// Points cubed, summed over the kernels, where a sample is wider than usual.
constexpr double kFactorizingWork = 2e7;
/// No polynomial explains a change so many times larger than the usual one.
constexpr double kWildFactor = 1e3;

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
  SurrogateBuilder(const Observations& seen, Index centre, const Frame& frame, Sample sample,
                   const std::vector<Matrix>& expected_hessians)
      : sample_(std::move(sample)),
        near_(sample_.nearest(sample_size(sample_.dimension()))),
        looks_(first_looks(seen, frame)),
        resolution_(kEpsilon * ((1.0 + frame.centre.array().abs()) / frame.units.array()).mean()) {
    gather_values(seen, centre);
    const Matrix& points = sample_.points();
    for (Index j = 0; j < std::ssize(expected_hessians); ++j) {
      const Matrix& hessian = hessians_.emplace_back(
          frame.units.asDiagonal() * expected_hessians[j] * frame.units.asDiagonal());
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
  void gather_values(const Observations& seen, Index centre) {
    observed_ = seen.outputs(centre);
    Matrix values(sample_.size(), observed_.size());
    Matrix errors(sample_.size(), observed_.size());
    for (Index row = 0; row < sample_.size(); ++row) {
      const Index i = row == 0 ? centre : seen.succeeded()[sample_.chosen()[row - 1]];
      values.row(row) = seen.outputs(i);
      errors.row(row) = seen.problem().stated_errors_of(seen.history()[i].responses);
    }
    for (Index j = 0; j < values.cols(); ++j)
      errors.col(j) = errors.col(j).cwiseMax(printing_errors(values.col(j)));
    known_ = {errors.row(0).transpose(), Vector(observed_.size())};
    changes_ = {values.rowwise() - observed_.transpose(), std::move(errors)};
    constants_ = Vector::Zero(observed_.size());
    const std::vector<OutputKind>& kinds = seen.output_kinds();
    for (Index j = 1; j < observed_.size(); ++j) {
      if (is_clipped(kinds[j])) continue_beyond_limit(j, kinds[j]);
      if (kinds[j] != OutputKind::kFlag) continue;
      changes_.values.col(j).setZero();
      known_.noise[j] = 0.0;
    }
  }

  void continue_beyond_limit(Index j, OutputKind kind) {
    const double sign = kind == OutputKind::kClippedBelow ? 1.0 : -1.0;
    Vector excesses = sign * changes_.values.col(j);
    excesses.array() -= excesses.minCoeff();
    if ((excesses.array() == 0.0).count() < 2 || excesses.isZero(0.0)) return;
    const Continuation latent = continue_clipped(sample_.points(), excesses);
    constants_[j] = sign * (latent.values[0] - excesses[0]);
    changes_.values.col(j) = sign * (latent.values.array() - latent.values[0]);
    changes_.errors.col(j) += latent.errors;
    looks_[j] = {kInfinity, first_indices(sample_.dimension())};
  }

  /// The largest change at each point that is in keeping with the other points' changes.
  [[nodiscard]] Vector tame_changes(Index j) const {
    const Eigen::ArrayXd distances = sample_.points().colwise().norm().transpose() / near_.spread();
    const Eigen::ArrayXd reach = (distances + distances.square()).max(kEpsilon);
    const Vector rates = (changes_.values.col(j).array().abs() / reach).head(near_.size());
    // The sample alone would mislead where most of its points lie on the output's limit.
    const double usual = std::max(quantile(rates, 0.6), looks_[j].usual_slope * near_.spread());
    return kWildFactor * usual * reach;
  }

  /// Adds the rounding to a curved output's errors. A wild value is cut down and given an error of
  /// its own size, or it would bend the whole model.
  bool prepare_and_test_linearity(Index j) {
    const Vector tame = tame_changes(j);
    const Vector cut =
        changes_.values.col(j).cwiseMin(kWildFactor * tame).cwiseMax(-kWildFactor * tame);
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
    changes_.errors.col(j) += rounding + (cut.cwiseAbs() - tame).cwiseMax(0.0);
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

  [[nodiscard]] Effort effort_for(double work) const {
    // Against five iterations, two cost 8% more simulations and ten save 2%.
    const int iterations = work > kFittingWork ? 2 : work > kSlightWork ? 5 : 10;
    return {iterations, look_for_noise_};
  }

  /// An output that some variables did not move is modelled without them, unless a model in all
  /// variables predicts it clearly better. Gives the outputs that are left.
  Indices add_sparse_parts(const Indices& outputs) {
    Indices left;
    std::optional<Matrix> dense_misses;
    for (Index place = 0; place < std::ssize(outputs); ++place) {
      const Index j = outputs[place];
      const Indices& variables = looks_[j].variables;
      const Index count = std::ssize(variables);
      const double work = fitting_work(count, std::min(sample_.size(), sample_size(count)));
      // An output with few digits may have stayed as it was only because the change was small.
      const bool is_resolved = known_.noise[j] <= 1e-4 * looks_[j].usual_slope;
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
      OutputModel model(std::move(*own), changes_.of(rows, {j}), effort_for(work));
      if (!dense_misses)
        dense_misses = OutputModel(near_, changes_.of(first_indices(near_.size()), outputs), {})
                           .misses_when_left_out();
      if (predicts_worse(model.misses_when_left_out(), rows, dense_misses->col(place),
                         known_.noise[j] + known_.rounding[j])) {
        left.push_back(j);
      } else {
        parts_.push_back({{j}, variables, std::move(model)});
      }
    }
    return left;
  }

  [[nodiscard]] static bool predicts_worse(const Vector& misses, const Indices& rows,
                                           const Vector& rival_misses, double error) {
    double log_ratios = 0.0;
    int count = 0;
    for (Index i = 0; i < misses.size(); ++i) {
      if (rows[i] >= rival_misses.size()) continue;
      const double log_ratio =
          std::log((misses[i] + 10.0 * error) / (rival_misses[rows[i]] + 10.0 * error));
      if (!std::isfinite(log_ratio)) continue;
      log_ratios += log_ratio;
      ++count;
    }
    // Single misses scatter widely, and the simpler model has the benefit of the doubt.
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
      const Changes changes = changes_.of(first_indices(own.size()), group);
      const Effort effort = effort_for(fitting_work(dimension, own.size()));
      parts_.push_back({std::move(group), first_indices(dimension),
                        OutputModel(std::move(own), changes, effort)});
    }
  }

  Sample sample_;
  Sample near_;
  std::vector<FirstLook> looks_;
  /// The least offset that doubles resolve at the centre.
  double resolution_;
  Vector observed_;
  /// What the models differ by from that at the centre, as a clipped output does.
  Vector constants_;
  Changes changes_;
  Surrogate::KnownErrors known_;
  std::vector<Matrix> hessians_;
  bool look_for_noise_ = false;
  double work_each_ = 0.0;
  std::vector<SurrogatePart> parts_;
};

}  // namespace

std::optional<Surrogate> fit_surrogate(const Observations& seen, Index centre, const Frame& frame,
                                       bool look_for_noise,
                                       const std::vector<Matrix>& expected_hessians) {
  std::optional<Sample> sample =
      Sample::choose(frame.offsets(seen, seen.succeeded()), widest_sample(frame.centre.size(), 1));
  if (!sample) return std::nullopt;
  return SurrogateBuilder(seen, centre, frame, std::move(*sample), expected_hessians)
      .build(look_for_noise);
}

}  // namespace sextant
