// The specs of the campaigns that a worker serves, so that their files travel to it only once.
#pragma once

#include <deque>
#include <functional>
#include <memory>
#include <mutex>
#include <optional>

#include "common/os/shell.h"
#include "sextant/v1/work.pb.h"

namespace sextant {

/// Safe to use from any thread.
class SpecCache {
 public:
  using Fetch = std::function<std::optional<v1::CampaignSpec>(const v1::FetchSpecRequest&)>;

  explicit SpecCache(Fetch fetch) : fetch_(std::move(fetch)) {}

  /// Waits for the coordinator if it must. Null only after the interrupt.
  [[nodiscard]] std::shared_ptr<const v1::CampaignSpec> get(const v1::Assignment& assignment,
                                                            const Interrupt& interrupt);

 private:
  struct Entry {
    std::int64_t revision = 0;
    std::shared_ptr<const v1::CampaignSpec> spec;
  };

  std::shared_ptr<const v1::CampaignSpec> try_to_get(const v1::Assignment& assignment);

  Fetch fetch_;
  std::mutex mutex_;
  std::deque<Entry> entries_;  // The newest first. Guarded by mutex_.
};

}  // namespace sextant
