#include "proto/access.h"

#include <fcntl.h>
#include <google/protobuf/util/json_util.h>

#include <stdexcept>

#include "base/files.h"
#include "base/system.h"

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

std::optional<v1::Access> read_access(const std::filesystem::path& file) {
  const std::optional<std::string> json = read_file_if_present(file);
  if (!json) return std::nullopt;
  return parse_access(*json, file);
}

v1::Access parse_access(const std::string& json, const std::string& source) {
  google::protobuf::util::JsonParseOptions options;
  options.ignore_unknown_fields = true;
  v1::Access access;
  if (!google::protobuf::util::JsonStringToMessage(json, &access, options).ok() ||
      access.addresses().empty() || access.certificate().empty()) {
    throw std::runtime_error(
        source +
        " is no access file; copy client.access or worker.access from the coordinator's "
        "state folder");
  }
  return access;
}

std::string to_json(const v1::Access& access) {
  google::protobuf::util::JsonPrintOptions options;
  options.add_whitespace = true;
  std::string json;
  if (!google::protobuf::util::MessageToJsonString(access, &json, options).ok()) {
    throw std::logic_error("an access file cannot be written as JSON");
  }
  return json;
}

}  // namespace sextant
