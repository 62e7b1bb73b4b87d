#include "core/src/scatter/fit.h"

#include <map>

namespace sextant::scatter {

Prediction predict(std::span<const Fit> fits, const Matrix& offsets, bool with_errors) {
  // The features of so many points stay in the processor's cache.
  constexpr Index kBlockSize = 256;
  Prediction all{Matrix(offsets.cols(), fits.size()),
                 Matrix(with_errors ? offsets.cols() : 0, fits.size())};
  std::map<const Process*, Indices> groups;
  for (Index k = 0; k < std::ssize(fits); ++k) groups[fits[k].process.get()].push_back(k);
  for (const auto& [process, members] : groups) {
    Matrix coefficients(fits[members[0]].coefficients.size(), members.size());
    for (Index k = 0; k < coefficients.cols(); ++k)
      coefficients.col(k) = fits[members[k]].coefficients;
    for (Index first = 0; first < offsets.cols(); first += kBlockSize) {
      const auto rows = Eigen::seqN(first, std::min(kBlockSize, offsets.cols() - first));
      const Matrix features = process->features(offsets(kAll, rows));
      all.means(rows, members) = inner(features, coefficients);
      if (!with_errors) continue;
      // The floor keeps an infinite factor from making a NaN.
      const Eigen::ArrayXd variances = process->variances(features).array().max(1e-300);
      for (const Index k : members)
        all.errors(rows, k) = fits[k].error_factor * (variances + fits[k].roughness).sqrt();
    }
  }
  return all;
}

}  // namespace sextant::scatter
