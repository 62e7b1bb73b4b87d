// How a design stands to each of a campaign's constraints.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "common/spec/labels.h"
#include "sextant/problem.h"

namespace sextant {
namespace v1 {
class CampaignSpec;
class Evaluation;
}  // namespace v1

struct ConstraintState {
  /// The tightest first.
  enum class Kind : std::uint8_t { kViolated, kActive, kSatisfied };

  Constraint constraint;
  /// Its place in the spec.
  int index = 0;
  /// As the user wrote it.
  std::string requirement;
  double value = 0.0;
  Kind kind = Kind::kSatisfied;
  /// The cases that govern it. Not set in a campaign without cases.
  std::optional<std::vector<std::string>> cases = std::nullopt;
  Caption caption = {};

  /// "violated", "active" or "satisfied".
  [[nodiscard]] std::string_view word() const;
};

/// The distance to the nearest limit; negative outside.
[[nodiscard]] double margin_of(const Constraint& constraint, double value);

/// By name, whether a constraint is active, where more is known of it than its margin.
using KnownActivity = std::map<std::string, bool>;

/// Parses a campaign's constraints once, for any number of designs.
class ConstraintChecker {
 public:
  explicit ConstraintChecker(const v1::CampaignSpec& spec);

  /// For a design that has succeeded. The violated come first, then the active.
  [[nodiscard]] std::vector<ConstraintState> states(const v1::Evaluation& design,
                                                    const KnownActivity& known = {}) const;

 private:
  Settings settings_;
  std::vector<Constraint> constraints_;
  std::vector<std::string> requirements_;
  Labels labels_;
};

/// ConstraintChecker::states(), for one design.
[[nodiscard]] std::vector<ConstraintState> constraint_states(const v1::CampaignSpec& spec,
                                                             const v1::Evaluation& design,
                                                             const KnownActivity& known = {});

}  // namespace sextant
