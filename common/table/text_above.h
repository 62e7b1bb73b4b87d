// The lines since the last row of any table, among which the next table has its heading and title.
#pragma once

#include <cstddef>
#include <deque>
#include <optional>
#include <string>
#include <string_view>

namespace sextant {

/// Files count from 0, in the order in which they are read, and lines from 1.
struct LinePlace {
  std::size_t file = 0;
  std::size_t line = 0;

  bool operator==(const LinePlace&) const = default;
};

/// A line that may turn out to be a heading.
struct LineAbove {
  /// Without its comment mark.
  std::string text;
  LinePlace place;
  bool is_comment = false;
  /// It has the heading that the reader was asked for.
  bool is_sought = false;
  /// A blank line stands between it and the last row.
  bool follows_blank = false;
};

class TextAbove {
 public:
  void add(LineAbove line);
  void add_blank() { has_blank_ = true; }
  /// For a line such as `@ s0 legend "Potential"`, by which a Grace (.xvg) file names its columns.
  /// Returns the names so far as a line of headings, if this command adds one.
  [[nodiscard]] std::optional<std::string> add_plot_command(std::string_view command);
  void forget_lines();
  void clear();

  [[nodiscard]] bool is_empty() const { return lines_.empty() && !sought_; }
  /// The last few, with the nearest first.
  [[nodiscard]] const std::deque<LineAbove>& lines() const { return lines_; }
  /// The latest line that is sought, however far above.
  [[nodiscard]] const std::optional<LineAbove>& sought() const { return sought_; }
  [[nodiscard]] bool has(std::string_view text) const;
  /// One of `lines()`, or else the sought one.
  [[nodiscard]] const LineAbove& at(LinePlace place) const;
  [[nodiscard]] const std::string& spaced_title() const { return spaced_title_; }
  /// The nearest line that is neither a comment, nor a message, nor this heading.
  [[nodiscard]] std::string nearest_title(std::string_view heading = {}) const;
  /// The numbers on the next line are then the rest of this one.
  [[nodiscard]] bool ends_in_equals_sign() const;

 private:
  std::deque<LineAbove> lines_;
  std::optional<LineAbove> sought_;
  std::string spaced_title_;
  bool has_blank_ = false;
  std::string abscissa_ = "x";
  std::string legends_;
  std::size_t legend_count_ = 0;
};

}  // namespace sextant
