#include "worker/spec_cache.h"

#include <algorithm>

#include "common/spec/limits.h"

namespace sextant {

std::shared_ptr<const FetchedSpec> SpecCache::get(const v1::Assignment& assignment,
                                                  const Interrupt& interrupt) {
  for (Seconds pause(0); !interrupt.wait_for(pause); pause = Seconds(0.2)) {
    if (auto spec = try_to_get(assignment)) return spec;
  }
  return nullptr;
}

std::shared_ptr<const FetchedSpec> SpecCache::try_to_get(const v1::Assignment& assignment) {
  // Eight of the largest, or hundreds of usual ones.
  constexpr std::size_t kBytesKept = 8 * kMaxSpecBytes;
  // Held while fetching, so that all slots wait for one copy.
  const std::scoped_lock lock(mutex_);
  const auto found = std::ranges::find(entries_, assignment.revision(), &Entry::revision);
  if (found != entries_.end()) {
    std::rotate(entries_.begin(), found, found + 1);
    return entries_.front().spec;
  }

  v1::FetchSpecRequest request;
  request.set_campaign_id(assignment.lease().campaign_id());
  request.set_revision(assignment.revision());
  std::optional<v1::CampaignSpec> spec = fetch_(request);
  if (!spec) return nullptr;
  // No further task comes for an earlier revision.
  std::erase_if(entries_,
                [&](const Entry& each) { return each.campaign == request.campaign_id(); });
  const std::size_t bytes = spec->SpaceUsedLong();
  entries_.push_front({request.campaign_id(), assignment.revision(), bytes,
                       std::make_shared<const FetchedSpec>(std::move(*spec))});
  std::size_t total = 0;
  for (const Entry& each : entries_) total += each.bytes;
  for (; total > kBytesKept && entries_.size() > 1; entries_.pop_back())
    total -= entries_.back().bytes;
  return entries_.front().spec;
}

}  // namespace sextant
