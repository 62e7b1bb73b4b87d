#include "common/text/text_file.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <system_error>

namespace sextant {
namespace {

constexpr std::size_t kPieceBytes = std::size_t{1} << 15U;
/// Room for a row of 100,000 numbers.
constexpr std::size_t kLongestLine = std::size_t{1} << 22U;

}  // namespace

std::string read_text_file(const std::filesystem::path& file, std::size_t most_bytes) {
  TextStream stream(file);
  std::string text;
  while (stream.read_into(text)) {
    if (text.size() > most_bytes) {
      throw std::system_error(
          std::make_error_code(std::errc::file_too_large),
          fmt::format("{} is above the limit of {} MiB", file.string(), most_bytes >> 20U));
    }
  }
  return text;
}

TextStream::TextStream(const std::filesystem::path& file) : file_(open_file(file, O_RDONLY)) {}

bool TextStream::read_into(std::string& text) {
  if (has_ended_) return false;
  std::array<char, kPieceBytes> buffer{};
  const ssize_t count = TEMP_FAILURE_RETRY(::read(file_.number(), buffer.data(), buffer.size()));
  if (count < 0) throw_errno("cannot read the file");
  const std::string_view piece(buffer.data(), static_cast<std::size_t>(count));
  has_ended_ = piece.empty();
  if (!decoder_) decoder_.emplace(detect_encoding(piece));
  text += decoder_->decode(piece, has_ended_);
  return true;
}

void for_each_line(const std::filesystem::path& file,
                   const std::function<void(std::string_view, std::size_t)>& visit) {
  TextStream stream(file);
  std::string text;
  std::size_t number = 1;
  bool is_too_long = false;
  for (std::size_t searched = 0; stream.read_into(text); searched = text.size()) {
    std::size_t start = 0;
    for (std::size_t end = text.find('\n', searched); end != std::string::npos;
         end = text.find('\n', start)) {
      if (!is_too_long) visit(std::string_view(text).substr(start, end - start), number);
      is_too_long = false;
      start = end + 1;
      ++number;
    }
    text.erase(0, start);
    if (text.size() > kLongestLine) {
      is_too_long = true;
      text.clear();
    }
  }
  if (!text.empty() && !is_too_long) visit(text, number);
}

}  // namespace sextant
