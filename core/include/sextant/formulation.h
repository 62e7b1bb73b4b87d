// A problem stated as formulas over variables and a simulation's raw outputs.
#pragma once

#include <cstddef>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "sextant/choices.h"
#include "sextant/evaluation.h"
#include "sextant/fit.h"
#include "sextant/formula.h"
#include "sextant/problem.h"

namespace sextant {

/// The outputs that are numbers, and those that are lists of numbers.
using Outputs = std::map<std::string, double, std::less<>>;
using ListOutputs = std::map<std::string, std::vector<double>, std::less<>>;

struct SimulationResult {
  Outputs numbers = {};
  ListOutputs lists = {};
};

struct ConstraintStatement {
  std::string name;
  /// On a list, it must hold for every element. The constraint's value is then the worst one.
  std::string requirement;
  std::optional<double> tolerance;
  /// As Constraint::probability. For a list, it is that of all elements holding together.
  std::optional<double> probability = std::nullopt;
};

struct ProblemStatement {
  std::vector<Variable> variables;
  /// If it is empty, the objective is the chi-square of the fits. Without fits either, the search
  /// is for a feasible design.
  std::string objective;
  bool maximize = false;
  std::vector<ConstraintStatement> constraints;
  /// Absolute errors of those outputs whose error the user gave.
  Outputs output_noise;
  /// Formulas can name their chi-square as `chi_square`.
  std::vector<Fit> fits = {};
  /// If it is not empty, the search is for the front of the two objectives.
  std::string second_objective = {};
  bool maximize_second = false;
};

/// Why outputs give no responses, in a sentence for the user.
struct Undefined {
  std::string reason;
};

/// One value of an output. A number counts as a list of one.
struct OutputElement {
  std::string name;
  std::size_t index = 0;

  auto operator<=>(const OutputElement&) const = default;
};

class Formulation {
 public:
  /// Throws InvalidProblem for a formula that does not parse, and for all that validate() refuses.
  Formulation(const ProblemStatement& statement, const Settings& settings);

  [[nodiscard]] const Problem& problem() const { return problem_; }

  /// The names in the formulas and the fits that are no variables, each once, in order of
  /// appearance.
  [[nodiscard]] const std::vector<std::string>& needed_outputs() const { return outputs_; }

  /// Undefined if a needed output is missing, or is_failure_value() of it or of a formula's value.
  [[nodiscard]] std::variant<Responses, Undefined> responses(const Point& point,
                                                             const Outputs& outputs) const;
  [[nodiscard]] std::variant<Responses, Undefined> responses(const Point& point,
                                                             const Outputs& outputs,
                                                             const ListOutputs& lists) const;

  /// For the objective, each constraint and a second objective: the values of the outputs that
  /// decide it at this design. `max(stress)`, or a limit on that list, is decided by its largest
  /// element, and `sum(stress)` by all. Values that tie with those, to within a thousandth or the
  /// constraint's tolerance, follow. There are no entries where responses() is undefined.
  [[nodiscard]] std::vector<std::vector<OutputElement>> deciding_outputs(
      const Point& point, const Outputs& outputs, const ListOutputs& lists) const;

  [[nodiscard]] const std::vector<Fit>& fits() const { return fits_; }
  /// The measurements of one of fits(), each beside its simulated value.
  [[nodiscard]] std::variant<Comparison, Undefined> compare(std::size_t fit, const Outputs& outputs,
                                                            const ListOutputs& lists) const;

  /// Methods minimize, so a maximized objective is negated. This gives the user's sign back.
  [[nodiscard]] double stated_objective(double minimized) const;
  [[nodiscard]] double stated_second_objective(double minimized) const;

 private:
  [[nodiscard]] std::variant<RawOutputs, Undefined> gather(const Point& point,
                                                           const Outputs& outputs,
                                                           const ListOutputs& lists) const;
  [[nodiscard]] std::optional<Undefined> add_response(std::size_t formula, const RawOutputs& raw,
                                                      Responses& responses) const;

  [[nodiscard]] std::vector<OutputElement> deciding_outputs_of(std::size_t formula,
                                                               const RawOutputs& raw) const;

  Problem problem_;
  Settings settings_;
  std::vector<Fit> fits_;
  std::vector<std::string> outputs_;
  /// The place among the formulas' names of each output that a formula names, and of each fit's
  /// simulated values.
  std::map<std::string, std::size_t> output_places_;
  std::vector<std::size_t> fit_places_;
};

}  // namespace sextant
