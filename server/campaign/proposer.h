// Asks a campaign's driver for designs in the background, and stores what it answers.
#pragma once

#include <cstdint>
#include <functional>

#include "server/base/effects.h"
#include "server/campaign/campaign.h"
#include "sextant/driver.h"

namespace sextant {

class Proposer {
 public:
  Proposer(Campaign& campaign, Effects& effects) : campaign_(campaign), effects_(effects) {}

  /// Returns at once: the method computes in the background. A batch of 0 gets no designs.
  /// `forecast` gives what limits other than the budget leave, and is called only if that is
  /// needed.
  void advance(std::int64_t batch, const std::function<Remaining()>& forecast);

  [[nodiscard]] double method_seconds() const { return method_seconds_; }

 private:
  void compute(Driver::Query query);
  void take_answer(const Driver::Query& query);
  void stop(const Stop& stop);

  Campaign& campaign_;
  Effects& effects_;
  bool is_computing_ = false;
  double method_seconds_ = 0.0;
  Lifetime lifetime_;
};

}  // namespace sextant
