#include "sextant/footprint.h"

#include <algorithm>
#include <set>
#include <stdexcept>

#include "core/src/formula/known_formulas.h"
#include "core/src/model/sample.h"

namespace sextant {
namespace {

// These are fitted to searches with 5 to 400 variables, and lists of 2 to 100,000 values.

/// How many matrices of doubles a round holds at once that have a row for each point of the sample,
/// and a column for each such point or for each value.
constexpr double kMatricesOfPoints = 20.0;
constexpr double kMatricesOfValues = 5.0;
/// Of its nodes in the formulas' graph, and of its other records.
constexpr double kBytesOfValue = 500.0;
/// For the cube of the points, and for their square times the values.
constexpr double kSecondsOfPoints = 2.5e-8;
constexpr double kSecondsOfValues = 1e-8;

/// The places of the outputs all of whose elements a formula uses.
std::set<std::size_t> places_used_whole(const KnownFormulas& known, Instructions instructions) {
  using Places = std::set<std::size_t>;
  return run<Places>(instructions, [&](const Instruction& each, std::span<Places> operands) {
    Places places;
    if (each.operation == Operation::kName && known.is_output(each.name)) places.insert(each.name);
    if (each.operation == Operation::kElement) return places;
    for (Places& operand :
         operands.first(each.operation == Operation::kInterpolate ? 1 : operands.size())) {
      if (operand.size() > places.size()) places.swap(operand);
      places.merge(operand);
    }
    return places;
  });
}

/// Of a list that changes its length, only the reductions are modelled.
std::size_t modelled_length(std::size_t place, std::span<const Responses> results) {
  std::set<std::size_t> lengths;
  for (const Responses& each : results) {
    const bool is_list = each.outputs && each.outputs->summaries.contains(place);
    lengths.insert(is_list ? each.outputs->summaries.at(place).length : 1);
  }
  return lengths.size() == 1 ? *lengths.begin() : 1;
}

std::size_t modelled_values(const Problem& problem, std::span<const Responses> results) {
  const std::size_t responses =
      1 + std::ranges::count_if(problem.constraints,
                                [](const Constraint& each) { return !each.linear; });
  if (!problem.formulas) return responses;
  std::set<std::size_t> places;
  for (const KnownFormulas::Entry& formula : problem.formulas->formulas)
    places.merge(places_used_whole(*problem.formulas, formula.instructions));
  std::size_t values = 0;
  for (const std::size_t place : places) values += modelled_length(place, results);
  return std::max(values, responses);
}

}  // namespace

RoundCost estimate_round_cost(const Problem& problem, const Settings& settings,
                              std::span<const Responses> results) {
  const Index variables = std::ranges::count_if(
      problem.variables, [](const Variable& each) { return each.lower < each.upper; });
  // The other methods see no lists, and their models have about a point for each variable.
  const bool is_default = settings.method == Settings().method;
  const auto points = static_cast<double>(is_default ? sample_size(variables) : variables + 1);
  const std::size_t count = modelled_values(problem, is_default ? results : results.first(0));
  const auto values = static_cast<double>(count);
  return {
      .bytes = sizeof(double) * points * (kMatricesOfPoints * points + kMatricesOfValues * values) +
               kBytesOfValue * values,
      .seconds = points * points * (kSecondsOfPoints * points + kSecondsOfValues * values),
      .values = count};
}

double bytes_of(const Point& point, const Responses& responses) {
  std::size_t bytes = sizeof(Evaluation);
  std::size_t numbers = point.size() + responses.constraints.size() + 2 * responses.noise.size();
  if (const RawOutputs* raw = responses.outputs.get()) {
    constexpr std::size_t kBytesOfMapEntry = 80;
    bytes += sizeof *raw + kBytesOfMapEntry * (raw->summaries.size() + raw->lists.size());
    numbers += raw->numbers.size() + raw->responses.size();
    for (const auto& [place, list] : raw->lists) numbers += list.size();
  }
  return static_cast<double>(bytes + sizeof(double) * numbers);
}

void release_lists(Responses& responses, std::function<Responses()> make_again) {
  if (!responses.outputs || responses.outputs->lists.empty()) return;
  const RawOutputs& whole = *responses.outputs;
  auto rest = std::make_shared<RawOutputs>();
  rest->numbers = whole.numbers;
  rest->summaries = whole.summaries;
  rest->responses = whole.responses;
  rest->fingerprint = whole.fingerprint;
  rest->read_again = [make_again = std::move(make_again), kept = rest.get()] {
    std::shared_ptr<const RawOutputs> again = make_again().outputs;
    if (!again || again->summaries != kept->summaries || again->responses != kept->responses)
      throw std::runtime_error("a result has changed while it was read");
    return again;
  };
  responses.outputs = std::move(rest);
}

}  // namespace sextant
