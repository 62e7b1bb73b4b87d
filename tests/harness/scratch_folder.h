// A folder that lasts as long as a test.
#pragma once

#include <filesystem>
#include <string_view>

#include "common/os/files.h"
#include "common/os/system.h"

namespace sextant {

class ScratchFolder {
 public:
  /// By default its name has a space, so that every test also shows that such paths work.
  ScratchFolder() : ScratchFolder("sextant test ") {}
  explicit ScratchFolder(const std::string& prefix)
      : path_(std::filesystem::temp_directory_path() / (prefix + random_hex(6))) {
    std::filesystem::create_directories(path_);
  }
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;
  ~ScratchFolder() {
    std::error_code ignored;
    std::filesystem::remove_all(path_, ignored);
  }

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }

  /// Makes the folders on the way. What begins with "#!" gets a run bit.
  std::filesystem::path write(const std::filesystem::path& name, std::string_view content) {
    std::filesystem::path file = path_ / name;
    std::filesystem::create_directories(file.parent_path());
    write_file(file, content);
    if (content.starts_with("#!"))
      std::filesystem::permissions(file, std::filesystem::perms::owner_all);
    return file;
  }

 private:
  std::filesystem::path path_;
};

}  // namespace sextant
