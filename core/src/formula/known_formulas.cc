#include "core/src/formula/known_formulas.h"

#include <algorithm>
#include <cmath>

#include "core/src/numerics/random.h"

namespace sextant {
namespace {

/// Moving each element of a long list alone would take too long, so all move at once, with random
/// signs. This many tries give the effect to within a factor of two.
constexpr int kSignPatterns = 4;

NumberOrList value_at(const KnownFormulas& known, const RawOutputs& outputs, std::size_t place) {
  for (const auto* lists : {&outputs.lists, &known.data}) {
    if (const auto found = lists->find(place); found != lists->end()) return {found->second, true};
  }
  return {{outputs.numbers[place]}};
}

template <typename Load>
NumberOrList evaluate_with(Instructions instructions, const Load& load) {
  return run<NumberOrList>(instructions, [&](const Instruction& each, auto operands) {
    return each.operation == Operation::kName ? load(each.name) : result_of(each, operands);
  });
}

std::vector<std::size_t> output_places(const KnownFormulas& known, Instructions instructions) {
  std::vector<std::size_t> places;
  for (const Instruction& each : instructions) {
    if (each.operation == Operation::kName && known.is_output(each.name) &&
        std::ranges::find(places, each.name) == places.end())
      places.push_back(each.name);
  }
  return places;
}

/// The output with each element moved by its error: upwards for a number, at random in a list.
NumberOrList perturbed(const KnownFormulas& known, const RawOutputs& outputs, std::size_t place,
                       Random& random) {
  NumberOrList value = value_at(known, outputs, place);
  const auto own = known.noise.find(place);
  for (double& element : value.elements) {
    const double error = own != known.noise.end() ? own->second
                                                  : known.relative_noise.value_or(0.0) *
                                                        std::max(1.0, std::abs(element));
    element += value.is_list && random.uniform() < 0.5 ? -error : error;
  }
  return value;
}

}  // namespace

std::shared_ptr<const RawOutputs> RawOutputs::with_lists() const {
  // The second owns nothing.
  return read_again ? read_again()
                    : std::shared_ptr<const RawOutputs>(std::shared_ptr<void>(), this);
}

bool KnownFormulas::has_structure(std::size_t formula, const RawOutputs& outputs) const {
  const Entry& entry = formulas[formula];
  return std::ranges::any_of(entry.instructions, [&](const Instruction& each) {
    return each.operation == Operation::kName &&
           (!entry.is_one_output || outputs.summaries.contains(each.name));
  });
}

NumberOrList KnownFormulas::evaluate(Instructions instructions, const RawOutputs& outputs) const {
  return evaluate_with(instructions,
                       [&](std::size_t place) { return value_at(*this, outputs, place); });
}

/// Moves each output by its own error, and adds the effects as independent errors.
std::optional<std::vector<double>> KnownFormulas::stated_errors(Instructions instructions,
                                                                const RawOutputs& outputs) const {
  if (!has_stated_errors()) return std::nullopt;
  const std::vector<double> values = evaluate(instructions, outputs).elements;
  std::vector<double> errors(values.size());
  Random random(0, 0);
  for (const std::size_t moved : output_places(*this, instructions)) {
    if (!relative_noise && !noise.contains(moved)) return std::nullopt;
    const int tries = outputs.lists.contains(moved) ? kSignPatterns : 1;
    for (int i = 0; i < tries; ++i) {
      const NumberOrList output = perturbed(*this, outputs, moved, random);
      NumberOrList result;
      try {
        result = evaluate_with(instructions, [&](std::size_t place) {
          return place == moved ? output : value_at(*this, outputs, place);
        });
      } catch (const ListError&) {
        return std::nullopt;  // Moved abscissae may turn back, or fall short.
      }
      for (std::size_t k = 0; k < errors.size(); ++k)
        errors[k] = std::hypot(errors[k], (result.elements[k] - values[k]) / std::sqrt(tries));
    }
  }
  if (!std::ranges::all_of(errors, [](double error) { return std::isfinite(error); }))
    return std::nullopt;
  return errors;
}

}  // namespace sextant
