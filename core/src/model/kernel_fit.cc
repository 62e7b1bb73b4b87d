#include "core/src/model/kernel_fit.h"

#include <algorithm>
#include <cmath>

namespace sextant {
namespace {

/// Standard deviations of the variances' logarithms. An order must be able to vanish, as the cubic
/// one does in a quadratic; variables differ less, as the trust region's shape evens them out.
constexpr double kOrderWidth = 8.0;
constexpr double kVariableWidth = 2.0;
/// In one iteration, as all variances move at once.
constexpr double kLongestLogChange = 4.0;
/// Keeps the ratio of two vanishing shares at 1.
constexpr double kLeastShare = 1e-9;

using Array = Eigen::ArrayXd;

/// For each of several variances: how much of the data it explains, and how much it would if the
/// kernel were right. The likelihood is stationary where the two agree.
struct Shares {
  Array found;
  Array expected;

  explicit Shares(Index count) : found(Array::Zero(count)), expected(Array::Zero(count)) {}
};

struct AllShares {
  Shares relevance;
  Shares own_share;
  Shares bands;
  Shares mixed{TaylorKernel::kMixedOrders};
  Shares pure{TaylorKernel::kPureOrders};
  Shares error{TaylorKernel::kErrorOrders.size()};
  Shares noise{1};
};

/// Fills in one side: for each variance v, the trace of `form` times d covariance / d log v.
void take_traces(const TaylorKernel& kernel, const Matrix& white, const Matrix& t,
                 const Matrix& root, Array Shares::*side, AllShares& shares) {
  const Matrix form = inner(root);
  Matrix weighted = form.cwiseProduct(t);
  for (int p = 0; p < TaylorKernel::kMixedOrders; ++p) {
    weighted.array() *= t.array();
    (shares.mixed.*side)[p] = kernel.mixed[p] * weighted.sum();
  }
  const Matrix slopes = form.cwiseProduct(kernel.mixed_series(t, 1));
  shares.relevance.*side = product(white, slopes).cwiseProduct(white).rowwise().sum();

  const Array by_feature =
      product(kernel.pure_features(white), root.transpose()).rowwise().squaredNorm();
  for (int p = 0; p < TaylorKernel::kPureOrders; ++p) {
    const auto by_variable = by_feature.segment(p * white.rows(), white.rows());
    (shares.pure.*side)[p] = by_variable.sum();
    shares.own_share.*side += by_variable;
    shares.relevance.*side += (TaylorKernel::kLowestOrder + p) * by_variable;
  }
  for (Index band = 1; band <= kernel.bands.size(); ++band) {
    const Array by_pair =
        product(kernel.band_features(white, band), root.transpose()).rowwise().squaredNorm();
    (shares.bands.*side)[band - 1] = by_pair.sum();
    (shares.relevance.*side).head(by_pair.size()) += by_pair;
    (shares.relevance.*side).tail(by_pair.size()) += by_pair;
  }
  const Array cubes = t.diagonal().array().cube();
  (shares.error.*side)[0] = kernel.error[0] * (form.diagonal().array() * cubes).sum();
  (shares.error.*side)[1] = kernel.error[1] * (form.diagonal().array() * cubes.square()).sum();
  (shares.noise.*side)[0] = kernel.noise * form.trace();
}

AllShares shares_of(const Sample& sample, const Posterior& posterior, const Matrix& values) {
  AllShares shares{Shares(sample.dimension()), Shares(sample.dimension()),
                   Shares(posterior.kernel().bands.size())};
  const Matrix white = posterior.kernel().whitened(sample.points());
  const Matrix t = inner(white);
  const Matrix found = posterior.weights(values).transpose() / std::sqrt(values.cols());
  take_traces(posterior.kernel(), white, t, found, &Shares::found, shares);
  take_traces(posterior.kernel(), white, t, posterior.whitener(), &Shares::expected, shares);
  return shares;
}

/// The change of the variances' logarithms, under a log-normal belief of the given width from which
/// they are `drift` away. `common` is the factor that all variances get in any case.
Array log_change(const Shares& shares, double common, const Array& drift, double width) {
  const Array found = (shares.found / common).max(0.0) + kLeastShare;
  const Array expected = shares.expected.max(0.0) + kLeastShare;
  // Half the number of contrasts that speak about a variance is the likelihood's curvature.
  const Array pull = 0.5 * expected.max(0.5 * found);
  const double stiffness = 1.0 / square(width);
  return ((pull * (found / expected).log() - stiffness * drift) / (pull + stiffness))
      .max(-kLongestLogChange)
      .min(kLongestLogChange);
}

Array centred(const Array& values) {
  return values - values.mean();
}

/// How far a kernel's logarithms are from the belief, apart from its size.
struct Drift {
  Array relevance;
  Array own_share;
  Array mixed;
  Array pure;
  Array error;
  Array bands;

