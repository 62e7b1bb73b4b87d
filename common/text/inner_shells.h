// Finds the parts of a shell command that a shell reads once more, as in bash -c '...'.
#pragma once

#include <cstddef>
#include <vector>

#include "common/text/shell_syntax.h"

namespace sextant {

struct Gap {
  /// One for each reading, from the first.
  std::vector<Quoting> quotings;
  /// A later reading is only likely, or is not by sh's rules: that of eval, ssh or csh, say.
  bool is_uncertain = false;
};

/// How each of the command's `count` gaps is read.
[[nodiscard]] std::vector<Gap> gaps_of(const GappedText& command, std::size_t count);

}  // namespace sextant
