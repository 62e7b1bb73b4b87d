#include "common/text/number_lists.h"

#include <fmt/ranges.h>
#include <re2/re2.h>

#include <algorithm>

#include "common/text/numbers.h"
#include "common/text/strings.h"

namespace sextant {
namespace {

/// Python prints NumPy's numbers in a list as np.float64(1.5).
ReadNumber read_list_element(std::string_view text) {
  static const RE2 kWrapped(R"(np\.\w+\((.*)\))");
  re2::StringPiece inner;
  if (text.ends_with(')') && RE2::FullMatch(text, kWrapped, &inner))
    text = {inner.data(), inner.size()};
  if (text == "...")
    return {
        .problem =
            "'...' stands for values that were left out; print them all, as with NumPy's tolist()"};
  if (text.find_first_of(" \t\n") == std::string_view::npos) return read_number(text);
  return {.problem =
              fmt::format("{} is ambiguous: write decimal points, and a comma after each value",
                          in_quotes(text))};
}

}  // namespace

ReadList read_list(std::string_view text) {
  text = trim(text);
  const std::size_t end = text.find(']');
  if (!text.starts_with('[') || end == std::string_view::npos)
    return {.problem = "the list has no closing ], and may be cut off"};
  const std::string_view inside = trim(text.substr(1, end - 1));
  if (inside.find('[') != std::string_view::npos || text.find('[', end) != std::string_view::npos)
    return {.problem = "it holds several lists; give each an output of its own"};

  std::string one_line(inside);
  std::ranges::replace(one_line, '\n', ' ');
  const bool has_commas = one_line.find(',') != std::string::npos;
  std::vector<std::string_view> words = has_commas ? split(one_line, ',') : split_words(one_line);
  if (has_commas && trim(words.back()).empty()) words.pop_back();
  ReadList list;
  for (const std::string_view word : words) {
    const ReadNumber number = read_list_element(trim(word));
    if (!number.value)
      return {.problem = fmt::format("at [{}], {}", list.values.size(), number.problem)};
    list.values.push_back(*number.value);
  }
  return list;
}

std::string format_list(std::span<const double> values) {
  std::string text = "[";
  for (const double value : values) text += (text.size() == 1 ? "" : ", ") + format_exact(value);
  return text + "]";
}

std::string describe_list(std::span<const double> values) {
  constexpr std::size_t kLongestShownWhole = 3;
  if (values.size() <= kLongestShownWhole) return fmt::format("[{:.4g}]", fmt::join(values, ", "));
  const auto [least, greatest] = std::ranges::minmax(values);
  return fmt::format("{} values, {} to {}", values.size(), format_rounded(least, 4),
                     format_rounded(greatest, 4));
}

}  // namespace sextant
