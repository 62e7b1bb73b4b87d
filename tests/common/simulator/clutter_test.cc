// A table amid random clutter, with random damage, gives its right value or an error, and never
// another number.

#include <fmt/ranges.h>

#include <numeric>
#include <random>

#include "tests/common/simulator/read_outputs.h"

namespace sextant {
namespace {

enum class Clutter : std::uint8_t {
  /// The warnings and timings that solvers print. They are no reason to refuse a table.
  kOfSolvers,
  /// Words that are made up, and rows that are shifted, glued, shortened or put under another
  /// title.
  kUnknown,
};

/// Writes a table whose column `Cd` is known, and the text around it.
class ClutteredTable {
 public:
  ClutteredTable(unsigned seed, Clutter kind) : random_(seed), kind_(kind) {
    column_ = 1 + below(width_ - 1);
    for (std::size_t lines = below(4); lines > 0; --lines) text_ += clutter();
    if (by_chance(0.15)) text_ += other_table();
    if (is_retitled_) text_ += title();
    text_ += heading();
    const std::size_t rows = 2 + below(6);
    const std::size_t damaged = is_unknown() && by_chance(0.6) ? 1 + below(rows) : 0;
    for (std::size_t step = 1; step <= rows; ++step) {
      if (step > 1 && by_chance(0.15)) text_ += message();
      if (step > 1 && by_chance(0.1))
        text_ += "1   WING UNDER LOAD   MAY 5, 2021   PAGE 7\n0   SUBCASE 1\n\n" + heading();
      std::vector<std::string> cells = row(10 * step);
      text_ += step == damaged ? damaged_line_of(cells) : line_of(cells);
    }
    if (is_retitled_) add_rows_under_other_title();
    if (is_cut_) {
      cut_last_row();
      return;
    }
    for (std::size_t lines = below(4); lines > 0; --lines) text_ += clutter();
    if (by_chance(0.15)) text_ += other_table();
  }

  [[nodiscard]] const std::string& text() const { return text_; }
  [[nodiscard]] std::size_t column_number() const { return column_ + 1; }
  /// It has a second table or a damaged row, so an error is a fair answer.
  [[nodiscard]] bool may_be_refused() const { return may_be_refused_; }

  [[nodiscard]] std::map<std::string, double> right_values() const {
    const double sum = std::accumulate(values_.begin(), values_.end(), 0.0);
    return {{"take = 'last'", values_.back()},
            {"take = 'first'", values_.front()},
            {"take = 'max'", std::ranges::max(values_)},
            {"take = 'min'", std::ranges::min(values_)},
            {"take = 'mean'", sum / static_cast<double>(values_.size())},
            {"take = 'mean', last = 2", (values_.back() + values_[values_.size() - 2]) / 2}};
  }

 private:
  [[nodiscard]] bool is_unknown() const { return kind_ == Clutter::kUnknown; }
  [[nodiscard]] bool is_between_blanks() const { return separator_.front() == ' '; }
  std::size_t below(std::size_t end) { return random_() % end; }
  bool by_chance(double chance) { return static_cast<double>(below(1000)) < 1000 * chance; }
  std::string one_of(const std::vector<std::string>& texts) { return texts[below(texts.size())]; }

