// The variant of a test problem that a solver is shown in each mode, such as with noise or in other
// units.
#pragma once

#include <array>
#include <string_view>

#include "bench/solver/test_problem.h"
#include "core/src/numerics/random.h"

namespace sextant::bench {

enum class Mode : std::uint8_t {
  kClean,
  kNoisy,
  kFailing,
  kUnits,
  kRounded,
  kRelativeNoise,
  kStepped,
  kHugeBounds,
  kTinyStart,
  kOffset,
  kHiddenProperties,
  kStockSizes,
};

inline constexpr std::array<std::string_view, 12> kModeNames = {
    "clean",   "noisy",       "failing",    "units",  "rounded",           "relative-noise",
    "stepped", "huge-bounds", "tiny-start", "offset", "hidden-properties", "stock-sizes"};

/// The test problem must outlive it.
class ProblemVariant {
 public:
  ProblemVariant(const TestProblem& truth, Mode mode, const Settings& settings);

  [[nodiscard]] const Problem& problem() const { return problem_; }
  [[nodiscard]] Point true_point(Point shown) const;
  /// What the solver gets for a point whose true responses these are.
  [[nodiscard]] Evaluation shown(const Point& point, std::optional<Responses> responses) const;

 private:
  void change_units(const Settings& settings, Random& random);
  void fill_in_huge_bounds(Random& random);
  void add_choices();
  void shift_every_other_variable(Random& random);
  [[nodiscard]] double distorted(double value, double factor, Random& random) const;

  const TestProblem* truth_;
  Mode mode_;
  std::uint64_t seed_;
  Problem problem_;
  /// For a problem with raw outputs.
  std::optional<Formulation> formulation_;
  std::vector<double> variable_factors_;
  /// Of the objective, then of each constraint.
  std::vector<double> output_factors_;
};

}  // namespace sextant::bench
