// The one interface through which a Driver runs a method.
#pragma once

#include <cstdint>
#include <limits>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "sextant/history.h"
#include "sextant/problem_definition.h"

namespace sextant {

/// A method gives the first three reasons. Only a Driver gives the last two.
enum class StopReason : std::uint8_t {
  kConverged,
  kInfeasible,
  kStalled,
  kBudget,
  kSimulationFailing,
};

/// "converged", "infeasible", "stalled", "budget" or "simulation_failing".
[[nodiscard]] std::string_view to_string(StopReason reason);

/// After this many failures in a row, counted in the history's order at the end of a round, a
/// Driver checks whether the simulator is broken. They are no accident: if one simulation in ten
/// fails at random, ten given ones all fail with a probability of 1e-10.
inline constexpr int kFailuresInARowLimit = 10;

struct Stop {
  StopReason reason = StopReason::kStalled;
  /// Why, in a sentence for the user.
  std::string explanation;
};

/// Designs to simulate, or a reason to stop, or neither: then the method waits for pending designs.
struct Proposal {
  /// Finite, inside the bounds and the linear constraints, new, and no more than were wanted.
  /// The driver appends all of them to the history, in this order.
  std::vector<Point> points;
  std::optional<Stop> stop;
  /// Text, to be stored with the designs and given to the next call.
  std::string checkpoint;
  /// One line on what the method did, for logs and traces.
  std::string trace;
};

/// Apart from Proposal, since programs may unpack that into its four members.
struct ProposalWithProvenance : Proposal {
  /// One for each point, or empty if the method does not say.
  std::vector<Provenance> provenances = {};
  /// As Method::assess(), for the history before these points.
  std::vector<std::shared_ptr<const Assessment>> assessments = {};
};

/// A feasible design at which one of a global search's local searches has ended.
struct Optimum {
  /// Into the history.
  std::size_t index = 0;
  /// Whether that search converged. Otherwise it stalled, or has not finished its last steps.
  bool is_converged = false;
};

/// What is left of a budget, with the round that is being proposed.
struct Remaining {
  std::int64_t evaluations = std::numeric_limits<std::int64_t>::max();
  std::int64_t rounds = std::numeric_limits<std::int64_t>::max();
};

class Method {
 public:
  virtual ~Method() = default;

  /// A pure function of its arguments, so a resumed campaign repeats an undisturbed one.
  ///
  /// With a checkpoint that is empty or does not fit (another method, release, problem or
  /// history), the method starts from the evaluations. A driver that works in rounds calls when
  /// nothing is pending; an asynchronous one calls whenever slots are free. A method never stops
  /// while designs are pending. The history may hold designs that the method did not propose.
  [[nodiscard]] virtual Proposal propose(History history, std::string_view checkpoint,
                                         int wanted) const = 0;
  /// The same, with the reason for each design.
  [[nodiscard]] virtual ProposalWithProvenance propose_with_provenance(History history,
                                                                       std::string_view checkpoint,
                                                                       int wanted) const {
    return {propose(history, checkpoint, wanted)};
  }
  /// The same, for a method that plans for the end of its budget. This is what a Driver calls.
  [[nodiscard]] virtual ProposalWithProvenance propose_within(Remaining /*remaining*/,
                                                              History history,
                                                              std::string_view checkpoint,
                                                              int wanted) const {
    return propose_with_provenance(history, checkpoint, wanted);
  }

  /// For a global search with one objective: the distinct optima, best first. The first is the best
  /// feasible design, also if no search has ended there yet. Otherwise there are none.
  [[nodiscard]] virtual std::vector<Optimum> optima(History /*history*/,
                                                    std::string_view /*checkpoint*/) const {
    return {};
  }

  /// If the problem is_judged_under_scatter(): one for each evaluation, or null for one that cannot
  /// be the best. It fits models, unless the checkpoint has them all.
  [[nodiscard]] virtual std::vector<std::shared_ptr<const Assessment>> assess(
      History /*history*/, std::string_view /*checkpoint*/) const {
    return {};
  }
};

/// Declares an entry of Settings::options that a method accepts.
struct MethodOption {
  /// Also the key under [solver] in a campaign file.
  std::string name;
  /// Also gives the type. The default is always accepted, even if `choices` does not list it.
  OptionValue default_value;
  /// For text: the values that are accepted. If it is empty, any text is.
  std::vector<std::string> choices;
  /// One or two sentences for the manual.
  std::string help;
  /// For a number: it must be finite, at least `least` and at most `most`.
  double least = -kInfinity;
  double most = kInfinity;
  /// For a number: it must have no fraction.
  bool is_integer = false;
};

}  // namespace sextant