  std::string number() {
    std::size_t thousandths = below(200'000);
    // Without a zero at the end of some number, a cut one is just like one that %g has printed.
    if (is_cut_ && values_.empty()) thousandths = thousandths / 10 * 10;
    const double value = static_cast<double>(thousandths) / 1000 - 100;
    return has_exponents_ ? fmt::format("{:.5E}", value) : fmt::format("{:.3f}", value);
  }

  std::string unknown_word() {
    std::string word = one_of({"zor", "Qua", "BLI", "vex", "Jum"});
    for (std::size_t parts = 1 + below(2); parts > 0; --parts)
      word += one_of({"ka", "plo", "zz", "ur"});
    return word;
  }

  [[nodiscard]] std::string line_of(const std::vector<std::string>& cells) const {
    if (!is_aligned_) return fmt::format("{}\n", fmt::join(cells, separator_));
    return fmt::format("{:>14}\n", fmt::join(cells, ""));
  }

  std::string heading() {
    std::vector<std::string> names = {"Step"};
    for (std::size_t i = 1; i < width_; ++i)
      names.push_back(i == column_ ? "Cd" : fmt::format("q{}", i));
    if (separator_ != " ") names[0] = "Time step";
    return comment_mark_ + line_of(names).substr(is_aligned_ ? comment_mark_.size() : 0);
  }

  std::vector<std::string> row(std::size_t step) {
    std::vector<std::string> cells = {std::to_string(step)};
    for (std::size_t i = 1; i < width_; ++i) cells.push_back(number());
    values_.push_back(std::stod(cells[column_]));
    if (has_labels_ && column_ > 1)
      cells[1] = is_between_blanks()
                     ? "G"
                     : one_of({"run A", "run 2", "", "\"coarse; no, flap\"", "\"two\nlines\""});
    if (has_vector_ && is_between_blanks() && width_ > 3) {
      cells[2] = "(" + cells[2];
      cells.back() += ")";
    }
    return cells;
  }

  std::string damaged_line_of(std::vector<std::string> cells) {
    const std::size_t at = 1 + below(width_ - 1);
    const std::string tag = one_of({"0", "1", unknown_word(), unknown_word() + ":", "*"});
    switch (below(5)) {
      case 0:
        if (is_aligned_) return line_of(cells).replace(0, tag.size(), tag);
        cells.insert(cells.begin(), tag);
        break;
      case 1:
        // Shifted and shortened, so that the count is right. Only its position shows that.
        cells.pop_back();
        if (is_aligned_) return line_of(cells).replace(0, tag.size(), tag);
        break;
      case 2:
        if (!is_between_blanks() || at == 1 || !cells[at].starts_with('-')) break;
        cells[at - 1] += cells[at];
        if (is_aligned_) cells[at - 1] = fmt::format("{:>28}", cells[at - 1]);
        cells.erase(cells.begin() + static_cast<std::ptrdiff_t>(at));
        break;
      case 3:
        cells.resize(at);
        break;
      default:
        if (is_aligned_ || !is_between_blanks()) cells[at].clear();
    }
    return line_of(cells);
  }

  std::string title() {
    return fmt::format("\n{} {}\n{}", title_word_, unknown_word() + std::to_string(++titles_),
                       title_gap_);
  }

  /// They are not the table that is meant.
  void add_rows_under_other_title() {
    text_ += title() + (by_chance(0.7) ? heading() : "");
    const std::vector<double> values = values_;
    for (std::size_t step = 1, rows = 1 + below(3); step <= rows; ++step)
      text_ += line_of(row(10 * step));
    values_ = values;
  }

  void cut_last_row() {
    may_be_refused_ = true;
    text_.resize(text_.size() - 2 - below(5));
  }

  std::string unknown_words() {
    std::string line = unknown_word();
    for (std::size_t words = below(8); words > 0; --words) {
      line += " " + unknown_word();
      if (by_chance(0.15)) line += one_of({" 7", ":", " 2.5", ","});
    }
    return one_of({"", "", "\n"}) + line + one_of({"\n", "\n", "\n\n"});
  }

  std::string message() {
    if (is_unknown()) return unknown_words();
    return one_of({fmt::format("WARNING: {} atoms moved", below(900)), "# restart 3 4", "",
                   fmt::format("Warning: Cd {} limited", number()), "Writing checkpoint, step 100",
                   "@ view 0.15, 0.15, 0.75, 0.85", "--> FOAM Warning : 3 faces",
                   "Cd was limited to 2"}) +
           "\n";
  }

  /// Some lines begin with a number and have as many words as the table has columns.
  std::string clutter() {
    if (is_unknown()) return unknown_words();
    std::string timing = fmt::format("{}.4% CPU", below(100));
    std::string labelled = "Histogram:";
    for (std::size_t i = 1; i < width_; ++i) {
      if (i > 1) timing += i % 2 == 0 ? " use" : " 4";
      labelled += " " + std::to_string(below(9));
    }
    if (by_chance(0.3)) return message();
    return one_of({"Loop time of 0.21 on 4 procs\n\n" + timing, labelled,
                   "units lj\nthermo 100\nrun 200", "Total wall time: 0:00:01",
                   "Performance: 411428.571 tau/day, 952.381 timesteps/s",
                   "ExecutionTime = 0.01 s  ClockTime = 0 s", "------------", "Elapsed 12.5"}) +
           "\n";
  }

  std::string other_table() {
    may_be_refused_ = true;
    const std::size_t width = by_chance(0.5) ? width_ : 2 + below(6);
    std::vector<std::string> names = {one_of({"Step", "Node"})};
    for (std::size_t i = 1; i < width; ++i) names.push_back(fmt::format("r{}", i));
    std::string text = one_of({"", "\n", "\nrun 100\n"}) + comment_mark_ + line_of(names);
    for (std::size_t step = 1, rows = 1 + below(3); step <= rows; ++step) {
      std::vector<std::string> cells = {std::to_string(step)};
      for (std::size_t i = 1; i < width; ++i) cells.push_back(number());
      text += line_of(cells);
    }
    return text + one_of({"", "\n"});
  }

  std::mt19937 random_;
  Clutter kind_;
  std::size_t width_ = 2 + below(6);
  std::string separator_ = one_of({" ", "    ", "\t", ",", ";", ", "});
  bool is_aligned_ = is_between_blanks() && by_chance(0.6);
  std::string comment_mark_ = one_of({"", "", "# "});
  bool has_exponents_ = by_chance(0.3);
  bool has_labels_ = by_chance(0.3);
  bool has_vector_ = by_chance(0.2);
  bool is_cut_ = !is_unknown() && by_chance(0.15);
  bool is_retitled_ = is_unknown() && by_chance(0.15);
  std::string title_word_ = unknown_word();
  std::string title_gap_ = one_of({"", "\n"});
  int titles_ = 0;
  std::size_t column_ = 1;
  std::string text_;
  std::vector<double> values_;
  bool may_be_refused_ = is_unknown();
};

/// Returns the share of its readings that have a value.
double expect_right_value_or_error(const ClutteredTable& table) {
  std::map<std::string, double> expected;
  std::string entries = "[outputs]\n";
  for (const std::string& column : {std::string("'Cd'"), std::to_string(table.column_number())}) {
    for (const auto& [keys, value] : table.right_values()) {
      const std::string name = fmt::format("v{}", expected.size());
      entries += fmt::format("{} = {{ file = 'out', column = {}, {} }}\n", name, column, keys);
      expected[name] = value;
    }
  }
  const Results results = results_of(entries, {{"out", table.text()}});
  double read = 0;
  for (const auto& [name, value] : expected) {
    const ReadNumber& number = results.readings.at(name).number;
    if (!number.value && table.may_be_refused()) continue;
    ++read;
    if (number.value && std::abs(*number.value - value) < 1e-9) continue;
    ADD_FAILURE() << name << " is " << testing::PrintToString(number.value) << ", not " << value
                  << ": " << number.problem << "\n"
                  << table.text();
    break;
  }
  return read / static_cast<double>(expected.size());
}

/// The seeds go on from run to run, so --gtest_repeat tries more.
double share_read_of_next_tables(Clutter kind) {
  constexpr unsigned kTables = 500;
  static std::map<Clutter, unsigned> seeds;
  unsigned& seed = seeds[kind];
  double share = 0;
  for (const unsigned end = seed + kTables; seed < end; ++seed) {
    SCOPED_TRACE("seed " + std::to_string(seed));
    share += expect_right_value_or_error(ClutteredTable(seed, kind)) / kTables;
  }
  return share;
}

TEST(Clutter, OfSolversNeverGivesAnotherNumber) {
  EXPECT_GT(share_read_of_next_tables(Clutter::kOfSolvers), 0.7);
}

TEST(Clutter, OfUnknownWordsAndDamagedRowsNeverGivesAnotherNumber) {
  // A reader that refused everything would pass too.
  EXPECT_GT(share_read_of_next_tables(Clutter::kUnknown), 0.4);
}

}  // namespace
}  // namespace sextant
