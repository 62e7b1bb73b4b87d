#include "client/view/page.h"

#include <fmt/format.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cstdio>

#include "client/view/figures.h"
#include "common/os/files.h"
#include "common/os/system.h"
#include "common/text/encoding.h"
#include "common/text/strings.h"

namespace sextant {
namespace {

// Below the first, no table fits; above the second, prose is hard to read.
constexpr std::size_t kNarrowestPage = 40;
constexpr std::size_t kWidestPage = 120;
constexpr std::size_t kUsualHeight = 24;

}  // namespace

Terminal Terminal::of_standard_output() {
  winsize size{};
  if (::ioctl(STDOUT_FILENO, TIOCGWINSZ, &size) != 0 || environment_variable("TERM") == "dumb") {
    return {};
  }
  const std::size_t width = size.ws_col > 0 ? size.ws_col : kUsualWidth;
  return {.width = std::clamp(width, kNarrowestPage, kWidestPage),
          .height = size.ws_row > 0 ? size.ws_row : kUsualHeight,
          .has_colour = !environment_variable("NO_COLOR")};
}

void Page::heading(std::string_view text, Tone tone) {
  if (!text_.empty()) text_ += '\n';
  indent_ = 0;
  paragraph(text, tone);
  indent_ = 2;
}

void Page::paragraph(std::string_view text, Tone tone) {
  const std::string broken = wrapped(text, terminal_.width, indent_);
  if (!terminal_.has_colour || tone == Tone::kPlain || broken.empty()) {
    text_ += broken;
    return;
  }
  constexpr std::array<std::string_view, 5> kCodeOfTone = {"0", "1", "1;32", "33", "31"};
  for (const std::string_view line : split({broken.data(), broken.size() - 1}, '\n')) {
    text_ +=
        fmt::format("\x1B[{}m{}\x1B[0m\n", kCodeOfTone.at(static_cast<std::size_t>(tone)), line);
  }
}

void Page::lines(std::string_view text) {
  std::string shown = printable(text);
  if (shown.ends_with('\n')) shown.pop_back();
  if (shown.empty()) return;
  for (const std::string_view line : split(shown, '\n')) {
    text_.append(indent_, ' ').append(line) += '\n';
  }
}

void Page::table(Table table, std::size_t most_rows) {
  if (!table.empty() && table.front().size() > 2 && table.front().back() == kLabelHeading &&
      !fits(table)) {
    Table labels;
    for (std::vector<std::string>& row : table) {
      if (!row.back().empty()) labels.push_back({row.front(), row.back()});
      row.pop_back();
    }
    this->table(std::move(table), most_rows);
    empty_line();
    return this->table(std::move(labels), most_rows);
  }
  // A line that says "and 1 more" would save nothing.
  const std::size_t left_out = table.size() - 1 > most_rows ? table.size() - most_rows : 0;
  table.resize(table.size() - std::min(left_out, table.size()));
  text_ += format_table(table, terminal_.width, indent_);
  if (left_out > 0) paragraph(fmt::format("and {} more", left_out));
}

bool Page::fits(const Table& table) const {
  return format_table(table, room()) == format_table(table, SIZE_MAX);
}

void Page::wide_table(const Table& table, std::size_t kept, std::size_t most_rows) {
  if (table.front().size() <= kept || fits(table)) return this->table(table, most_rows);
  Table first = table;
  Table rest = table;
  for (std::vector<std::string>& row : first) row.resize(kept);
  for (std::vector<std::string>& row : rest)
    row.erase(row.begin() + 1, row.begin() + static_cast<std::ptrdiff_t>(kept));
  this->table(first, most_rows);
  for (const Table& block : blocks_of(rest, rest.front().size(), room())) {
    empty_line();
    this->table(block, most_rows);
  }
}

void print_result(std::string_view text) {
  if (std::fwrite(text.data(), 1, text.size(), stdout) != text.size() || std::fflush(stdout) != 0) {
    throw_errno("cannot write the result");
  }
}

void write_result(const std::string& file, std::string_view text) {
  if (file.empty() || file == "-") return print_result(text);
  write_file(file, text);
  fmt::print(stderr, "Wrote {}\n", file);
}

}  // namespace sextant
