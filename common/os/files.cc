#include "common/os/files.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cmath>
#include <system_error>

namespace sextant {

void throw_errno(const std::string& what) {
  throw std::system_error(errno, std::generic_category(), what);
}

void Descriptor::close() {
  if (is_open()) ::close(std::exchange(number_, -1));
}

Descriptor open_file(const std::filesystem::path& path, int flags, mode_t mode) {
  Descriptor file(::open(path.c_str(), flags | O_CLOEXEC, mode));
  if (!file.is_open()) throw_errno("cannot open " + path.string());
  return file;
}

Pipe make_pipe() {
  std::array<int, 2> ends{};
  if (::pipe2(ends.data(), O_CLOEXEC) != 0) throw_errno("cannot make a pipe");
  return {.reader = Descriptor(ends[0]), .writer = Descriptor(ends[1])};
}

Descriptor make_memory_file() {
  Descriptor file(::memfd_create("sextant", MFD_CLOEXEC));
  if (!file.is_open()) throw_errno("cannot make a file in memory");
  return file;
}

bool poll_for(std::span<pollfd> events, Seconds timeout) {
  constexpr double kLongestPoll = 3600.0;  // So that the milliseconds fit an int.
  const double deadline = steady_time() + timeout.count();
  while (true) {
    const double seconds = std::clamp(deadline - steady_time(), 0.0, kLongestPoll);
    const int ready =
        ::poll(events.data(), events.size(), static_cast<int>(std::ceil(seconds * 1e3)));
    if (ready > 0) return true;
    if (ready < 0 && errno != EINTR) throw_errno("cannot wait for an event");
    if (steady_time() >= deadline) return false;
  }
}

std::uint64_t size_of(const Descriptor& file) {
  struct stat status {};
  if (::fstat(file.number(), &status) != 0) throw_errno("cannot find a file's size");
  return static_cast<std::uint64_t>(status.st_size);
}

std::string read_at(const Descriptor& file, std::uint64_t offset, std::size_t size) {
  std::string data(size, '\0');
  const ssize_t count =
      TEMP_FAILURE_RETRY(::pread(file.number(), data.data(), size, static_cast<off_t>(offset)));
  if (count < 0) throw_errno("cannot read a file");
  data.resize(static_cast<std::size_t>(count));
  return data;
}

std::string read_tail(const Descriptor& file, std::size_t size) {
  const std::uint64_t total = size_of(file);
  const std::size_t wanted = std::min<std::uint64_t>(total, size);
  return read_at(file, total - wanted, wanted);
}

void write_all(const Descriptor& file, std::string_view data) {
  while (!data.empty()) {
    const ssize_t count = TEMP_FAILURE_RETRY(::write(file.number(), data.data(), data.size()));
    if (count < 0) throw_errno("cannot write a file");
    data.remove_prefix(static_cast<std::size_t>(count));
  }
}

std::string read_to_end(const Descriptor& file, std::size_t most_bytes) {
  std::string contents;
  std::array<char, 16384> block{};
  while (const ssize_t count =
             TEMP_FAILURE_RETRY(::read(file.number(), block.data(), block.size()))) {
    if (count < 0) throw_errno("cannot read a file");
    contents.append(block.data(), static_cast<std::size_t>(count));
    if (contents.size() > most_bytes) throw std::system_error(EFBIG, std::generic_category());
  }
  return contents;
}

std::string read_file(const std::filesystem::path& path, std::size_t most_bytes) {
  try {
    return read_to_end(open_file(path, O_RDONLY), most_bytes);
  } catch (const std::system_error& error) {
    const std::string amount =
        error.code().value() == EFBIG ? fmt::format("more than {} MiB of ", most_bytes >> 20U) : "";
    throw std::system_error(error.code(), "cannot read " + amount + path.string());
  }
}

std::optional<std::string> read_file_if_present(const std::filesystem::path& path) {
  try {
    return read_file(path);
  } catch (const std::system_error& error) {
    // A file of /proc gives the second when its process has just gone.
    if (error.code().value() == ENOENT || error.code().value() == ESRCH) return std::nullopt;
    throw;
  }
}

void write_file(const std::filesystem::path& path, std::string_view contents) {
  try {
    write_all(open_file(path, O_WRONLY | O_CREAT | O_TRUNC), contents);
  } catch (const std::system_error& error) {
    throw std::system_error(error.code(), "cannot write " + path.string());
  }
}

TemporaryFolder::TemporaryFolder() {
  std::string name = std::filesystem::temp_directory_path() / "sextant-XXXXXX";
  if (::mkdtemp(name.data()) == nullptr) throw_errno("cannot make " + name);
  path_ = name;
}

TemporaryFolder::~TemporaryFolder() {
  std::error_code harmless;
  std::filesystem::remove_all(path_, harmless);
}

void replace_file(const std::filesystem::path& path, std::string_view contents, mode_t mode,
                  Survives survives) {
  const auto fill = [contents](const Descriptor& file) { write_all(file, contents); };
  replace_file_with(path, fill, mode, survives);
}

void replace_file_with(const std::filesystem::path& path,
                       const std::function<void(const Descriptor&)>& fill, mode_t mode,
                       Survives survives) {
  // Not after the file's own name, which may be as long as a name can be.
  const std::filesystem::path draft = path.parent_path() / fmt::format(".{:x}.tmp", random_id());
  try {
    const Descriptor file = open_file(draft, O_WRONLY | O_CREAT | O_EXCL, mode);
    fill(file);
    if (survives == Survives::kPowerLoss && ::fsync(file.number()) != 0) throw_errno("fsync");
    std::filesystem::rename(draft, path);
  } catch (const std::system_error& error) {
    ::unlink(draft.c_str());
    throw std::system_error(error.code(), "cannot write " + path.string());
  } catch (...) {
    ::unlink(draft.c_str());
    throw;
  }
  if (survives == Survives::kPowerLoss) {
    // Not every file system can sync a folder; those that cannot make a rename durable themselves.
    ::fsync(open_file(std::filesystem::absolute(path).parent_path(), O_RDONLY).number());
  }
}

}  // namespace sextant
