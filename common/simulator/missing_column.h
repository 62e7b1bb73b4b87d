// Says what a simulation's files have in place of a column that was not found.
#pragma once

#include "common/simulator/reading.h"

namespace sextant {
namespace v1 {
class OutputSpec;
}

[[nodiscard]] Reading missing_column(const ResultFiles& files, const v1::OutputSpec& output);

}  // namespace sextant
