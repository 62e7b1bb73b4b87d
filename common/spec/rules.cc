#include "common/spec/rules.h"

#include <fmt/format.h>
#include <re2/re2.h>

#include <algorithm>
#include <cmath>

#include "common/spec/limits.h"
#include "common/spec/output_syntax.h"
#include "common/text/encoding.h"
#include "common/text/strings.h"
#include "sextant/formula.h"

namespace sextant::rules {
namespace {

using Names = std::span<const std::string>;

void expect(bool holds, const std::string& message) {
  if (!holds) throw std::invalid_argument(message);
}

/// A rule that looks only at the value, which has this type.
template <typename Value, typename Check>
Rule rule_for(std::string words, Check check) {
  return {std::move(words), [check = std::move(check)](const KeyValue& value, Names /*variables*/) {
            check(std::get<Value>(value));
          }};
}

Rule number_or_text(std::int64_t most, void (*check_text)(const std::string&)) {
  return {.check = [=](const KeyValue& value, Names variables) {
    const auto* text = std::get_if<std::string>(&value);
    return text == nullptr ? from_to(1, most).check(value, variables) : check_text(*text);
  }};
}

void expect_at_most(std::size_t bytes, int most, std::string_view unit) {
  expect(std::cmp_less_equal(bytes, most),
         fmt::format("there are {} {}; the limit is {}", bytes, unit, most));
}

}  // namespace

bool is_one_line(std::string_view text) {
  return printable(text) == text && text.find_first_of("\t\n") == std::string_view::npos;
}

Rule from_to(std::int64_t least, std::int64_t most) {
  const std::string range = fmt::format("from {} to {}", least, most);
  return rule_for<std::int64_t>(range, [=](std::int64_t number) {
    expect(least <= number && number <= most,
           fmt::format("it is {}; give a number {}", number, range));
  });
}

Rule above_zero() {
  return rule_for<double>("above 0",
                          [](double number) { expect(number > 0, "give a number above zero"); });
}

Rule zero_or_more() {
  return rule_for<double>("of 0 or more", [](double number) {
    expect(std::isfinite(number) && number >= 0, "give a finite number, zero or more");
  });
}

Rule duration() {
  return rule_for<double>("", [](double seconds) {
    expect(seconds > 0 && seconds <= kMaxSeconds,
           R"(give a time above zero and under a century, such as "90s" or "1h30m")");
  });
}

Rule label() {
  return matches(R"([^\p{Cc}\p{Zl}\p{Zp}]{0,200})", "give one line of at most 200 letters");
}

Rule one_line() {
  return rule_for<std::string>(
      "", [](const std::string& text) { expect(is_one_line(text), "give it on one line"); });
}

Rule matches(std::string pattern, std::string cure) {
  return rule_for<std::string>(
      "", [pattern = std::move(pattern), cure = std::move(cure)](const std::string& text) {
        expect(RE2::FullMatch(text, pattern), cure);
      });
}

Rule campaign_name() {
  return rule_for<std::string>("", [](const std::string& name) {
    expect(!name.empty() && name.size() <= kMaxNameBytes,
           fmt::format("give the campaign a name of 1 to {} bytes", kMaxNameBytes));
    expect(is_one_line(name) && name.find_first_of("/\\") == std::string::npos &&
               !name.starts_with('.') && !name.starts_with('-') && trim(name) == name,
           fmt::format("{} cannot name a folder; give a name with no slash or control character, "
                       "that does not begin with '.', '-' or a space",
                       in_quotes(name)));
  });
}

Rule constraint_name() {
  return rule_for<std::string>("", [](const std::string& name) {
    expect(!name.empty() && is_one_line(name), "give the constraint a name on one line");
  });
}

Rule case_name() {
  return rule_for<std::string>("", [](const std::string& name) {
    expect(is_valid_name(name) && is_one_line(name) && name.find('.') == std::string::npos,
           "a formula could not use this name; name a case with letters, digits and '_', with a "
           "letter first");
    expect_at_most(name.size(), kMaxNameBytes, "bytes in its name");
  });
}

Rule output_name() {
  return {.check = [](const KeyValue& value, Names variables) {
    const auto& name = std::get<std::string>(value);
    expect(is_valid_name(name),
           "a formula could not use this name; use letters, digits and '_', with a letter first");
    expect(std::ranges::count(variables, name) == 0,
           "a variable has this name; give the output another");
  }};
}

Rule inside_run_folder() {
  return rule_for<std::string>("", [](const std::string& path) {
    const auto is_name = [](std::string_view part) {
      constexpr std::size_t kLongestFileName = 255;  // Linux's NAME_MAX.
      return !part.empty() && part != "." && part != ".." && part.size() <= kLongestFileName;
    };
    expect(is_one_line(path) && std::ranges::all_of(split(path, '/'), is_name),
           fmt::format("{} is no path inside the run folder; give a relative one, without '..'",
                       in_quotes(path)));
    expect_at_most(path.size(), kMaxPathBytes, "bytes in a path");
  });
}

Rule environment_value() {
  return rule_for<std::string>("", [](const std::string& text) {
    expect(text.find('\0') == std::string::npos, "it holds a zero byte; remove that");
    expect_at_most(text.size(), kMaxCommandBytes, "bytes");
  });
}

Rule command() {
  return {.check = [](const KeyValue& value, Names variables) {
    expect(!trim(std::get<std::string>(value)).empty(),
           R"(give the command to run, such as "./simulate.sh")");
    environment_value().check(value, variables);
  }};
}

Rule sbatch_option() {
  return rule_for<std::string>("", [](const std::string& option) {
    expect(option.starts_with('-') && is_one_line(option),
           fmt::format(R"({} is no option of sbatch; write each as in "--qos=long")",
                       in_quotes(option)));
  });
}

Rule output_pattern() {
  return rule_for<std::string>("", [](const std::string& pattern) {
    const int groups = compile_pattern(pattern)->NumberOfCapturingGroups();
    expect(groups == 1,
           fmt::format(R"(it has {}; put one around the number, as in 'drag\s+(\S+)', and )"
                       "write any others as (?:...)",
                       counted(groups, "group")));
  });
}

Rule failure_pattern() {
  return rule_for<std::string>("", [](const std::string& pattern) {
    std::ignore = compile_pattern(pattern);
    expect(!RE2::FullMatch("", pattern),
           fmt::format("{} matches anything; give the words of a failure", in_quotes(pattern)));
  });
}

Rule json_path() {
  return rule_for<std::string>(
      "", [](const std::string& path) { std::ignore = parse_json_path(path); });
}

Rule column() {
  return number_or_text(kMaxCount, [](const std::string& heading) {
    expect(!heading.empty(), "give the column's heading, or its number from 1");
  });
}

Rule table() {
  return number_or_text(kMaxEvaluations, [](const std::string& title) {
    expect(!trim(title).empty() && is_one_line(title),
           R"(give the table's number from 1, "last", "all", or words from a line above it)");
  });
}

Rule count_or_share() {
  return number_or_text(kMaxEvaluations,
                        [](const std::string& share) { std::ignore = parse_share(share); });
}

Rule checked_by_core(std::string words) {
  return {.words = std::move(words)};
}

}  // namespace sextant::rules
