// An optimization problem and the settings of its search, as a method sees them: numbers only.
#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <variant>
#include <vector>

#include "sextant/infinity.h"

namespace sextant {

/// One value for each variable, in the problem's order and the user's units.
using Point = std::vector<double>;

/// How the real values of an input scatter around its nominal value.
struct Scatter {
  enum class Law : std::uint8_t { kNormal, kLognormal, kUniform };

  Law law = Law::kNormal;
  /// The standard deviation, or for the uniform law the half-width. The nominal value is the mean.
  double size = 0.0;
  /// Whether the size is a share of the nominal value, such as 0.02.
  bool is_share = false;
  /// The law is truncated to these. The variable's own bounds do not truncate it.
  double lower = -kInfinity;
  double upper = kInfinity;
};

struct Variable {
  std::string name;
  double start = 0.0;
  double lower = -kInfinity;
  double upper = kInfinity;
  /// A meaningful change. Without it, one is derived from the start and the bounds.
  std::optional<double> scale;
  /// Search in the logarithm of the variable, which must then stay positive.
  bool logarithmic = false;
  /// Only whole numbers are allowed.
  bool integer = false;
  /// If there are any, only these are allowed, as far as they lie within the bounds. Their order
  /// does not matter.
  std::vector<double> values = {};

  // The functions of sextant/choices.h set these three.

  /// If there are any, it is a *choice* among them. Its value is an option's position, from 0.
  std::vector<std::string> options = {};
  /// If there are any, it is a *property* of the last choice before it, and has these values for
  /// that choice's options.
  std::vector<double> option_values = {};
  /// No search moves it, and only a design that has its present value can be the best.
  bool is_constant = false;
  /// Independent of that of all others. sextant/scatter.h has its uses.
  std::optional<Scatter> scatter = std::nullopt;

  [[nodiscard]] bool is_choice() const { return !options.empty(); }
  [[nodiscard]] bool is_property() const { return !option_values.empty(); }
  /// Whether a design is free in it, as it is neither in a property nor in a constant.
  [[nodiscard]] bool is_chosen() const { return !is_property() && !is_constant; }
  /// Whether only some values between the bounds are allowed. A start that is not allowed is moved
  /// to the nearest value that is.
  [[nodiscard]] bool is_discrete() const {
    return !is_constant && (integer || !values.empty() || is_choice() || is_property());
  }
  /// Whether this is one of the values that it can take. The bounds are not considered.
  [[nodiscard]] bool allows(double value) const;
};

/// constant + coefficients . point
struct LinearForm {
  std::vector<double> coefficients;
  double constant = 0.0;

  [[nodiscard]] double value_at(const Point& point) const;
};

/// lower <= value <= upper. Equal limits make an equality.
struct Constraint {
  std::string name;
  double lower = -kInfinity;
  double upper = kInfinity;
  /// Absolute. Without it, Settings::feasibility applies.
  std::optional<double> tolerance;
  /// Set if the value is known without simulating. The constraint then holds at every design.
  std::optional<LinearForm> linear;
  /// With which it must hold while the inputs scatter. Without it, only their nominal values count.
  std::optional<double> probability = std::nullopt;
};

struct KnownFormulas;

struct Problem {
  std::vector<Variable> variables;
  std::vector<Constraint> constraints;
  /// The objective is always minimized. Without one, any feasible design is a solution.
  bool has_objective = true;
  /// Set by a Formulation. The default method then models the raw outputs, and computes the rest.
  std::shared_ptr<const KnownFormulas> formulas = nullptr;
  /// Whether Responses::second_objective is minimized too. The search is then for the front: the
  /// designs at which neither objective can fall unless the other rises.
  bool has_second_objective = false;
  /// Set by a Formulation if a formula has `expected` or `deviation`.
  bool has_moments = false;

  [[nodiscard]] bool has_discrete_variables() const;
  [[nodiscard]] bool has_scatter() const;
  /// Whether a constraint has a probability, or a formula has `expected` or `deviation`.
  [[nodiscard]] bool is_judged_under_scatter() const;
};

/// By constraint name, the change of the least objective for each unit by which its limit is
/// raised.
using Multipliers = std::map<std::string, double>;

/// The value of an option. Write a number with a point, as in 3.0: an int does not convert.
using OptionValue = std::variant<bool, double, std::string, Multipliers>;

/// A local search finds one optimum, from the start. A global one looks for all optima within the
/// bounds, which every variable must then have.
enum class Search : std::uint8_t { kLocal, kGlobal };

/// The least gain in the objective for which a search should go on.
struct Worthwhile {
  double amount = 0.0;
  /// Whether the amount is a share of the objective's size, such as 0.005. Otherwise it is in the
  /// objective's units.
  bool is_share = false;

  [[nodiscard]] double gain_at(double objective) const {
    return is_share ? amount * (objective < 0.0 ? -objective : objective) : amount;
  }
};

struct Parameters;

struct Settings {
  /// One of method_names().
  std::string method = "sqpdfo";
  /// On first-order optimality, relative to the objective's own rate of change.
  double tolerance = 1e-4;
  /// On a constraint, relative to max(1, |its limit|).
  double feasibility = 1e-4;
  /// The error of a value, relative to max(1, |the value|). Without it, it is estimated.
  std::optional<double> noise;
  std::uint64_t seed = 0;
  /// The length of the first steps, in meaningful changes of the variables.
  std::optional<double> initial_radius;

  // These four are short forms of the entries of `options` with the same names. One that differs
  // from its default is used if the method declares that option and `options` does not give it.
  // Other methods ignore it.
  bool resample = false;
  Multipliers multipliers;
  bool model_search = true;
  std::string subproblem_solver;

  /// The method's own options, by name. method_options() lists those that a method accepts.
  std::map<std::string, OptionValue> options;

  Search search = Search::kLocal;

  /// For sextant-bench alone: other constants for the default method. The type is not public.
  std::shared_ptr<const Parameters> parameters = nullptr;

  /// The default method stops as converged once less than this is left to gain. The other methods
  /// refuse it.
  std::optional<Worthwhile> worthwhile = std::nullopt;
};

/// A problem or a setting that cannot be used. The message gives the value and the cure.
class InvalidProblem : public std::invalid_argument {
 public:
  enum class Part : std::uint8_t { kVariable, kObjective, kConstraint, kSetting, kFit, kScatter };

  InvalidProblem(Part part, std::string name, const std::string& message);

  [[nodiscard]] Part part() const { return part_; }
  /// The variable, constraint, setting or fit at fault; empty if it is none in particular.
  [[nodiscard]] const std::string& name() const { return name_; }

 private:
  Part part_;
  std::string name_;
};

/// The first design to simulate: the start, moved inside the bounds and the linear constraints, and
/// onto allowed values. The problem must be valid.
[[nodiscard]] Point starting_point(const Problem& problem);

/// The budget of a user who gives none.
[[nodiscard]] int default_max_evaluations(const Problem& problem);

}  // namespace sextant
