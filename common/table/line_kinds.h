// What a line says about itself, whichever table it stands in or beside.
#pragma once

#include <string_view>

namespace sextant {

// All of these take a line or a cell without the blanks around it.

[[nodiscard]] bool is_comment(std::string_view line);
[[nodiscard]] std::string_view without_comment_mark(std::string_view line);

/// Such as "@ view 0.15, 0.15" in a Grace (.xvg) file, but not a CSV's row "@home,3", nor a row
/// with @ as its tag.
[[nodiscard]] bool is_plot_command(std::string_view line);

/// Such as "-----+-----".
[[nodiscard]] bool is_rule(std::string_view line);

/// Such as "Loop time:" or "n = 3". Headings and rows seldom have these.
[[nodiscard]] bool has_sentence_marks(std::string_view line);

// The rest know a few words. Those only spare the user a failure: a line with words that they do
// not know may be a row or a heading, and fails a reading that it could change.

/// A warning, a timing or the like, which is no heading and no title.
[[nodiscard]] bool is_remark(std::string_view line);

/// Such as "of" or "the", which name no column.
[[nodiscard]] bool is_function_word(std::string_view word);

/// Whether it begins with a word, and has mostly words, and more than so many. It is far quicker
/// than splitting the line into cells.
[[nodiscard]] bool is_prose(std::string_view line, std::size_t most_words);

}  // namespace sextant
