#include "core/src/formula/lists.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/src/problem/text.h"

namespace sextant {
namespace {

/// A simulator prints its last abscissa with as few as six digits, so a curve may fall short of a
/// point by this share of its abscissae's size.
constexpr double kPrintedShortfall = 1e-5;

NumberOrList element_by_element(const Instruction& instruction,
                                std::span<const NumberOrList> operands) {
  const auto first_list = std::ranges::find_if(operands, &NumberOrList::is_list);
  const bool is_list = first_list != operands.end();
  NumberOrList result{std::vector<double>(is_list ? first_list->elements.size() : 1), is_list};
  for (const NumberOrList& each : operands) {
    if (!each.is_list || each.elements.size() == result.elements.size()) continue;
    throw ListError("it combines a list of " + std::to_string(result.elements.size()) +
                    " values with one of " + std::to_string(each.elements.size()));
  }
  std::vector<double> numbers(operands.size());
  for (std::size_t i = 0; i < result.elements.size(); ++i) {
    for (std::size_t k = 0; k < operands.size(); ++k)
      numbers[k] = operands[k].elements[operands[k].is_list ? i : 0];
    result.elements[i] = result_of(instruction, numbers);
  }
  return result;
}

double reduction_of(const Instruction& instruction, std::span<const double> list) {
  const Operation operation = instruction.operation;
  if (operation == Operation::kElement) return list[position_of(instruction.number, list.size())];
  if (operation == Operation::kSum) return std::accumulate(list.begin(), list.end(), 0.0);
  if (list.empty()) throw ListError("a list in it is empty");
  const auto count = static_cast<double>(list.size());
  if (operation == Operation::kMean) return std::accumulate(list.begin(), list.end(), 0.0) / count;
  if (operation == Operation::kRms)
    return std::sqrt(std::inner_product(list.begin(), list.end(), list.begin(), 0.0) / count);
  if (operation != Operation::kStd) return result_of(instruction, list);
  const double mean = std::accumulate(list.begin(), list.end(), 0.0) / count;
  double squares = 0.0;
  for (const double each : list) squares += (each - mean) * (each - mean);
  return std::sqrt(squares / count);
}

/// It interpolates linearly between the sorted values, as NumPy and spreadsheets do.
double quantile_of(std::vector<double> list, const NumberOrList& share) {
  if (list.empty()) throw ListError("a list in it is empty");
  const bool is_share = !share.is_list && share.elements[0] >= 0.0 && share.elements[0] <= 1.0;
  if (!is_share)
    throw ListError("quantile needs a share from 0 to 1, as in quantile(stress, 0.95)");
  if (std::ranges::any_of(list, [](double each) { return std::isnan(each); })) return std::nan("");
  std::ranges::sort(list);
  const double place = share.elements[0] * static_cast<double>(list.size() - 1);
  return std::lerp(list[static_cast<std::size_t>(place)],
                   list[static_cast<std::size_t>(std::ceil(place))], place - std::floor(place));
}

/// 1 if the abscissae rise, and -1 if they fall. They may repeat.
double direction_of(std::span<const double> x) {
  const double direction = x.back() >= x.front() ? 1.0 : -1.0;
  const auto turn = std::ranges::adjacent_find(
      x, [direction](double a, double b) { return !(direction * (b - a) >= 0.0); });
  if (turn == x.end()) return direction;
  throw ListError("the abscissae turn back at " + number_text(*turn, 6) +
                  ", so that a point may have several values; use ones that only rise or only "
                  "fall, such as the time");
}

}  // namespace

NumberOrList result_of(const Instruction& instruction, std::span<const NumberOrList> operands) {
  for (std::size_t k = 0; k < operands.size(); ++k) {
    // Most likely it is the last of many values, and its maximum or mean would be taken for theirs.
    if (instruction.needs_list(k) && !operands[k].is_list)
      throw ListError(
          std::string("it needs a list where the simulation gives one number") +
          (instruction.operation == Operation::kMean || instruction.operation == Operation::kStd
               ? "; over scattered copies, use expected and deviation"
               : ""));
  }
  if (instruction.is_reduction()) return {{reduction_of(instruction, operands[0].elements)}};
  if (instruction.operation == Operation::kQuantile)
    return {{quantile_of(operands[0].elements, operands[1])}};
  if (instruction.operation != Operation::kInterpolate)
    return element_by_element(instruction, operands);
  return {interpolate(operands[0].elements, operands[1].elements, operands[2].elements),
          operands[0].is_list};
}

std::size_t position_of(double index, std::size_t length) {
  const double position = index < 0.0 ? index + static_cast<double>(length) : index;
  if (position < 0.0 || position >= static_cast<double>(length)) {
    throw ListError("a list of " + std::to_string(length) + " values has no element [" +
                    number_text(index) + "]; the first is [0], and the last [-1]");
  }
  return static_cast<std::size_t>(position);
}

std::vector<double> interpolate(std::span<const double> at, std::span<const double> x,
                                std::span<const double> y) {
  if (x.size() != y.size() || x.empty()) {
    throw ListError("the curve has " + std::to_string(x.size()) + " abscissae and " +
                    std::to_string(y.size()) + " values");
  }
  const double direction = direction_of(x);
  const auto [lowest, highest] = std::minmax(x.front(), x.back());
  const double allowed =
      kPrintedShortfall * std::min(std::max(-lowest, highest), 100.0 * (highest - lowest));
  std::vector<double> values;
  values.reserve(at.size());
  for (const double wanted : at) {
    const bool is_inside = wanted >= lowest - allowed && wanted <= highest + allowed;
    if (!is_inside) {
      throw ListError("the curve reaches from " + number_text(x.front(), 7) + " to " +
                      number_text(x.back(), 7) + ", and so has no value at " +
                      number_text(wanted, 7));
    }
    const double inside = std::clamp(wanted, lowest, highest);
    const auto next = static_cast<std::size_t>(
        std::ranges::partition_point(
            x, [&](double each) { return direction * each < direction * inside; }) -
        x.begin());
    values.push_back(
        x[next] == inside
            ? y[next]
            : std::lerp(y[next - 1], y[next], (inside - x[next - 1]) / (x[next] - x[next - 1])));
  }
  return values;
}

}  // namespace sextant
