// Splits one line of a table into its cells.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace sextant {

/// The separator of a table whose cells are set apart by any run of spaces and tabs.
inline constexpr char kBlanks = ' ';

/// A line is split no further. It bounds the memory that one line can take.
inline constexpr std::size_t kMostCells = 200'000;

enum class CellKind : std::uint8_t {
  kEmpty,
  /// Also NaN, Inf, and the asterisks of a number that was too wide for its field.
  kNumber,
  /// It begins as a number does and goes on otherwise: "98.4%", "125 MPa", "12:30".
  kNumberWithText,
  /// What programs print where they have no number: "N/A", "-", "failed".
  kNoValue,
  kWord,
};

struct Cell {
  /// A part of the line, without the blanks and the quotes around it.
  std::string_view text;
  CellKind kind = CellKind::kEmpty;
  bool is_quoted = false;
  /// Counts the cells from 0, but is the same for all numbers of a vector such as (1 2 3).
  std::uint32_t field = 0;

  [[nodiscard]] bool has_number() const {
    return kind == CellKind::kNumber || kind == CellKind::kNumberWithText;
  }
  /// With one quote for each doubled one.
  [[nodiscard]] std::string unquoted() const;
};

/// A part of a line, in bytes from its beginning.
struct Span {
  std::size_t begin = 0;
  std::size_t end = 0;

  [[nodiscard]] bool overlaps(Span other) const { return begin < other.end && other.begin < end; }
};

/// The cells of a line, which must outlive them. One object can split many lines in turn.
class Cells {
 public:
  Cells() = default;
  Cells(std::string_view line, char separator) { split(line, separator); }

  /// Between blanks or tabs, each number of a vector in brackets is a cell of its own.
  void split(std::string_view line, char separator);
  /// Makes one cell of "run A" or "run 2" in a line whose other cells are farther apart.
  void join_words();
  /// Makes two cells of "2.0E-03-3.0E-03", as a fixed format prints them. False if there is none.
  bool split_touching_numbers();
  void keep_first(std::size_t count) { cells_.resize(count); }
  /// Moves each cell to its column, with empty cells between. A cell without a column is dropped.
  void move_to(const std::vector<std::optional<std::size_t>>& columns);

  [[nodiscard]] const Cell& operator[](std::size_t index) const { return cells_[index]; }
  [[nodiscard]] auto begin() const { return cells_.begin(); }
  [[nodiscard]] auto end() const { return cells_.end(); }
  [[nodiscard]] std::size_t size() const { return cells_.size(); }
  /// Without the empty cells that separators at the line's end make.
  [[nodiscard]] std::size_t filled() const;
  [[nodiscard]] std::size_t numbers() const;
  /// Whether they make a *line of numbers*: more numbers than anything else.
  [[nodiscard]] bool are_mostly_numbers() const;
  [[nodiscard]] bool begin_with_label() const;
  /// A 0 or a 1 far from the next cell, by which Fortran programs moved a line printer's paper.
  [[nodiscard]] bool may_begin_with_carriage_control() const;
  [[nodiscard]] Span span(std::size_t index) const;
  [[nodiscard]] bool has_open_quote() const { return has_open_quote_; }
  [[nodiscard]] bool has_open_bracket() const { return has_open_bracket_; }

 private:
  void split_at(char separator, std::string_view rest);
  /// With `is_one_field`, all cells share the next field.
  void split_at_blanks(std::string_view rest, bool is_one_field);
  std::string_view take_quoted(std::string_view& rest);
  void add(std::string_view text, bool is_quoted);

  std::string_view line_;
  std::vector<Cell> cells_;
  std::uint32_t field_ = 0;
  bool has_open_quote_ = false;
  bool has_open_bracket_ = false;
};

/// The number in a cell such as "[1.5" or "(2)". Other text stays as it is.
[[nodiscard]] std::string_view without_brackets(std::string_view cell);

/// The blanks between two cells of one line.
[[nodiscard]] std::string_view gap_between(const Cell& left, const Cell& right);

}  // namespace sextant
