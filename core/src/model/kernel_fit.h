// Fits the kernel's hyperparameters: which orders and variables matter, and how noisy the values
// are.
#pragma once

#include "core/src/model/posterior.h"

namespace sextant {

/// Outputs that share a kernel.
struct FitData {
  /// A row for each point of the sample and a column for each output. The columns are scaled to
  /// similar sizes.
  Matrix values;
  /// The variance of each point's error, as far as it is known.
  Vector known_variances;
  /// The kernel from which the fit starts, which is also the centre of the hyperprior. Its overall
  /// size does not matter.
  TaylorKernel prior;
  int iterations = 0;
};

struct KernelFit {
  Posterior posterior;
  /// The log restricted likelihood plus the log hyperprior, up to a constant.
  double evidence = 0.0;
};

/// Maximizes the restricted likelihood by MacKay's multiplicative updates of the variances.
[[nodiscard]] KernelFit fit_kernel(const Sample& sample, const FitData& data, bool with_noise);

}  // namespace sextant
