#include "common/spec/invalid_spec.h"

#include <fmt/ranges.h>

#include "common/text/encoding.h"

namespace sextant {

std::string InvalidSpec::with_key() const {
  if (key_.empty()) return what();
  return fmt::format("{}: {}", printable(fmt::format("{}", fmt::join(key_, "."))), what());
}

void require(bool holds, const KeyPath& key, const std::string& message) {
  if (!holds) throw InvalidSpec(key, message);
}

}  // namespace sextant
