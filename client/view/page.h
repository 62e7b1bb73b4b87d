// Text for a terminal or a pipe, put together section by section.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

#include "common/text/layout.h"

namespace sextant {

struct Terminal {
  std::size_t width = kUsualWidth;
  /// 0 for a pipe, a file, or a terminal that cannot be redrawn.
  std::size_t height = 0;
  bool has_colour = false;

  /// Heeds NO_COLOR and TERM=dumb.
  [[nodiscard]] static Terminal of_standard_output();
};

enum class Tone : std::uint8_t { kPlain, kStrong, kGood, kWarning, kBad };

/// What it is given is shown as text: none of it can act on the terminal.
class Page {
 public:
  explicit Page(const Terminal& terminal) : terminal_(terminal) {}

  /// Begins a section. What follows is indented.
  void heading(std::string_view text, Tone tone = Tone::kStrong);
  /// Wrapped to the width.
  void paragraph(std::string_view text, Tone tone = Tone::kPlain);
  /// As they are, so that a path or a command can be copied.
  void lines(std::string_view text);
  void empty_line() { text_ += '\n'; }
  /// Its first rows, and how many more there are. Labels that do not fit beside them follow below.
  void table(Table table, std::size_t most_rows = SIZE_MAX);

  /// The same, but the last columns go into a further table if some would be cut otherwise. Those
  /// before `kept` stay together.
  void wide_table(const Table& table, std::size_t kept, std::size_t most_rows = SIZE_MAX);

  /// The width that is left beside the indent.
  [[nodiscard]] std::size_t room() const { return terminal_.width - indent_; }
  [[nodiscard]] const std::string& text() const { return text_; }

 private:
  [[nodiscard]] bool fits(const Table& table) const;

  Terminal terminal_;
  std::size_t indent_ = 0;
  std::string text_;
};

/// Throws std::system_error if it cannot all be written, as on a full disk.
void print_result(std::string_view text);

/// To the file, or to stdout if that is empty or "-".
void write_result(const std::string& file, std::string_view text);

}  // namespace sextant
