#include "core/src/model/output_fitting.h"

#include <algorithm>
#include <cmath>
#include <map>

#include "core/src/model/clipped_values.h"
#include "core/src/model/discrete_sample.h"
#include "core/src/model/parameters.h"
#include "core/src/model/power_choice.h"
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
/// The budget for such a sample in each gradient, as points times variables times outputs.
constexpr double kGradientWork = 1e7;
/// More raw outputs than this are mostly the points of one curve. A shared kernel then needs no
/// more simulations than their own would, and a tenth of the time.
constexpr std::size_t kMostRawKernels = 12;
/// The last steps on a known formula are so short that a solver's own tolerance would swamp their
/// slopes. So designs within Parameters::least_spacing count as one. If the units are far too
/// large, this share of the sample's size takes its place.
constexpr double kSpacingInSample = 1e-3;

double fitting_work(Index dimension, Index size) {
  return square(static_cast<double>(size)) * static_cast<double>(dimension);
}

/// Enough points for a whole quadratic, as far as so many kernels can factorize them, and as far as
/// the gradients of so many outputs can be summed over them.
Index widest_sample(Index dimension, Index kernels, Index outputs) {
  const auto affordable =
      static_cast<Index>(std::min(std::cbrt(kFactorizingWork / static_cast<double>(kernels)),
                                  kGradientWork / static_cast<double>(dimension * outputs)));
  return std::max(sample_size(dimension),
                  std::min<Index>(affordable, (dimension + 1) * (dimension + 6) / 2));
}

/// Makes one group of all from this one on.
void merge_from(std::size_t first, std::vector<Indices>& groups) {
  for (std::size_t k = first + 1; k < groups.size(); ++k)
    groups[first].insert(groups[first].end(), groups[k].begin(), groups[k].end());
  groups.resize(std::min(groups.size(), first + 1));
}

class OutputFitter {
 public:
  OutputFitter(const ModelledOutputs& outputs, Index centre, const LocalFrame& frame, Sample sample,
               const std::vector<Matrix>& prior_hessians, Vector rates)
      : outputs_(outputs),
        parameters_(parameters_of(outputs.observations().problem())),
        sample_(std::move(sample)),
        near_(sample_.nearest(sample_size(sample_.dimension()))),
        screenings_(screen_outputs(outputs, frame)),
        rates_(std::move(rates)),
        resolution_(kEpsilon * ((1.0 + frame.centre.array().abs()) / frame.units.array()).mean()) {
    gather_values(centre);
    const Matrix& points = sample_.points();
    for (Index j = 0; j < std::ssize(prior_hessians); ++j) {
      Matrix& hessian = hessians_.emplace_back();
      if (prior_hessians[j].size() == 0) continue;
      hessian = frame.units.asDiagonal() * prior_hessians[j] * frame.units.asDiagonal();
      changes_.values.col(j) -=
          0.5 * product(hessian, points).cwiseProduct(points).colwise().sum().transpose();
    }
  }

  OutputModels build(bool look_for_noise) && {
    look_for_noise_ = look_for_noise;
    Indices linear;
    Indices curved;
    for (Index j = 0; j < observed_.size(); ++j)
      (prepare_and_test_linearity(j) ? linear : curved).push_back(j);
    work_each_ = kFittingWork / static_cast<double>(std::max<std::size_t>(curved.size(), 1));
    add_dense_parts(add_sparse_parts(curved));
    Matrix slopes = linear_slopes(linear);
    changes_ = {};  // Those of a long list are the largest thing here.
    return {std::move(near_),  std::move(constants_), std::move(slopes),
            std::move(parts_), std::move(hessians_),  known_};
  }

