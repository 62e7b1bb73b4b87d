// What gets a model. It is the raw outputs wherever a formula over them is known, and otherwise the
// value of the objective or the constraint itself.
#pragma once

#include "core/src/formula/known_formulas.h"
#include "core/src/problem/observations.h"

namespace sextant {

class ModelledOutputs {
 public:
  /// A part of a formula, with the same length at every design. Without instructions, it is one of
  /// the ReducedProblem's outputs.
  struct Source {
    Instructions instructions;
    Index response = 0;
  };

  /// One number of a source.
  struct Element {
    Index source = 0;
    Index position = 0;
  };

  /// The objective and each simulated constraint. The observations must outlive it.
  explicit ModelledOutputs(const Observations& observations);
  /// The elements of one source must follow each other.
  ModelledOutputs(const Observations& observations, std::vector<Source> sources,
                  std::vector<Element> elements);

  [[nodiscard]] const Observations& observations() const { return *observations_; }
  [[nodiscard]] Index size() const { return std::ssize(elements_); }

  /// These two are for an evaluation that succeeded. An error that the user did not state is 0.
  [[nodiscard]] Vector values(Index evaluation) const;
  [[nodiscard]] Vector stated_errors(Index evaluation) const;

  /// Whether they are just the objective and the simulated constraints.
  [[nodiscard]] bool are_responses() const { return are_responses_; }
  [[nodiscard]] Index source(Index output) const { return elements_[output].source; }
  /// The index among the ReducedProblem's outputs, if it is one of those.
  [[nodiscard]] std::optional<Index> response(Index output) const;
  [[nodiscard]] OutputKind kind(Index output) const;
  /// "drag" or "stress[3]" for a raw output. Otherwise it is empty.
  [[nodiscard]] std::string name(Index output) const;

 private:
  template <typename OfFormula>
  [[nodiscard]] Vector gather(const Vector& of_responses, const OfFormula& of_formula) const;

  const Observations* observations_;
  std::vector<Source> sources_;
  std::vector<Element> elements_;
  bool are_responses_ = false;
};

}  // namespace sextant
