#include "common/state_folder/paths.h"

#include <fcntl.h>

#include "common/os/files.h"
#include "common/os/system.h"

namespace sextant {

std::filesystem::path state_folder(const std::filesystem::path& given) {
  const std::filesystem::path folder =
      given.empty() ? environment_variable("SEXTANT_DIR").value_or("sextant-data") : given.string();
  return std::filesystem::weakly_canonical(std::filesystem::absolute(folder));
}

void make_state_folder(const std::filesystem::path& folder) {
  if (std::filesystem::create_directories(folder)) {
    std::filesystem::permissions(folder, std::filesystem::perms::owner_all);
  }
}

std::filesystem::path runs_folder(const std::filesystem::path& folder) {
  return folder / "runs";
}

std::filesystem::path store_file(const std::filesystem::path& folder) {
  return folder / "sextant.db";
}

std::filesystem::path access_file(const std::filesystem::path& folder, Role role) {
  return folder / (role == Role::kClient ? "client.access" : "worker.access");
}

bool is_backup(const std::filesystem::path& file) {
  // See https://www.sqlite.org/fileformat.html#the_database_header
  constexpr std::size_t kWriteVersion = 18;
  if (!is_regular_file(file)) return false;
  const std::string header = read_at(open_file(file, O_RDONLY), 0, kWriteVersion + 1);
  return header.starts_with("SQLite format 3") && header.size() > kWriteVersion &&
         header.back() == 1;
}

}  // namespace sextant
