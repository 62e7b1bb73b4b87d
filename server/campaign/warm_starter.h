// Brings a second stage what the first has found, once that has finished.
#pragma once

#include "server/base/effects.h"
#include "server/campaign/campaign.h"

namespace sextant {

class Handover {
 public:
  Handover(Campaign& second, Effects& effects) : second_(second), effects_(effects) {}

  /// For a second stage that awaits its lesson; `first` is null if it is gone. Returns at once: the
  /// lesson is learnt in the background, and then stored as a revision of the spec.
  void advance(const Campaign* first);

 private:
  void learn_from(const Campaign& first);
  void take_lesson(const v1::Lesson& lesson);

  Campaign& second_;
  Effects& effects_;
  bool is_learning_ = false;
  Lifetime lifetime_;
};

}  // namespace sextant
