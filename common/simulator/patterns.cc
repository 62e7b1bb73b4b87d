#include "common/simulator/patterns.h"

#include <fmt/format.h>
#include <re2/re2.h>

#include <algorithm>
#include <array>
#include <stdexcept>

#include "common/simulator/unfinished_matches.h"
#include "common/spec/output_syntax.h"
#include "common/text/printed_digits.h"
#include "common/text/strings.h"
#include "common/text/text_file.h"

namespace sextant {
namespace {

/// A match sees at least so much text after its start, so a pattern can span thousands of lines.
constexpr std::size_t kLookahead = std::size_t{1} << 20U;
/// Text that is kept before a match, for `^`, `\b` and messages.
constexpr std::size_t kLookbehind = 256;

/// The part of a match that counts: its group if it has one, else all of it.
struct Match {
  std::string_view before;
  std::string_view text;
  std::string_view after;
  /// The pattern does not say what follows the text.
  bool is_open_ended = false;
  std::size_t line = 0;
  std::size_t offset_in_line = 0;
};

/// Finds the matches of a pattern one after another, holding only a window of the file.
class MatchStream {
 public:
  MatchStream(const ResultFile& file, const std::string& pattern)
      : file_(file), source_(pattern), stream_(file.path), pattern_(compile_pattern(pattern)) {}

  /// What it returns is valid until the next call. Throws std::runtime_error if a match may depend
  /// on more of a line than the window holds.
  std::optional<Match> next() {
    for (;;) {
      const std::size_t horizon = this->horizon();
      std::array<re2::StringPiece, 2> parts;
      const int wanted = pattern_->NumberOfCapturingGroups() > 0 ? 2 : 1;
      if (position_ < horizon &&
          pattern_->Match(window_, position_, window_.size(), RE2::UNANCHORED, parts.data(),
                          wanted) &&
          offset_of(parts[0].begin()) < horizon) {
        return accept(parts[0], parts[1].data() != nullptr ? parts[1] : parts[0]);
      }
      if (has_ended_) return std::nullopt;
      // A lazy repetition that has found its end has no use for the rest of the line.
      refuse_unfinished_match(Repetition::kLazy);
      slide_to(std::max(position_, horizon));
      refuse_unfinished_match(Repetition::kGreedy);
    }
  }

 private:
  /// Matches that begin beyond this are left to the next window, which sees what follows them.
  [[nodiscard]] std::size_t horizon() const {
    return has_ended_ ? window_.size() : window_.size() - std::min(window_.size(), kLookahead);
  }

  void refuse_unfinished_match(Repetition repetition) {
    if (has_ended_ || last_line_bytes_ <= kLongestLine) return;
    if (!unfinished_) unfinished_.emplace(source_);
    if (unfinished_->first_start(window_, position_, repetition) >= horizon()) return;
    const auto later_lines = std::ranges::count(std::string_view(window_).substr(counted_), '\n');
    throw std::runtime_error(fmt::format(
        "{} is longer than {} MiB, and the pattern {} may need all of it; print shorter lines, or "
        "narrow the pattern's * or +",
        file_.place(line_ + static_cast<std::size_t>(later_lines)), kLongestLine >> 20U,
        in_quotes(source_)));
  }

  [[nodiscard]] std::size_t offset_of(const char* place) const {
    return static_cast<std::size_t>(place - window_.data());
  }

  void count_lines_to(std::size_t offset) {
    if (offset <= counted_) return;
    const std::string_view passed = std::string_view(window_).substr(counted_, offset - counted_);
    line_ += static_cast<std::size_t>(std::ranges::count(passed, '\n'));
    const std::size_t line_break = passed.rfind('\n');
    offset_in_line_ = line_break == std::string_view::npos ? offset_in_line_ + passed.size()
                                                           : passed.size() - line_break - 1;
    counted_ = offset;
  }

  Match accept(re2::StringPiece whole, re2::StringPiece group) {
    const std::string_view window = window_;
    const std::size_t start = offset_of(group.begin());
    count_lines_to(start);
    position_ = offset_of(whole.end()) + (whole.empty() ? 1 : 0);
    return {.before = window.substr(0, start),
            .text = window.substr(start, group.size()),
            .after = window.substr(start + group.size()),
            .is_open_ended = group.end() == whole.end(),
            .line = line_,
            .offset_in_line = offset_in_line_};
  }

  void slide_to(std::size_t offset) {
    count_lines_to(offset);
    const std::size_t dropped = offset - std::min(offset, kLookbehind);
    window_.erase(0, dropped);
    position_ = counted_ = offset - dropped;
    // A line that begins before the horizon is read to its end, unless it is too long.
    while (!has_ended_ && (window_.size() < 3 * kLookahead ||
                           (last_line_bytes_ >= kLookahead && last_line_bytes_ <= kLongestLine)))
      read_piece();
  }

