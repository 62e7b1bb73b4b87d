// What a solver is shown of a test problem in each mode.
#pragma once

#include <array>
#include <string_view>

#include "bench/solver/test_problem.h"

namespace sextant::bench {

enum class Mode : std::uint8_t { kClean, kNoisy, kFailing, kUnits, kRounded };

inline constexpr std::array<std::string_view, 5> kModeNames = {"clean", "noisy", "failing", "units",
                                                               "rounded"};

class Disguise {
 public:
  Disguise(const TestProblem& truth, Mode mode, const Settings& settings);

  [[nodiscard]] const Problem& problem() const { return problem_; }
  [[nodiscard]] Point true_point(Point shown) const;
  /// What the solver gets for a point whose true responses these are.
  [[nodiscard]] Evaluation shown(const Point& point, std::optional<Responses> responses) const;

 private:
  Mode mode_;
  std::uint64_t seed_;
  Problem problem_;
  std::vector<double> variable_factors_;
  /// Of the objective, then of each constraint.
  std::vector<double> output_factors_;
};

}  // namespace sextant::bench
