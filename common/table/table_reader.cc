#include "common/table/table_reader.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "common/table/boundaries.h"
#include "common/table/line_kinds.h"
#include "common/text/encoding.h"
#include "common/text/numbers.h"
#include "common/text/strings.h"

namespace sextant {
namespace {

/// A log may put a few smaller tables between two rows of its main one.
constexpr std::size_t kMostOpenTables = 5;

bool is_fit_row(RowFit fit) {
  return fit == RowFit::kRow || fit == RowFit::kMayBeCutShort;
}

}  // namespace

std::string TableRow::damage() const {
  const std::string shown = in_quotes(trim(line.text));
  switch (fit) {
    case RowFit::kWords:
      return fmt::format("the row {} has words where the table has numbers", shown);
    case RowFit::kLabelled:
      return fmt::format("{} may be a row or a summary, since the rows above have no label", shown);
    case RowFit::kOpenQuote:
      return "a quote is never closed";
    case RowFit::kTooLong:
      return fmt::format("the row is longer than the limit of {} MiB", kLongestLine >> 20U);
    case RowFit::kCutShort:
    case RowFit::kMayBeCutShort:
      return fmt::format("the row {} {} cut short", shown,
                         fit == RowFit::kCutShort ? "is" : "has no line end, and seems to be");
    default:
      return fmt::format("the row has {} where the table has {}",
                         counted(static_cast<long long>(cells.filled()), "cell"),
                         table.layout.width);
  }
}

TableReader::TableReader(TableQuery query, TakeRow take_row, TakeText take_text)
    : query_(std::move(query)),
      take_row_(std::move(take_row)),
      take_text_(std::move(take_text)),
      joiner_([this](const TextLine& line) { read_record(line); }) {}

void TableReader::read(const TextLine& line) {
  std::string without_colours;
  TextLine shown = line;
  shown.text = as_a_terminal_shows(line.text, without_colours);
  // Between blanks, a cell has no line break, and a stray quote must not swallow rows.
  if (!tables_.empty() && tables_.front().table.layout.separator == kBlanks) {
    joiner_.flush();
    return read_record(shown);
  }
  joiner_.add(shown);
}

void TableReader::end_file() {
  joiner_.flush();
  ++file_;
}

void TableReader::read_record(const TextLine& line) {
  const std::string_view text = trim(line.text);
  if (text.empty()) {
    ++lines_so_far_.blank_lines;
    above_.add_blank();
  } else if (query_.is_comment(text) || is_plot_command(text) || !read_row(line)) {
    read_text(line);
  }
}

void TableReader::read_text(const TextLine& line) {
  if (take_text_) take_text_(line);
  const std::string_view text = trim(line.text);
  if (query_.is_sought_title && query_.is_sought_title(text)) has_seen_title_ = true;
  TextLine heading = line;
  std::optional<std::string> legends;
  if (is_plot_command(text)) {
    legends = above_.add_plot_command(text);
    if (!legends) return;
    above_.forget_lines();
    heading.text = *legends;
  } else if (query_.is_comment(text)) {
    heading.text = without_comment_mark(text);
  } else {
    ++lines_so_far_.text_lines;
    // In a Grace file, this ends a set of data.
    if (text == "&") tables_.clear();
  }
  if (is_rule(heading.text)) return;
  const bool is_sought =
      query_.is_sought && query_.is_sought(heading) && !is_message(trim(heading.text));
  above_.add({.text = std::string(heading.text),
              .place = {file_, line.number},
              .is_comment = legends || query_.is_comment(text),
              .is_sought = is_sought});
}

bool TableReader::read_row(const TextLine& line) {
  RowFit fit = RowFit::kText;
  if (!tables_.empty()) {
    fit = fit_of(line, tables_.front());
    if (above_.is_empty() && !has_seen_title_ && is_fit_row(fit)) {
      emit(line, fit);
      return true;
    }
    const std::string& heading = tables_.front().table.heading;
    if (trim(line.text) == heading || (!heading.empty() && above_.ends_in_equals_sign()))
      return false;
  } else if (query_.is_sought && !above_.sought()) {
    return false;
  }
  if (fit == RowFit::kText && !may_begin_table(line.text)) return false;
  if (is_on_next_page(fit)) {
    emit(line, fit);
  } else if (std::optional<TextTable> next = table_under_heading(line, fit)) {
    begin(std::move(*next), line);
  } else if (is_fit_row(fit) || return_to_earlier_table(line)) {
    read_row_after_text(line);
  } else {
    return fit == RowFit::kText ? read_row_without_heading(line) : read_damaged_row(line, fit);
  }
  return true;
}

bool TableReader::read_damaged_row(const TextLine& line, RowFit fit) {
  const OpenTable& current = tables_.front();
  const Gap gap = gap_since(current);
  const bool has_ended =
      current.table.layout.separator == kBlanks &&
      (current.table.heading.empty() ? gap.text_lines > 0 : gap.begins_paragraph());
  if (fit == RowFit::kWrongWidth && has_ended) {
    if (read_row_without_heading(line)) return true;
    if (gap.begins_paragraph()) return false;
  }
  emit(line, fit_of(line, current));
  return true;
}

bool TableReader::is_under_repeated_heading(RowFit fit) const {
  if (fit == RowFit::kText || fit == RowFit::kWrongWidth) return false;
  const std::string& heading = tables_.front().table.heading;
  return !heading.empty() && above_.has(heading) &&
         (!above_.sought() || trim(above_.sought()->text) == heading);
}

bool TableReader::is_on_next_page(RowFit fit) const {
  if (!is_under_repeated_heading(fit)) return false;
  const auto& [current, pattern, lines_before] = tables_.front();
  const std::string& title = above_.spaced_title();
  return !pattern.index().restarts_at(cells_[0]) && (title.empty() || title == current.title) &&
         (has_seen_title_ ? current.has_sought_title : !is_under_other_title());
}

bool TableReader::is_under_other_title() const {
  const TextTable& current = tables_.front().table;
  return current.has_sought_title && !has_seen_title_ &&
         !above_.nearest_title(current.heading).empty();
}

std::optional<TextTable> TableReader::table_under_heading(const TextLine& line, RowFit fit) {
  const FirstRow row = as_first_row(line);
  std::optional<TextTable> next = row.under_any_heading();
  if (tables_.empty()) return next;

  const auto& [current, pattern, lines_before] = tables_.front();
  if (is_under_repeated_heading(fit)) {
    if (!next || next->heading != current.heading) next = current;
    next->title = above_.spaced_title().empty() ? current.title : above_.spaced_title();
    const bool may_be_next_page = is_under_other_title() && next->title == current.title &&
                                  !pattern.index().goes_back_to(cells_[0]);
    next->may_continue = may_be_next_page ? std::optional(current.id) : std::nullopt;
  } else if (next && is_fit_row(fit) && next->heading != current.heading) {
    const Boundary boundary = boundary_at_heading(current, pattern.index(), *next,
                                                  above_.at(next->heading_place), cells_);
    if (boundary == Boundary::kNone) return std::nullopt;
    if (boundary == Boundary::kUncertain) next->may_continue = current.id;
  } else if (!next && is_fit_row(fit)) {
    next = row.under_heading_that_does_not_fit();
    if (next && !has_names_in_common(current.layout, next->layout)) return std::nullopt;
  } else if (!next && fit == RowFit::kWrongWidth && has_first_row_lacked_a_cell()) {
    next = row.under({.text = current.heading, .place = current.heading_place, .is_sought = true});
    has_seen_title_ = has_seen_title_ || (next && current.has_sought_title);
  }
  return next;
}

bool TableReader::has_first_row_lacked_a_cell() const {
  const auto& [current, pattern, lines_before] = tables_.front();
  const bool is_wider = cells_.filled() > current.layout.width;
  return !current.heading.empty() && (pattern.rows() == 0 || (pattern.rows() == 1 && is_wider));
}

bool TableReader::return_to_earlier_table(const TextLine& line) {
  for (std::size_t i = 1; i < tables_.size(); ++i) {
    // Prose looks like a row with a label, so such a table goes on only past a single stray line.
    const bool has_ended =
        tables_[i].pattern.has_labels() &&
        (i > 1 || tables_[0].pattern.rows() > 1 || gap_since(tables_[i]).blank_lines > 0);
    if (has_ended || !is_fit_row(fit_of(line, tables_[i]))) continue;
    const auto earlier = tables_.begin() + static_cast<std::ptrdiff_t>(i);
    std::rotate(tables_.begin(), earlier, earlier + 1);
    return true;
  }
  return false;
}

void TableReader::read_row_after_text(const TextLine& line) {
  const OpenTable& current = tables_.front();
  const RowFit fit = fit_of(line, current);
  Boundary boundary = boundary_at_text(current.table, current.pattern.index(), gap_since(current),
                                       above_.nearest_title(), cells_);
  if (has_seen_title_ && !current.table.has_sought_title) boundary = Boundary::kCertain;
  if (boundary == Boundary::kNone) return emit(line, fit);
  TextTable next{.layout = current.table.layout, .title = above_.nearest_title()};
  next.layout.headings.clear();
  if (boundary == Boundary::kUncertain) next.may_continue = current.table.id;
  begin(std::move(next), line);
}

bool TableReader::read_row_without_heading(const TextLine& line) {
  const FirstRow row = as_first_row(line);
  std::optional<TextTable> next = row.under_heading_that_does_not_fit();
  if (!next) next = row.without_heading();
  if (!next) {
    // Rows that are too narrow to be wanted show all the same what kind of tables the text has.
    cells_.split(line.text, kBlanks);
    has_numbered_table_ =
        has_numbered_table_ || (cells_.size() > 1 && cells_.numbers() == cells_.size());
    return false;
  }
  if (!tables_.empty() && next->heading.empty()) {
    // The rows that follow would fit either table.
    const TextTable& current = tables_.front().table;
    if (next->layout.separator == current.layout.separator &&
        next->layout.width == current.layout.width)
      next->may_continue = current.id;
  }
  begin(std::move(*next), line);
  return true;
}

/// A quick test, since most lines of a log are prose.
bool TableReader::may_begin_table(std::string_view text) const {
  text = trim(text);
  const bool has_label = is_ascii_letter(text.front()) && !looks_like_number(text);
  if (has_label && has_numbered_table_ && !query_.takes_labelled_lines) return false;
  if (std::ranges::none_of(text, is_digit) && Cells(text, kBlanks).numbers() == 0) return false;
  return text.find(" = ") == std::string_view::npos && !is_message(text);
}

FirstRow TableReader::as_first_row(const TextLine& line) const {
  return {.text = line.text, .above = above_, .query = query_, .follows_table = !tables_.empty()};
}

Gap TableReader::gap_since(const OpenTable& open) const {
  return {.text_lines = lines_so_far_.text_lines - open.lines_before.text_lines,
          .blank_lines = lines_so_far_.blank_lines - open.lines_before.blank_lines};
}

RowFit TableReader::fit_of(const TextLine& line, const OpenTable& open) {
  return open.pattern.fit(line, open.table.layout, gap_since(open), cells_);
}

void TableReader::begin(TextTable table, const TextLine& first_row) {
  table.id = ++table_count_;
  table.has_sought_title = has_seen_title_;
  if (tables_.size() == kMostOpenTables) {
    // The longest is the one most likely to go on.
    const auto rows = [](const OpenTable& open) { return open.pattern.rows(); };
    tables_.erase(std::ranges::min_element(tables_, {}, rows));
  }
  tables_.push_front({std::move(table), RowPattern(query_.takes_labelled_lines), lines_so_far_});
  const RowFit fit = fit_of(first_row, tables_.front());
  emit(first_row, fit == RowFit::kText ? RowFit::kWrongWidth : fit);
}

void TableReader::emit(const TextLine& line, RowFit fit) {
  OpenTable& current = tables_.front();
  take_row_({current.table, line, file_, cells_, fit});
  if (is_fit_row(fit)) {
    current.pattern.add(cells_, current.table.layout);
    has_numbered_table_ = has_numbered_table_ || !cells_.begin_with_label();
  }
  current.lines_before = lines_so_far_;
  above_.clear();
  has_seen_title_ = false;
}

}  // namespace sextant
