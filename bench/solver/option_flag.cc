#include "bench/solver/option_flag.h"

#include <algorithm>
#include <charconv>
#include <sstream>
#include <stdexcept>

#include "sextant/method.h"

namespace sextant::bench {
namespace {

[[noreturn]] void refuse_text(const std::string& text, const std::string& cure) {
  throw std::runtime_error("--option cannot use \"" + text + "\"; " + cure);
}

double parse_number(const std::string& text) {
  double number = 0.0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  if (error != std::errc() || end != text.data() + text.size()) refuse_text(text, "give a number");
  return number;
}

Multipliers parse_multipliers(const std::string& text) {
  Multipliers multipliers;
  std::istringstream entries(text);
  for (std::string entry; std::getline(entries, entry, ',');) {
    const std::size_t colon = entry.find(':');
    if (colon == std::string::npos) refuse_text(text, "write multipliers as in c1:-0.3,c2:4");
    multipliers[entry.substr(0, colon)] = parse_number(entry.substr(colon + 1));
  }
  return multipliers;
}

OptionValue parse_like(const OptionValue& example, const std::string& text) {
  if (std::holds_alternative<double>(example)) return parse_number(text);
  if (std::holds_alternative<Multipliers>(example)) return parse_multipliers(text);
  if (std::holds_alternative<std::string>(example)) return text;
  if (text != "true" && text != "false") refuse_text(text, "give true or false");
  return text == "true";
}

}  // namespace

void set_option(const std::string& assignment, Settings& settings) {
  const std::size_t equals = assignment.find('=');
  if (equals == std::string::npos) refuse_text(assignment, "write NAME=VALUE");
  const std::string name = assignment.substr(0, equals);
  const std::string text = assignment.substr(equals + 1);
  const std::vector<MethodOption> declared = method_options(settings.method);
  const auto option = std::ranges::find(declared, name, &MethodOption::name);
  // An unknown name is left to validate(), which lists the names that the method has.
  settings.options[name] =
      option == declared.end() ? text : parse_like(option->default_value, text);
}

}  // namespace sextant::bench
