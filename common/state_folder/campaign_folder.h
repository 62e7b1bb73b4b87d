// What a worker and a coordinator both do with run folders: find, read and remove them.
#pragma once

#include <cstdint>
#include <filesystem>
#include <string>

#include "sextant/v1/work.pb.h"

namespace sextant {

/// Holds a campaign's run folders. It is NAME, or NAME-MARK where another campaign has taken that,
/// as one that was deleted, or one of another state folder, may have on a shared scratch disk.
class CampaignFolder {
 public:
  CampaignFolder(const std::filesystem::path& runs_folder, const std::string& name,
                 std::uint32_t mark);

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }
  /// Makes it, and marks it as this campaign's. Throws std::system_error.
  void occupy() const;

 private:
  std::string mark_;
  std::filesystem::path path_;
  /// Already when it was looked for, which spares each attempt a second look.
  bool is_marked_ = false;
};

/// What a simulation has printed in this folder so far. Nothing of a log that cannot be read.
[[nodiscard]] v1::Logs read_logs(const std::filesystem::path& folder, const v1::LogsQuery& query);

/// Those that a campaign's `keep` lets go. It may take minutes. What cannot be removed is logged.
void remove_folders(const std::filesystem::path& runs_folder, const v1::Discard& discard);

}  // namespace sextant
