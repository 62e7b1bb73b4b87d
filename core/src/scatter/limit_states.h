// The quantities that get a model under scatter: the limit states, and the arguments of `expected`
// and `deviation`.
//
// A *limit state* is one number that must stay below a threshold. A constraint fails if any of its
// limit states does, so `abs(stress) <= 220` has two for each element. Unlike the constraint's own
// value, they have no kinks that the formula shows.
#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "core/src/formula/known_formulas.h"
#include "core/src/numerics/linalg.h"
#include "core/src/problem/search_space.h"
#include "core/src/scatter/neighbourhood.h"
#include "sextant/history.h"

namespace sextant::scatter {

/// A part of a formula. Each of its elements is one of the quantities.
struct Term {
  /// Into KnownFormulas::formulas.
  std::size_t formula = 0;
  std::vector<Instruction> instructions;
  Index first = 0;
  Index length = 1;
  bool is_list = false;
};

/// The limit states `sign * element <= sign * limit`.
struct Branch : Term {
  double sign = 1.0;
  double limit = 0.0;
  /// Whether its values show only if it holds, and not by how much.
  bool is_flag = false;
  /// Otherwise it has only inputs, and simulations can tell nothing new of it.
  bool has_outputs = true;

  [[nodiscard]] std::size_t constraint() const { return formula - 1; }
};

/// The argument of one `expected` or `deviation`.
struct Moment : Term {
  bool is_deviation = false;
};

/// Lists with more elements count as their worst one, or in a moment are refused.
inline constexpr Index kMostElements = 500;

/// A problem with its history, in those quantities. Both must outlive it.
class LimitStates {
 public:
  LimitStates(const Problem& problem, const Settings& settings, History history);

  [[nodiscard]] const Problem& problem() const { return problem_; }
  [[nodiscard]] const Settings& settings() const { return settings_; }
  [[nodiscard]] const SearchSpace& space() const { return space_; }
  [[nodiscard]] History history() const { return history_; }
  /// For a problem without formulas, these name one output for each response.
  [[nodiscard]] const KnownFormulas& formulas() const { return *formulas_; }

  /// Those of one constraint follow each other. There are none before the first success.
  [[nodiscard]] const std::vector<Branch>& branches() const { return branches_; }
  /// In the order of the formulas and their instructions.
  [[nodiscard]] const std::vector<Moment>& moments() const { return moments_; }
  [[nodiscard]] Index size() const { return size_; }

  /// How far out, in standard deviations, a study looks for regions of failure.
  [[nodiscard]] double explored_distance() const;
  [[nodiscard]] Neighbourhood around(const Point& design) const {
    return {space_, design, explored_distance()};
  }
  /// What a limit state with this standard deviation may exceed its threshold by. One that hardly
  /// scatters keeps its constraint's tolerance, or an optimum on that limit might always fail.
  [[nodiscard]] double slack(const Branch& branch, double deviation) const;

  /// With their lists. Null unless the evaluation has succeeded.
  [[nodiscard]] std::shared_ptr<const RawOutputs> outputs_of(const Evaluation& evaluation) const;
  /// All quantities, the limit states with their signs. None if the evaluation lacks any.
  [[nodiscard]] std::optional<Vector> values_of(const Evaluation& evaluation) const;

 private:
  void add_constraint(std::size_t constraint, const RawOutputs& example);
  void add_branch(Branch branch, const RawOutputs& example);
  void add_moments(std::size_t formula, const RawOutputs& example);
  [[nodiscard]] bool has_varying_length(Instructions instructions, const RawOutputs& example) const;
  [[nodiscard]] std::vector<double> recent_values(Instructions instructions) const;

  const Problem& problem_;
  const Settings& settings_;
  SearchSpace space_;
  History history_;
  std::shared_ptr<const KnownFormulas> formulas_;
  /// The outputs of the last few successes, which show the flags.
  std::vector<std::shared_ptr<const RawOutputs>> recent_;
  std::vector<Branch> branches_;
  std::vector<Moment> moments_;
  Index size_ = 0;
};

/// The instructions that compute the value with which they end.
[[nodiscard]] Instructions last_value_of(Instructions instructions);

}  // namespace sextant::scatter
