// What a line says about itself, whichever table it stands in or beside.
#pragma once

#include <string_view>

namespace sextant {

// All of these take a line or a cell without the blanks around it.

[[nodiscard]] bool is_comment(std::string_view line);
[[nodiscard]] std::string_view without_comment_mark(std::string_view line);

/// Such as "@ view 0.15, 0.15" in a Grace (.xvg) file, but not a CSV's row "@home,3".
[[nodiscard]] bool is_plot_command(std::string_view line);

/// Such as "-----+-----".
[[nodiscard]] bool is_rule(std::string_view line);

/// A warning, a page header or the like, which is never a row or a heading.
[[nodiscard]] bool is_message(std::string_view line);

/// Such as "Loop time:" or "n = 3". Headings and rows seldom have these.
[[nodiscard]] bool has_sentence_marks(std::string_view line);

/// Such as "of" or "the", which name no column.
[[nodiscard]] bool is_function_word(std::string_view word);

/// Such as "D I S P L A C E M E N T   V E C T O R". Nastran gives one heading to the tables of
/// several quantities, and tells them apart by such a title.
[[nodiscard]] bool is_spaced_title(std::string_view line);

/// Such as "Total" or "mean".
[[nodiscard]] bool is_summary_label(std::string_view cell);

/// Such as "done" or "converged", alone on its line.
[[nodiscard]] bool is_status_word(std::string_view line);

/// Such as "Elapsed 12.5" or "CPU time 3".
[[nodiscard]] bool is_timing(std::string_view line);

}  // namespace sextant
