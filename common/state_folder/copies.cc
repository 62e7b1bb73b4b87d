#include "common/state_folder/copies.h"

#include <fcntl.h>

#include <system_error>

#include "common/os/files.h"
#include "common/os/system.h"
#include "common/state_folder/paths.h"

namespace sextant {

bool is_copy_of(const std::filesystem::path& folder, const std::filesystem::path& original) {
  std::error_code unknown;
  if (original.empty() || !exists(store_file(folder), unknown) ||
      !exists(store_file(original), unknown) || equivalent(folder, original, unknown)) {
    return false;
  }
  // Two mounts of one network folder differ in device and maybe in inode, but not in their files.
  const std::string probe = ".probe-" + random_hex(8);
  if (!Descriptor(::open((folder / probe).c_str(), O_WRONLY | O_CREAT | O_CLOEXEC, kOwnerOnly))
           .is_open()) {
    // A snapshot is read-only. A full disk says nothing either way.
    return errno == EROFS || errno == EACCES;
  }
  const bool is_one_folder = exists(original / probe, unknown);
  remove(folder / probe, unknown);
  return !is_one_folder;
}

}  // namespace sextant
