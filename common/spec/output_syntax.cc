#include "common/spec/output_syntax.h"

#include <fmt/format.h>
#include <re2/re2.h>

#include <stdexcept>

#include "common/text/numbers.h"
#include "common/text/strings.h"

namespace sextant {

std::unique_ptr<RE2> compile_pattern(const std::string& pattern) {
  auto compiled = std::make_unique<RE2>("(?m)" + pattern, RE2::Quiet);
  if (!compiled->ok()) {
    throw std::invalid_argument(fmt::format(
        "{} is no regular expression ({}); write it in RE2's syntax, between single quotes",
        in_quotes(pattern), RE2(pattern, RE2::Quiet).error()));
  }
  return compiled;
}

std::vector<std::string> parse_json_path(std::string_view path) {
  if (path.starts_with('/')) {
    const std::vector<std::string_view> steps = split(path.substr(1), '/');
    return {steps.begin(), steps.end()};
  }
  static const RE2 kStep(R"re(\.?([^.\[\]]+)|\.?\[(?:(-?\d+|\*)|"([^"]*)"|'([^']*)')\])re");
  re2::StringPiece rest(path.substr(path.starts_with('$') ? 1 : 0));
  std::vector<std::string> steps;
  std::string key;
  std::string index;
  std::string double_quoted;
  std::string single_quoted;
  while (RE2::Consume(&rest, kStep, &key, &index, &double_quoted, &single_quoted)) {
    steps.push_back(fmt::format("{}{}{}{}", key, index, double_quoted, single_quoted));
  }
  if (steps.empty() || !rest.empty()) {
    throw std::invalid_argument(fmt::format(
        "{} is no JSON path; write one such as loads.cases[2].stress", in_quotes(path)));
  }
  return steps;
}

double parse_share(std::string_view text) {
  std::string percent;
  const bool is_share = RE2::FullMatch(text, R"(\s*(\d*\.?\d+)\s*%\s*)", &percent);
  const double share = is_share ? read_number(percent).value.value_or(0) / 100 : 0;
  if (share <= 0 || share > 1) {
    throw std::invalid_argument(fmt::format(
        R"({} is no share above 0% and up to 100%; give one such as "20%", or a count without quotes)",
        in_quotes(text)));
  }
  return share;
}

}  // namespace sextant
