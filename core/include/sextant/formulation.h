// A problem stated as formulas over variables and a simulation's raw outputs.
#pragma once

#include <cstddef>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "sextant/evaluation.h"
#include "sextant/formula.h"
#include "sextant/problem.h"

namespace sextant {

using Outputs = std::map<std::string, double, std::less<>>;

struct ConstraintStatement {
  std::string name;
  std::string requirement;
  std::optional<double> tolerance;
};

struct ProblemStatement {
  std::vector<Variable> variables;
  /// Empty in a search for a feasible design.
  std::string objective;
  bool maximize = false;
  std::vector<ConstraintStatement> constraints;
  /// Absolute errors of those outputs whose error the user gave.
  Outputs output_noise;
};

/// Why outputs give no responses, in a sentence for the user.
struct Undefined {
  std::string reason;
};

class Formulation {
 public:
  /// Throws InvalidProblem for a formula that does not parse, and for all that validate() refuses.
  Formulation(const ProblemStatement& statement, const Settings& settings);

  [[nodiscard]] const Problem& problem() const { return problem_; }

  /// The names in the formulas that are no variables, each once, in order of appearance.
  [[nodiscard]] const std::vector<std::string>& needed_outputs() const { return outputs_; }

  /// Undefined if a needed output is missing, or is_failure_value() of it or of a formula's value.
  [[nodiscard]] std::variant<Responses, Undefined> responses(const Point& point,
                                                             const Outputs& outputs) const;

  /// Methods minimize, so a maximized objective is negated. This gives the user's sign back.
  [[nodiscard]] double stated_objective(double minimized) const;

 private:
  /// A formula, and where its names are found among the variables followed by the outputs.
  struct BoundFormula {
    std::string description;
    Formula formula;
    std::vector<std::size_t> places;

    [[nodiscard]] std::vector<double> arguments(const std::vector<double>& values) const;
  };

  void add_formula(std::string description, Formula formula,
                   std::map<std::string, std::size_t>& places);
  [[nodiscard]] std::optional<LinearForm> linear_in_variables(const BoundFormula& bound) const;
  [[nodiscard]] std::optional<double> noise_of(const BoundFormula& bound,
                                               std::vector<double> arguments) const;

  Problem problem_;
  bool maximize_;
  Outputs output_noise_;
  std::optional<double> relative_noise_;
  std::vector<std::string> outputs_;
  /// The objective, then each constraint.
  std::vector<BoundFormula> formulas_;
};

}  // namespace sextant
