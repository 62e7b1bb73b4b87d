#include "core/src/formula/dependence.h"

#include <cmath>

namespace sextant {

FormulaTrace::FormulaTrace(const KnownFormulas& known, Instructions instructions,
                           const RawOutputs& outputs)
    : known_(known), instructions_(instructions) {
  run<std::size_t>(instructions, [&](const Instruction& each, std::span<std::size_t> operands) {
    std::vector<NumberOrList> values;
    for (const std::size_t operand : operands) values.push_back(steps_[operand].value);
    NumberOrList value = each.operation == Operation::kName ? known.evaluate({&each, 1}, outputs)
                                                            : result_of(each, values);
    steps_.push_back({std::move(value), {operands.begin(), operands.end()}});
    return steps_.size() - 1;
  });
}

std::set<FormulaTrace::Element> FormulaTrace::inputs_of(std::set<std::size_t> elements,
                                                        double tie) const {
  std::set<Element> inputs;
  std::vector<std::set<std::size_t>> counting(steps_.size());
  counting.back() = std::move(elements);
  for (std::size_t step = steps_.size(); step-- > 0;) {
    const Instruction& instruction = instructions_[step];
    if (instruction.operation == Operation::kName && known_.is_output(instruction.name)) {
      for (const std::size_t element : counting[step]) inputs.emplace(instruction.name, element);
    }
    for (std::size_t k = 0; k < instruction.operands && !counting[step].empty(); ++k)
      counting[steps_[step].operands[k]] = pass_back(step, k, counting[step], tie);
  }
  return inputs;
}

std::set<std::size_t> FormulaTrace::pass_back(std::size_t step, std::size_t k,
                                              const std::set<std::size_t>& elements,
                                              double tie) const {
  const Instruction& instruction = instructions_[step];
  const std::vector<double>& results = steps_[step].value.elements;
  const NumberOrList& operand = steps_[steps_[step].operands[k]].value;
  if (instruction.operation == Operation::kElement)
    return {position_of(instruction.number, operand.elements.size())};

  const bool chooses =
      instruction.operation == Operation::kMin || instruction.operation == Operation::kMax;
  std::set<std::size_t> counting;
  const auto add_if_attaining = [&](std::size_t element, double result) {
    if (!chooses || std::abs(operand.elements[element] - result) <= tie * std::abs(result))
      counting.insert(counting.end(), element);
  };
  if (instruction.needs_list(k)) {
    for (std::size_t i = 0; i < operand.elements.size(); ++i) add_if_attaining(i, results.front());
  } else {
    for (const std::size_t i : elements) add_if_attaining(operand.is_list ? i : 0, results[i]);
  }
  return counting;
}

}  // namespace sextant