  Drift(const TaylorKernel& kernel, const TaylorKernel& belief)
      : relevance((kernel.relevance.array() / belief.relevance.array()).log()),
        own_share((kernel.own_share.array() / belief.own_share.array()).log()),
        mixed((kernel.mixed / belief.mixed).log()),
        pure((kernel.pure / belief.pure).log()),
        error((kernel.error / belief.error).log()),
        bands((kernel.bands / belief.bands).log()) {
    const double size = (mixed.sum() + pure.sum() + error.sum()) /
                        static_cast<double>(mixed.size() + pure.size() + error.size());
    mixed -= size;
    pure -= size;
    error -= size;
    bands -= size;
  }
};

TaylorKernel improved(TaylorKernel kernel, const AllShares& shares, const TaylorKernel& belief) {
  const auto total = [&](Array Shares::*side) {
    const double sum = (shares.mixed.*side).sum() + (shares.pure.*side).sum() +
                       (shares.error.*side).sum() + (shares.bands.*side).sum();
    return std::max(0.0, sum) + kLeastShare;
  };
  const double common = total(&Shares::found) / total(&Shares::expected);
  const Drift drift(kernel, belief);
  kernel.amplify(common);
  kernel.mixed *= log_change(shares.mixed, common, drift.mixed, kOrderWidth).exp();
  kernel.pure *= log_change(shares.pure, common, drift.pure, kOrderWidth).exp();
  kernel.error *= log_change(shares.error, common, drift.error, kOrderWidth).exp();
  kernel.bands *= log_change(shares.bands, common, drift.bands, kOrderWidth).exp();
  // These overlap with each other and with the orders, so they take half steps.
  kernel.relevance.array() *=
      (0.5 * centred(log_change(shares.relevance, common, drift.relevance, kVariableWidth))).exp();
  kernel.own_share.array() *=
      (0.5 * centred(log_change(shares.own_share, common, drift.own_share, kVariableWidth))).exp();
  kernel.noise *= (shares.noise.found[0] + kLeastShare) / (shares.noise.expected[0] + kLeastShare);
  return kernel;
}

/// The belief, in the size that the contrasts suggest one by one.
TaylorKernel first_guess(const Sample& sample, const FitData& data, bool with_noise) {
  TaylorKernel kernel = data.belief;
  if (sample.contrast_count() == 0) return kernel;
  const Array squares = sample.contrasts(data.values).cwiseAbs2().rowwise().mean();
  const Array of_noise = sample.contrast_variances(Vector::Ones(sample.size()));
  // Noise is in every contrast, so the small ones show it.
  if (with_noise) kernel.noise = quantile(squares / of_noise, 0.25);
  const Array unexplained =
      sample.contrast_variances(data.known_variances).array() + kernel.noise * of_noise;
  const Array prior = sample.contrast_variances(kernel.covariance(sample.points()).diagonal());
  const Array signal = (squares - 4.0 * unexplained).max(1e-3 * unexplained);
  kernel.amplify(with_noise ? signal.sum() / prior.sum() : quantile(signal / prior, 0.5));
  return kernel;
}

double evidence_of(const Posterior& posterior, const FitData& data) {
  const Drift drift(posterior.kernel(), data.belief);
  const double doubt = (drift.mixed.square().sum() + drift.pure.square().sum() +
                        drift.error.square().sum() + drift.bands.square().sum()) /
                           square(kOrderWidth) +
                       drift.relevance.square().sum() / square(kVariableWidth) +
                       drift.own_share.square().sum() / square(kVariableWidth);
  const double misfit = product(posterior.whitener(), data.values).squaredNorm() /
                        static_cast<double>(data.values.cols());
  return -0.5 * (misfit + posterior.log_determinant() + doubt);
}

}  // namespace

KernelFit fit_kernel(const Sample& sample, const FitData& data, bool with_noise) {
  Posterior posterior(sample, first_guess(sample, data, with_noise), data.known_variances);
  for (int i = 0; i < data.iterations && sample.contrast_count() > 0; ++i) {
    const AllShares shares = shares_of(sample, posterior, data.values);
    posterior =
        Posterior(sample, improved(posterior.kernel(), shares, data.belief), data.known_variances);
  }
  const double evidence = evidence_of(posterior, data);
  return {std::move(posterior), evidence};
}

}  // namespace sextant
