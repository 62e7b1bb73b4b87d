#include "common/simulator/json_values.h"

#include <fmt/core.h>
#include <re2/re2.h>

#include <algorithm>
#include <charconv>
#include <nlohmann/json.hpp>
#include <stdexcept>
#include <utility>
#include <vector>

#include "common/spec/output_syntax.h"
#include "common/text/strings.h"
#include "common/text/text_file.h"

namespace sextant {
namespace {

using Json = nlohmann::json;

/// The parsed document takes some twenty times as much memory.
constexpr std::size_t kLargestJsonFile = std::size_t{16} << 20U;
/// Deeper members are reached by a path.
constexpr int kDeepestMember = 8;

/// Puts every bare value in quotes, so that read_number() is the one judge of numbers, and drops
/// comments and commas that trail. Lines stay where they are.
std::string with_values_quoted(std::string_view text) {
  static const RE2 kToken(
      R"re(("(?:[^"\\]|\\.)*")|(//[^\n]*|/\*(?s:.*?)\*/)|([^\s"\\{}\[\]:,/]+)|,(\s*[}\]])|((?s:.)))re");
  re2::StringPiece rest(text);
  std::string strict;
  std::string quoted;
  std::string comment;
  std::string bare;
  std::string closing;
  std::string other;
  while (RE2::Consume(&rest, kToken, &quoted, &comment, &bare, &closing, &other)) {
    strict.append(static_cast<std::size_t>(std::ranges::count(comment, '\n')), '\n');
    strict += bare.empty() ? quoted + closing + other : '"' + bare + '"';
  }
  return strict;
}

ReadNumber number_in(const Json& value) {
  if (!value.is_string()) {
    return {.problem = fmt::format("it is an {}, not a number", value.type_name())};
  }
  const auto& text = value.get_ref<const std::string&>();
  if (text == "true" || text == "false") return {.value = text == "true" ? 1.0 : 0.0};
  return read_number(text);
}

void for_each_member(const Json& object, const std::string& prefix, int depth,
                     const std::function<void(const std::string&, const Json&)>& visit) {
  for (const auto& [key, value] : object.items()) {
    const std::string name = prefix + composed(trim(key));
    visit(name, value);
    if (value.is_object() && depth < kDeepestMember) {
      for_each_member(value, name + ".", depth + 1, visit);
    }
  }
}

/// Null if there is none. A negative index counts from the end.
const Json* child_of(const Json& parent, const std::string& step) {
  if (parent.is_object()) return parent.contains(step) ? &parent.at(step) : nullptr;
  std::ptrdiff_t index = 0;
  const char* const end = step.data() + step.size();
  const auto parsed = std::from_chars(step.data(), end, index);
  if (!parent.is_array() || parsed.ec != std::errc() || parsed.ptr != end) return nullptr;
  if (index < 0) index += std::ssize(parent);
  return index >= 0 && index < std::ssize(parent) ? &parent.at(static_cast<std::size_t>(index))
                                                  : nullptr;
}

/// Where a path has led; null where it has led nowhere.
using JsonNodes = std::vector<const Json*>;

JsonNodes with_arrays_spread(const JsonNodes& nodes) {
  JsonNodes spread;
  for (const Json* node : nodes) {
    if (node != nullptr && node->is_array()) {
      for (const Json& element : *node) spread.push_back(&element);
    } else {
      spread.push_back(node);
    }
  }
  return spread;
}

}  // namespace

JsonValues::JsonValues(const ResultFile& file) : name_(file.name) {
  const std::string text = read_text_file(file.path, kLargestJsonFile);
  const std::string strict = with_values_quoted(text);
  try {
    document_ = std::make_unique<Json>(Json::parse(strict));
  } catch (const Json::parse_error& error) {
    const std::string_view read = trim(std::string_view(strict).substr(0, error.byte - 1));
    if (trim(text).empty()) throw std::runtime_error(name_ + " is empty");
    const auto line =
        static_cast<std::size_t>(std::count(std::as_const(strict).data(), read.end(), '\n'));
    throw std::runtime_error(fmt::format("{} is {}: {}", file.place(line + 1),
                                         error.byte > strict.size() ? "cut off" : "not valid JSON",
                                         in_quotes(trim(split(text, '\n').at(line)))));
  }
}

JsonValues::~JsonValues() = default;

void JsonValues::read_members(const std::function<void(std::string_view, Reading)>& take) const {
  if (!document_->is_object()) {
    throw std::runtime_error(name_ + R"( holds no object such as {"drag": 0.02})");
  }
  for_each_member(*document_, "", 0, [&](const std::string& name, const Json& value) {
    take(name, {number_in(value), name_});
  });
}

void JsonValues::read_path(const std::string& path, const TakeReading& take) const {
  JsonNodes nodes = {document_.get()};
  for (const std::string& step : parse_json_path(path)) {
    if (step == "*") {
      nodes = with_arrays_spread(nodes);
      continue;
    }
    for (const Json*& node : nodes) node = node != nullptr ? child_of(*node, step) : nullptr;
  }
  for (const Json* node : with_arrays_spread(nodes)) {
    take({node != nullptr ? number_in(*node) : ReadNumber{.problem = "there is no such value"},
          fmt::format("{}, {}", name_, path)});
  }
}

}  // namespace sextant
