// One model of the whole box between the bounds, for each output and formula: which inputs matter,
// and what a design that was never simulated would give.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "sextant/formulation.h"

namespace sextant {

/// Something that has a value at each design. Objectives have the sign that the user stated.
struct QuantityName {
  enum class Kind : std::uint8_t { kObjective, kConstraint, kOutput, kSecondObjective };

  Kind kind = Kind::kObjective;
  /// Of a constraint or an output.
  std::string name;

  bool operator==(const QuantityName&) const = default;
};

/// Sobol's indices: shares of a quantity's variance while all inputs vary over their bounds.
struct InputEffect {
  /// Into Problem::variables.
  std::size_t variable = 0;
  /// Of the input alone, and with all its interactions.
  double first = 0.0;
  double total = 0.0;
  /// The standard error of `total`.
  double total_error = 0.0;
  /// Whether `total` is surely below a hundredth.
  bool is_negligible = false;
  /// The main effect: at each of these values of the input, the quantity's mean over all other
  /// inputs. A list has none.
  std::vector<double> values;
  std::vector<double> means;
};

struct Interaction {
  std::size_t first_variable = 0;
  std::size_t second_variable = 0;
  /// Of the variance: all that needs both inputs to vary.
  double share = 0.0;
};

struct QuantityEffects {
  QuantityName of;
  /// 0 for a number. The figures of a list are those of its elements, weighted by their variances.
  std::size_t length = 0;
  /// The share of the variance that the model predicts at designs that it has not seen. None for a
  /// constant, or if there are too few results to tell.
  std::optional<double> r2;
  /// Why there is no ranking, in a clause. If it is empty, `inputs` has one, the greatest first.
  std::string why_not_ranked;
  /// For a poor model, about how many more designs of a sample would help. Otherwise 0.
  std::int64_t more_simulations = 0;
  std::vector<InputEffect> inputs;
  /// The strongest first.
  std::vector<Interaction> interactions;
  /// For a number: results, and what models that were made without them predicted.
  std::vector<double> simulated;
  std::vector<double> predicted;
};

/// Where simulations fail.
struct FailureRegion {
  struct Side {
    std::size_t variable = 0;
    bool is_above = false;
    double threshold = 0.0;
    /// Of a choice: the designs whose option is `threshold`.
    bool is_option = false;
  };

  /// All of them hold inside. There are none if the failures show no pattern.
  std::vector<Side> sides;
  std::int64_t failed_inside = 0;
  std::int64_t inside = 0;
  /// Inside and outside together.
  std::int64_t failed = 0;
  std::int64_t finished = 0;

  /// False if it has no sides.
  [[nodiscard]] bool contains(const Point& design) const;
};

struct BoxEffects {
  /// The successes, and those of them that lie far enough apart to tell of the whole box.
  std::int64_t results = 0;
  std::int64_t spread_results = 0;
  std::vector<QuantityEffects> quantities;
  /// Into Problem::variables: those that are negligible for all quantities. It is empty while the
  /// model of any is poor.
  std::vector<std::size_t> negligible;
  FailureRegion failures;
  /// Sentences on what is left out or assumed.
  std::vector<std::string> notes;
};

struct PredictedQuantity {
  QuantityName of;
  bool is_list = false;
  /// One for a number. NaN for a formula that has no value at the predicted outputs.
  std::vector<double> values;
  /// The standard error of each: how far a simulation would be from it, noise included. NaN if
  /// there are too few results to tell.
  std::vector<double> errors;
};

struct PredictedDesign {
  std::vector<PredictedQuantity> quantities;
  /// Sentences on why the values may be farther off than their errors say.
  std::vector<std::string> warnings;
};

/// Making one takes from milliseconds to about 20 s, whatever the length of the history. It keeps
/// no reference to its arguments, and threads may share it.
class BoxModel {
 public:
  /// Gives the raw outputs of a successful evaluation, by its index in the history.
  using OutputsAt = std::function<SimulationResult(std::size_t)>;

  /// Models the objective, the constraints and any outputs. Throws InvalidProblem if nothing has
  /// succeeded.
  BoxModel(const Problem& problem, History history, const OutputsAt& outputs_at = nullptr);
  /// The same, but predictions of the formulas are computed from those of the outputs.
  BoxModel(const Formulation& formulation, History history, const OutputsAt& outputs_at);

  [[nodiscard]] BoxEffects effects() const;
  /// Also for a design outside the bounds. Throws InvalidProblem if its values do not fit, or miss
  /// a linear equality.
  [[nodiscard]] PredictedDesign predict(const Point& design) const;

  /// About the most memory that one needs for so many results, apart from 160 MB for long lists.
  [[nodiscard]] static double bytes_for(std::size_t results);

 private:
  struct Parts;

  std::shared_ptr<const Parts> parts_;
  std::shared_ptr<const Formulation> formulation_;
};

}  // namespace sextant
