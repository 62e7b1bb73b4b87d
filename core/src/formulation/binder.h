// Turns the texts of a problem's statement into KnownFormulas, by giving each name its place.
#pragma once

#include "core/src/formula/known_formulas.h"
#include "sextant/formulation.h"

namespace sextant {

/// The objective must be added first, and then each constraint. All of it throws InvalidProblem.
/// The statement must outlive it.
class Binder {
 public:
  Binder(const ProblemStatement& statement, const Settings& settings);

  void add_objective(const ProblemStatement& statement);
  /// Call it after the last constraint.
  void add_second_objective(const ProblemStatement& statement);
  [[nodiscard]] Constraint add_constraint(const ConstraintStatement& stated);
  [[nodiscard]] std::shared_ptr<const KnownFormulas> finish();

  // As in Formulation.
  std::vector<std::string> needed_outputs;
  std::map<std::string, std::size_t> output_places;
  std::vector<std::size_t> fit_places;

 private:
  std::size_t add_place(const std::string& name);
  std::size_t add_output(const std::string& name, const std::string& source);
  void note_needed(const std::string& output);
  void add_fit(const Fit& fit);
  /// Returns its coefficients over the variables, if it names no output and is linear as written.
  std::optional<LinearForm> add_formula(const Formula& formula);
  /// For the constraint that was added last.
  [[nodiscard]] std::optional<double> tolerance_by_property() const;

  KnownFormulas known_;
  const ProblemStatement& statement_;
  double feasibility_;
  /// All constants, and those that do not scatter.
  NamedNumbers constants_;
  NamedNumbers exact_constants_;
  std::map<std::string, std::size_t> variable_places_;
  /// The chi-square of all fits; empty without any.
  std::vector<Instruction> chi_square_;
};

/// "the objective" or "constraint NAME", for the formula with this index.
[[nodiscard]] std::string description_of(const Problem& problem, std::size_t formula);

}  // namespace sextant
