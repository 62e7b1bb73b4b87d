// Pieces of HTML. Arguments are text, and are escaped, unless they are named `html`.
#pragma once

#include <string>
#include <string_view>

#include "common/text/layout.h"

namespace sextant {

/// For an element's content, or an attribute's value between quotes.
[[nodiscard]] std::string escaped(std::string_view text);

/// Nothing for empty text.
[[nodiscard]] std::string element(std::string_view tag, std::string_view text);

/// Nothing for a table that has only its headings.
[[nodiscard]] std::string html_table(const Table& table);

/// Nothing for empty content.
[[nodiscard]] std::string section(std::string_view heading, std::string_view html);

[[nodiscard]] std::string figure(std::string_view caption, std::string_view html);

/// It takes the width of its container.
[[nodiscard]] std::string svg_picture(int width, int height, std::string_view description,
                                      std::string_view html);

}  // namespace sextant
