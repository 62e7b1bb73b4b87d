// Drives a campaign's method: decides when to ask it and for how many points, and when to stop.
#pragma once

#include <cstdint>
#include <optional>

#include "server/campaign/campaign.h"
#include "server/effects.h"
#include "sextant/method.h"

namespace sextant {

class Planner {
 public:
  Planner(Campaign& campaign, Effects& effects) : campaign_(campaign), effects_(effects) {}

  /// Returns at once: the method computes in the background. With a batch of 0 it is not asked.
  void advance(std::int64_t batch);

  [[nodiscard]] double method_seconds() const { return method_seconds_; }

 private:
  /// What the method was shown.
  struct Question {
    std::int64_t edition = 0;
    std::int64_t budget = 0;
    std::int64_t pending = 0;
    std::int64_t spent = 0;

    bool operator==(const Question&) const = default;
  };

  [[nodiscard]] Question present_question() const;
  [[nodiscard]] std::int64_t points_wanted(std::int64_t batch, int failures) const;
  void ask_method(int wanted);
  void take_answer(const Question& question, const Proposal& proposal);
  void stop(const Stop& stop);
  void stop_at_budget();
  void pause_as_failing();

  Campaign& campaign_;
  Effects& effects_;
  bool is_thinking_ = false;
  /// One to which the method answered that it waits for results.
  std::optional<Question> unanswerable_;
  double method_seconds_ = 0.0;
  Lifetime lifetime_;
};

}  // namespace sextant
