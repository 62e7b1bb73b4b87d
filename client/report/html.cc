#include "client/report/html.h"

#include <fmt/format.h>

#include "common/text/encoding.h"

namespace sextant {

std::string escaped(std::string_view text) {
  std::string html;
  for (const char character : printable(text)) {
    if (std::string_view("<>&\"'").find(character) == std::string_view::npos) {
      html += character;
    } else {
      html += fmt::format("&#{};", static_cast<int>(character));
    }
  }
  return html;
}

std::string element(std::string_view tag, std::string_view text) {
  return text.empty() ? "" : fmt::format("<{0}>{1}</{0}>\n", tag, escaped(text));
}

std::string html_table(const Table& table) {
  if (table.size() < 2) return {};
  std::string html = R"(<div class="scroll"><table>)";
  for (const auto& row : table) {
    html += "<tr>";
    for (const std::string& cell : row) {
      html += fmt::format("<{0}>{1}</{0}>", &row == &table.front() ? "th" : "td", escaped(cell));
    }
    html += "</tr>\n";
  }
  return html + "</table></div>\n";
}

std::string section(std::string_view heading, std::string_view html) {
  return html.empty() ? "" : fmt::format("<section>{}{}</section>\n", element("h2", heading), html);
}

std::string figure(std::string_view caption, std::string_view html) {
  return fmt::format("<figure>{}{}</figure>\n", element("figcaption", caption), html);
}

std::string svg_picture(int width, int height, std::string_view description,
                        std::string_view html) {
  return fmt::format(R"(<svg viewBox="0 0 {} {}" role="img" aria-label="{}">{}</svg>)", width,
                     height, escaped(description), html);
}

}  // namespace sextant
