#include "bench/solver/parameter_flag.h"

#include <algorithm>
#include <sstream>

#include "core/src/model/parameters.h"

namespace sextant::bench {
namespace {

/// Returns whether the text was a value of that type, and nothing else.
template <typename Value>
bool read_value(std::string text, Value& value) {
  std::ranges::replace(text, ',', ' ');
  std::istringstream input(text);
  if constexpr (std::is_arithmetic_v<Value>) {
    input >> value;
  } else {
    for (double& each : value) input >> each;
  }
  return !input.fail() && input.eof();
}

void set_parameter(const std::string& assignment, Parameters& parameters) {
  const std::string wanted = assignment.substr(0, assignment.find('='));
  const std::string text = assignment.substr(std::min(assignment.size(), wanted.size() + 1));
  bool is_known = false;
  const auto set = [&](const char* name, auto& value, const char* example) {
    if (wanted != name) return;
    is_known = true;
    if (!read_value(text, value)) {
      throw std::runtime_error("--set " + assignment + ": the default is " + example +
                               "; give 0 or 1 for a switch, and a list as 1,2");
    }
  };
#define SEXTANT_PARAMETER(type, name, ...) set(#name, parameters.name, #__VA_ARGS__);
#include "core/src/model/parameters.inc"
#undef SEXTANT_PARAMETER
  if (!is_known) {
    throw std::runtime_error("--set " + assignment +
                             ": no such parameter; core/src/model/parameters.inc lists them");
  }
}

}  // namespace

void set_parameters(const std::vector<std::string>& assignments, Settings& settings) {
  Parameters parameters;
  for (const std::string& each : assignments) set_parameter(each, parameters);
  settings.parameters = std::make_shared<const Parameters>(parameters);
}

}  // namespace sextant::bench
