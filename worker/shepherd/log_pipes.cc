#include "worker/shepherd/log_pipes.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <utility>

namespace sextant::shepherd {
namespace {

/// What a pipe holds unless its writer has enlarged it, which it may do sixteenfold.
constexpr std::size_t kPipeBytes = 64 << 10;
constexpr int kMostPipeFills = 16;

bool is_regular_file(int file) {
  struct stat status {};
  return ::fstat(file, &status) == 0 && S_ISREG(status.st_mode);
}

void close_if_open(int& file) {
  if (file >= 0) ::close(std::exchange(file, -1));
}

}  // namespace

LogPipes::LogPipes(const Files& files) : streams_(files.streams) {
  for (const int stream : {STDOUT_FILENO, STDERR_FILENO}) {
    std::array<int, 2> ends{};
    if (!is_regular_file(streams_[stream]) || ::pipe2(ends.data(), O_CLOEXEC) != 0) continue;
    ::fcntl(ends[0], F_SETFL, O_NONBLOCK);
    pipes_[stream - 1] = {.reader = ends[0], .writer = ends[1], .file = streams_[stream]};
    streams_[stream] = ends[1];
  }
}

LogPipes::~LogPipes() {
  close_writing_ends();
  for (Pipe& pipe : pipes_) close_if_open(pipe.reader);
}

void LogPipes::close_writing_ends() {
  for (Pipe& pipe : pipes_) close_if_open(pipe.writer);
}

bool LogPipes::copy() {
  const bool had_output = copy_from(pipes_[0]);
  return copy_from(pipes_[1]) || had_output;
}

void LogPipes::copy_rest() {
  // Bounded, since the command may have handed its stdout to a process that is not its own.
  for (int fills = 0; fills <= kMostPipeFills && copy(); ++fills) continue;
}

bool LogPipes::copy_from(Pipe& pipe) {
  static std::array<char, kPipeBytes> buffer;
  if (pipe.reader < 0) return false;
  const ssize_t size = ::read(pipe.reader, buffer.data(), buffer.size());
  if (size == 0) close_if_open(pipe.reader);
  for (ssize_t done = 0; done < size;) {
    const ssize_t written =
        ::write(pipe.file, &buffer[done], static_cast<std::size_t>(size - done));
    if (written < 0) {
      // The command's next write then fails too, as it would on the file.
      error_ = errno;
      close_if_open(pipe.reader);
      break;
    }
    done += written;
  }
  return size > 0;
}

}  // namespace sextant::shepherd
