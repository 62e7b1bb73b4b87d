// Results on disk that no coordinator has acknowledged yet. Workers write them. If one dies, a
// coordinator that shares its state folder finds them there, and so does the next worker.
#pragma once

#include <filesystem>
#include <optional>
#include <vector>

#include "sextant/v1/work.pb.h"

namespace sextant {

class Spool {
 public:
  explicit Spool(const std::filesystem::path& state_folder) : folder_(state_folder / "spool") {}

  /// Throws std::system_error.
  void put(const v1::Report& report) const;
  void remove(const v1::Lease& lease) const;
  /// Only if it has waited for its coordinator longer than any would stay away.
  void remove_if_abandoned(const v1::Lease& lease) const;

  [[nodiscard]] std::optional<v1::Report> find(const v1::Lease& lease) const;
  [[nodiscard]] std::vector<v1::Report> all() const;

 private:
  [[nodiscard]] std::filesystem::path file_of(const v1::Lease& lease) const;

  std::filesystem::path folder_;
};

}  // namespace sextant
