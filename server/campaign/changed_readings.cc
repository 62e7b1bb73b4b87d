#include "server/campaign/changed_readings.h"

#include <fmt/format.h>

#include "common/spec/cases.h"

namespace sextant {

bool ChangedReadings::add(const ReadingRecord& reading) {
  const Source source{reading.case_name, reading.output, reading.keys};
  const auto [entry, is_first] = known_.try_emplace(source, Known{reading});
  if (is_first || reading.description == entry->second.first.description) return is_first;
  changed_.insert(source);
  return entry->second.others.emplace(reading.evaluation, reading.description).second;
}

std::string ChangedReadings::in_words(const Known& known, const std::string& evaluations,
                                      const std::string& description) {
  const ReadingRecord& first = known.first;
  return fmt::format(
      "the reading of {} has changed: in evaluation {} it was {}, but in {} it was {}",
      qualified_name(first.case_name, first.output), first.evaluation, first.description,
      evaluations, description);
}

std::vector<std::string> ChangedReadings::warnings_on(EvaluationId id) const {
  std::vector<std::string> warnings;
  for (const Source& source : changed_) {
    const Known& known = known_.at(source);
    if (const auto found = known.others.find(id); found != known.others.end())
      warnings.push_back(in_words(known, "this one", found->second));
  }
  return warnings;
}

std::vector<std::string> ChangedReadings::notes() const {
  // A change of the solver touches all outputs of all cases at once.
  constexpr std::size_t kMostNotes = 5;
  std::vector<std::string> notes;
  for (const Source& source : changed_) {
    const Known& known = known_.at(source);
    const auto& [id, description] = *known.others.begin();
    notes.push_back(fmt::format(
        "{}. `sextant export` marks each result that is so in doubt. If it is another quantity, "
        "give the keys that `sextant check` prints",
        in_words(known, fmt::format("evaluation {}", id), description)));
    if (notes.size() == kMostNotes) break;
  }
  return notes;
}

}  // namespace sextant
