// Facts about this program, this machine and the time.
#pragma once

#include <chrono>
#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace sextant {

using Seconds = std::chrono::duration<double>;

[[nodiscard]] std::string_view version();

/// One of Sextant's programs, which are installed side by side.
[[nodiscard]] std::filesystem::path sibling_program(std::string_view name);

[[nodiscard]] std::string host_name();

/// The CPUs on which this process may run.
[[nodiscard]] std::vector<int> usable_cpus();

/// Nothing if it is unset or empty.
[[nodiscard]] std::optional<std::string> environment_variable(const char* name);

/// Seconds since 1970 UTC, for what is stored or shown.
[[nodiscard]] double unix_time();

/// Seconds since some moment, for intervals. It never jumps.
[[nodiscard]] double steady_time();

/// From the kernel's generator, so fit for secrets.
[[nodiscard]] std::string random_hex(std::size_t bytes);

/// Positive.
[[nodiscard]] std::int64_t random_id();

/// Raises the limit on open files as far as is allowed, and returns it.
std::uint64_t allow_many_open_files();

}  // namespace sextant
