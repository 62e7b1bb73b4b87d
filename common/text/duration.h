// Lengths of time, as users write and read them.
#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace sextant {

/// The seconds in "90s", "1h30m" or "3d", or in one of SLURM's forms: minutes, "MM:SS",
/// "HH:MM:SS", "D-HH", "D-HH:MM" and "D-HH:MM:SS".
[[nodiscard]] std::optional<double> parse_duration(std::string_view text);

/// Its two largest units, such as "0.25s", "42s", "3m05s", "2h10m" or "3d04h".
[[nodiscard]] std::string format_duration(double seconds);

}  // namespace sextant
