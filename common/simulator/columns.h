// Reads an output from a column of a table, and refuses it if the tables allow two readings.
#pragma once

#include "common/simulator/reading.h"

namespace sextant {
namespace v1 {
class OutputSpec;
}

[[nodiscard]] Reading read_column(const ResultFiles& files, const v1::OutputSpec& output);

}  // namespace sextant
