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

/// Room for a row of 100,000 numbers.
inline constexpr std::size_t kLongestLine = std::size_t{1} << 22U;

struct TextLine {
  /// Without its line end.
  std::string_view text;
  /// From 1.
  std::size_t number = 0;
  /// Only the last line of a file can lack one.
  bool has_line_end = true;
  /// It is longer than kLongestLine, and only its beginning is kept, so that memory stays bounded.
  bool is_too_long = false;
};

using TakeLine = std::function<void(const TextLine&)>;

void for_each_line(const std::filesystem::path& file, const TakeLine& take);

/// For text that is in memory, as decode_text() gives it.
void for_each_line_in(std::string_view text, const TakeLine& take);

}  // namespace sextant
