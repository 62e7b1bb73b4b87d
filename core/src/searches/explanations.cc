#include "core/src/searches/explanations.h"

#include <algorithm>
#include <cmath>

#include "core/src/problem/text.h"
#include "core/src/searches/degeneracy.h"

namespace sextant::searches {
namespace {

using sqpdfo::Analysis;
using sqpdfo::Cause;

/// Names the constraints that conflict, and the bounds beyond which the violation would fall.
Ending infeasible(const Analysis& analysis, const sqpdfo::Metric& metric) {
  const ReducedProblem& problem = analysis.problem();
  const Vector& multipliers = analysis.step.violation_multipliers;
  // Smaller multipliers are the models' errors.
  const auto counts = [](double multiplier) { return std::abs(multiplier) > 1e-3; };
  std::vector<std::string> names;
  for (Index j = 0; j < multipliers.size(); ++j) {
    const std::string& name = problem.constraint(j).name;
    // Under scatter, each end of a range is a constraint.
    if (counts(multipliers[j]) && std::ranges::count(names, name) == 0) names.push_back(name);
  }
  Matrix normals = metric.shape().cwiseInverse().asDiagonal() * analysis.model.slopes();
  for (auto normal : normals.colwise()) normal.normalize();
  const Vector descent = normals.rightCols(multipliers.size()) * multipliers;
  std::vector<std::string> bounds;
  for (Index k = 0; k < problem.space.ordered_dimension(); ++k) {
    const VariableAxis& axis = problem.space.axis_of(k);
    const Variable& variable = problem.variable(k);
    const bool rises = descent[k] > 0.0;
    const double room = (rises ? axis.highest() : axis.lowest()) - analysis.frame.centre[k];
    if (counts(descent[k]) && std::abs(room) < 1e-6 * metric.units()[k]) {
      bounds.push_back(variable.name + (rises ? " <= " : " >= ") +
                       number_text(rises ? variable.upper : variable.lower, 10));
    }
  }
  return {Status::kInfeasible,
          "No design that the search could reach meets " + list_text(names) +
              (names.size() > 1 ? " together" : "") +
              (bounds.empty() ? "" : " within the bounds " + list_text(bounds)) +
              ". Loosen a limit or a bound, or start from another design.",
          true};
}

std::string at_hidden_constraint(const Analysis& analysis) {
  const Vector multipliers =
      analysis.step.row_multipliers.tail(std::ssize(analysis.hidden_constraints));
  std::vector<std::string> causes;
  for (Index k = 0; k < multipliers.size(); ++k) {
    const Index output = analysis.hidden_constraints[k].output;
    const std::string cause = output == 0
                                  ? "the simulation fails"
                                  : analysis.problem().constraint(output - 1).name + " is violated";
    if (multipliers[k] != 0.0 && std::ranges::count(causes, cause) == 0) causes.push_back(cause);
  }
  return "The best design lies on the edge of a region in which " + list_text(causes) +
         ". No better one was found along that edge, but an edge has no slope by which to show "
         "that there is none.";
}

std::string without_slope(const Analysis& analysis) {
  std::vector<std::string> names;
  for (const Index j : analysis.constraints_without_slope())
    names.push_back(analysis.problem().constraint(j).name);
  return "No feasible design was found, and it is not known whether there is one: the values of " +
         list_text(names) + " give no hint of where to look. Start from another design.";
}

std::string among_jumps() {
  return "The outputs have jumps or kinks. No design that was tried around the best one is better, "
         "but one may lie beyond a jump or along a kink.";
}

/// What keeps a verdict from being given although no design has refuted it.
std::optional<std::string> doubt_about_verdict(const Analysis& analysis, const Run& run) {
  std::vector<std::string> stepped;
  for (const Index k : run.verification.value().stepped())
    stepped.push_back(analysis.problem().variable(k).name);
  if (!stepped.empty()) {
    return "The outputs change only in steps with " + list_text(stepped) +
           ". No design that was tried around the best one is better, but no optimum is claimed.";
  }
  // On smooth outputs the last steps succeed, and leave a far larger radius. At a kink, the models
  // take a collapsed trust region for a minimum of great curvature.
  const bool has_collapsed = analysis.region.radius() < analysis.problem().settings.tolerance;
  if (run.jump && (has_collapsed || run.direct_search.has_succeeded())) return among_jumps();
  if (const std::optional<Index> cusp = constraint_at_cusp(analysis)) {
    return "The constraint " + analysis.problem().constraint(*cusp).name +
           " has next to no slope at the best design, so no optimum can be shown. If it is the "
           "square of something, limit that instead.";
  }
  if (is_on_plateau(analysis)) {
    return "The fit is on a plateau: some change of the parameters hardly moves the residuals "
           "here, and a better fit may lie far along it. Start from other values.";
  }
  return std::nullopt;
}

}  // namespace

Ending stalled(const std::string& cause) {
  return {Status::kStalled,
          "The search stalled: " + cause +
              ". The outputs may have jumps, kinks or noise, and a better design may exist.",
          true};
}

std::optional<Ending> ending_without_model(const Observations& observations) {
  const ReducedProblem& problem = observations.problem();
  if (problem.stated.has_objective && problem.dimension() > 0) return std::nullopt;
  const bool is_feasible = observations.is_feasible(observations.best().value());
  if (problem.dimension() == 0) {
    return Ending{is_feasible ? Status::kConverged : Status::kInfeasible,
                  std::string("The bounds and linear constraints leave one design, which is ") +
                      (is_feasible ? "feasible." : "not feasible.")};
  }
  if (is_feasible) return Ending{Status::kConverged, "A design meets all constraints."};
  return std::nullopt;
}

Ending ending_for(const sqpdfo::Decision& decision, const Analysis& analysis, const Run& run) {
  if (const auto doubt = decision.is_verdict() && run.verification
                             ? doubt_about_verdict(analysis, run)
                             : std::nullopt)
    return {Status::kStalled, *doubt, run.verification->stepped().empty()};
  if (run.jump && decision.is_stall()) return {Status::kStalled, among_jumps(), true};
  switch (decision.cause) {
    case Cause::kFirstOrder:
      return {Status::kConverged,
              "The design is feasible, and first-order optimal within the tolerance."};
    case Cause::kNoiseFloor:
      return {Status::kConverged,
              analysis.model.noise().isZero(0.0)
                  ? "The design is feasible, and no step would gain more than the rounding of the "
                    "outputs."
                  : "The design is feasible, and the noise floor is reached: no step would gain "
                    "more than the noise of the outputs, which is worth about " +
                        number_text(analysis.merit.noise, 2) + " of the objective."};
    case Cause::kNotWorthwhile:
      return {Status::kConverged,
              "The design is feasible, and less is left to gain nearby than is worthwhile: about " +
                  number_text(std::abs(analysis.gain()), 2) + " of the objective, by the models."};
    case Cause::kUnbounded:
      return {Status::kStalled,
              "The objective seems to improve without end. Give the variables bounds."};
    case Cause::kDiverged:
      return {Status::kAbandoned};
    case Cause::kNoSlope:
      return {Status::kStalled, without_slope(analysis)};
    case Cause::kHiddenConstraint:
      return {Status::kStalled, at_hidden_constraint(analysis)};
    case Cause::kErrorsHideSteps:
      return stalled("the outputs' errors hide any improvement that the steps make");
    case Cause::kInaccurateModels:
      return stalled("more simulations do not make the models accurate enough for a step");
    case Cause::kCollapsedRadius:
      return stalled("even the shortest steps miss the models' predictions");
    case Cause::kNone:
      break;
  }
  return infeasible(analysis, run.iterate.metric);
}

std::string describe(const Analysis& analysis, const Run& run) {
  const auto item = [](const char* name, double value) { return name + number_text(value, 2); };
  return "objective " + number_text(analysis.outputs[0], 10) +
         item(" violation ", analysis.violations.sum()) +
         item(" radius ", analysis.region.radius()) +
         item(" length ", analysis.step.offset.norm()) +
         item(" reduction ", analysis.predicted_reduction) +
         item(" potential ", analysis.gradient_error.potential_reduction) +
         item(" noise ", analysis.merit.noise) + item(" criticality ", analysis.criticality) +
         item("+-", analysis.gradient_error.standard_error / analysis.rate) +
         (run.jump ? " jumps" : "") + (analysis.is_at_hidden_constraint ? " edge" : "") + ": ";
}

}  // namespace sextant::searches
