#include "common/simulator/table_rows.h"

#include <algorithm>
#include <map>
#include <utility>

#include "common/text/text_file.h"
#include "sextant/v1/campaign.pb.h"

namespace sextant {

std::optional<char> separator_of(const v1::OutputSpec& output) {
  static const std::map<v1::OutputSpec::Separator, char> kCharacters = {
      {v1::OutputSpec::SEPARATOR_BLANKS, kBlanks},
      {v1::OutputSpec::SEPARATOR_TAB, '\t'},
      {v1::OutputSpec::SEPARATOR_COMMA, ','},
      {v1::OutputSpec::SEPARATOR_SEMICOLON, ';'},
      {v1::OutputSpec::SEPARATOR_BAR, '|'}};
  const auto found = kCharacters.find(output.separator());
  return found == kCharacters.end() ? std::nullopt : std::optional(found->second);
}

void read_tables(const ResultFiles& files, TableQuery query, const TableReader::TakeRow& take_row) {
  TableReader reader(std::move(query), take_row);
  for (const SharedFile& file : files) {
    for_each_line(file->path, [&](const TextLine& line) { reader.read(line); });
    reader.end_file();
  }
}

void point_at(std::string_view part, const TableRow& row, Origin& origin) {
  const std::string_view before(row.line.text.begin(), part.begin());
  const std::size_t line_break = before.rfind('\n');
  origin.line = row.line.number;
  if (line_break != std::string_view::npos)
    origin.line += static_cast<std::size_t>(std::ranges::count(before, '\n'));
  origin.offset = before.size() - (line_break + 1);
  origin.length = part.size();
}

}  // namespace sextant
