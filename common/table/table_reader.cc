#include "common/table/table_reader.h"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "common/table/boundaries.h"
#include "common/table/line_kinds.h"
#include "common/table/summaries.h"
#include "common/text/encoding.h"
#include "common/text/numbers.h"
#include "common/text/strings.h"

namespace sextant {
namespace {

/// A log may put a few smaller tables between two rows of its main one.
constexpr std::size_t kMostOpenTables = 5;

bool counts_time(const Layout& layout) {
  return !layout.headings.empty() && names_time(layout.headings[layout.index_column()]);
}

bool is_fit_row(RowFit fit) {
  return fit == RowFit::kRow || fit == RowFit::kMayBeCutShort;
}

}  // namespace

std::string TableRow::damage() const {
  const std::string shown = in_quotes(trim(line.text));
  switch (fit) {
    case RowFit::kMisplaced:
      return fmt::format("the cells of the row {} do not stand in the table's columns", shown);
    case RowFit::kTouching:
      return fmt::format("some numbers of the row {} run into each other", shown);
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
      joiner_([this](const TextLine& line) { read_record(line); }),
      title_search_(query_.phrases) {}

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
  if (take_text_) take_text_(line, file_);
  const std::string_view text = trim(line.text);
  title_search_.add(text);
  LineAbove above{.text = std::string(line.text), .place = {file_, line.number}};
  above.is_comment = query_.is_comment(text) || is_plot_command(text);
  const bool is_known_remark = !above.is_comment && is_remark(text);
  if (is_plot_command(text)) {
    const std::optional<std::string> legends = above_.add_plot_command(text);
    if (!legends) return;
    above_.clear();
    above.text = *legends;
  } else if (above.is_comment) {
    const std::string_view rest = without_comment_mark(text);
    std::fill_n(above.text.begin(), rest.data() - line.text.data(), ' ');
  } else if (!is_known_remark) {
    ++lines_so_far_.text_lines;
    // In a Grace file, this ends a set of data.
    if (text == "&") tables_.clear();
  }
  if (is_rule(above.text)) return above_.add_rule();
  above.is_sought = query_.is_sought && query_.is_sought({above.text, line.number}) &&
                    (!is_remark(trim(above.text)) || trim(above.text) == query_.hints.heading);
  if (above_.add(std::move(above))) ++lines_so_far_.titles;
}

bool TableReader::read_row(const TextLine& line) {
  RowFit fit = RowFit::kText;
  if (!tables_.empty()) {
    const OpenTable& current = tables_.front();
    fit = fit_of(line, current);
    if (above_.is_empty() && is_fit_row(fit)) {
      emit(line, fit);
      return true;
    }
    const std::string& heading = current.table.heading;
    if (trim(line.text) == heading || (!heading.empty() && above_.ends_in_equals_sign()))
      return false;
  } else if (query_.is_sought && !above_.sought()) {
    return false;
  }
  if (fit != RowFit::kText && is_heading_repeated()) {
    read_row_under_repeated_heading(line, fit);
    return true;
  }
  const bool may_be_row =
      fit != RowFit::kText || may_begin_table(line.text) || is_under_wanted_heading(line);
  if (std::optional<TextTable> next = may_be_row ? table_under_heading(line, fit) : std::nullopt) {
    begin(std::move(*next), line);
  } else if (is_fit_row(fit) || (may_be_row && return_to_earlier_table(line))) {
    read_row_after_text(line);
  } else if (fit != RowFit::kText) {
    emit_damaged_row(line);
  } else {
    return may_be_row && read_row_of_new_table(line);
  }
  return true;
}

bool TableReader::is_under_wanted_heading(const TextLine& line) const {
  if (!last_wanted_ || above_.is_empty() || !above_.sought() ||
      trim(above_.sought()->text) != last_wanted_->heading ||
      above_.nearest().front().place != above_.sought()->place)
    return false;
  const Cells cells(line.text, last_wanted_->layout.separator);
  return cells.numbers() > 0 && 2 * cells.numbers() >= cells.filled() &&
         !is_remark(trim(line.text));
}

bool TableReader::is_heading_repeated() const {
  const std::string& heading = tables_.front().table.heading;
  return !heading.empty() && above_.find(heading) != nullptr &&
         (!above_.sought() || trim(above_.sought()->text) == heading);
}

void TableReader::read_row_under_repeated_heading(const TextLine& line, RowFit fit) {
  const auto& [current, pattern, lines_before, damaged_rows] = tables_.front();
  const LineAbove& heading = *above_.find(current.heading);
  const Cell first = pattern.index_in(cells_);
  const bool goes_on = !pattern.index().goes_back_to(first);
  // Where the rows go on, a page's header or a line of the log may stand in the caption's place.
  Title title = goes_on_history(current.layout, first) ? above_.section_title()
                                                       : above_.title_above(current.heading);
  if (pattern.index().goes_on_to(first, kUsualStep) && !are_captions_alike(title, current.title))
    title.caption = title.outer = "";
  const bool is_same =
      title.section == current.title.section && kinship_of(title, current.title) == Kinship::kSame;
  // The sought words may be lacking only because a next page does not repeat them.
  const bool may_lack_title =
      current.has_sought_title && !title_search_.is_found() && above_.nearest().size() > 1;
  // A run begins with the last step of the one before it, even if that had no other.
  const bool restarts =
      pattern.index().restarts_at(first) || (!goes_on && counts_time(current.layout));
  if (is_same && pattern.rows() > 0 && !restarts &&
      (title_search_.is_found() ? current.has_sought_title : !may_lack_title))
    return emit(line, fit);

  TextTable next =
      pattern.rows() > 0 ? current : as_first_row(line).under(heading).value_or(current);
  next.heading_line = heading;
  next.may_continue.reset();
  if (may_lack_title && goes_on && title.section == current.title.section &&
      title.load_case == current.title.load_case)
    next.may_continue = current.id;
  if (title.caption.empty()) title.caption = current.title.caption;
  begin(std::move(next), line, title);
}

std::optional<TextTable> TableReader::table_under_heading(const TextLine& line, RowFit fit) {
  const FirstRow row = as_first_row(line);
  std::optional<TextTable> next = row.under_any_heading();
  if (tables_.empty() || fit == RowFit::kText) return next;

  const auto& [current, pattern, lines_before, damaged_rows] = tables_.front();
  if (next) {
    const LineAbove& heading = next->heading_line;
    const bool has_width = is_fit_row(fit) && next->layout.width == current.layout.width;
    // Words that happen to be as many as a damaged row's cells do not make another table of it.
    const char separator = current.layout.separator;
    const bool may_be_chance = separator == kBlanks ||
                               next->heading.find(separator) == std::string::npos ||
                               !is_fit_row(fit);
    if (!has_width && !(may_be_chance && pattern.goes_on_with(cells_, kUsualStep))) return next;
    const Boundary boundary =
        boundary_at_heading(current, pattern.index(), *next, pattern.index_in(cells_));
    if (boundary == Boundary::kCertain || gap_since(tables_.front()).titles > 0) return next;
    if (boundary == Boundary::kNone || (!has_width && !heading.is_sought)) return std::nullopt;
    if (has_width) next->may_continue = current.id;
    return next;
  }
  next = row.under_heading_that_does_not_fit();
  if (next && has_names_in_common(current.layout, next->layout)) return next;
  // The heading could not be split before, for lack of a whole row.
  if (fit != RowFit::kWrongWidth || current.heading.empty() || pattern.rows() > 0)
    return std::nullopt;
  next = row.under(current.heading_line);
  if (next && next->layout.index_column() != current.layout.index_column()) return std::nullopt;
  if (next && current.has_sought_title) title_search_.set_found();
  return next;
}

bool TableReader::return_to_earlier_table(const TextLine& line) {
  for (const bool takes_damaged : {false, true}) {
    for (std::size_t i = 1; i < tables_.size(); ++i) {
      const OpenTable& earlier = tables_[i];
      const Gap gap = gap_since(earlier);
      // Prose looks like a row with a label, so such a table goes on only past a single stray line.
      const bool has_ended =
          gap.titles > 0 || (earlier.pattern.has_labels() &&
                             (i > 1 || tables_[0].pattern.rows() > 1 || gap.blank_lines > 0));
      const RowFit fit = has_ended ? RowFit::kText : fit_of(line, earlier);
      if (takes_damaged ? fit == RowFit::kText || !earlier.pattern.goes_on_with(cells_, kUsualStep)
                        : !is_fit_row(fit))
        continue;
      const auto place = tables_.begin() + static_cast<std::ptrdiff_t>(i);
      std::rotate(tables_.begin(), place, place + 1);
      return true;
    }
  }
  return false;
}

void TableReader::read_row_after_text(const TextLine& line) {
  const OpenTable& current = tables_.front();
  const RowFit fit = fit_of(line, current);
  const Gap gap = gap_since(current);
  const bool needs_title = current.table.heading.empty() && !current.table.title.caption.empty();
  Boundary boundary = boundary_at_text(current.table, current.pattern.index(), gap,
                                       needs_title ? above_.title_above({}) : current.table.title,
                                       current.pattern.index_in(cells_));
  if (title_search_.is_found() && !current.table.has_sought_title) boundary = Boundary::kCertain;
  if (boundary == Boundary::kNone && gap.text_lines == 1 && gap.blank_lines == 0)
    emit_labelled_line_above(line);
  if (boundary == Boundary::kNone || !is_fit_row(fit)) return emit(line, fit);
  TextTable next{.layout = current.table.layout};
  next.layout.headings.clear();
  if (boundary == Boundary::kUncertain) next.may_continue = current.table.id;
  begin(std::move(next), line);
}

bool TableReader::read_row_of_new_table(const TextLine& line) {
  const FirstRow row = as_first_row(line);
  std::optional<TextTable> next = row.under_heading_that_does_not_fit();
  if (!next && is_under_wanted_heading(line)) next = last_wanted_;
  if (!next) next = row.without_heading();
  if (!next) {
    // Rows that are too narrow to be wanted show all the same what kind of tables the text has.
    cells_.split(line.text, kBlanks);
    has_numbered_table_ =
        has_numbered_table_ || (cells_.size() > 1 && cells_.numbers() == cells_.size());
    return false;
  }
  if (!tables_.empty() && next->heading.empty() && gap_since(tables_.front()).titles == 0) {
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
  if (has_label && has_numbered_table_ && !query_.takes_labelled_lines && !title_search_.is_found())
    return false;
  if (std::ranges::none_of(text, is_digit) && Cells(text, kBlanks).numbers() == 0) return false;
  return text.find(" = ") == std::string_view::npos && !is_remark(text);
}

bool TableReader::goes_on_history(const Layout& layout, const Cell& first) const {
  return counts_time(layout) && std::ranges::any_of(tables_, [&](const OpenTable& open) {
           // A second run begins with the last step of the first.
           const RowIndex& index = open.pattern.index();
           return counts_time(open.table.layout) && index.is_known() && !index.falls_to(first) &&
                  index.goes_back_to(first) == index.restarts_at(first);
         });
}

FirstRow TableReader::as_first_row(const TextLine& line) const {
  return {.text = line.text, .above = above_, .query = query_, .follows_table = !tables_.empty()};
}

Gap TableReader::gap_since(const OpenTable& open) const {
  Gap gap{.text_lines = lines_so_far_.text_lines - open.lines_before.text_lines,
          .blank_lines = lines_so_far_.blank_lines - open.lines_before.blank_lines,
          .titles = lines_so_far_.titles - open.lines_before.titles};
  const TextTable& table = open.table;
  if (gap.text_lines == 0) return gap;
  if (!table.heading.empty()) return above_.find(table.heading) != nullptr ? Gap() : gap;
  // Among tables that have only a caption, the next such paragraph is another.
  if (gap.begins_paragraph() && !table.title.caption.empty() && !above_.is_empty() &&
      trim(above_.nearest().front().text) != table.title.caption)
    ++gap.titles;
  return gap;
}

RowFit TableReader::fit_of(const TextLine& line, const OpenTable& open) {
  const RowFit fit = open.pattern.fit(line, gap_since(open), cells_);
  // Until a row has fitted the heading, the names were only counted.
  const TextTable& table = open.table;
  const bool is_counted =
      open.pattern.rows() == 0 && table.layout.separator == kBlanks && !table.heading.empty();
  // One row may be damaged. If several do not fit, then one that does is chance.
  return is_fit_row(fit) && is_counted &&
                 (open.damaged_rows > 1 || stands_within(cells_, table.heading_line.text))
             ? RowFit::kMisplaced
             : fit;
}

void TableReader::begin(TextTable table, const TextLine& first_row, std::optional<Title> title) {
  table.id = ++table_count_;
  table.title = title ? std::move(*title) : above_.title_above(table.heading);
  if (!title && !table.title.caption.empty() &&
      goes_on_history(table.layout, Cells(first_row.text, table.layout.separator)[0]))
    table.title.caption.clear();
  table.has_sought_title = title_search_.is_found();
  table.lines_above.clear();
  for (const LineAbove& line : above_.nearest()) {
    table.lines_above.insert(table.lines_above.begin(), line.text);
    if (line.begins_paragraph) break;
  }
  if (tables_.size() == kMostOpenTables) {
    // The longest is the one most likely to go on.
    const auto rows = [](const OpenTable& open) { return open.pattern.rows(); };
    tables_.erase(std::ranges::min_element(tables_, {}, rows));
  }
  if (table.heading_line.is_sought) {
    last_wanted_ = table;
    last_wanted_->may_continue.reset();
  }
  RowPattern pattern(table.layout, query_.takes_labelled_lines);
  tables_.push_front({std::move(table), std::move(pattern), lines_so_far_});
  emit_line_above(first_row);
  const RowFit fit = fit_of(first_row, tables_.front());
  emit(first_row, fit == RowFit::kText ? RowFit::kWrongWidth : fit);
}

void TableReader::emit_line_above(const TextLine& first_row) {
  const TextTable& table = tables_.front().table;
  const Cells row(first_row.text, table.layout.separator);
  for (const LineAbove* line : above_.below(table.heading)) {
    cells_.split(line->text, table.layout.separator);
    // It may have a tag. A line that only counts the rows below it mostly has a higher number than
    // the first of them.
    const bool has_tag = cells_.size() > 1 && cells_.begin_with_label();
    const std::optional<double> index = plain_value(cells_[has_tag ? 1 : 0]);
    const bool has_width =
        has_tag ? cells_.size() >= row.size() : cells_.size() > 1 || !table.heading.empty();
    if (line->is_comment || line->place.file != file_ || !has_width || !index ||
        !(index < plain_value(row[0])) ||
        (2 * cells_.numbers() < cells_.filled() && cells_.numbers() + 1 < row.numbers()) ||
        is_remark(trim(line->text)) || (has_tag && table.heading.empty()))
      continue;
    return take_row_({table, {line->text, line->place.line}, file_, cells_, RowFit::kWrongWidth});
  }
}

void TableReader::emit_labelled_line_above(const TextLine& row) {
  if (above_.is_empty()) return;
  const OpenTable& current = tables_.front();
  const auto nearest = above_.nearest();
  const LineAbove& line = nearest.front();
  const Cells cells(line.text, current.table.layout.separator);
  if (!line.is_comment && line.place.line + 1 == row.number &&
      cells.size() == current.table.layout.width && cells.numbers() + 1 == cells.size() &&
      cells.numbers() > 0 && !is_remark(trim(line.text)) && !is_summary_label(cells[0].text) &&
      !has_sentence_marks(trim(line.text)))
    take_row_({current.table, {line.text, line.place.line}, file_, cells, RowFit::kLabelled});
}

void TableReader::emit_damaged_row(const TextLine& line) {
  const RowFit fit = fit_of(line, tables_.front());
  if (above_.is_empty()) return emit(line, fit);
  // It may as well be the first row of another table, so the heading of that is not forgotten.
  take_row_({tables_.front().table, line, file_, cells_, fit});
  above_.add({.text = std::string(line.text), .place = {file_, line.number}});
}

void TableReader::emit(const TextLine& line, RowFit fit) {
  OpenTable& current = tables_.front();
  take_row_({current.table, line, file_, cells_, fit});
  if (is_fit_row(fit)) {
    current.pattern.add(cells_);
    has_numbered_table_ = has_numbered_table_ || !cells_.begin_with_label();
  } else {
    ++current.damaged_rows;
  }
  current.lines_before = lines_so_far_;
  above_.clear();
  title_search_.end_table();
}

}  // namespace sextant
