// The log of a coordinator or a worker. Only log.cc includes spdlog, which is slow to compile.
#pragma once

#include <fmt/format.h>

#include <cstdint>
#include <filesystem>
#include <string_view>
#include <utility>

namespace sextant::logging {

enum class Level : std::uint8_t { kDebug, kInfo, kWarning, kError };

struct Options {
  /// Debug messages are written too.
  bool is_verbose = false;
  /// Only warnings and errors are.
  bool is_quiet = false;
  bool to_console = true;
  /// If given, it is added to, and rotated.
  std::filesystem::path file;
};

/// Call it before other threads log.
void set_up(const Options& options);

void write(Level level, std::string_view message);

template <typename... Args>
void debug(fmt::format_string<Args...> format, Args&&... args) {
  write(Level::kDebug, fmt::format(format, std::forward<Args>(args)...));
}

template <typename... Args>
void info(fmt::format_string<Args...> format, Args&&... args) {
  write(Level::kInfo, fmt::format(format, std::forward<Args>(args)...));
}

template <typename... Args>
void warning(fmt::format_string<Args...> format, Args&&... args) {
  write(Level::kWarning, fmt::format(format, std::forward<Args>(args)...));
}

template <typename... Args>
void error(fmt::format_string<Args...> format, Args&&... args) {
  write(Level::kError, fmt::format(format, std::forward<Args>(args)...));
}

}  // namespace sextant::logging
