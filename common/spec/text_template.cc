#include "common/spec/text_template.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "common/spec/variable_values.h"
#include "common/text/encoding.h"
#include "common/text/numbers.h"
#include "common/text/strings.h"

namespace sextant {
namespace {

constexpr std::string_view kLiteralBraces = R"({{"{{"}})";

std::string unknown_name(const std::string& name, std::span<const std::string> variables,
                         const CaseValues& values) {
  if (values.unfilled.contains(name)) {
    return fmt::format("{} has placeholders itself, so only the values after it can use it",
                       in_quotes(name));
  }
  const std::string prefix = name.substr(0, name.find('.'));
  if (prefix != name && values.is_case && values.is_case(prefix)) {
    return fmt::format(R"({} is of another case; to wait for that, add after = "{}")",
                       in_quotes(name), prefix);
  }
  std::vector<std::string> names(variables.begin(), variables.end());
  for (const auto& [each, value] : values.known) names.push_back(each);
  const auto nearest = nearest_word(name, names);
  return fmt::format("{} is no variable{}; {}", in_quotes(name),
                     values.known.empty() ? "" : ", and no value that this case has",
                     nearest ? fmt::format("did you mean '{}'?", *nearest)
                             : fmt::format("use one of {}, or write {} for the braces themselves",
                                           listed(names), kLiteralBraces));
}

std::optional<CaseValues::Value> find_value(const std::string& name, const CaseValues& values) {
  if (const auto found = values.known.find(name); found != values.known.end()) return found->second;
  const std::size_t dot = name.find('.');
  if (dot == std::string::npos || std::ranges::count(values.awaited, name.substr(0, dot)) == 0)
    return std::nullopt;
  if (name.substr(dot + 1) == kFolderOfCase) return std::string(kFolderOfCase);
  return 0.0;
}

std::vector<std::string> names_of(std::span<const Variable> variables) {
  std::vector<std::string> names;
  names.reserve(variables.size());
  for (const Variable& variable : variables) names.push_back(variable.name);
  return names;
}

/// Whether it has only these names, whole numbers, and operations that keep numbers whole. The text
/// decides and not the value, since a simulator that expects 0.5 may misread a 1 without its point.
bool is_whole_as_written(std::string formula, const std::vector<std::string>& integers) {
  constexpr std::string_view kOperations = "+-*^()";
  std::ranges::replace_if(
      formula, [&](char each) { return kOperations.find(each) != std::string_view::npos; }, ' ');
  return !integers.empty() && std::ranges::all_of(split_words(formula), [&](std::string_view word) {
    return std::ranges::all_of(word, is_digit) || std::ranges::count(integers, word) > 0;
  });
}

/// If a format can write these, it can write all that the variable allows within finite bounds.
std::vector<double> hardest_to_write(const Variable& variable) {
  if (!variable.values.empty()) return values_within_bounds(variable);
  // A bound such as 1e20 stands for none.
  constexpr double kLargestBound = 1e15;
  const double least = std::ceil(variable.lower);
  const double most = std::floor(variable.upper);
  // A round bound may need fewer digits than its neighbour.
  std::vector<double> values = {least, least + 1, most - 1, most};
  std::erase_if(values, [&](double value) {
    return std::abs(value) > kLargestBound || value < least || value > most;
  });
  return values;
}

std::string text_of(const std::vector<TextTemplate::Piece>& pieces) {
  std::string text;
  for (const TextTemplate::Piece& piece : pieces) text += piece.text;
  return text;
}

}  // namespace

TextTemplate::TextTemplate(std::string_view text, std::span<const std::string> variables,
                           const CaseValues& values) {
  if (detect_encoding(text) != Encoding::kBytes) {
    throw TemplateError("it is saved as UTF-16 or UTF-32; save it as UTF-8");
  }
  std::size_t done = 0;
  for (std::size_t open = text.find("{{"); open != std::string_view::npos;
       open = text.find("{{", done)) {
    // In {{{span}}}, the outer braces are the simulator's.
    while (text.substr(open).starts_with("{{{")) ++open;
    text_after_ += text.substr(done, open - done);
    if (text.substr(open).starts_with(kLiteralBraces)) {
      text_after_ += "{{";
      done = open + kLiteralBraces.size();
      continue;
    }
    const std::size_t close = text.find("}}", open);
    const std::string_view inside = text.substr(open + 2, close - open - 2);
    try {
      if (close == std::string_view::npos || inside.find('\n') != std::string_view::npos) {
        throw TemplateError(
            fmt::format("it is not closed; add }}}}, or write {} for the braces", kLiteralBraces));
      }
      add_placeholder(composed(inside), variables, values);
    } catch (const std::invalid_argument& error) {
      const bool has_lines = text.find('\n') != std::string_view::npos;
      const auto line = 1 + std::ranges::count(text.substr(0, open), '\n');
      throw TemplateError(fmt::format(
          "{}in the placeholder {}: {}", has_lines ? fmt::format("line {}, ", line) : "",
          in_quotes(inside.substr(0, inside.find('\n'))), error.what()));
    }
    done = close + 2;
  }
  text_after_ += text.substr(done);
}

TextTemplate::TextTemplate(std::string_view text, std::span<const Variable> variables,
                           const CaseValues& values)
    : TextTemplate(text, names_of(variables), values) {
  for (Placeholder& placeholder : placeholders_) {
    std::vector<std::string> integers;
    for (std::size_t i = 0; i < placeholder.arguments.size(); ++i) {
      const Argument& argument = placeholder.arguments[i];
      const std::string& name = placeholder.formula.names()[i];
      if (argument.is_whole) integers.push_back(name);
      if (!argument.place) continue;
      const Variable& variable = variables[*argument.place];
      if (variable.integer && !variable.scatter) integers.push_back(name);
      const bool is_alone = trim(placeholder.formula_text) == name;
      if (variable.is_discrete() && variable.is_chosen() && is_alone)
        placeholder.discrete = variable;
      if (variable.is_choice() && (!is_alone || placeholder.has_format)) {
        throw TemplateError(
            fmt::format("in {}, {} is a choice, and its option's name is text; write it alone, "
                        "with no formula and no format, or use a property",
                        in_quotes(placeholder.as_written), name));
      }
    }
    placeholder.is_whole = is_whole_as_written(placeholder.formula_text, integers);
    if (placeholder.is_whole) placeholder.format = placeholder.format.for_whole_numbers();
  }
}

void TextTemplate::add_placeholder(std::string_view inside, std::span<const std::string> variables,
                                   const CaseValues& values) {
  const std::size_t colon = inside.find(':');
  std::string_view format = colon == std::string_view::npos ? "" : inside.substr(colon + 1);
  format = format.substr(0, format.find_last_not_of(' ') + 1);
  Placeholder placeholder{.text_before = std::exchange(text_after_, {}),
                          .as_written = fmt::format("{{{{{}}}}}", inside),
                          .formula_text = std::string(inside.substr(0, colon)),
                          .formula = Formula::parse(inside.substr(0, colon)),
                          .format = NumberFormat(format),
                          .has_format = !format.empty()};
  for (const std::string& name : placeholder.formula.names()) {
    const auto variable = std::ranges::find(variables, name);
    if (variable != variables.end()) {
      placeholder.arguments.push_back({static_cast<std::size_t>(variable - variables.begin())});
      continue;
    }
    if (const auto same = values.variables.find(name); same != values.variables.end()) {
      placeholder.arguments.push_back({same->second});
      continue;
    }
    const std::optional<CaseValues::Value> value = find_value(name, values);
    if (!value) throw TemplateError(unknown_name(name, variables, values));
    const auto* whole = std::get_if<std::int64_t>(&*value);
    if (const auto* number = std::get_if<double>(&*value)) {
      placeholder.arguments.push_back({.number = *number});
    } else if (trim(inside) == name) {
      placeholder.constant = *value;
    } else if (whole != nullptr) {
      placeholder.arguments.push_back({.number = static_cast<double>(*whole), .is_whole = true});
    } else {
      throw TemplateError(
          fmt::format("{} is text; write it alone, with no formula and no format. If it is a "
                      "number, remove its quotes, or make it one placeholder without a format",
                      in_quotes(name)));
    }
  }
  placeholders_.push_back(std::move(placeholder));
}

std::string TextTemplate::fill(const Point& point) const {
  return text_of(pieces(&point));
}

std::vector<TextTemplate::Piece> TextTemplate::pieces(const Point* point) const {
  std::vector<Piece> pieces(1);
  for (const Placeholder& placeholder : placeholders_) {
    pieces.back().text += placeholder.text_before;
    if (const auto value = placeholder.plain_value(point)) {
      pieces.push_back({exact_text(*value), placeholder.as_written});
      pieces.emplace_back();
    } else {
      pieces.back().text +=
          point != nullptr ? placeholder.write(placeholder.number_at(*point)) : "0";
    }
  }
  pieces.back().text += text_after_;
  return pieces;
}

bool TextTemplate::is_lone_placeholder() const {
  return placeholders_.size() == 1 && placeholders_.front().text_before.empty() &&
         text_after_.empty() && !placeholders_.front().has_format;
}

CaseValues::Value TextTemplate::value(const Point* point) const {
  if (!is_lone_placeholder()) return text_of(pieces(point));
  const Placeholder& lone = placeholders_.front();
  if (auto value = lone.plain_value(point)) return std::move(*value);
  const double number = point != nullptr ? lone.number_at(*point) : 0.0;
  // What a whole number of a case can hold.
  constexpr double kLargestWhole = 9e18;
  if (lone.is_whole && number == std::round(number) && std::abs(number) < kLargestWhole)
    return static_cast<std::int64_t>(number);
  return number;
}

std::optional<std::size_t> TextTemplate::lone_variable() const {
  if (!is_lone_placeholder()) return std::nullopt;
  const Placeholder& lone = placeholders_.front();
  if (lone.arguments.size() != 1 || trim(lone.formula_text) != lone.formula.names().front())
    return std::nullopt;
  return lone.arguments.front().place;
}

void TextTemplate::check_allowed_values() const {
  for (const Placeholder& placeholder : placeholders_) {
    if (!placeholder.discrete || placeholder.discrete->is_choice()) continue;
    for (const double value : hardest_to_write(*placeholder.discrete))
      std::ignore = placeholder.write(value);
  }
}

std::optional<CaseValues::Value> TextTemplate::Placeholder::plain_value(const Point* point) const {
  if (!discrete || !discrete->is_choice()) return constant;
  return exact_text(*discrete, point != nullptr ? number_at(*point) : discrete->start);
}

double TextTemplate::Placeholder::number_at(const Point& point) const {
  std::vector<double> numbers;
  numbers.reserve(arguments.size());
  for (const Argument& each : arguments)
    numbers.push_back(each.place ? point.at(*each.place) : each.number);
  const double value = formula.evaluate(numbers);
  if (!std::isfinite(value))
    throw TemplateError(as_written + " has no finite value for this design");
  return value;
}

std::string TextTemplate::Placeholder::write(double value) const {
  std::string written;
  try {
    written = format.write(value);
  } catch (const TemplateError& error) {
    throw TemplateError(fmt::format("in {}, {}", as_written, error.what()));
  }
  if (discrete && read_number(trim(written)).value != value) {
    throw TemplateError(
        fmt::format("{} would write the allowed value {} as {}; give the format more digits, or "
                    "remove it",
                    as_written, exact_text(*discrete, value), trim(written)));
  }
  return written;
}

}  // namespace sextant
