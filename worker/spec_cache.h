// The specs of the campaigns that a worker serves, so that their files travel to it only once.
#pragma once

#include <deque>
#include <functional>
#include <memory>
#include <mutex>
#include <optional>

#include "common/os/shell.h"
#include "common/spec/cases.h"
#include "sextant/v1/work.pb.h"

namespace sextant {

struct FetchedSpec {
  explicit FetchedSpec(v1::CampaignSpec whole) : spec(std::move(whole)), cases(spec) {}
  FetchedSpec(const FetchedSpec&) = delete;
  FetchedSpec& operator=(const FetchedSpec&) = delete;

  v1::CampaignSpec spec;
  Cases cases;
};

/// Safe to use from any thread.
class SpecCache {
 public:
  using Fetch = std::function<std::optional<v1::CampaignSpec>(const v1::FetchSpecRequest&)>;

  explicit SpecCache(Fetch fetch) : fetch_(std::move(fetch)) {}

  /// Waits for the coordinator if it must. Null only after the interrupt.
  [[nodiscard]] std::shared_ptr<const FetchedSpec> get(const v1::Assignment& assignment,
                                                       const Interrupt& interrupt);

 private:
  struct Entry {
    std::int64_t campaign = 0;
    std::int64_t revision = 0;
    std::size_t bytes = 0;
    std::shared_ptr<const FetchedSpec> spec;
  };

  std::shared_ptr<const FetchedSpec> try_to_get(const v1::Assignment& assignment);

  Fetch fetch_;
  std::mutex mutex_;
  std::deque<Entry> entries_;  // The last to be used first. Guarded by mutex_.
};

}  // namespace sextant
