#include "common/text/layout.h"

#include <utf8proc.h>

#include <algorithm>
#include <numeric>

#include "common/text/encoding.h"
#include "common/text/strings.h"

namespace sextant {
namespace {

constexpr std::size_t kColumnGap = 2;
/// Holds -1.2345678e+100.
constexpr std::size_t kNarrowestCutColumn = 15;

/// wcwidth() would need a locale.
std::size_t width_of(char32_t code) {
  return static_cast<std::size_t>(utf8proc_charwidth(static_cast<utf8proc_int32_t>(code)));
}

std::string on_one_line(std::string_view text) {
  std::string line = printable(text);
  std::ranges::replace(line, '\n', ' ');
  std::ranges::replace(line, '\t', ' ');
  return line;
}

std::vector<std::string> unbreakable_words(std::string_view text, std::size_t room) {
  const bool has_commands = std::ranges::count(text, '`') % 2 == 0;
  std::vector<std::string> words;
  bool is_in_command = false;
  for (const std::string_view word : split_words(text)) {
    if (is_in_command && display_width(words.back()) + 1 + display_width(word) <= room) {
      words.back().append(" ").append(word);
    } else {
      words.emplace_back(word);
    }
    if (has_commands && std::ranges::count(word, '`') % 2 == 1) is_in_command = !is_in_command;
  }
  return words;
}

std::vector<std::size_t> column_widths(const Table& table, std::size_t room) {
  std::vector<std::size_t> widths;
  for (const auto& row : table) {
    widths.resize(std::max(widths.size(), row.size()));
    for (std::size_t i = 0; i < row.size(); ++i) {
      widths[i] = std::max(widths[i], std::min(display_width(on_one_line(row[i])), room));
    }
  }
  if (widths.empty()) return widths;
  auto total = std::accumulate(widths.begin(), widths.end(), kColumnGap * (widths.size() - 1));
  for (; total > room && std::ranges::max(widths) > kNarrowestCutColumn; --total) {
    --*std::ranges::max_element(widths);
  }
  return widths;
}

std::size_t width_of_column(const Table& table, std::size_t column) {
  std::size_t width = 0;
  for (const auto& row : table) width = std::max(width, display_width(row[column]) + 2);
  return width;
}

}  // namespace

std::size_t display_width(std::string_view text) {
  std::size_t width = 0;
  for (const char32_t code : to_code_points(text)) width += width_of(code);
  return width;
}

std::string fitted(std::string_view text, std::size_t width) {
  std::string line = on_one_line(text);
  if (display_width(line) <= width) return line;
  std::u32string kept;
  std::size_t used = std::string_view("...").size();
  for (const char32_t code : to_code_points(line)) {
    used += width_of(code);
    if (used > width) break;
    kept += code;
  }
  return from_code_points(kept) + "...";
}

std::string wrapped(std::string_view text, std::size_t width, std::size_t indent) {
  const std::string shown = printable(text);
  std::string lines;
  for (const std::string_view paragraph : split(trim(shown), '\n')) {
    std::size_t used = 0;
    for (const std::string& word : unbreakable_words(paragraph, width - indent)) {
      if (used > 0 && used + 1 + display_width(word) > width) {
        lines += '\n';
        used = 0;
      }
      const std::size_t space = used == 0 ? indent : 1;
      lines.append(space, ' ').append(word);
      used += space + display_width(word);
    }
    if (used > 0) lines += '\n';
  }
  return lines;
}

std::string format_table(const Table& table, std::size_t width, std::size_t indent) {
  const std::vector<std::size_t> widths = column_widths(table, width - indent);
  std::string lines;
  for (const auto& row : table) {
    std::string line(indent, ' ');
    for (std::size_t i = 0; i < row.size(); ++i) {
      const std::string cell = fitted(row[i], widths[i]);
      line.append(cell).append(widths[i] + kColumnGap - display_width(cell), ' ');
    }
    lines += line.substr(0, line.find_last_not_of(' ') + 1) + '\n';
  }
  return lines;
}

std::vector<Table> blocks_of(const Table& table, std::size_t most, std::size_t width) {
  std::vector<Table> blocks;
  const std::size_t end = std::min(table.front().size(), most + 1);
  for (std::size_t column = 1; column < end;) {
    Table& block = blocks.emplace_back();
    for (const auto& row : table) block.push_back({row.front()});
    std::size_t used = width_of_column(table, 0);
    do {
      used += width_of_column(table, column);
      for (std::size_t i = 0; i < table.size(); ++i) block[i].push_back(table[i][column]);
      ++column;
    } while (column < end && used + width_of_column(table, column) <= width);
  }
  return blocks;
}

}  // namespace sextant
