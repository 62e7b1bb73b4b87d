// Puts a user's text into a shell command so that it stays text.
#pragma once

#include <string>
#include <string_view>

namespace sextant {

/// What stands for the environment variable's exact value at the end of `command_so_far`, whether
/// that is between single quotes, double quotes or none. The shell does not run a variable's value,
/// so even where the quoting is misjudged, as in a here-document, no part of it becomes a command.
[[nodiscard]] std::string reference_to(std::string_view variable, std::string_view command_so_far);

}  // namespace sextant
