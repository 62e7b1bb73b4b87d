// Where a command finds its coordinator, and how to say so in the commands that it suggests.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

namespace sextant {

/// What --dir and --access say.
struct Location {
  std::filesystem::path folder;
  /// Empty: the state folder's own.
  std::filesystem::path access;

  /// Those that another command needs to get to the same place.
  [[nodiscard]] std::vector<std::string> options() const;
  /// Adds them to each command that the text suggests, such as `sextant retry wing`. Backquotes
  /// mark those; a command that is only mentioned stands in plain quotes.
  [[nodiscard]] std::string in_commands_of(std::string_view text) const;
};

}  // namespace sextant
