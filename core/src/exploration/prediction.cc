// The part of BoxModel that predicts a design.
#include <algorithm>
#include <cmath>
#include <set>

#include "core/src/exploration/box_model_parts.h"
#include "core/src/problem/text.h"

namespace sextant {
namespace {

using QuantityKind = QuantityName::Kind;

double distance_to(const Matrix& positions, const Vector& position) {
  return positions.cols() == 0 ? kInfinity
                               : (positions.colwise() - position).colwise().norm().minCoeff();
}

/// Refuses a design of which the models would predict another in its place, and warns of one that
/// could not be simulated.
std::vector<std::string> warnings_on_values(const Problem& problem, const Point& design) {
  check_size(problem, design);
  std::vector<std::string> warnings;
  for (std::size_t i = 0; i < design.size(); ++i) {
    const Variable& variable = problem.variables[i];
    const std::string value = variable.name + " = " + number_text(design[i]);
    if (variable.logarithmic && design[i] <= 0.0)
      throw InvalidProblem(InvalidProblem::Part::kVariable, variable.name,
                           value + " has no logarithm; give a positive value");
    if (variable.is_choice() && !variable.allows(design[i]))
      throw InvalidProblem(InvalidProblem::Part::kVariable, variable.name,
                           value + " is no option's position; give one, from 0");
    if (variable.is_property() && design[i] != present_value(problem.variables, design, i))
      throw InvalidProblem(
          InvalidProblem::Part::kVariable, variable.name,
          value + " is not that of the design's option; add an option that has it");
    if (variable.is_chosen() && !variable.allows(design[i]))
      warnings.push_back(value + " is not one of its allowed values.");
  }
  for (const Constraint& each : problem.constraints) {
    const double value = each.linear ? each.linear->value_at(design) : 0.0;
    if (!each.linear || violation(each, value) <= allowed_violation(each, value, {})) continue;
    const std::string miss = " misses the linear constraint " + each.name + " by " +
                             number_text(violation(each, value), 3);
    if (each.lower == each.upper) {
      throw InvalidProblem(
          InvalidProblem::Part::kConstraint, each.name,
          "a design" + miss + ", and no result shows what that does; give values that meet it");
    }
    warnings.push_back("The design" + miss + ", so it lies outside the results.");
  }
  return warnings;
}

void forget_errors(PredictedDesign& predicted) {
  for (PredictedQuantity& each : predicted.quantities) std::ranges::fill(each.errors, std::nan(""));
}

/// The value and the error of each component at one design.
struct Components {
  Vector means;
  Vector errors;

  [[nodiscard]] PredictedQuantity of(const QuantityModel& quantity) const {
    const Vector values = quantity.constants + quantity.loadings * means(quantity.components);
    const Vector own = (quantity.left_over +
                        quantity.loadings.cwiseAbs2() * errors(quantity.components).cwiseAbs2())
                           .cwiseSqrt();
    return {
        quantity.name, quantity.is_list, {values.begin(), values.end()}, {own.begin(), own.end()}};
  }
};

/// The formulas at one design, as functions of the components.
class ComputedFormulas {
 public:
  ComputedFormulas(const Formulation& formulation, const QuantityModels& models,
                   const Point& design)
      : formulation_(formulation), design_(design) {
    for (const QuantityModel& each : models.quantities) {
      if (each.name.kind == QuantityKind::kOutput &&
          std::ranges::count(formulation.needed_outputs(), each.name.name) > 0)
        outputs_.push_back(&each);
    }
  }

  [[nodiscard]] bool has_all_outputs() const {
    return outputs_.size() == formulation_.needed_outputs().size();
  }

  /// The objective, each constraint, and any second objective. Each element of a list is moved by
  /// so many standard deviations of what its components leave.
  [[nodiscard]] std::variant<Vector, Undefined> at(const Vector& means,
                                                   double left_over = 0.0) const {
    SimulationResult result;
    for (const QuantityModel* each : outputs_) {
      const Vector values = each->constants + each->loadings * means(each->components) +
                            left_over * each->left_over.cwiseSqrt();
      if (each->is_list) {
        result.lists[each->name.name].assign(values.begin(), values.end());
      } else {
        result.numbers[each->name.name] = values[0];
      }
    }
    const auto computed = formulation_.responses(design_, result.numbers, result.lists);
    if (const auto* undefined = std::get_if<Undefined>(&computed)) return *undefined;
    const auto& responses = std::get<Responses>(computed);
    Vector all(2 + std::ssize(responses.constraints));
    all << formulation_.stated_objective(responses.objective),
        Eigen::Map<const Vector>(responses.constraints.data(), all.size() - 2),
        formulation_.stated_second_objective(responses.second_objective);
    return all;
  }

