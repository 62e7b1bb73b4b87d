// Ends a computation whose result is no longer wanted. Every long one multiplies or factorizes
// matrices, so those functions look at the flag, and no method has to hand it on.
#pragma once

#include <atomic>

namespace sextant {

/// No std::exception, so that nothing takes it for a breakdown and tries again.
struct Abandoned {};

/// While it lives, this thread throws Abandoned soon after the flag is set.
class AbandonmentScope {
 public:
  explicit AbandonmentScope(const std::atomic<bool>& flag);
  AbandonmentScope(const AbandonmentScope&) = delete;
  AbandonmentScope& operator=(const AbandonmentScope&) = delete;
  ~AbandonmentScope();
};

void throw_if_abandoned();

}  // namespace sextant
