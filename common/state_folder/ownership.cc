#include "common/state_folder/ownership.h"

#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include <stdexcept>

namespace sextant {

void require_own_file(const std::filesystem::path& file) {
  constexpr uid_t kRoot = 0;
  constexpr uid_t kUnmapped = 65534;  // NFS shows this owner for one whose name it cannot map.
  const uid_t user = ::geteuid();
  struct stat status {};
  // Root works in other users' folders on purpose.
  if (user == kRoot || ::stat(file.c_str(), &status) != 0) return;
  if (status.st_uid == user || status.st_uid == kRoot || status.st_uid == kUnmapped) return;
  throw std::runtime_error(
      fmt::format("{} belongs to another user (uid {}), who could run commands as you through it; "
                  "choose a --dir of your own, and copy there what you trust",
                  file.string(), status.st_uid));
}

bool is_exposed(const std::filesystem::path& file) {
  struct stat status {};
  return ::stat(file.c_str(), &status) == 0 && (status.st_mode & (S_IRWXG | S_IRWXO)) != 0;
}

}  // namespace sextant
