// Which values a formula's result depends on at one design. Of the operands of min and max, only
// those that attain the result count.
#pragma once

#include <set>
#include <utility>

#include "core/src/formula/known_formulas.h"

namespace sextant {

/// The value of each instruction of one formula at one design.
class FormulaTrace {
 public:
  /// The place of an output, and the index of one of its elements.
  using Element = std::pair<std::size_t, std::size_t>;

  /// Throws ListError.
  FormulaTrace(const KnownFormulas& known, Instructions instructions, const RawOutputs& outputs);

  [[nodiscard]] const std::vector<double>& result() const { return steps_.back().value.elements; }

  /// What these elements of the result depend on. An operand counts as attaining a min or a max if
  /// it differs from it by at most the share `tie`.
  [[nodiscard]] std::set<Element> inputs_of(std::set<std::size_t> elements, double tie) const;

 private:
  struct Step {
    NumberOrList value;
    std::vector<std::size_t> operands;
  };

  /// The elements of the step's k-th operand on which these of its own depend.
  [[nodiscard]] std::set<std::size_t> pass_back(std::size_t step, std::size_t k,
                                                const std::set<std::size_t>& elements,
                                                double tie) const;

  const KnownFormulas& known_;
  Instructions instructions_;
  /// One for each instruction.
  std::vector<Step> steps_;
};

}  // namespace sextant
