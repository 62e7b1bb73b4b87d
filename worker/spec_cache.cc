#include "worker/spec_cache.h"

#include <algorithm>

namespace sextant {

std::shared_ptr<const FetchedSpec> SpecCache::get(const v1::Assignment& assignment,
                                                  const Interrupt& interrupt) {
  for (Seconds pause(0); !interrupt.wait_for(pause); pause = Seconds(0.2)) {
    if (auto spec = try_to_get(assignment)) return spec;
  }
  return nullptr;
}

std::shared_ptr<const FetchedSpec> SpecCache::try_to_get(const v1::Assignment& assignment) {
  constexpr std::size_t kSpecsKept = 8;  // Each may hold 96 MiB of files.
  // Held while fetching, so that all slots wait for one copy.
  const std::scoped_lock lock(mutex_);
  const auto found = std::ranges::find(entries_, assignment.revision(), &Entry::revision);
  if (found != entries_.end()) return found->spec;

  v1::FetchSpecRequest request;
  request.set_campaign_id(assignment.lease().campaign_id());
  request.set_revision(assignment.revision());
  std::optional<v1::CampaignSpec> spec = fetch_(request);
  if (!spec) return nullptr;
  entries_.push_front(
      {assignment.revision(), std::make_shared<const FetchedSpec>(std::move(*spec))});
  if (entries_.size() > kSpecsKept) entries_.pop_back();
  return entries_.front().spec;
}

}  // namespace sextant
