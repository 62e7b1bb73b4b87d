// The lines since the last row of any table, among which the next table has its heading and title.
#pragma once

#include <cstddef>
#include <deque>
#include <optional>
#include <ranges>
#include <string>
#include <string_view>
#include <vector>

#include "common/table/titles.h"

namespace sextant {

/// Files count from 0, in the order in which they are read, and lines from 1.
struct LinePlace {
  std::size_t file = 0;
  std::size_t line = 0;

  bool operator==(const LinePlace&) const = default;
};

/// A line that may turn out to be a heading or a title.
struct LineAbove {
  /// With blanks in place of a comment's mark.
  std::string text;
  LinePlace place;
  bool is_comment = false;
  /// It has the heading that the reader was asked for.
  bool is_sought = false;
  /// A blank line stands between it and the last row.
  bool follows_blank = false;
  /// A blank line or a rule stands just above it.
  bool begins_paragraph = false;
  bool is_underlined = false;
};

class TextAbove {
 public:
  /// False unless the line begins a new section.
  bool add(LineAbove line);
  void add_blank() { has_blank_ = has_break_ = true; }
  void add_rule() {
    if (!has_break_ && !lines_.empty()) lines_.front().is_underlined = true;
    has_break_ = true;
  }
  /// For a line such as `@ s0 legend "Potential"`, by which a Grace (.xvg) file names its columns.
  /// Returns the names so far as a line of headings, if this command adds one.
  [[nodiscard]] std::optional<std::string> add_plot_command(std::string_view command);
  /// The section stays.
  void clear();

  [[nodiscard]] bool is_empty() const { return lines_.empty(); }
  /// Those in which a heading may be, with the nearest first. There is room for units, a remark and
  /// a few warnings between a heading and its first row.
  [[nodiscard]] auto nearest() const { return std::views::take(lines_, 6); }
  /// The latest line that is sought, however far above.
  [[nodiscard]] const std::optional<LineAbove>& sought() const { return sought_; }
  /// Among the nearest.
  [[nodiscard]] const LineAbove* find(std::string_view text) const;
  /// Those below the first line with this heading. Without a heading, only the nearest.
  [[nodiscard]] std::vector<const LineAbove*> below(std::string_view heading) const;
  [[nodiscard]] const std::string& section() const { return section_; }
  /// The parts of a title that are quick to find: all but the caption.
  [[nodiscard]] Title section_title() const;
  /// Of a table under this heading, or under none if that is empty.
  [[nodiscard]] Title title_above(std::string_view heading) const;
  /// The numbers on the next line are then the rest of this one.
  [[nodiscard]] bool ends_in_equals_sign() const;

 private:
  [[nodiscard]] std::string caption_above(std::string_view heading) const;

  std::deque<LineAbove> lines_;
  std::optional<LineAbove> sought_;
  std::string section_;
  bool has_blank_ = false;
  bool has_break_ = true;
  std::string abscissa_ = "x";
  std::string legends_;
  std::size_t legend_count_ = 0;
};

}  // namespace sextant
