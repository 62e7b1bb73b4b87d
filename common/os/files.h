// Files and descriptors. Failures are thrown as std::system_error, naming the path.
#pragma once

#include <poll.h>
#include <sys/types.h>

#include <cstdint>
#include <filesystem>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>

#include "common/os/system.h"

namespace sextant {

/// Throws errno, after words such as "cannot read x".
[[noreturn]] void throw_errno(const std::string& what);

/// Owns a file descriptor.
class Descriptor {
 public:
  Descriptor() = default;
  explicit Descriptor(int number) : number_(number) {}
  Descriptor(Descriptor&& other) noexcept : number_(std::exchange(other.number_, -1)) {}
  Descriptor& operator=(Descriptor&& other) noexcept {
    std::swap(number_, other.number_);
    return *this;
  }
  ~Descriptor() { close(); }

  [[nodiscard]] int number() const { return number_; }
  [[nodiscard]] bool is_open() const { return number_ >= 0; }
  void close();

 private:
  int number_ = -1;
};

struct Pipe {
  Descriptor reader;
  Descriptor writer;
};

inline constexpr mode_t kOwnerOnly = 0600;
inline constexpr mode_t kByUmask = 0666;

/// Like all descriptors made here, it is closed on exec.
[[nodiscard]] Descriptor open_file(const std::filesystem::path& path, int flags,
                                   mode_t mode = kByUmask);
[[nodiscard]] Pipe make_pipe();
/// A file that has no name and lives in memory.
[[nodiscard]] Descriptor make_memory_file();

/// False if none of them has an event within so long.
[[nodiscard]] bool poll_for(std::span<pollfd> events, Seconds timeout);

[[nodiscard]] std::uint64_t size_of(const Descriptor& file);
/// At most `size` bytes.
[[nodiscard]] std::string read_at(const Descriptor& file, std::uint64_t offset, std::size_t size);
[[nodiscard]] std::string read_tail(const Descriptor& file, std::size_t size);
void write_all(const Descriptor& file, std::string_view data);

inline constexpr std::size_t kAnySize = SIZE_MAX;

/// Throws if there are more than `most_bytes`, as the next does.
[[nodiscard]] std::string read_to_end(const Descriptor& file, std::size_t most_bytes = kAnySize);
[[nodiscard]] std::string read_file(const std::filesystem::path& path,
                                    std::size_t most_bytes = kAnySize);
[[nodiscard]] std::optional<std::string> read_file_if_present(const std::filesystem::path& path);
void write_file(const std::filesystem::path& path, std::string_view contents);

/// A new folder under $TMPDIR, for its owner alone, that is removed with all in it.
class TemporaryFolder {
 public:
  TemporaryFolder();
  TemporaryFolder(const TemporaryFolder&) = delete;
  TemporaryFolder& operator=(const TemporaryFolder&) = delete;
  ~TemporaryFolder();

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }

 private:
  std::filesystem::path path_;
};

enum class Survives : std::uint8_t { kProcessCrash, kPowerLoss };

/// Readers see the old contents or the new, never a part.
void replace_file(const std::filesystem::path& path, std::string_view contents, mode_t mode,
                  Survives survives = Survives::kPowerLoss);
/// The same, for contents that `fill` writes piece by piece.
void replace_file_with(const std::filesystem::path& path,
                       const std::function<void(const Descriptor&)>& fill, mode_t mode,
                       Survives survives = Survives::kPowerLoss);

}  // namespace sextant
