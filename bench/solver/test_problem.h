// A benchmark problem: formulas, and the best value that is known.
#pragma once

#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include <array>
#include "sextant/formulation.h"

namespace sextant::bench {

/// It sets some of the problem's fixed variables.
struct TestChoice {
  std::vector<std::size_t> variables;
  /// For each option, a value of each.
  std::vector<std::vector<double>> options;
};

class TestProblem {
 public:
  /// Reads one line of a problems file; docs/benchmarks.md has the format.
  explicit TestProblem(const std::string& json);

  /// None where a formula is undefined.
  [[nodiscard]] std::optional<Responses> evaluate(const Point& point) const;

  /// The values of `outputs`, in their order.
  [[nodiscard]] std::vector<double> simulate(const Point& point) const;

  /// Whether no constraint is violated by more than `allowed`.
  [[nodiscard]] bool is_feasible(const Responses& responses, double allowed) const;
  /// The same within a user's default tolerances.
  [[nodiscard]] bool is_feasible(const Responses& responses) const;
  /// By what share it is above the best value, from 0 to 1.
  [[nodiscard]] double excess_of(double objective) const;
  /// Whether the responses reach level 2, 4 or 6.
  [[nodiscard]] bool is_solved_by(const Responses& responses, int level) const;

  /// The same problem with no constraint clipped, flagged or hidden, as far as that is known.
  [[nodiscard]] const TestProblem& smooth_form() const { return original ? *original : *this; }

  std::string name;
  std::string group;
  /// No constraint is marked as linear.
  Problem problem;
  std::vector<TestChoice> choices;
  double best = 0.0;
  /// In place of that, for --effects: the objective's total Sobol indices.
  std::vector<double> total_indices;
  /// For --scatter and --under-scatter: the problem with its laws and probabilities, and the design
  /// to study.
  Problem with_scatter;
  Point best_at;
  /// With two objectives: the true front dominates this area, up to the corner.
  std::array<double, 2> corner = {};
  double area = 0.0;
  /// If there are any, the solver sees these named formulas as raw outputs, and is given the
  /// objective and the constraints as formulas over them.
  std::vector<std::string> outputs;
  ProblemStatement statement;
  /// The smooth problem from which a nonsmooth one was made.
  std::shared_ptr<const TestProblem> original;

 private:
  /// A formula, and the places of its names among the variables and the earlier formulas.
  struct Definition {
    Formula formula;
    std::vector<std::size_t> places;
  };

  /// The variables, and then each definition.
  [[nodiscard]] std::vector<double> all_values(const Point& point) const;

  /// The named sub-formulas, then any second objective, then the objective, then the constraints.
  std::vector<Definition> definitions_;
  std::vector<std::size_t> output_places_;
};

/// Throws std::runtime_error, naming the line.
[[nodiscard]] std::vector<TestProblem> read_problems(const std::filesystem::path& file);

/// Gives each problem with a name such as HS12-flag the original with the name HS12.
void link_originals(std::vector<TestProblem>& problems, const std::vector<TestProblem>& originals);

}  // namespace sextant::bench
