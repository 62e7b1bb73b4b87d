#include "common/table/text_above.h"

#include <fmt/ranges.h>
#include <re2/re2.h>

#include <algorithm>
#include <utility>

#include "common/table/cells.h"
#include "common/table/line_kinds.h"
#include "common/text/strings.h"

namespace sextant {

bool TextAbove::add(LineAbove line) {
  // Room for a page's header and a title above the nearest lines.
  constexpr std::size_t kLinesKept = 12;
  line.follows_blank = has_blank_;
  line.begins_paragraph = std::exchange(has_break_, false);
  if (line.is_sought) sought_ = line;
  // Programs put their own names in spaced letters, into the comments of each file.
  const std::string section = line.is_comment ? "" : spaced_title_in(line.text);
  if (lines_.size() == kLinesKept) lines_.pop_back();
  lines_.push_front(std::move(line));
  return !section.empty() && std::exchange(section_, section) != section;
}

std::optional<std::string> TextAbove::add_plot_command(std::string_view command) {
  // The line of headings is made anew for each, so their number is bounded.
  constexpr std::size_t kLongestLegends = 1 << 16;
  static const RE2 kAbscissa(R"re(@\s*xaxis\s+label\s+"([^"]+)".*)re");
  static const RE2 kOrdinate(R"re(@\s*yaxis\s+label\s+("[^"(][^"]*").*)re");
  static const RE2 kLegend(R"re(@\s*(?:s(\d+)\s+legend|legend\s+string\s+(\d+))\s+("[^"]*").*)re");
  if (RE2::FullMatch(command, kAbscissa, &abscissa_)) return std::nullopt;
  // It names the one series of a file that has no legends.
  if (std::string ordinate; legend_count_ == 0 && RE2::FullMatch(command, kOrdinate, &ordinate))
    return '"' + abscissa_ + "\" " + ordinate;
  std::string series;
  std::string series_in_old_form;
  std::string name;
  if (!RE2::FullMatch(command, kLegend, &series, &series_in_old_form, &name)) return std::nullopt;
  series += series_in_old_form;
  if (series == "0") {
    legends_.clear();
    legend_count_ = 0;
  }
  if (series != std::to_string(legend_count_) || legends_.size() > kLongestLegends)
    return std::nullopt;
  ++legend_count_;
  legends_ += " " + name;
  return '"' + abscissa_ + '"' + legends_;
}

void TextAbove::clear() {
  if (!is_empty()) lines_.clear();
  sought_.reset();
  has_blank_ = has_break_ = false;
}

const LineAbove* TextAbove::find(std::string_view text) const {
  for (const LineAbove& line : nearest()) {
    if (trim(line.text) == text) return &line;
  }
  return nullptr;
}

std::vector<const LineAbove*> TextAbove::below(std::string_view heading) const {
  if (heading.empty() && !lines_.empty()) return {&lines_.front()};
  std::vector<const LineAbove*> lines;
  bool is_below = false;
  for (const LineAbove& line : std::views::reverse(lines_)) {
    if (is_below) lines.push_back(&line);
    is_below = is_below || trim(line.text) == heading;
  }
  return lines;
}

Title TextAbove::section_title() const {
  // Nastran prints these in a page's header, and in a line of their own above the title.
  static const RE2 kSubcase(R"((SUBCASE\s+\d+)\s*$)");
  static const RE2 kSubject(R"(^[01]?\s*([A-Z]+-ID\s*=\s*\d+))");
  Title title{.section = section_};
  for (const LineAbove& line : std::views::reverse(lines_)) {
    if (section_.empty()) break;
    RE2::PartialMatch(line.text, kSubcase, &title.load_case);
    if (std::string subject; RE2::PartialMatch(line.text, kSubject, &subject))
      title.load_case += (title.load_case.empty() ? "" : " / ") + with_single_blanks(subject);
  }
  return title;
}

Title TextAbove::title_above(std::string_view heading) const {
  Title title = section_title();
  title.caption = caption_above(heading);
  const auto caption = std::ranges::find(lines_, title.caption,
                                         [](const LineAbove& each) { return trim(each.text); });
  if (!heading.empty() && lines_.end() - caption > 1 && caption[1].begins_paragraph &&
      !is_remark(trim(caption[1].text)) && !has_sentence_marks(trim(caption[1].text)) &&
      spaced_title_in(caption[1].text).empty())
    title.outer = trim(caption[1].text);
  return title;
}

std::string TextAbove::caption_above(std::string_view heading) const {
  // A longer paragraph is a part of a log.
  constexpr std::size_t kMostLines = 3;
  // Such as LAMMPS's "Memory usage per processor = 2.7 Mbytes".
  static const RE2 kResult(R"(=\s*[-+]?\d*\.\d+(?:[eE][-+]?\d+)?\s+\S{3}|=.*=.*=)");
  // Those of a result or a setting. The number in a title has few.
  static const RE2 kManyDecimals(R"(\.\d{4})");
  auto line = lines_.begin();
  bool is_set_apart = has_break_;
  if (!heading.empty()) {
    // If it stands twice, the first has the title.
    line = std::ranges::find(lines_.rbegin(), lines_.rend(), heading, [](const LineAbove& each) {
             return trim(each.text);
           }).base();
    if (line == lines_.begin()) return {};
    is_set_apart = std::prev(line)->begins_paragraph;
  }
  std::vector<std::string_view> parts;
  for (; line != lines_.end() && spaced_title_in(line->text).empty(); ++line) {
    std::string_view text = trim(line->text);
    // As in "*** Wing ***".
    text.remove_prefix(std::min(text.find_first_not_of("*=-~ "), text.size()));
    text = text.substr(0, text.find_last_not_of("*=-~ ") + 1);
    if (!is_remark(text)) parts.insert(parts.begin(), text);
    if (parts.empty()) continue;
    // Without a heading, the nearest line is all that tells tables apart.
    if (heading.empty()) return std::string(text);
    if (parts.size() > kMostLines || RE2::PartialMatch(text, kResult) ||
        Cells(text, kBlanks).are_mostly_numbers())
      return {};
    if (RE2::PartialMatch(text, kManyDecimals) && !has_time({.caption = std::string(text)}))
      return {};
    if (line->begins_paragraph || line->is_underlined) break;
    // What stands just below a table, and apart from the next, belongs to the former.
    if (line + 1 == lines_.end() && is_set_apart) return {};
  }
  return fmt::format("{}", fmt::join(parts, " / "));
}

bool TextAbove::ends_in_equals_sign() const {
  if (lines_.empty() || lines_.front().is_comment) return false;
  const std::string_view text = trim(lines_.front().text);
  return text.ends_with('=') && !text.ends_with("==");
}

}  // namespace sextant
