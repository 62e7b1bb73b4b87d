// Regular expressions over files of any size.
#pragma once

#include <optional>
#include <string>

#include "common/simulator/reading.h"

namespace sextant {

/// Reads the group of each match. A group that holds only part of a number gives no value.
void read_matches(const SharedFile& file, const std::string& pattern, const TakeReading& take);

/// The first line with a match, and where it is: "stdout, line 3: 'solution diverged'".
[[nodiscard]] std::optional<std::string> find_matching_line(const ResultFile& file,
                                                            const std::string& pattern);

/// The longest run of plain letters in a pattern: "MISES" for 'MISES\s+(\S+)'.
[[nodiscard]] std::string longest_word_of(const std::string& pattern);

}  // namespace sextant
