#include "common/access/access_file.h"

#include <google/protobuf/util/json_util.h>

#include <stdexcept>

#include "common/os/files.h"

namespace sextant {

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