  void read_piece() {
    const std::size_t before = window_.size();
    has_ended_ = !stream_.read_into(window_);
    const std::string_view piece = std::string_view(window_).substr(before);
    const std::size_t line_break = piece.rfind('\n');
    last_line_bytes_ = line_break == std::string_view::npos ? last_line_bytes_ + piece.size()
                                                            : piece.size() - line_break - 1;
  }

  const ResultFile& file_;
  const std::string& source_;
  TextStream stream_;
  std::unique_ptr<RE2> pattern_;
  /// Made for the first line that is too long.
  std::optional<UnfinishedMatches> unfinished_;
  std::string window_;
  /// Of the line in which the window ends, with what has been dropped of it.
  std::size_t last_line_bytes_ = 0;
  bool has_ended_ = false;
  std::size_t position_ = 0;
  /// Where the window's byte `counted_` stands.
  std::size_t line_ = 1;
  std::size_t offset_in_line_ = 0;
  std::size_t counted_ = 0;
};

std::string line_around(const Match& match) {
  const std::string_view before =
      match.before.substr(match.before.size() - std::min(match.before.size(), kLookbehind));
  const std::string_view after = match.after.substr(0, kLookbehind);
  return in_quotes(trim(fmt::format("{}{}{}", before.substr(before.rfind('\n') + 1), match.text,
                                    after.substr(0, after.find('\n')))));
}

/// Whether the group stops short of its number, as `([\d.]+)` does in -1.5E+08.
bool cuts_a_number(const Match& match, const std::string& pattern) {
  const std::string_view text = match.text;
  if (text.empty()) return false;
  // A pattern that counts characters reads fixed columns, whose numbers may touch.
  const bool counts_characters = pattern.find('{') != std::string::npos;
  const std::string_view before =
      match.before.substr(match.before.size() - std::min<std::size_t>(match.before.size(), 4));
  static const RE2 kLostSign(R"((?:^|[\s=:(,;]|\d[eEdD])[-−]$)");
  static const RE2 kLostDigits(R"((?:\d|[\d\s=]\.|\d[eEdD]\+?)$)");
  if (is_digit(text.front()) || text.front() == '.') {
    if (RE2::PartialMatch(before, kLostSign) && pattern.find("-(") == std::string::npos)
      return true;
    if (RE2::PartialMatch(before, kLostDigits) && !counts_characters) return true;
  }
  if (!match.is_open_ended || (!is_digit(text.back()) && text.back() != '.')) return false;
  static const RE2 kLostExponent(R"(^(?:\.?[eEdD][-+]?\d|[-+]\d{3}(?:$|[^\d.])))");
  static const RE2 kMoreDigits(R"(^\.?\d)");
  const std::string_view after = match.after.substr(0, 8);
  const bool is_whole = text.find_first_of(".eE") == std::string_view::npos;
  return RE2::PartialMatch(after, kLostExponent) ||
         (RE2::PartialMatch(after, kMoreDigits) && !counts_characters) ||
         (is_whole && after.size() > 1 && after[0] == ',' && is_digit(after[1]));
}

}  // namespace

void read_matches(const SharedFile& file, const std::string& pattern, const TakeReading& take) {
  MatchStream matches(*file, pattern);
  PrintedDigits digits;
  Reading reading{.origin = {.file = file}};
  while (const std::optional<Match> match = matches.next()) {
    reading.number = read_number(match->text);
    if (reading.number.value && cuts_a_number(*match, pattern)) {
      reading.number = {
          .problem = fmt::format(
              R"(the pattern takes only {} of the number in {}; write its group as (\S+))",
              in_quotes(match->text), line_around(*match))};
    } else if (match->after.empty() && digits.is_cut_off(trim(match->text))) {
      reading.number = {.problem = fmt::format("{} {}", in_quotes(match->text), kCutOffNumber)};
    }
    digits.add(trim(match->text));
    reading.origin.line = match->line;
    reading.origin.offset = match->offset_in_line;
    reading.origin.length = match->text.size();
    take(reading);
  }
}

std::string longest_word_of(const std::string& pattern) {
  static const RE2 kPiece(
      R"(\\[pP]\{\w*\}|\\.|\[[^\]]*\]|\(\?\w*|\{[\d,]*\}|([\pL_][\pL\d_]*)|(?s:.))");
  re2::StringPiece rest(pattern);
  std::string longest;
  for (std::string word; RE2::Consume(&rest, kPiece, &word);) {
    if (word.size() > longest.size()) longest = word;
  }
  return longest;
}

std::optional<std::string> find_matching_line(const ResultFile& file, const std::string& pattern) {
  MatchStream matches(file, pattern);
  const std::optional<Match> match = matches.next();
  if (!match) return std::nullopt;
  return fmt::format("{}: {}", file.place(match->line), line_around(*match));
}

}  // namespace sextant
