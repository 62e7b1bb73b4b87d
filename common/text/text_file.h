// Text files of any size and encoding. A failure to read one is a std::system_error.
#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <string_view>

#include "common/os/files.h"
#include "common/text/encoding.h"

namespace sextant {

/// The whole file, as TextDecoder gives it. Throws if that is more than `most_bytes`.
[[nodiscard]] std::string read_text_file(const std::filesystem::path& file, std::size_t most_bytes);

/// A file in pieces, as TextDecoder gives them.
class TextStream {
 public:
  explicit TextStream(const std::filesystem::path& file);

  /// Appends the next piece. False once there is none left.
  bool read_into(std::string& text);

 private:
  Descriptor file_;
  bool has_ended_ = false;
  std::optional<TextDecoder> decoder_;
};

/// Calls `visit` with each line and its number, from 1. Lines of megabytes are passed over, so
/// that memory stays bounded.
void for_each_line(const std::filesystem::path& file,
                   const std::function<void(std::string_view, std::size_t)>& visit);

}  // namespace sextant
