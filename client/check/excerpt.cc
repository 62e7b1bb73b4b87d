#include "client/check/excerpt.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>
#include <system_error>

#include "common/text/encoding.h"
#include "common/text/text_file.h"

namespace sextant {
namespace {

using NumberedLines = std::map<std::size_t, std::string>;

std::set<std::size_t> lines_shown_for(const Origin& origin) {
  std::set<std::size_t> numbers = {origin.heading_line, origin.line - 1, origin.line};
  numbers.erase(0);
  return numbers;
}

void fill_in(const std::filesystem::path& file, NumberedLines& lines) {
  try {
    for_each_line(file, [&](const TextLine& line) {
      const auto wanted = lines.find(line.number);
      std::string without_colours;
      if (wanted != lines.end()) wanted->second = as_a_terminal_shows(line.text, without_colours);
    });
  } catch (const std::system_error&) {
    // The simulation has removed its own log, so there is nothing to show.
    lines.clear();
  }
}

/// One character for each column of the screen.
std::u32string as_on_screen(std::string_view text) {
  constexpr std::size_t kTabWidth = 8;
  std::u32string shown;
  for (const char32_t character : to_code_points(printable(text))) {
    shown.append(character == U'\t' ? kTabWidth - shown.size() % kTabWidth : 1,
                 character == U'\t' ? U' ' : character);
  }
  return shown;
}

std::string part_of(const std::u32string& line, std::size_t first, std::size_t width) {
  if (line.size() <= first) return first == 0 ? "" : "...";
  std::u32string part = line.substr(first, width);
  if (first > 0) part.replace(0, 3, U"...");
  if (line.size() > first + width) part.replace(width - 3, 3, U"...");
  return from_code_points(part);
}

std::string excerpt_of(const Origin& origin, const NumberedLines& lines, std::size_t width) {
  constexpr std::size_t kLeastRoom = 30;
  const std::string_view own_line = lines.at(origin.line);
  const std::size_t start = as_on_screen(own_line.substr(0, origin.offset)).size();
  const std::size_t end = as_on_screen(own_line.substr(0, origin.offset + origin.length)).size();
  const std::size_t digits = std::to_string(origin.line).size();
  const std::size_t room = std::max(width, digits + 3 + kLeastRoom) - digits - 3;
  const std::size_t first = end + 4 <= room ? 0 : start - std::min(start, room / 2);
  std::string text;
  for (const std::size_t number : lines_shown_for(origin)) {
    text += fmt::format("{:>{}} | {}\n", number, digits,
                        part_of(as_on_screen(lines.at(number)), first, room));
  }
  const std::size_t marks = std::clamp<std::size_t>(end - start, 1, room - (start - first));
  return text + fmt::format("{:>{}} | {}{}\n", "", digits, std::string(start - first, ' '),
                            std::string(marks, '^'));
}

}  // namespace

std::vector<std::string> excerpts_of(const std::vector<Origin>& origins, std::size_t width) {
  std::map<std::filesystem::path, NumberedLines> files;
  const auto has_line = [](const Origin& origin) { return origin.file && origin.line > 0; };
  for (const Origin& origin : origins) {
    if (!has_line(origin)) continue;
    for (const std::size_t number : lines_shown_for(origin)) files[origin.file->path][number];
  }
  for (auto& [file, lines] : files) fill_in(file, lines);
  std::vector<std::string> excerpts;
  for (const Origin& origin : origins) {
    const bool is_there = has_line(origin) && !files.at(origin.file->path).empty();
    excerpts.push_back(is_there ? excerpt_of(origin, files.at(origin.file->path), width) : "");
  }
  return excerpts;
}

}  // namespace sextant
