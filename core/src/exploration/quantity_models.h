// The models of all outputs and formulas. Each quantity is a constant plus a sum of *components*,
// which are numbers with a model each. A number has one, a short list one for each element, and a
// long list its principal components.
#pragma once

#include "core/src/exploration/validated_model.h"
#include "core/src/model/spread_results.h"
#include "sextant/box_model.h"

namespace sextant {

struct QuantityModel {
  QuantityName name;
  bool is_list = false;
  /// A row for each element. The columns of `loadings` are orthonormal, and belong to `components`.
  Vector constants = {};
  Matrix loadings = {};
  /// Into QuantityModels::components. There are none if all results are the same.
  Indices components = {};
  /// The variance of what the components leave of each element.
  Vector left_over = {};
};

struct QuantityModels {
  /// `results` has the index in the history of each of the chosen ones, and `points` their
  /// positions.
  QuantityModels(const Problem& problem, History history, const BoxModel::OutputsAt& outputs_at,
                 const Indices& results, const BoxData& points, const Indices& heads,
                 const Matrix& probes);

  std::vector<QuantityModel> quantities;
  /// Quantities with the same values share one.
  std::vector<ValidatedModel> components;
  /// Sentences on the quantities that have no model.
  std::vector<std::string> notes;
};

}  // namespace sextant
