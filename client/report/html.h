// Pieces of HTML. Arguments are text, and are escaped, unless they are named `html`.
#pragma once

#include <string>
#include <string_view>

#include <span>
#include "common/text/layout.h"

namespace sextant {

/// For an element's content, or an attribute's value between quotes.
[[nodiscard]] std::string escaped(std::string_view text);

/// Nothing for empty text.
[[nodiscard]] std::string element(std::string_view tag, std::string_view text);

/// The same, where what stands between backticks is set as code.
[[nodiscard]] std::string prose(std::string_view tag, std::string_view text);
/// One element for each sentence.
[[nodiscard]] std::string prose(std::string_view tag, std::span<const std::string> sentences);

/// Nothing for a table that has only its headings. A column of labels stands beside the names.
[[nodiscard]] std::string html_table(const Table& table);

/// Its first rows, so that the page is quick whatever the campaign's size.
[[nodiscard]] std::string first_rows(Table table);
/// In blocks of columns that fit a printed page.
[[nodiscard]] std::string in_blocks(const Table& table);

/// These three give nothing for empty content.
[[nodiscard]] std::string titled(std::string_view title, const std::string& html);
[[nodiscard]] std::string beside(const std::string& html);
[[nodiscard]] std::string section(std::string_view heading, std::string_view html);

[[nodiscard]] std::string figure(std::string_view caption, std::string_view html);

/// It takes the width of its container.
[[nodiscard]] std::string svg_picture(int width, int height, std::string_view description,
                                      std::string_view html);

}  // namespace sextant
