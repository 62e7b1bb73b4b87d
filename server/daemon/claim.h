// One coordinator at a time owns a state folder, also across hosts and without file locks.
//
// The owner is whoever made the highest-numbered file in claims/. Making one is atomic even on NFS.
// The owner rewrites it every second, so another host can tell by watching it, and without
// comparing clocks, whether the owner lives.
#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <mutex>
#include <optional>
#include <string>

#include "common/os/event_loop.h"

namespace sextant {

class Claim {
 public:
  /// Ten renewals in a row are not missed by chance, and a restart can wait so long.
  static constexpr Seconds kDefaultTimeout{10.0};

  /// Takes over from an owner that has died, or that is on another host and stays silent for
  /// `timeout`. Throws FolderOwned. `on_loss` is called if another takes over from this one.
  Claim(const std::filesystem::path& state_folder, std::function<void()> on_loss,
        Seconds timeout = kDefaultTimeout);
  Claim(const Claim&) = delete;
  Claim& operator=(const Claim&) = delete;
  ~Claim();

  /// Costs nothing unless renewals have lapsed, as when this process was stopped for a while.
  void confirm();

 private:
  [[nodiscard]] std::filesystem::path file_of(std::int64_t number) const;
  [[nodiscard]] std::string contents() const;
  void await_end_of(std::int64_t number) const;
  [[nodiscard]] bool try_to_make(std::int64_t number) const;
  void renew();

  std::filesystem::path folder_;
  std::function<void()> on_loss_;
  Seconds timeout_;
  std::int64_t number_ = 0;
  std::mutex mutex_;
  std::int64_t renewals_ = 0;  // Guarded by mutex_.
  double renewed_at_ = 0.0;    // Guarded by mutex_.
  std::optional<EventLoop> renewer_;
};

}  // namespace sextant
