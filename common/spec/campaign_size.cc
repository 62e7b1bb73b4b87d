#include "common/spec/campaign_size.h"

#include <fmt/format.h>

#include <cmath>

#include "common/text/duration.h"
#include "common/text/strings.h"

namespace sextant {
namespace {

std::string size_in_words(const Definition& definition, const RoundCost& cost) {
  return fmt::format("{} and {} of each simulation",
                     counted(definition.spec.variables_size(), "variable"),
                     counted(static_cast<std::int64_t>(cost.values), "value"));
}

const char* way_to_shrink(const Definition& definition, const RoundCost& cost) {
  return cost.values > 10 * definition.problem().variables.size()
             ? "Have the simulation give fewer values, such as the largest of each part in place "
               "of a long list"
             : "Fix some variables";
}

}  // namespace

std::string format_bytes(double bytes) {
  return bytes < 1e9 ? fmt::format("{:.0f} MB", std::ceil(bytes / 1e6))
                     : fmt::format("{:.1f} GB", bytes / 1e9);
}

std::string lack_of_memory(const Definition& definition, const MemoryNeed& need, double available) {
  const std::string cause =
      need.round.bytes > need.history
          ? "for the method's models of " + size_in_words(definition, need.round)
          : "mostly for its stored results";
  return fmt::format("it needs about {} of memory, {}, and {} are available. {}, or {}",
                     format_bytes(need.bytes()), cause, format_bytes(available),
                     way_to_shrink(definition, need.round), kCureForLittleMemory);
}

std::optional<std::string> note_on_slow_rounds(const Definition& definition,
                                               const RoundCost& cost) {
  constexpr double kMinute = 60.0;
  if (cost.seconds < kMinute) return std::nullopt;
  return fmt::format(
      "with {}, the method itself may take about {} and {} of memory for a round, once it has a "
      "few results for each variable. {}, if that is long beside a simulation",
      size_in_words(definition, cost),
      format_duration(kMinute * std::round(cost.seconds / kMinute)), format_bytes(cost.bytes),
      way_to_shrink(definition, cost));
}

}  // namespace sextant
