// Sites have every program load libraries such as XALT's and Darshan's. Those need the machine's
// own glibc, so they are hidden from the tarball's loader, and shown again to all that Sextant
// starts.
#pragma once

#include <array>
#include <cstdlib>
#include <string>

namespace sextant {

inline constexpr std::array kPreloadVariables = {"LD_PRELOAD", "LD_AUDIT"};

inline void rename_variable(const std::string& from, const std::string& to) {
  const char* const value = std::getenv(from.c_str());
  if (value == nullptr) return;
  ::setenv(to.c_str(), value, /*replace=*/1);
  ::unsetenv(from.c_str());
}

inline void hide_preloads() {
  for (const std::string name : kPreloadVariables) rename_variable(name, "SEXTANT_HIDDEN_" + name);
}

/// Before the first thread starts.
inline void restore_preloads() {
  for (const std::string name : kPreloadVariables) rename_variable("SEXTANT_HIDDEN_" + name, name);
}

}  // namespace sextant