 private:
  void gather_values(Index centre) {
    const Indices& succeeded = outputs_.observations().succeeded();
    observed_ = outputs_.values(centre);
    Matrix values(sample_.size(), observed_.size());
    Matrix errors(sample_.size(), observed_.size());
    for (Index row = 0; row < sample_.size(); ++row) {
      const Index i = row == 0 ? centre : succeeded[sample_.chosen()[row - 1]];
      values.row(row) = outputs_.values(i);
      errors.row(row) = outputs_.stated_errors(i);
    }
    for (Index j = 0; j < values.cols(); ++j)
      errors.col(j) = errors.col(j).cwiseMax(printing_errors(values.col(j)));
    known_ = {observed_, errors.row(0).transpose(), Vector(observed_.size()), resolution_};
    values.rowwise() -= observed_.transpose();
    changes_ = {std::move(values), std::move(errors)};
    constants_ = Vector::Zero(observed_.size());
    for (Index j = 0; j < observed_.size(); ++j) {
      const OutputKind kind = outputs_.kind(j);
      if (is_clipped(kind) && parameters_.impute_clipped) impute_beyond_limit(j, kind);
      if (kind != OutputKind::kFlag) continue;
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
    return parameters_.outlier_factor * usual * reach;
  }

  /// Returns whether the output is linear up to rounding. If it is not, this adds the rounding to
  /// its errors. It also clamps each outlier and gives it an error of its own size, or it would
  /// distort the whole model.
  bool prepare_and_test_linearity(Index j) {
    const Vector limits = outlier_limits(j);
    const Vector cut = changes_.values.col(j)
                           .cwiseMin(parameters_.outlier_factor * limits)
                           .cwiseMax(-parameters_.outlier_factor * limits);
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

  /// For a sample that is the nearest part of the whole one.
  [[nodiscard]] ChosenChanges nearest_changes(const Sample& part, const Indices& outputs) const {
    return {changes_, first_indices(part.size()), outputs};
  }

  /// By least squares, in which far points count for less as their values are larger.
  [[nodiscard]] Matrix linear_slopes(const Indices& outputs) const {
    Matrix slopes = Matrix::Zero(near_.dimension(), observed_.size());
    if (outputs.empty()) return slopes;
    TaylorKernel none = TaylorKernel::typical(near_.dimension(), near_.spread());
    none.amplify(0.0);
    const Posterior posterior(near_, none,
                              near_.points().colwise().squaredNorm().transpose().array() + 1.0);
    nearest_changes(near_, outputs).for_each_block([&](Index first, const OutputChanges& block) {
      const Matrix& values = block.values;
      slopes(kAll, std::span(outputs).subspan(first, values.cols())) =
          product(near_.slope_map(), posterior.linear_part(values, posterior.weights(values)));
    });
    return slopes;
  }

  [[nodiscard]] FitOptions options_for(double work) const {
    // Against five iterations, two cost 8% more simulations and ten save 2%.
    const int iterations = work > kFittingWork ? 2 : work > kSlightWork ? 5 : 10;
    return {iterations, look_for_noise_, parameters_.hessian_bands};
  }

  [[nodiscard]] std::vector<Logarithms> logarithms_of(const Indices& outputs) const {
    std::vector<Logarithms> all;
    for (const Index j : outputs) all.emplace_back(outputs_, j, observed_[j], changes_);
    return all;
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
      const bool is_sparse = parameters_.sparse_models && count > 0 && count < near_.dimension() &&
                             is_resolved && work <= work_each_ && hessians_.empty();
      std::optional<Sample> own =
          is_sparse ? Sample::choose(sample_.points()(variables, kAll), sample_size(count))
                    : std::nullopt;
      if (!own) {
        left.push_back(j);
        continue;
      }
      Indices rows = own->chosen();
      rows.insert(rows.begin(), 0);
      const ChosenChanges changes{changes_, rows, {j}};
      const PowerChoice choice =
          likeliest_powers(*own, changes, rates_(variables), logarithms_of({j}))[0];
      OutputModel model(*own, changes,
                        {powers_of(rates_(variables), choice.exponent), {choice.own}},
                        options_for(work));
      if (!dense_errors)
        dense_errors =
            OutputModel(near_, nearest_changes(near_, outputs), {.outputs = Powers(outputs.size())},
                        {.has_bands = parameters_.hessian_bands})
                .leave_one_out_errors();
      if (parameters_.check_sparse_models &&
          predicts_worse(model.leave_one_out_errors(), rows, dense_errors->col(position),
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

  /// The outputs that share a kernel. The elements of a list do, and so do numerous raw outputs.
  /// Others get their own if there is time. Else the first, which is the objective if that is
  /// curved, gets one, and the rest share another.
  [[nodiscard]] std::vector<Indices> kernel_groups(const Indices& outputs) const {
    std::vector<Indices> own;
    std::vector<Indices> raw;
    for (const Index j : outputs) {
      std::vector<Indices>& kind = outputs_.response(j) ? own : raw;
      if (kind.empty() || outputs_.source(kind.back().back()) != outputs_.source(j))
        kind.emplace_back();
      kind.back().push_back(j);
    }
    if (raw.size() > kMostRawKernels) merge_from(0, raw);
    own.insert(own.end(), raw.begin(), raw.end());
    if (fitting_work(near_.dimension(), near_.size()) * static_cast<double>(own.size()) >
        kFittingWork)
      merge_from(1, own);
    return own;
  }

  void add_dense_parts(const Indices& outputs) {
    const Index dimension = near_.dimension();
    if (outputs.empty()) return;
    const std::vector<PowerChoice> found =
        likeliest_powers(near_, nearest_changes(near_, outputs), rates_, logarithms_of(outputs));
    std::vector<PowerChoice> choices(observed_.size());
    for (std::size_t k = 0; k < outputs.size(); ++k) choices[outputs[k]] = found[k];
    // A kernel is one of the variables' powers, so only outputs with one exponent can share it.
    std::vector<Indices> groups;
    for (const Indices& group : kernel_groups(outputs)) {
      std::map<double, Indices> by_exponent;
      for (const Index j : group) by_exponent[choices[j].exponent].push_back(j);
      for (auto& each : by_exponent) groups.push_back(std::move(each.second));
    }
    for (Indices& group : groups) {
      const bool is_objective = outputs_.response(group[0]) == 0;
      Sample own = sample_.nearest(widest_sample(dimension, is_objective ? 1 : std::ssize(groups),
                                                 outputs_.are_responses() ? 1 : std::ssize(group)));
      if (!parameters_.wide_samples) own = near_;
      ModelPowers powers{powers_of(rates_, choices[group[0]].exponent)};
      for (const Index j : group) powers.outputs.push_back(choices[j].own);
      OutputModel model(own, nearest_changes(own, group), std::move(powers),
                        options_for(fitting_work(dimension, own.size())));
      parts_.push_back({std::move(group), first_indices(dimension), std::move(model)});
    }
  }

  const ModelledOutputs& outputs_;
  const Parameters& parameters_;
  Sample sample_;
  Sample near_;
  std::vector<Screening> screenings_;
  /// Each variable's Power::rate.
  Vector rates_;
  /// The least offset that doubles resolve at the centre.
  double resolution_;
  Vector observed_;
  /// The models' values at the centre less the observed ones. Only a clipped output has such a
  /// difference.
  Vector constants_;
  OutputChanges changes_;
  OutputModels::Observed known_;
  std::vector<Matrix> hessians_;
  bool look_for_noise_ = false;
  double work_each_ = 0.0;
  std::vector<ModelPart> parts_;
};

}  // namespace

std::optional<Sample> choose_sample(const ModelledOutputs& outputs, const LocalFrame& frame) {
  const Observations& observations = outputs.observations();
  const Index dimension = frame.centre.size();
  Matrix offsets = frame.offsets(observations, observations.succeeded());
  const Parameters& parameters = parameters_of(observations.problem());
  if (parameters.thin_discrete_clusters)
    offsets(kAll, surplus_columns(observations, offsets)).setZero();
  if (outputs.are_responses()) return Sample::choose(offsets, widest_sample(dimension, 1, 1));
  const Indices near = shortest_columns(offsets, sample_size(dimension));
  if (near.empty()) return std::nullopt;
  const double spacing =
      std::min(parameters.least_spacing, kSpacingInSample * offsets.col(near.back()).norm());
  offsets(kAll, crowded_columns(offsets, spacing)).setZero();
  return Sample::choose(offsets, widest_sample(dimension, 1, std::max<Index>(outputs.size(), 1)));
}

OutputModels fit_outputs(const ModelledOutputs& outputs, Index centre, const LocalFrame& frame,
                         Sample sample, bool look_for_noise,
                         const std::vector<Matrix>& prior_hessians) {
  const Observations& observations = outputs.observations();
  const Vector rates = variable_rates(observations, centre, frame, sample);
  // A prior Hessian has the curvature that powers would give.
  if (parameters_of(observations.problem()).powers && prior_hessians.empty() &&
      !rates.isZero(0.0)) {
    try {
      return OutputFitter(outputs, centre, frame, sample, {}, rates).build(look_for_noise);
    } catch (const NumericalBreakdown&) {  // NOLINT(bugprone-empty-catch)
      // A high power can squeeze a wide sample until it spans nothing. Plain variables cannot.
    }
  }
  return OutputFitter(outputs, centre, frame, std::move(sample), prior_hessians, 0.0 * rates)
      .build(look_for_noise);
}

}  // namespace sextant
