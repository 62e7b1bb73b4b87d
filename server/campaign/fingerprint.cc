#include "server/campaign/fingerprint.h"

#include <fmt/ranges.h>

#include <map>

#include "common/spec/digest.h"
#include "common/text/encoding.h"

namespace sextant {
namespace {

/// These keys are part of the store's format, and no user sees them. Never change one.
std::string stored_key(const Setting& setting) {
  constexpr std::size_t kLongestName = 80;
  std::u32string letters = to_code_points(setting.name);
  if (letters.size() > kLongestName) letters = letters.substr(0, kLongestName) + U"...";
  const std::string name = "'" + from_code_points(letters) + "'";
  using enum Setting::Kind;
  switch (setting.kind) {
    case kAfter:
      return name + " in `after`";
    case kCommand:
      return "the command";
    case kEnvironmentVariable:
      return "the environment variable " + name;
    case kFile:
      return "the file " + name;
    case kProtocol:
      return "the protocol";
    case kTemplate:
      return "the template for " + name;
    case kValue:
      return "the value " + name;
    case kVariable:
      return "the variable " + name;
    case kOrderOfVariables:
    case kOutput:
      break;
  }
  return setting.name;
}

}  // namespace

std::string fingerprint_of(const SimulationPrints& prints) {
  std::string all = fmt::format("{}\n", fmt::join(prints.variables, " "));
  const auto add = [&all](const std::string& key, const std::string& print) {
    all += fmt::format("{} {} {}\n", key, print.size(), print);
  };
  std::multimap<std::string, std::string> inputs;
  for (const auto& [setting, print] : prints.inputs) inputs.emplace(stored_key(setting), print);
  for (const auto& [key, print] : inputs) add(key, print);
  for (const auto& [name, print] : prints.outputs) {
    // An output that formulas merely use has no bearing on the simulation.
    if (!print.empty()) add(name, print);
  }
  return digest_of(all);
}

}  // namespace sextant
