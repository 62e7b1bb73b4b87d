// A coordinator's key, certificate and tokens, and the access files that hand them out.
#pragma once

#include <filesystem>
#include <mutex>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "common/access/access_file.h"
#include "common/state_folder/paths.h"

namespace sextant {

/// Safe to use from any thread.
class Credentials {
 public:
  /// The next that are made for this folder are new.
  static void discard(const std::filesystem::path& state_folder);

  /// Those of the state folder, made if there are none, so that copied access files outlast a
  /// restart. Without a folder they are new, and are written nowhere.
  explicit Credentials(std::optional<std::filesystem::path> state_folder);

  /// One text in PEM that holds both.
  [[nodiscard]] const std::string& key_and_certificate() const { return pem_; }
  [[nodiscard]] bool admits(Role role, std::string_view token) const;
  [[nodiscard]] v1::Access access_for(Role role) const;

  /// Writes the access files.
  void publish(const std::vector<std::string>& addresses);
  void rotate_tokens();

 private:
  std::optional<std::filesystem::path> folder_;
  std::string pem_;
  mutable std::mutex mutex_;
  v1::Access client_;  // Guarded by mutex_.
  v1::Access worker_;  // Guarded by mutex_.
};

}  // namespace sextant
