// Makes a BoxModel. effects.cc and prediction.cc use it.
#include "sextant/box_model.h"

#include <algorithm>
#include <cmath>

#include "core/src/exploration/box_model_parts.h"
#include "core/src/exploration/coverage.h"
#include "core/src/exploration/failure_region.h"
#include "core/src/numerics/sobol_sequence.h"
#include "sextant/validate.h"

namespace sextant {
namespace {

/// They give a mean over the box to about a tenth.
constexpr Index kProbeCount = 128;

Matrix positions_of(const InputBox& box, History history, const Indices& which) {
  Matrix positions(box.dimension(), std::ssize(which));
  for (Index k = 0; k < positions.cols(); ++k)
    positions.col(k) = box.position(history[which[k]].point);
  return positions;
}

Indices failures_in(const InputBox& box, History history) {
  Indices failed = first_indices(std::ssize(history));
  std::erase_if(failed, [&](Index i) {
    return history[i].outcome != Outcome::kFailed || !box.has_position(history[i].point);
  });
  return failed;
}

InputBox checked_box(const Problem& problem, History history) {
  validate(problem, {});
  for (const Evaluation& each : history) check_size(problem, each.point);
  InputBox box(problem, history);
  if (!box.results().empty()) return box;
  throw InvalidProblem(InvalidProblem::Part::kSetting, "",
                       "no simulation in or near the bounds has succeeded yet, so there is nothing "
                       "to model; simulate a sample first");
}

Indices picked(const Indices& all, const Indices& places) {
  Indices some;
  for (const Index place : places) some.push_back(all[place]);
  return some;
}

}  // namespace

BoxModel::Parts::Parts(Problem stated, History history, const OutputsAt& outputs_at)
    : problem(std::move(stated)),
      box(checked_box(problem, history)),
      positions(positions_of(box, history, box.results())),
      failed_positions(positions_of(box, history, failures_in(box, history))),
      probes(box.positions_at(SobolSequence(box.input_count(), /*seed=*/~1ULL).next(kProbeCount))),
      spread(spread_results(positions, probes, most_results_for(box.dimension(), kInfinity))),
      why_not_covered(sextant::why_not_covered(box, positions, spread)),
      models(problem, history, outputs_at, picked(box.results(), spread.chosen),
             {.points = positions(kAll, spread.chosen), .growths = box.growths()}, spread.heads,
             probes),
      failures(failure_region_of(problem.variables, history)) {}

std::optional<double> BoxModel::Parts::error_variance(const QuantityModel& quantity) const {
  double variance = quantity.left_over.sum();
  for (const Index each : quantity.components) {
    if (!models.components[each].is_tested()) return std::nullopt;
    variance += models.components[each].error_variance;
  }
  return variance;
}

std::optional<double> BoxModel::Parts::r2(const QuantityModel& quantity) const {
  const std::optional<double> error = error_variance(quantity);
  if (!error || quantity.components.empty()) return std::nullopt;
  double variance = quantity.left_over.sum();
  for (const Index each : quantity.components) variance += models.components[each].variance();
  return variance > *error ? 1.0 - *error / variance : 0.0;
}

BoxModel::BoxModel(const Problem& problem, History history, const OutputsAt& outputs_at)
    : parts_(std::make_shared<const Parts>(problem, history, outputs_at)) {}

BoxModel::BoxModel(const Formulation& formulation, History history, const OutputsAt& outputs_at)
    : BoxModel(formulation.problem(), history, outputs_at) {
  formulation_ = std::make_shared<const Formulation>(formulation);
}

double BoxModel::bytes_for(std::size_t results) {
  // Each of up to 200 models keeps a square matrix, and the limit on their work caps the sum.
  return 2e7 + std::min(200.0 * sizeof(double) * square(static_cast<double>(results)), 5e8);
}

}  // namespace sextant
