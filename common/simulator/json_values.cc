#include "common/simulator/json_values.h"

#include <fmt/format.h>
#include <re2/re2.h>

#include <algorithm>
#include <charconv>
#include <nlohmann/json.hpp>
#include <stdexcept>
#include <utility>
#include <vector>

#include "common/spec/output_syntax.h"
#include "common/text/encoding.h"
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
/// comments and commas that trail. Lines stay where they are. The parser keeps no places, so each
/// value is made to begin with its own, as in "LINE OFFSET LENGTH:1.5".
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
  std::size_t line = 1;
  const char* line_start = text.data();
  for (const char* token = rest.data();
       RE2::Consume(&rest, kToken, &quoted, &comment, &bare, &closing, &other);
       token = rest.data()) {
    const std::string_view taken(token, rest.data());
    const std::string inside = quoted.empty() ? bare + '"' : quoted.substr(1);
    if (quoted.empty() && bare.empty()) {
      strict.append(static_cast<std::size_t>(std::ranges::count(comment, '\n')), '\n');
      strict += closing + other;
    } else if (const auto* next = std::ranges::find_if(rest, [](char each) { return each > ' '; });
               next != rest.end() && *next == ':') {
      strict += '"' + inside;
    } else {
      strict += fmt::format("\"{} {} {}:{}", line, token - line_start, taken.size(), inside);
    }
    line += static_cast<std::size_t>(std::ranges::count(taken, '\n'));
    if (const std::size_t end = taken.rfind('\n'); end != std::string_view::npos)
      line_start = token + end + 1;
  }
  return strict;
}

Reading reading_of(const Json& value, const SharedFile& file) {
  Reading reading{.origin = {.file = file}};
  if (!value.is_string()) {
    reading.number.problem = fmt::format("it is an {}, not a number", value.type_name());
    return reading;
  }
  static const RE2 kPlace(R"((\d+) (\d+) (\d+):)");
  re2::StringPiece text(value.get_ref<const std::string&>());
  RE2::Consume(&text, kPlace, &reading.origin.line, &reading.origin.offset, &reading.origin.length);
  const bool is_flag = text == "true" || text == "false";
  reading.number = is_flag ? ReadNumber{.value = text == "true" ? 1.0 : 0.0}
                           : read_number({text.data(), text.size()});
  return reading;
}

/// An array gives a list, which stands at its last element.
Reading number_or_list_of(const Json& value, const SharedFile& file) {
  if (!value.is_array()) return reading_of(value, file);
  Reading reading{.origin = {.file = file}};
  std::vector<double> list;
  for (const Json& element : value) {
    reading = reading_of(element, file);
    if (!reading.number.value) {
      reading.number.problem = fmt::format("at [{}], {}", list.size(), reading.number.problem);
      return reading;
    }
    list.push_back(*reading.number.value);
  }
  return {.origin = reading.origin, .list = std::move(list)};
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

std::string lack_of_step(const Json& parent, const std::string& step) {
  if (parent.is_array())
    return fmt::format("the array has {}, counted from 0", counted(std::ssize(parent), "element"));
  if (!parent.is_object())
    return fmt::format("the path ends in a value before {}", in_quotes(step));
  std::vector<std::string> keys;
  for (const auto& [key, value] : parent.items()) keys.push_back(printable(key));
  return fmt::format("in place of {}, {}", in_quotes(step), did_you_mean(step, keys));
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

JsonValues::JsonValues(SharedFile file) : file_(std::move(file)) {
  const std::string text = read_text_file(file_->path, kLargestJsonFile);
  const std::string strict = with_values_quoted(text);
  try {
    document_ = std::make_unique<Json>(Json::parse(strict));
  } catch (const Json::parse_error& error) {
    const std::string_view read = trim(std::string_view(strict).substr(0, error.byte - 1));
    if (trim(text).empty()) throw std::runtime_error(file_->name + " is empty");
    const auto line =
        static_cast<std::size_t>(std::count(std::as_const(strict).data(), read.end(), '\n'));
    throw std::runtime_error(fmt::format("{} is {}: {}", file_->place(line + 1),
                                         error.byte > strict.size() ? "cut off" : "not valid JSON",
                                         in_quotes(trim(split(text, '\n').at(line)))));
  }
}

JsonValues::~JsonValues() = default;

void JsonValues::read_members(
    const std::function<void(std::string_view, const Reading&)>& take) const {
  if (!document_->is_object()) {
    throw std::runtime_error(file_->name + R"( holds no object such as {"drag": 0.02})");
  }
  for_each_member(*document_, "", 0, [&](const std::string& name, const Json& value) {
    take(name, number_or_list_of(value, file_));
  });
}

bool JsonValues::read_path(const std::string& path, const TakeReading& take) const {
  JsonNodes nodes = {document_.get()};
  std::string dead_end;
  bool is_array = false;
  for (const std::string& step : parse_json_path(path)) {
    if (step == "*") {
      nodes = with_arrays_spread(nodes);
      is_array = true;
      continue;
    }
    for (const Json*& node : nodes) {
      const Json* const parent =
          std::exchange(node, node != nullptr ? child_of(*node, step) : nullptr);
      if (parent != nullptr && node == nullptr && dead_end.empty())
        dead_end = lack_of_step(*parent, step);
    }
  }
  const bool is_absent = std::ranges::count(nodes, nullptr) == std::ssize(nodes);
  for (const Json* node : with_arrays_spread(nodes)) {
    Reading reading = node != nullptr
                          ? reading_of(*node, file_)
                          : Reading{.number = {.problem = "there is no such value; " + dead_end},
                                    .origin = {.file = file_}};
    reading.origin.cell = path;
    reading.is_absent = is_absent;
    take(reading);
  }
  return is_array || (nodes.front() != nullptr && nodes.front()->is_array());
}

}  // namespace sextant
