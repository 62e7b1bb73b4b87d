#include "tests/harness/checkout.h"

namespace sextant {

std::string source_path(const std::string& relative) {
  return relative.empty() ? SEXTANT_SOURCE_DIR : SEXTANT_SOURCE_DIR "/" + relative;
}

std::string build_folder() {
  return SEXTANT_BINARY_DIR;
}

}  // namespace sextant
