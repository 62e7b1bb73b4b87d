// Inputs other than numbers to search: choices among options, their properties, and constants. All
// are among Problem::variables, so each design has a value for each.
#pragma once

#include <cstddef>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "sextant/history.h"

namespace sextant {

struct Option {
  std::string name;
  /// All options of a choice have the same ones.
  std::map<std::string, double> properties = {};
};

/// Appends the choice, which starts at its first option. Each property follows in alphabetical
/// order, under a name such as "skin.rho". Throws InvalidProblem.
void add_choice(std::vector<Variable>& variables, const std::string& name,
                const std::vector<Option>& options);

void add_constant(std::vector<Variable>& variables, const std::string& name, double value);

/// The design, with the properties of the options that it has.
[[nodiscard]] Point with_properties(const std::vector<Variable>& variables, Point design);

/// Whether the design has the present value of each constant, and for each choice one of its
/// options with that option's present properties.
[[nodiscard]] bool has_present_constants(const std::vector<Variable>& variables,
                                         const Point& design);

/// For the design's options, the present value of the constant or property at that place.
[[nodiscard]] double present_value(const std::vector<Variable>& variables, const Point& design,
                                   std::size_t place);

/// What the evaluations at the present constants show of one option.
struct OptionResult {
  /// Into the history. None if no simulation with the option has succeeded.
  std::optional<std::size_t> best;
  std::size_t simulations = 0;
  /// The best that misses no limit by over 100 tolerances, unless a feasible one is within 1% of
  /// it. An option that cannot win is often left just outside a limit.
  std::optional<std::size_t> nearly_feasible = std::nullopt;
};

/// One for each option of the choice, which is an index into Problem::variables.
[[nodiscard]] std::vector<OptionResult> results_by_option(const Problem& problem,
                                                          const Settings& settings, History history,
                                                          std::size_t choice);

/// The best design that is feasible but for `integer` and `values`, if it beats all that are
/// allowed. It shows what those restrictions cost at least.
[[nodiscard]] std::optional<std::size_t> better_off_allowed_values(const Problem& problem,
                                                                   const Settings& settings,
                                                                   History history);

}  // namespace sextant
