#include "server/base/memory_budget.h"

#include "common/os/memory.h"

namespace sextant {
namespace {

/// So little is within the error of the others' estimates, and waits for none of them. Nor is it
/// worth the time to give back.
constexpr double kSlightBytes = 20e6;

}  // namespace

MemoryBudget::Reservation::Reservation(MemoryBudget& budget, double bytes)
    : budget_(budget), bytes_(bytes) {
  if (bytes_ <= kSlightBytes) return;
  std::unique_lock lock(budget_.mutex_);
  budget_.freed_.wait(lock, [this] {
    return budget_.reservations_ == 0 ||
           budget_.held_ + budget_.reserved_ + bytes_ <= budget_.bytes_;
  });
  budget_.reserved_ += bytes_;
  ++budget_.reservations_;
}

MemoryBudget::Reservation::~Reservation() {
  if (bytes_ <= kSlightBytes) return;
  // The next computation has another thread, and so another of glibc's arenas.
  give_back_memory();
  const std::scoped_lock lock(budget_.mutex_);
  budget_.reserved_ -= bytes_;
  --budget_.reservations_;
  budget_.freed_.notify_all();
}

void MemoryBudget::set_held(double bytes) {
  const std::scoped_lock lock(mutex_);
  held_ = bytes;
}

}  // namespace sextant
