// Makes a BoxModel, and predicts with it. effects.cc has the rest.
#include "sextant/box_model.h"

#include <algorithm>
#include <cmath>

#include "core/src/exploration/box_model_parts.h"
#include "core/src/exploration/failure_region.h"
#include "core/src/numerics/sobol_sequence.h"
#include "core/src/problem/text.h"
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

Indices failures_in(History history) {
  Indices failed = first_indices(std::ssize(history));
  std::erase_if(failed, [&](Index i) { return history[i].outcome != Outcome::kFailed; });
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

double distance_to(const Matrix& positions, const Vector& position) {
  return positions.cols() == 0 ? kInfinity
                               : (positions.colwise() - position).colwise().norm().minCoeff();
}

/// A formula's own model knows nothing of its kinks, and might contradict the outputs beside it. So
/// the formula is computed from those. Its own model then still bounds the error.
void compute_formulas(const Formulation& formulation, const Point& design,
                      std::vector<PredictedQuantity>& quantities) {
  using Kind = QuantityName::Kind;
  SimulationResult outputs;
  for (const PredictedQuantity& each : quantities) {
    if (each.of.kind != Kind::kOutput) continue;
    if (each.is_list) {
      outputs.lists[each.of.name] = each.values;
    } else {
      outputs.numbers[each.of.name] = each.values[0];
    }
  }
  const auto computed = formulation.responses(design, outputs.numbers, outputs.lists);
  const auto* responses = std::get_if<Responses>(&computed);
  const std::vector<Constraint>& constraints = formulation.problem().constraints;
  for (PredictedQuantity& each : quantities) {
    if (responses == nullptr || each.of.kind == Kind::kOutput) continue;
    const double value =
        each.of.kind == Kind::kObjective ? formulation.stated_objective(responses->objective)
        : each.of.kind == Kind::kSecondObjective
            ? formulation.stated_second_objective(responses->second_objective)
            : responses
                  ->constraints[std::ranges::find(constraints, each.of.name, &Constraint::name) -
                                constraints.begin()];
    each.errors[0] = std::hypot(each.errors[0], value - each.values[0]);
    each.values[0] = value;
  }
}

}  // namespace

BoxModel::Parts::Parts(Problem stated, History history, const OutputsAt& outputs_at)
    : problem(std::move(stated)),
      box(checked_box(problem, history)),
      positions(positions_of(box, history, box.results())),
      failed_positions(positions_of(box, history, failures_in(history))),
      probes(box.positions_at(SobolSequence(box.dimension(), /*seed=*/~1ULL).next(kProbeCount))),
      spread(spread_results(positions, probes, most_results_for(box.dimension(), kInfinity))),
      models(problem, history, outputs_at, picked(box.results(), spread.chosen),
             {.points = positions(kAll, spread.chosen), .growths = box.growths()}, spread.heads,
             probes),
      failures(failure_region_of(history)) {}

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
  for (const Index each : quantity.components) {
    const Vector& values = models.components[each].simulated;
    variance += (values.array() - values.mean()).square().mean();
  }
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

PredictedDesign BoxModel::predict(const Point& design) const {
  const Parts& parts = *parts_;
  check_size(parts.problem, design);
  const Vector position = parts.box.position(design);
  std::vector<Kriging::Prediction> components;
  for (const ValidatedModel& each : parts.models.components)
    components.push_back(each.predict(position));

  PredictedDesign predicted{.warnings = parts.box.extrapolations(design)};
  // That all results are the same says nothing while they are few.
  const bool are_few = parts.positions.cols() < parts.box.dimension() + 3;
  std::vector<std::string> poor;
  for (const QuantityModel& quantity : parts.models.quantities) {
    Vector values = quantity.constants;
    Vector errors = quantity.left_over.array() + (are_few ? std::nan("") : 0.0);
    for (Index k = 0; k < quantity.loadings.cols(); ++k) {
      const auto& [mean, deviation] = components[quantity.components[k]];
      values += mean[0] * quantity.loadings.col(k);
      errors += (deviation[0] * quantity.loadings.col(k)).cwiseAbs2();
    }
    errors = errors.cwiseSqrt();
    predicted.quantities.push_back({quantity.name,
                                    quantity.is_list,
                                    {values.begin(), values.end()},
                                    {errors.begin(), errors.end()}});
    if (parts.r2(quantity).value_or(1.0) < kLeastR2)
      poor.push_back(quantity.name.name.empty() ? "the objective" : quantity.name.name);
  }
  if (formulation_) compute_formulas(*formulation_, design, predicted.quantities);

  std::vector<std::string>& warnings = predicted.warnings;
  const double distance = distance_to(parts.positions, position);
  if (std::ranges::any_of(predicted.quantities,
                          [](const PredictedQuantity& each) { return std::isnan(each.errors[0]); }))
    warnings.emplace_back("There are too few results to tell the errors; simulate a sample first.");
  // The errors were tested over about one spacing, and a corner of the box lies up to three away.
  if (warnings.empty() && distance > 3.0 * parts.spread.spacing)
    warnings.emplace_back("The design lies far outside the results.");
  if (!poor.empty())
    warnings.push_back("Over the whole box, the model is poor for " + list_text(poor) + ".");
  if (parts.failures.contains(design) || distance_to(parts.failed_positions, position) < distance)
    warnings.emplace_back("Simulations near the design have failed, and it may fail too.");
  return predicted;
}

}  // namespace sextant
