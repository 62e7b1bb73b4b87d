#include "common/table/text_above.h"

#include <re2/re2.h>

#include <algorithm>

#include "common/table/line_kinds.h"
#include "common/text/strings.h"

namespace sextant {

void TextAbove::add(LineAbove line) {
  // Room for units, a remark and a few warnings between a heading and its first row.
  constexpr std::size_t kLinesKept = 6;
  line.follows_blank = has_blank_;
  if (line.is_sought) sought_ = line;
  if (is_spaced_title(trim(line.text))) spaced_title_ = trim(line.text);
  if (lines_.size() == kLinesKept) lines_.pop_back();
  lines_.push_front(std::move(line));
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

void TextAbove::forget_lines() {
  lines_.clear();
  sought_.reset();
}

void TextAbove::clear() {
  if (!is_empty()) forget_lines();
  spaced_title_.clear();
  has_blank_ = false;
}

bool TextAbove::has(std::string_view text) const {
  return std::ranges::any_of(lines_,
                             [&](const LineAbove& line) { return trim(line.text) == text; });
}

const LineAbove& TextAbove::at(LinePlace place) const {
  const auto found = std::ranges::find(lines_, place, &LineAbove::place);
  return found != lines_.end() || !sought_ ? lines_.at(found - lines_.begin()) : *sought_;
}

std::string TextAbove::nearest_title(std::string_view heading) const {
  for (const LineAbove& line : lines_) {
    const std::string_view text = trim(line.text);
    if (!line.is_comment && text != heading && !is_message(text)) return std::string(text);
  }
  return {};
}

bool TextAbove::ends_in_equals_sign() const {
  if (lines_.empty() || lines_.front().is_comment) return false;
  const std::string_view text = trim(lines_.front().text);
  return text.ends_with('=') && !text.ends_with("==");
}

}  // namespace sextant
