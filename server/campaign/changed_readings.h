// Notices when an output comes from another table than in the campaign's first success. A solver
// may print other tables for some designs, and a number from one of those looks like any other.
#pragma once

#include <map>
#include <set>
#include <string>
#include <tuple>
#include <vector>

#include "server/store/reading_table.h"

namespace sextant {

class ChangedReadings {
 public:
  /// Give it the stored ones first, in their order. True if it is to be stored: it is the first of
  /// its output, or differs from that.
  bool add(const ReadingRecord& reading);

  [[nodiscard]] std::vector<std::string> warnings_on(EvaluationId id) const;
  /// One for each output whose reading has changed.
  [[nodiscard]] std::vector<std::string> notes() const;

 private:
  /// The case, the output and its keys.
  using Source = std::tuple<std::string, std::string, std::string>;

  struct Known {
    ReadingRecord first;
    /// The descriptions that differ from the first one's.
    std::map<EvaluationId, std::string> others;
  };

  [[nodiscard]] static std::string in_words(const Known& known, const std::string& evaluations,
                                            const std::string& description);

  std::map<Source, Known> known_;
  std::set<Source> changed_;
};

}  // namespace sextant
