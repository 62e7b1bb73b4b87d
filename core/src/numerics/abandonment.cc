#include "core/src/numerics/abandonment.h"

namespace sextant {
namespace {

thread_local const std::atomic<bool>* flag_of_thread = nullptr;

}  // namespace

AbandonmentScope::AbandonmentScope(const std::atomic<bool>& flag) {
  flag_of_thread = &flag;
}

AbandonmentScope::~AbandonmentScope() {
  flag_of_thread = nullptr;
}

void throw_if_abandoned() {
  if (flag_of_thread != nullptr && flag_of_thread->load(std::memory_order_relaxed))
    throw Abandoned();
}

}  // namespace sextant
