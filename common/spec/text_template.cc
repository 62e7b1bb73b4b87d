#include "common/spec/text_template.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "common/text/encoding.h"
#include "common/text/strings.h"

namespace sextant {
namespace {

constexpr std::string_view kLiteralBraces = R"({{"{{"}})";

std::string not_a_variable(const std::string& name, std::span<const std::string> variables) {
  const auto nearest = nearest_word(name, variables);
  return fmt::format("{} is no variable; {}", in_quotes(name),
                     nearest ? fmt::format("did you mean '{}'?", *nearest)
                             : fmt::format("use one of {}, or write {} for the braces themselves",
                                           listed(variables), kLiteralBraces));
}

}  // namespace

TextTemplate::TextTemplate(std::string_view text, std::span<const std::string> variables) {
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
      add_placeholder(composed(inside), variables);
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

void TextTemplate::add_placeholder(std::string_view inside,
                                   std::span<const std::string> variables) {
  const std::size_t colon = inside.find(':');
  std::string_view format = colon == std::string_view::npos ? "" : inside.substr(colon + 1);
  format = format.substr(0, format.find_last_not_of(' ') + 1);
  Placeholder placeholder{.text_before = std::exchange(text_after_, {}),
                          .as_written = fmt::format("{{{{{}}}}}", inside),
                          .formula = Formula::parse(inside.substr(0, colon)),
                          .format = NumberFormat(format)};
  for (const std::string& name : placeholder.formula.names()) {
    const auto variable = std::ranges::find(variables, name);
    if (variable == variables.end()) throw TemplateError(not_a_variable(name, variables));
    placeholder.places.push_back(static_cast<std::size_t>(variable - variables.begin()));
  }
  placeholders_.push_back(std::move(placeholder));
}

std::string TextTemplate::fill(const Point& point) const {
  std::string text;
  std::vector<double> arguments;
  for (const Placeholder& placeholder : placeholders_) {
    arguments.clear();
    for (const std::size_t place : placeholder.places) arguments.push_back(point.at(place));
    const double value = placeholder.formula.evaluate(arguments);
    if (!std::isfinite(value)) {
      throw TemplateError(placeholder.as_written + " has no finite value for this design");
    }
    text += placeholder.text_before;
    try {
      text += placeholder.format.write(value);
    } catch (const TemplateError& error) {
      throw TemplateError(fmt::format("in {}, {}", placeholder.as_written, error.what()));
    }
  }
  return text + text_after_;
}

}  // namespace sextant
