#include "common/simulator/assignments.h"

#include <fmt/core.h>

#include <map>
#include <string>

#include "common/text/encoding.h"
#include "common/text/printed_digits.h"
#include "common/text/strings.h"
#include "common/text/text_file.h"
#include "sextant/formula.h"

namespace sextant {

void read_assignments(const SharedFile& file, const TakeNamedReading& take) {
  // A log may print millions of names, but those that it repeats come early.
  constexpr std::size_t kMostNamesFollowed = 4096;
  constexpr std::size_t kLongestNameFollowed = 256;
  std::map<std::string, PrintedDigits> digits;
  Reading reading{.origin = {.file = file}};
  for_each_line(file->path, [&](const TextLine& line) {
    if (line.is_too_long || line.text.find('=') == std::string_view::npos) return;
    std::string without_colours;
    const std::string_view text = as_a_terminal_shows(line.text, without_colours);
    const std::size_t sign = text.find('=');
    const std::string name = composed(trim(text.substr(0, sign)));
    if (!is_valid_name(name) || text.substr(sign).starts_with("==")) return;
    const std::string_view value = trim(text.substr(sign + 1));
    reading.number = read_number(value);
    reading.origin.line = line.number;
    reading.origin.offset = static_cast<std::size_t>(value.data() - text.data());
    reading.origin.length = value.size();
    if (!line.has_line_end && line.text.ends_with(value) && digits[name].is_cut_off(value)) {
      reading.number = {.problem = fmt::format("{} {}", in_quotes(value), kCutOffNumber)};
    }
    if (name.size() <= kLongestNameFollowed &&
        (digits.size() < kMostNamesFollowed || digits.contains(name)))
      digits[name].add(value);
    take(name, reading);
  });
}

}  // namespace sextant