  /// The outputs' errors may all pull one way, so their effects add up in full.
  [[nodiscard]] Vector errors(const Components& components, const Vector& values) const {
    const auto change = [&](const Vector& means, double left_over) -> Vector {
      const auto moved = at(means, left_over);
      if (const auto* found = std::get_if<Vector>(&moved)) return (*found - values).cwiseAbs();
      return Vector::Constant(values.size(), kInfinity);
    };
    Vector sum = change(components.means, 1.0);
    std::set<Index> used;
    for (const QuantityModel* each : outputs_)
      used.insert(each->components.begin(), each->components.end());
    for (const Index k : used) {
      const Vector step = components.errors[k] * Vector::Unit(components.means.size(), k);
      sum += change(components.means + step, 0.0).cwiseMax(change(components.means - step, 0.0));
    }
    return sum;
  }

  [[nodiscard]] Index place_of(const QuantityName& name) const {
    const std::vector<Constraint>& constraints = formulation_.problem().constraints;
    if (name.kind == QuantityKind::kObjective) return 0;
    if (name.kind == QuantityKind::kSecondObjective) return 1 + std::ssize(constraints);
    return 1 + (std::ranges::find(constraints, name.name, &Constraint::name) - constraints.begin());
  }

 private:
  const Formulation& formulation_;
  const Point& design_;
  std::vector<const QuantityModel*> outputs_;
};

/// A formula's own model knows nothing of its kinks, and might contradict the outputs beside it. So
/// the formula is computed from those. Its own model then only bounds the error.
void compute_formulas(const ComputedFormulas& formulas, const Components& components,
                      PredictedDesign& predicted) {
  const auto computed = formulas.at(components.means);
  const auto* values = std::get_if<Vector>(&computed);
  if (values == nullptr)
    predicted.warnings.push_back("By the predicted outputs the design would fail: " +
                                 std::get<Undefined>(computed).reason + ".");
  const Vector errors = values != nullptr ? formulas.errors(components, *values) : Vector();
  for (PredictedQuantity& each : predicted.quantities) {
    if (each.of.kind == QuantityKind::kOutput) continue;
    const Index place = formulas.place_of(each.of);
    const double value = values != nullptr ? (*values)[place] : std::nan("");
    each.errors[0] = std::hypot(each.errors[0], value - each.values[0]);
    if (values != nullptr && errors[place] < each.errors[0]) each.errors[0] = errors[place];
    each.values[0] = value;
  }
}

}  // namespace

PredictedDesign BoxModel::predict(const Point& design) const {
  const Parts& parts = *parts_;
  PredictedDesign predicted{.warnings = warnings_on_values(parts.problem, design)};
  std::vector<std::string>& warnings = predicted.warnings;
  std::ranges::move(parts.box.extrapolations(design), std::back_inserter(warnings));
  const Vector position = parts.box.position(design);
  const double distance = distance_to(parts.positions, position);
  // Unless the results cover the box, the errors were tested only about as far as halfway between
  // them.
  const double reach =
      parts.why_not_covered.empty() ? kInfinity : std::min(0.6 * parts.spread.spacing, 0.5);
  if (distance > reach && parts.box.dimension() > 0)
    warnings.push_back("The design lies outside the results, and its errors are a guess: " +
                       parts.why_not_covered + ".");

  Components components{Vector(std::ssize(parts.models.components)),
                        Vector(std::ssize(parts.models.components))};
  for (Index k = 0; k < components.means.size(); ++k) {
    const ValidatedModel& model = parts.models.components[k];
    const auto [mean, error] = model.predict(position);
    components.means[k] = mean[0];
    // Each further reach may hold as much change as all results show.
    components.errors[k] = std::hypot(
        error[0], distance > reach ? std::sqrt(model.variance()) * distance / reach : 0.0);
  }
  const std::optional<ComputedFormulas> formulas =
      formulation_ ? std::optional(ComputedFormulas(*formulation_, parts.models, design))
                   : std::nullopt;
  const bool are_computed = formulas && formulas->has_all_outputs();
  // That all results are the same says nothing while they are few.
  bool are_few = parts.positions.cols() < parts.box.dimension() + 3;
  std::vector<std::string> poor;
  for (const QuantityModel& quantity : parts.models.quantities) {
    are_few = are_few || !parts.error_variance(quantity);
    predicted.quantities.push_back(components.of(quantity));
    if (parts.r2(quantity).value_or(1.0) < kLeastR2 &&
        (quantity.name.kind == QuantityKind::kOutput || !are_computed))
      poor.push_back(quantity.name.name.empty() ? "the objective" : quantity.name.name);
  }
  if (are_computed) compute_formulas(*formulas, components, predicted);

  if (are_few || parts.box.has_unknown_effect(design)) forget_errors(predicted);
  if (are_few)
    warnings.emplace_back("There are too few results to tell the errors; simulate a sample first.");
  if (!poor.empty())
    warnings.push_back("Over the whole box, the model is poor for " + list_text(poor) + ".");
  if (parts.failures.contains(design) || distance_to(parts.failed_positions, position) < distance)
    warnings.emplace_back("Simulations near the design have failed, and it may fail too.");
  return predicted;
}

}  // namespace sextant
