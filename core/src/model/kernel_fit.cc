#include "core/src/model/kernel_fit.h"

#include <algorithm>
#include <cmath>

namespace sextant {
namespace {

/// The hyperprior's standard deviations of the log variances. That of an order is wide, because an
/// order must be able to vanish, as the cubic one does for a quadratic. Variables differ less,
/// because the trust region's shape evens them out.
constexpr double kOrderWidth = 8.0;
constexpr double kVariableWidth = 2.0;
/// The largest change of a log variance in one iteration. All variances move at once, so longer
/// steps could overshoot.
constexpr double kLongestLogChange = 4.0;
/// Added to both traces, so that the ratio of two vanishing ones is 1.
constexpr double kLeastTrace = 1e-9;

using Array = Eigen::ArrayXd;

/// The two terms of the likelihood's derivative by each of several log variances: how much of the
/// data that variance explains, and how much it would be expected to explain if the kernel were
/// right. The likelihood is stationary where they agree.
struct Traces {
  Array observed;
  Array expected;

  explicit Traces(Index count) : observed(Array::Zero(count)), expected(Array::Zero(count)) {}
};

struct AllTraces {
  Traces relevance;
  Traces pure_relevance;
  Traces bands;
  Traces mixed{TaylorKernel::kMixedOrders};
  Traces pure{TaylorKernel::kPureOrders};
  Traces error{TaylorKernel::kErrorOrders.size()};
  Traces noise{1};
};

/// Fills in one side: for each variance v, the trace of `form` times d covariance / d log v.
void take_traces(const TaylorKernel& kernel, const Matrix& white, const Matrix& t,
                 const Matrix& root, Array Traces::*side, AllTraces& traces) {
  const Matrix form = inner(root);
  Matrix weighted = form.cwiseProduct(t);
  for (int p = 0; p < TaylorKernel::kMixedOrders; ++p) {
    weighted.array() *= t.array();
    (traces.mixed.*side)[p] = kernel.mixed[p] * weighted.sum();
  }
  const Matrix slopes = form.cwiseProduct(kernel.mixed_series(t, 1));
  traces.relevance.*side = product(white, slopes).cwiseProduct(white).rowwise().sum();

  const Array by_feature =
      product(kernel.pure_features(white), root.transpose()).rowwise().squaredNorm();
  for (int p = 0; p < TaylorKernel::kPureOrders; ++p) {
    const auto by_variable = by_feature.segment(p * white.rows(), white.rows());
    (traces.pure.*side)[p] = by_variable.sum();
    traces.pure_relevance.*side += by_variable;
    traces.relevance.*side += (TaylorKernel::kLowestOrder + p) * by_variable;
  }
  for (Index band = 1; band <= kernel.bands.size(); ++band) {
    const Array by_pair =
        product(kernel.band_features(white, band), root.transpose()).rowwise().squaredNorm();
    (traces.bands.*side)[band - 1] = by_pair.sum();
    (traces.relevance.*side).head(by_pair.size()) += by_pair;
    (traces.relevance.*side).tail(by_pair.size()) += by_pair;
  }
  const Array cubes = t.diagonal().array().cube();
  (traces.error.*side)[0] = kernel.error[0] * (form.diagonal().array() * cubes).sum();
  (traces.error.*side)[1] = kernel.error[1] * (form.diagonal().array() * cubes.square()).sum();
  (traces.noise.*side)[0] = kernel.noise * form.trace();
}

AllTraces traces_of(const Sample& sample, const Posterior& posterior, const Matrix& values) {
  AllTraces traces{Traces(sample.dimension()), Traces(sample.dimension()),
                   Traces(posterior.kernel().bands.size())};
  const Matrix white = posterior.kernel().whitened(sample.points());
  const Matrix t = inner(white);
  const Matrix observed = posterior.weights(values).transpose() / std::sqrt(values.cols());
  take_traces(posterior.kernel(), white, t, observed, &Traces::observed, traces);
  take_traces(posterior.kernel(), white, t, posterior.whitener(), &Traces::expected, traces);
  return traces;
}

/// The change of the log variances in one iteration. `deviation` is their distance from the centre
/// of a log-normal hyperprior with this width. `common` is the factor that all variances get in any
/// case.
Array log_change(const Traces& traces, double common, const Array& deviation, double width) {
  const Array observed = (traces.observed / common).max(0.0) + kLeastTrace;
  const Array expected = traces.expected.max(0.0) + kLeastTrace;
  // The likelihood's curvature is about half the number of contrasts that carry information on a
  // variance.
  const Array information = 0.5 * expected.max(0.5 * observed);
  const double prior_precision = 1.0 / square(width);
  return ((information * (observed / expected).log() - prior_precision * deviation) /
          (information + prior_precision))
      .max(-kLongestLogChange)
      .min(kLongestLogChange);
}

Array centred(const Array& values) {
  return values - values.mean();
}

/// The differences between a kernel's log variances and the prior's, apart from a common factor.
struct PriorDeviation {
  Array relevance;
  Array pure_relevance;
  Array mixed;
  Array pure;
  Array error;
  Array bands;

