#include "common/simulator/assignments.h"

#include <re2/re2.h>

#include <string>

#include "common/text/strings.h"
#include "common/text/text_file.h"
#include "sextant/formula.h"

namespace sextant {
namespace {

/// Without the colours and other control codes that a terminal would not show.
std::string as_a_terminal_shows(std::string_view line) {
  static const RE2 kInvisible(R"(\x1B\[[0-9;?]*[A-Za-z]|^[\x00-\x08\x7F]+)");
  std::string shown(line);
  if (shown.front() < ' ' || shown.find('\x1B') != std::string::npos) {
    RE2::GlobalReplace(&shown, kInvisible, "");
  }
  return shown;
}

}  // namespace

void read_assignments(const ResultFile& file,
                      const std::function<void(std::string_view, Reading)>& take) {
  for_each_line(file.path, [&](std::string_view printed, std::size_t number) {
    if (printed.find('=') == std::string_view::npos) return;
    const std::string shown = as_a_terminal_shows(printed);
    const std::string_view line = shown;
    const std::size_t sign = line.find('=');
    const std::string name = composed(trim(line.substr(0, sign)));
    const std::string_view value = line.substr(sign + 1);
    if (is_valid_name(name) && !value.starts_with('=')) {
      take(name, {read_number(value), file.place(number)});
    }
  });
}

}  // namespace sextant
