// Learns from the values which orders and variables matter, and how noisy the values are.
#pragma once

#include "core/src/model/posterior.h"

namespace sextant {

/// Outputs that share a kernel.
struct FitData {
  /// A row for each point of the sample and a column for each output, in like sizes.
  Matrix values;
  /// Each point's error, as far as it is known.
  Vector known_variances;
  /// The belief that the fit starts from, and is drawn back to. Its size does not matter.
  TaylorKernel belief;
  int iterations = 0;
};

struct KernelFit {
  Posterior posterior;
  /// The logarithm of the likelihood times the belief in the kernel, up to a constant.
  double evidence = 0.0;
};

/// Climbs the restricted likelihood by MacKay's multiplicative updates.
[[nodiscard]] KernelFit fit_kernel(const Sample& sample, const FitData& data, bool with_noise);

}  // namespace sextant
