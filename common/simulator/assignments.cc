#include "common/simulator/assignments.h"

#include <fmt/format.h>

#include <map>
#include <string>

#include "common/text/encoding.h"
#include "common/text/number_lists.h"
#include "common/text/printed_digits.h"
#include "common/text/strings.h"
#include "common/text/text_file.h"
#include "sextant/formula.h"

namespace sextant {
namespace {

/// A log may print millions of names, but those that it repeats come early.
constexpr std::size_t kMostNamesFollowed = 4096;
constexpr std::size_t kLongestNameFollowed = 256;

class AssignmentReader {
 public:
  AssignmentReader(const SharedFile& file, const TakeNamedReading& take)
      : take_(take), reading_{.origin = {.file = file}} {}

  void read(const TextLine& line) {
    const bool has_sign = line.text.find('=') != std::string_view::npos;
    if (!open_list_.empty() && !has_sign) return continue_list(line, line.text);
    end_list();
    if (!has_sign) return;
    std::string without_colours;
    const std::string_view text = as_a_terminal_shows(line.text, without_colours);
    const std::size_t sign = text.find('=');
    name_ = composed(trim(text.substr(0, sign)));
    if (!is_valid_name(name_) || text.substr(sign).starts_with("==")) return;
    const std::string_view value = trim(text.substr(sign + 1));
    reading_.origin.line = line.number;
    reading_.origin.offset = static_cast<std::size_t>(value.data() - text.data());
    reading_.origin.length = value.size();
    if (value.starts_with('[')) return continue_list(line, value);
    if (line.is_too_long) return refuse_as_too_long("the line");
    read_value(line, value);
  }

  /// Passes on the list that is being gathered, if there is one.
  void end_list() {
    if (open_list_.empty()) return;
    ReadList list = read_list(open_list_);
    open_list_.clear();
    Reading reading{.number = {.problem = list.problem}, .origin = reading_.origin};
    if (list.problem.empty()) reading.list = std::move(list.values);
    take_(name_, reading);
  }

 private:
  /// NumPy breaks a long list into lines.
  void continue_list(const TextLine& line, std::string_view text) {
    open_list_.append(text).push_back('\n');
    if (!line.is_too_long && text.find(']') != std::string_view::npos) return end_list();
    if (line.is_too_long || open_list_.size() >= kLongestLine) refuse_as_too_long("the list");
  }

  /// To pass over it would let an earlier value of the name count.
  void refuse_as_too_long(std::string_view what) {
    open_list_.clear();
    const std::string problem = fmt::format(
        "{} is longer than {} MiB; write the values to a file, one in a line, and read its "
        "`column`",
        what, kLongestLine >> 20U);
    take_(name_, {.number = {.problem = problem}, .origin = reading_.origin});
  }

  void read_value(const TextLine& line, std::string_view value) {
    reading_.number = read_number(value);
    if (!line.has_line_end && line.text.ends_with(value) && digits_[name_].is_cut_off(value)) {
      reading_.number = {.problem = fmt::format("{} {}", in_quotes(value), kCutOffNumber)};
    }
    if (name_.size() <= kLongestNameFollowed &&
        (digits_.size() < kMostNamesFollowed || digits_.contains(name_)))
      digits_[name_].add(value);
    take_(name_, reading_);
  }

  const TakeNamedReading& take_;
  std::map<std::string, PrintedDigits> digits_;
  std::string name_;
  /// Used again for each line, so that its strings keep their memory.
  Reading reading_;
  /// The text of a list whose closing bracket has yet to come.
  std::string open_list_;
};

}  // namespace

void read_assignments(const SharedFile& file, const TakeNamedReading& take) {
  AssignmentReader reader(file, take);
  for_each_line(file->path, [&](const TextLine& line) { reader.read(line); });
  reader.end_list();
}

}  // namespace sextant
