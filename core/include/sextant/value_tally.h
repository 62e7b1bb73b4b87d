// Recognizes an output that has no slope: a yes-or-no flag, or a violation that is clipped at 0.
#pragma once

#include <cstdint>

#include "sextant/problem_definition.h"

namespace sextant {

/// Takes one quantity's values from all successful evaluations, in any order, in constant space.
class ValueTally {
 public:
  void add(double value);

  /// Whether it has only ever had one value, or two that are whole numbers.
  [[nodiscard]] bool is_flag() const;
  /// Whether this constraint of the problem tells only whether it holds, or counts what does not.
  /// That is so if it is constant, or if it holds at one value at most and has only whole numbers,
  /// or only two values in many evaluations. Every method and every view goes by this.
  [[nodiscard]] bool is_flag_of(const Constraint& constraint, const Problem& problem) const;
  /// Whether the constraint is flat where it has this value: a flag, or clipped there. Lying on its
  /// limit then says nothing about how near the design is to violating it.
  [[nodiscard]] bool is_flat_at(double value, const Constraint& constraint) const;
  /// The same, with the flags that only is_flag_of() can tell.
  [[nodiscard]] bool is_flat_at(double value, const Constraint& constraint,
                                const Problem& problem) const;

 private:
  std::int64_t count_ = 0;
  double least_ = kInfinity;
  double greatest_ = -kInfinity;
  double second_least_ = kInfinity;
  double second_greatest_ = -kInfinity;
  bool are_all_whole_ = true;
  std::int64_t times_least_ = 0;
  std::int64_t times_greatest_ = 0;
};

}  // namespace sextant
