#include "client/report/html.h"

#include <fmt/format.h>

#include <algorithm>
#include "client/view/figures.h"
#include "common/text/encoding.h"
#include "common/text/strings.h"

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

std::string prose(std::string_view tag, std::string_view text) {
  const std::vector<std::string_view> parts = split(text, '`');
  if (text.empty() || parts.size() % 2 == 0) return element(tag, text);
  std::string html;
  for (std::size_t i = 0; i < parts.size(); ++i)
    html += i % 2 == 0 ? escaped(parts[i]) : "<code>" + escaped(parts[i]) + "</code>";
  return fmt::format("<{0}>{1}</{0}>\n", tag, html);
}

std::string prose(std::string_view tag, std::span<const std::string> sentences) {
  std::string html;
  for (const std::string& each : sentences) html += prose(tag, each);
  return html;
}

std::string html_table(const Table& table) {
  // A longer cell is a formula or a sentence, and may be broken into lines.
  constexpr std::size_t kLongestUnbrokenCell = 24;
  if (table.size() < 2) return {};
  const bool has_labels = table.front().size() > 2 && table.front().back() == kLabelHeading;
  std::string html = R"(<div class="scroll"><table><thead>)";
  for (std::vector<std::string> row : table) {
    const bool is_heading = html.ends_with("<thead>");
    if (has_labels) std::rotate(row.begin() + 1, row.end() - 1, row.end());
    html += "<tr>";
    for (const std::string& cell : row) {
      html += fmt::format("<{0}{1}>{2}</{0}>", is_heading ? "th" : "td",
                          display_width(cell) > kLongestUnbrokenCell ? R"( class="long")" : "",
                          escaped(cell));
    }
    html += is_heading ? "</tr></thead>\n" : "</tr>\n";
  }
  return html + "</table></div>\n";
}

std::string first_rows(Table table) {
  constexpr std::size_t kMostReportRows = 500;
  if (table.size() <= kMostReportRows + 1) return html_table(table);
  const std::string remark =
      fmt::format("The first {} of {} rows.", kMostReportRows, table.size() - 1);
  table.resize(kMostReportRows + 1);
  return html_table(table) + element("p", remark);
}

std::string titled(std::string_view title, const std::string& html) {
  return html.empty() ? "" : fmt::format("<div>{}{}</div>", element("h3", title), html);
}

std::string beside(const std::string& html) {
  return html.empty() ? "" : fmt::format(R"(<div class="beside">{}</div>)", html);
}

std::string in_blocks(const Table& table) {
  constexpr std::size_t kLettersOnPaper = 130;
  constexpr std::size_t kMostColumnsInBlocks = 60;
  if (table.size() < 2) return {};
  std::string html;
  for (const Table& block : blocks_of(table, kMostColumnsInBlocks, kLettersOnPaper))
    html += first_rows(block);
  return html + element("p", table.front().size() > kMostColumnsInBlocks + 1
                                 ? "Further columns are left out."
                                 : "");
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
