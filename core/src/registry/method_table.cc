#include "core/src/registry/method_table.h"

#include <algorithm>
#include <iterator>

namespace sextant {

// The list is read twice, so that a folder needs only one line in it: here to declare each folder's
// function, and below to call it.
#define SEXTANT_METHOD_FOLDER(folder)          \
  namespace folder {                           \
  std::vector<MethodDefinition> definitions(); \
  }
#include "core/src/registry/method_list.inc"
#undef SEXTANT_METHOD_FOLDER

std::vector<MethodDefinition> all_methods() {
  std::vector<MethodDefinition> methods;
#define SEXTANT_METHOD_FOLDER(folder) \
  std::ranges::move(folder::definitions(), std::back_inserter(methods));
#include "core/src/registry/method_list.inc"
#undef SEXTANT_METHOD_FOLDER
  return methods;
}

std::optional<MethodDefinition> find_method(std::string_view name) {
  for (MethodDefinition& method : all_methods()) {
    if (method.name == name) return std::move(method);
  }
  return std::nullopt;
}

}  // namespace sextant
