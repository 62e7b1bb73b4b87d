// Starts a sextantd as a child, and waits until it serves.
#pragma once

#include <stdexcept>
#include <string>
#include <vector>

#include "common/os/files.h"
#include "common/os/process.h"
#include "sextant/v1/coordinator.pb.h"

namespace sextant {

/// Given --launched, a sextantd writes the client's access file here, and closes it.
inline constexpr int kReadyDescriptor = 3;
/// Or it ends with this status, if another owns the state folder.
inline constexpr int kExitFolderOwned = 75;

/// Another coordinator owns the state folder. The message names it.
class FolderOwned : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

class LaunchedCoordinator {
 public:
  /// Throws FolderOwned or std::runtime_error, with the child's own words.
  explicit LaunchedCoordinator(const std::vector<std::string>& options);

  [[nodiscard]] Process& process() { return process_; }
  [[nodiscard]] const v1::Access& access() const { return access_; }
  /// How it has ended, and what it said. Waits for that.
  [[nodiscard]] std::string error_message();

 private:
  Descriptor errors_ = make_memory_file();
  Pipe ready_ = make_pipe();
  Process process_;
  v1::Access access_;
};

}  // namespace sextant
