// Finds the files that a simulation wrote, by the names that its campaign gives.
#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>

#include "common/simulator/reading.h"
#include "common/spec/cases.h"

namespace sextant {

/// Of all files that one name matches. To read so much takes a few minutes, in which a slot idles.
inline constexpr std::uintmax_t kMostBytesToRead = std::uintmax_t{16} << 30U;

/// Where a simulation ran, and the files that hold what this attempt printed.
struct RunFiles {
  std::filesystem::path folder;
  std::filesystem::path standard_output;
  std::filesystem::path standard_error;
};

[[nodiscard]] RunFiles run_files_in(const std::filesystem::path& folder);

/// The file of that name, or the matches of its wildcards in natural order, or none. Throws
/// std::runtime_error if they are too large to read.
[[nodiscard]] ResultFiles find_written_files(const Case& one, const RunFiles& run,
                                             std::string_view name);

/// The same, with what earlier attempts in this folder wrote before the solver's restart.
[[nodiscard]] ResultFiles find_files_since_start(const Case& one, const RunFiles& run,
                                                 std::string_view name);

/// Says that the simulation did not write the file, and what it wrote that comes nearest.
[[nodiscard]] std::string lack_of_file(const RunFiles& run, std::string_view name);

/// Renames the results of earlier attempts, so that they cannot be taken for this attempt's.
void set_earlier_results_aside(const Case& one, const std::filesystem::path& folder, int attempt);

}  // namespace sextant
