// Gives a campaign its warm start, once the campaign that its [start] table names has finished.
#pragma once

#include "server/base/effects.h"
#include "server/base/memory_budget.h"
#include "server/campaign/campaign.h"

namespace sextant {

class WarmStarter {
 public:
  WarmStarter(Campaign& second, Effects& effects, std::shared_ptr<MemoryBudget> memory)
      : second_(second), effects_(effects), memory_(std::move(memory)) {}

  /// For a second stage that awaits its warm start; `first` is null if it is gone. Returns at once:
  /// the warm start is computed in the background, and then stored as a revision of the spec.
  void advance(const Campaign* first);

 private:
  void start_computing(const Campaign& first);
  void apply(const v1::Lesson& warm_start);

  Campaign& second_;
  Effects& effects_;
  std::shared_ptr<MemoryBudget> memory_;
  bool is_computing_ = false;
  Lifetime lifetime_;
};

}  // namespace sextant
