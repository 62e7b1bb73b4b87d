#include "common/simulator/shell_text.h"

#include <fmt/core.h>

namespace sextant {
namespace {

/// The quote or the parenthesis that is still open at the end, or a blank.
char innermost_opening(std::string_view command) {
  std::string open = " ";
  for (std::size_t i = 0; i < command.size(); ++i) {
    const char letter = command[i];
    const bool closes = open.back() == '(' ? letter == ')' : letter == open.back();
    if (closes && open.size() > 1) {
      open.pop_back();
    } else if (open.back() == '\'') {
      continue;
    } else if (letter == '\\') {
      ++i;
    } else if (letter == '`' || (letter == '(' && i > 0 && command[i - 1] == '$') ||
               (open.back() != '"' && (letter == '"' || letter == '\'' || letter == '('))) {
      open += letter;
    }
  }
  return open.back();
}

}  // namespace

std::string reference_to(std::string_view variable, std::string_view command_so_far) {
  const char opening = innermost_opening(command_so_far);
  if (opening == '"') return fmt::format("${{{}}}", variable);
  return fmt::format(R"({0}"${1}"{0})", opening == '\'' ? "'" : "", variable);
}

}  // namespace sextant
