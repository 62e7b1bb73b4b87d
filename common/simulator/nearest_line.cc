#include "common/simulator/nearest_line.h"

#include <fmt/format.h>
#include <re2/re2.h>

#include <algorithm>

#include "common/text/encoding.h"
#include "common/text/strings.h"
#include "common/text/text_file.h"

namespace sextant {

Reading missing_with_nearest_line(std::string problem, const ResultFiles& files,
                                  std::string_view words) {
  // Shorter ones are in too many lines by chance, unless they stand alone.
  constexpr std::size_t kShortestPart = 3;
  const std::string_view boundary = words.size() < kShortestPart ? R"(\b)" : "";
  const RE2 pattern(fmt::format("(?i){0}({1}){0}", boundary, RE2::QuoteMeta(words)), RE2::Quiet);
  Origin origin;
  std::string nearest;
  bool has_number = false;
  for (const SharedFile& file : words.empty() ? ResultFiles() : files) {
    for_each_line(file->path, [&](const TextLine& line) {
      std::string without_colours;
      const std::string_view text = as_a_terminal_shows(line.text, without_colours);
      re2::StringPiece found;
      if (!RE2::PartialMatch(text, pattern) || (has_number && std::ranges::none_of(text, is_digit)))
        return;
      RE2::PartialMatch(text, pattern, &found);
      has_number = std::ranges::any_of(text, is_digit);
      origin = {.file = file,
                .line = line.number,
                .offset = static_cast<std::size_t>(found.data() - text.data()),
                .length = found.size()};
      nearest = text;
    });
  }
  if (origin.file)
    problem +=
        fmt::format("; the nearest is {}, in {}", in_quotes(trim(nearest)), origin.describe());
  return missing_value(std::move(problem), origin);
}

}  // namespace sextant
