#include "common/simulator/table_rows.h"

#include <re2/re2.h>

#include <algorithm>
#include <utility>

#include "common/text/text_file.h"

namespace sextant {
namespace {

/// Those of its first two rows, if the file's first column holds times or steps.
std::vector<double> first_times_in(const ResultFile& file, const TableQuery& query) {
  // Room for the comments above a table.
  constexpr std::size_t kBeginning = std::size_t{1} << 18U;
  TextStream stream(file.path);
  std::string text;
  while (text.size() < kBeginning && stream.read_into(text)) continue;
  std::vector<double> times;
  TableReader reader(query, [&](const TableRow& row) {
    const TextTable& table = row.table;
    const std::vector<std::string>& names =
        table.layout.headings.empty() ? table.lines_above : table.layout.headings;
    const std::optional<double> time = plain_value(row.cells[0]);
    if (table.id == 1 && times.size() < 2 && time && !names.empty() &&
        names_time(table.layout.headings.empty() ? names.back() : names.front()))
      times.push_back(*time);
  });
  for_each_line_in(text, [&](const TextLine& line) {
    if (times.size() < 2) reader.read(line);
  });
  return times;
}

/// The files of one history are numbered, and otherwise have one name.
std::string letters_of(const ResultFile& file) {
  static const RE2 kNumbering(R"(\.before-attempt-|\.part|\de[-+]\d|[^\pL])");
  std::string letters = file.name;
  RE2::GlobalReplace(&letters, kNumbering, "");
  return letters;
}

}  // namespace

std::vector<std::optional<double>> restart_times(const ResultFiles& files,
                                                 const TableQuery& query) {
  std::vector<std::optional<double>> restarts(files.size());
  std::vector<double> before;
  for (std::size_t i = 0; i < files.size() && files.size() > 1; ++i) {
    std::vector<double> times = first_times_in(*files[i], query);
    // Separate runs begin within a step of one another. The factor allows for rounding.
    if (!times.empty() && !before.empty() && letters_of(*files[i]) == letters_of(*files[i - 1]) &&
        times[0] > before[0] && times[0] - before[0] > 0.999 * (times.back() - times[0]))
      restarts[i] = times[0];
    if (!times.empty()) before = std::move(times);
  }
  return restarts;
}

void read_tables(const ResultFiles& files, TableQuery query, const TableReader::TakeRow& take_row,
                 const TableReader::TakeText& take_text) {
  TableReader reader(std::move(query), take_row, take_text);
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
