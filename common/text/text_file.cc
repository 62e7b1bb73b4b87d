#include "common/text/text_file.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <system_error>
#include <utility>

namespace sextant {
namespace {

constexpr std::size_t kPieceBytes = std::size_t{1} << 15U;

/// Takes the whole lines off the text. `searched` is a place before which it has no line end.
void take_lines(std::string_view& text, std::size_t searched, TextLine& line,
                const TakeLine& take) {
  for (std::size_t end = text.find('\n', searched); end != std::string_view::npos;
       end = text.find('\n')) {
    ++line.number;
    line.text = text.substr(0, end);
    if (!std::exchange(line.is_too_long, false)) take(line);
    text.remove_prefix(end + 1);
  }
}

void take_last_line(std::string_view text, const TextLine& previous, const TakeLine& take) {
  // After a crash, a file can end in zeros where its last block was never written.
  text = text.substr(0, text.find_last_not_of('\0') + 1);
  if (text.empty() || previous.is_too_long) return;
  take({.text = text, .number = previous.number + 1, .has_line_end = false});
}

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

void for_each_line(const std::filesystem::path& file, const TakeLine& take) {
  TextStream stream(file);
  std::string text;
  TextLine line;
  for (std::size_t searched = 0; stream.read_into(text); searched = text.size()) {
    std::string_view rest = text;
    take_lines(rest, searched, line, take);
    text.erase(0, text.size() - rest.size());
    if (text.size() > kLongestLine && !line.is_too_long) {
      line.is_too_long = true;
      take({.text = std::string_view(text).substr(0, kPieceBytes),
            .number = line.number + 1,
            .is_too_long = true});
    }
    if (line.is_too_long) text.clear();
  }
  take_last_line(text, line, take);
}

void for_each_line_in(std::string_view text, const TakeLine& take) {
  TextLine line;
  take_lines(text, 0, line, take);
  take_last_line(text, line, take);
}

}  // namespace sextant