  PriorDeviation(const TaylorKernel& kernel, const TaylorKernel& prior)
      : relevance((kernel.relevance.array() / prior.relevance.array()).log()),
        pure_relevance((kernel.pure_relevance.array() / prior.pure_relevance.array()).log()),
        mixed((kernel.mixed / prior.mixed).log()),
        pure((kernel.pure / prior.pure).log()),
        error((kernel.error / prior.error).log()),
        bands((kernel.bands / prior.bands).log()) {
    const double size = (mixed.sum() + pure.sum() + error.sum()) /
                        static_cast<double>(mixed.size() + pure.size() + error.size());
    mixed -= size;
    pure -= size;
    error -= size;
    bands -= size;
  }
};

TaylorKernel updated_kernel(TaylorKernel kernel, const AllTraces& traces,
                            const TaylorKernel& prior) {
  const auto total = [&](Array Traces::*side) {
    const double sum = (traces.mixed.*side).sum() + (traces.pure.*side).sum() +
                       (traces.error.*side).sum() + (traces.bands.*side).sum();
    return std::max(0.0, sum) + kLeastTrace;
  };
  const double common = total(&Traces::observed) / total(&Traces::expected);
  const PriorDeviation deviation(kernel, prior);
  kernel.amplify(common);
  kernel.mixed *= log_change(traces.mixed, common, deviation.mixed, kOrderWidth).exp();
  kernel.pure *= log_change(traces.pure, common, deviation.pure, kOrderWidth).exp();
  kernel.error *= log_change(traces.error, common, deviation.error, kOrderWidth).exp();
  kernel.bands *= log_change(traces.bands, common, deviation.bands, kOrderWidth).exp();
  // These overlap with each other and with the orders, so they take half steps.
  kernel.relevance.array() *=
      (0.5 * centred(log_change(traces.relevance, common, deviation.relevance, kVariableWidth)))
          .exp();
  kernel.pure_relevance.array() *=
      (0.5 *
       centred(log_change(traces.pure_relevance, common, deviation.pure_relevance, kVariableWidth)))
          .exp();
  kernel.noise *=
      (traces.noise.observed[0] + kLeastTrace) / (traces.noise.expected[0] + kLeastTrace);
  return kernel;
}

/// The prior kernel, scaled to the size that the contrasts suggest if each is taken alone.
TaylorKernel first_guess(const Sample& sample, const FitData& data, bool with_noise) {
  TaylorKernel kernel = data.prior;
  if (sample.contrast_count() == 0) return kernel;
  const Array squares = sample.contrasts(data.values).cwiseAbs2().rowwise().mean();
  const Array of_noise = sample.contrast_variances(Vector::Ones(sample.size()));
  // Noise is in every contrast, so the small ones show it.
  if (with_noise) kernel.noise = quantile(squares / of_noise, 0.25);
  const Array unexplained =
      sample.contrast_variances(data.known_variances).array() + kernel.noise * of_noise;
  const Array prior_variances =
      sample.contrast_variances(kernel.covariance(sample.points()).diagonal());
  const Array signal = (squares - 4.0 * unexplained).max(1e-3 * unexplained);
  kernel.amplify(with_noise ? signal.sum() / prior_variances.sum()
                            : quantile(signal / prior_variances, 0.5));
  return kernel;
}

double evidence_of(const Posterior& posterior, const FitData& data) {
  const PriorDeviation deviation(posterior.kernel(), data.prior);
  const double prior_misfit = (deviation.mixed.square().sum() + deviation.pure.square().sum() +
                               deviation.error.square().sum() + deviation.bands.square().sum()) /
                                  square(kOrderWidth) +
                              deviation.relevance.square().sum() / square(kVariableWidth) +
                              deviation.pure_relevance.square().sum() / square(kVariableWidth);
  const double misfit = product(posterior.whitener(), data.values).squaredNorm() /
                        static_cast<double>(data.values.cols());
  return -0.5 * (misfit + posterior.log_determinant() + prior_misfit);
}

}  // namespace

KernelFit fit_kernel(const Sample& sample, const FitData& data, bool with_noise) {
  Posterior posterior(sample, first_guess(sample, data, with_noise), data.known_variances);
  for (int i = 0; i < data.iterations && sample.contrast_count() > 0; ++i) {
    const AllTraces traces = traces_of(sample, posterior, data.values);
    posterior = Posterior(sample, updated_kernel(posterior.kernel(), traces, data.prior),
                          data.known_variances);
  }
  const double evidence = evidence_of(posterior, data);
  return {std::move(posterior), evidence};
}

}  // namespace sextant
