// The files through which Dakota and NOMAD talk to a driver.
#pragma once

#include <cstdint>
#include <span>
#include <string>

#include "common/simulator/reading.h"
#include "sextant/problem.h"

namespace sextant {

enum class DakotaFormat : std::uint8_t { kStandard, kAprepro };

/// Dakota's parameters file, asking for the value of every response.
[[nodiscard]] std::string dakota_parameters(DakotaFormat format,
                                            std::span<const Variable> variables, const Point& point,
                                            std::span<const std::string> responses,
                                            std::int64_t evaluation);

[[nodiscard]] std::string nomad_input(std::span<const Variable> variables, const Point& point);

// These two throw std::runtime_error if the driver signals failure, or if its values cannot be
// matched with the responses.

[[nodiscard]] Readings read_dakota_results(const SharedFile& file,
                                           std::span<const std::string> responses);

[[nodiscard]] Readings read_nomad_output(const SharedFile& file,
                                         std::span<const std::string> responses);

}  // namespace sextant
