// Puts a user's text into a shell command so that it stays text.
#pragma once

#include <string>
#include <utility>
#include <vector>

#include "common/spec/text_template.h"

namespace sextant {

struct CommandWithTexts {
  std::string command;
  /// Text that a shell would split or run reaches it through these variables. It does not run a
  /// variable's value, so no part of one becomes a command even where the quoting is misjudged.
  std::vector<std::pair<std::string, std::string>> environment;
  /// Whether quotes alone have decided how each text is written.
  bool needs_only_quotes = true;
};

/// Whether one of them is text that a shell would split or run.
[[nodiscard]] bool has_special_text(const CaseValues& values);

/// Throws TemplateError for a text that stands where it could not be passed on as it is.
[[nodiscard]] CommandWithTexts join_as_command(const std::vector<TextTemplate::Piece>& pieces);

}  // namespace sextant
