// Asks a campaign's driver for designs in the background, and stores what it answers.
#pragma once

#include <atomic>
#include <cstdint>
#include <functional>
#include <memory>

#include "server/base/effects.h"
#include "server/base/memory_budget.h"
#include "server/campaign/campaign.h"
#include "sextant/driver.h"

namespace sextant {

class Proposer {
 public:
  Proposer(Campaign& campaign, Effects& effects, std::shared_ptr<MemoryBudget> memory)
      : campaign_(campaign), effects_(effects), memory_(std::move(memory)) {}
  Proposer(const Proposer&) = delete;
  Proposer& operator=(const Proposer&) = delete;
  ~Proposer();

  /// Returns at once: the method computes in the background. A batch of 0 gets no designs.
  /// `forecast` gives what limits other than the budget leave, and is called only if that is
  /// needed.
  void advance(std::int64_t batch, const std::function<Remaining()>& forecast);

  /// Ends the method's computation if the campaign has stopped, or was edited, since it began.
  void abandon_if_unwanted();

  [[nodiscard]] double method_seconds() const { return method_seconds_; }

 private:
  void compute(Driver::Query query);
  void take_answer(const Driver::Query& query);
  void take_failure(const std::string& explanation);
  void stop(const Stop& stop);

  Campaign& campaign_;
  Effects& effects_;
  std::shared_ptr<MemoryBudget> memory_;
  /// Null unless the method is computing.
  std::shared_ptr<std::atomic<bool>> is_abandoned_;
  std::int64_t revision_ = 0;
  double method_seconds_ = 0.0;
  Lifetime lifetime_;
};

}  // namespace sextant
