// The steps that the initial stencil took along each axis, and whether each was too short or too
// long for its variable.
#pragma once

#include <optional>
#include <vector>

#include "core/src/model/parameters.h"
#include "core/src/problem/observations.h"

namespace sextant {

/// A step is *unusually* short or long if it differs by this factor from the step that the variable
/// would get with a start of 0. Its guessed unit is then suspect, and it is tested more strictly.
inline constexpr double kUnusualLength = 10.0;

/// An evaluation that differs from the stencil's base in one coordinate.
struct AxisStep {
  Index index = 0;
  double length = 0.0;
  /// Of each output; empty if the simulation failed.
  Vector changes;
  bool is_too_long = false;
};

class AxisSteps {
 public:
  /// Collects the finished evaluations that differ from the stencil's base in one coordinate.
  AxisSteps(const Observations& observations, double stencil_length);

  /// The evaluation from which the steps leave.
  [[nodiscard]] Index base() const { return base_; }
  /// The steps along an axis that succeeded, in order, and then those that failed.
  [[nodiscard]] const std::vector<AxisStep>& operator[](Index axis) const { return steps_[axis]; }
  /// The length that the stencil's step would have if the variable started at 0.
  [[nodiscard]] double zero_start_length(Index axis) const { return zero_start_lengths_[axis]; }
  [[nodiscard]] bool is_unusually_long(Index axis, double length) const;

  /// The largest relative change of an output over the step. Each change is divided by the larger
  /// of `size_share` times the output's size and ten times its changes along the other axes.
  [[nodiscard]] double effect(Index axis, const AxisStep& step, double size_share) const;
  /// If the step is too short, the length to try next.
  [[nodiscard]] std::optional<double> lengthened(Index axis, const AxisStep& step) const;
  /// If the step is too long, the length to try next.
  [[nodiscard]] std::optional<double> shortened(Index axis, const AxisStep& step) const;

 private:
  void measure_output_sizes(const ReducedProblem& problem, const Vector& at_base);
  void measure_usual_changes();
  void mark_long_steps();
  /// Whether a far shorter step shows about the same slopes. If so, the outputs are merely large.
  [[nodiscard]] bool is_linear_up_to(Index axis, const AxisStep& step) const;
  /// Outputs that level off, as beyond a peak, give even a step that is far too long a fair effect.
  /// So a huge step counts as too long until a far shorter one has shown them to change in
  /// proportion.
  [[nodiscard]] bool may_level_off(Index axis, const AxisStep& step) const;
  [[nodiscard]] bool is_unusually_short(Index axis, double length) const;
  /// The step for a start of 0, or for a unit of 1 in the user's units if that is shorter.
  [[nodiscard]] double usual_length(Index axis) const;

  const SearchSpace& space_;
  const Parameters& parameters_;
  double stencil_length_;
  Index base_;
  Vector zero_start_lengths_;
  std::vector<std::vector<AxisStep>> steps_;
  Vector sizes_;
  /// A row for each output and a column for each axis: its largest change by a step that is neither
  /// too long nor unusually long.
  Matrix usual_changes_;
};

}  // namespace sextant
