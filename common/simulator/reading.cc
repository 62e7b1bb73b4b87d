#include "common/simulator/reading.h"

#include <fmt/core.h>

#include <utility>

namespace sextant {

std::string ResultFile::place(std::size_t line) const {
  return fmt::format("{}, line {}", name, line);
}

void Choice::offer(Reading reading) {
  if (!chosen_ || prefers(reading.number, chosen_->number)) chosen_ = std::move(reading);
}

bool Choice::prefers(const ReadNumber& offered, const ReadNumber& held) const {
  if (take_ == v1::OutputSpec::TAKE_LAST) return true;
  if (take_ == v1::OutputSpec::TAKE_FIRST || !held.value) return false;
  if (!offered.value) return true;
  return take_ == v1::OutputSpec::TAKE_MAX ? *offered.value > *held.value
                                           : *offered.value < *held.value;
}

}  // namespace sextant
