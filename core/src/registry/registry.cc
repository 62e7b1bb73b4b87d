#include "sextant/registry.h"

#include "core/src/registry/method_table.h"
#include "core/src/registry/options.h"
#include "sextant/validate.h"

namespace sextant {

std::vector<std::string> method_names() {
  std::vector<std::string> names;
  for (const MethodDefinition& method : all_methods()) names.push_back(method.name);
  return names;
}

std::vector<MethodOption> method_options(std::string_view method) {
  return find_method(method).value_or(MethodDefinition{}).options;
}

std::unique_ptr<Method> make_method(const Problem& problem, const Settings& settings) {
  return make_method(problem, settings, WarmStart{});
}

std::unique_ptr<Method> make_method(const Problem& problem, const Settings& settings,
                                    const WarmStart& warm_start) {
  const Problem started = with_warm_start(problem, warm_start);
  validate(started, settings);
  const MethodDefinition method = find_method(settings.method).value();
  return method.make(started, with_all_options(settings, method.options), warm_start);
}

}  // namespace sextant
