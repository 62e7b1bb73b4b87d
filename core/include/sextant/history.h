// What is known of simulated designs, and which of them is best.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "sextant/problem_definition.h"

namespace sextant {

struct RawOutputs;

/// What a simulation says of a design. All values are finite.
struct Responses {
  /// To be minimized; 0 in a problem without an objective.
  double objective = 0.0;
  /// One value for each of Problem::constraints, the linear ones too.
  std::vector<double> constraints;
  /// Absolute errors of the objective and then of each constraint, where they are known.
  /// May be empty. That of a second objective may follow last.
  std::vector<std::optional<double>> noise;
  /// Set by a Formulation: the outputs from which it computed the values above.
  std::shared_ptr<const RawOutputs> outputs = nullptr;
  /// To be minimized too, if the problem has a second objective.
  double second_objective = 0.0;
};

enum class Outcome : std::uint8_t { kPending, kSucceeded, kFailed };

/// Why a design was simulated. Stores hold these numbers, so new ones go at the end.
enum class Purpose : std::uint8_t {
  /// Made by an earlier release, or by a method that does not say.
  kUnspecified,
  kImport,
  /// The start, and the steps along each variable that give the first model and the units.
  kInitialSample,
  /// The best design according to the models.
  kStep,
  /// To improve the models rather than the objective.
  kGeometry,
  /// To tell noise from a model that fits badly.
  kNoiseTest,
  /// To refute a verdict before it is given.
  kVerification,
  /// To get past a jump, a kink or a region that fails, without the local models.
  kDirectSearch,
  /// To find a place from which another search could begin.
  kExploration,
  /// To tell a broken simulator from a region that fails.
  kControl,
  /// A user asked for these three: by its values, as part of a sample of the box, or in a sweep.
  kGiven,
  kSample,
  kSweep,
  /// These three are *scattered copies* of a design: for a study that a user asked for, for plain
  /// Monte Carlo, and for a search under scatter.
  kScatter,
  kMonteCarlo,
  kReliability,
};

[[nodiscard]] constexpr bool is_copy(Purpose purpose) {
  return purpose == Purpose::kScatter || purpose == Purpose::kMonteCarlo ||
         purpose == Purpose::kReliability;
}

[[nodiscard]] constexpr bool is_requested(Purpose purpose) {
  return purpose == Purpose::kGiven || purpose == Purpose::kSample || purpose == Purpose::kSweep ||
         purpose == Purpose::kScatter || purpose == Purpose::kMonteCarlo;
}

/// "unspecified", "import", "initial_sample", "step", "geometry", "noise_test", "verification",
/// "direct_search", "exploration", "control", "given", "sample", "sweep", "scatter", "monte_carlo"
/// or "reliability".
[[nodiscard]] std::string_view to_string(Purpose purpose);

/// Why an evaluation was made, and for whom.
struct Provenance {
  Purpose purpose = Purpose::kUnspecified;
  /// The local search that proposed it, from 1; 0 if none did.
  std::int64_t search = 0;

  bool operator==(const Provenance&) const = default;
};

/// How a successful evaluation ranks.
struct Standing {
  double objective = 0.0;
  /// The largest violation of a constraint or a bound, in its own units.
  double violation = 0.0;
  /// The largest violation in multiples of what is allowed; infinite outside the bounds, and
  /// at a value that a discrete variable does not allow.
  double excess = 0.0;
  /// It decides only between designs with the same objective.
  double second_objective = 0.0;
  /// As has_present_constants(). Otherwise the design is never the best, and not feasible.
  bool has_present_constants = true;

  [[nodiscard]] bool feasible() const { return excess <= 1.0; }
  /// Feasible designs rank by objective, ahead of the others, which rank by excess.
  [[nodiscard]] bool better_than(const Standing& other) const;
};

/// What a search under scatter makes of a design, from its simulation and the models of the
/// scatter.
struct Assessment {
  /// Its objective includes `expected` and `deviation`. It is feasible only if each constraint
  /// holds with its probability.
  Standing standing;
  /// As Responses::constraints, with `expected` and `deviation`. Empty if no constraint has those.
  std::vector<double> constraints = {};
};

struct Evaluation {
  Point point;
  Outcome outcome = Outcome::kPending;
  /// Meaningful only after success.
  Responses responses;
  /// The round in which a Driver proposed it, from 1; 0 if it was imported or requested. Methods
  /// ignore it.
  std::int64_t round = 0;
  Provenance provenance = {};
  /// A Driver sets it, if the problem is_judged_under_scatter(). Methods ignore it.
  std::shared_ptr<const Assessment> assessment = nullptr;
};

/// Evaluations in the order in which they were proposed or imported, never that of their results.
/// It only grows at its end, and may hold designs outside the problem's present bounds.
using History = std::span<const Evaluation>;

/// Whether a simulator uses this number to say that it has failed. These are such numbers, with
/// either sign: any that is not finite or is 1e90 or more; powers of ten from 1e20 on; numbers of
/// all nines from 9.99e19 on; the largest float; and netCDF's fill value. Other huge numbers, such
/// as 2.5e21, are results.
[[nodiscard]] bool is_failure_value(double value);

/// Whether is_failure_value() holds for an objective, or for a constraint that is not linear.
[[nodiscard]] bool has_failure_value(const Problem& problem, const Responses& responses);

/// How far the value lies outside the constraint's limits, in its own units.
[[nodiscard]] double violation(const Constraint& constraint, double value);

/// The violation that is allowed at the limit nearest to the value.
[[nodiscard]] double allowed_violation(const Constraint& constraint, double value,
                                       const Settings& settings);

[[nodiscard]] Standing standing_of(const Problem& problem, const Settings& settings,
                                   const Point& point, const Responses& responses);

/// The same, but a scattered copy counts as a design with other constants. Under scatter it is the
/// standing of the assessment, and a design that has none yet is not feasible.
[[nodiscard]] Standing standing_of(const Problem& problem, const Settings& settings,
                                   const Evaluation& evaluation);

/// The index of the best feasible evaluation, else of the least infeasible; the first of equals.
/// A scattered copy, and one with a failure value or other constants, is never the best.
[[nodiscard]] std::optional<std::size_t> best_of(const Problem& problem, const Settings& settings,
                                                 History history);

}  // namespace sextant
