// TOML, with bare keys in any script.
#pragma once

#include <cstddef>
#include <stdexcept>
#include <string>
#include <string_view>

#include "client/campaign_file/entry.h"

namespace sextant {

class TomlError : public std::invalid_argument {
 public:
  TomlError(std::size_t line, const std::string& message)
      : std::invalid_argument(message), line_(line) {}

  [[nodiscard]] std::size_t line() const { return line_; }

 private:
  std::size_t line_;
};

/// The text is UTF-8 with "\n" line ends. Throws TomlError.
[[nodiscard]] Entry parse_toml(std::string_view text);

}  // namespace sextant
