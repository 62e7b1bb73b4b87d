// A long list has too many branches for one subproblem. So those that look most important are
// selected, and any that the solution shows to be missing are added, as in Remez's exchange method.
#include "core/src/model/surrogate_step.h"

#include <algorithm>
#include <cmath>

#include "core/src/subproblem/shifted.h"
#include "sextant/infinity.h"

namespace sextant {
namespace {

/// A branch is selected if, to first order, it becomes active within this many radii.
constexpr double kBranchReach = 2.0;
/// So many branches of one kink are selected at a time, and so many kinks. With more, the dense
/// subproblem would take longer than another pass does.
constexpr Index kMostBranches = 100;
constexpr Index kMostKinks = 40;
/// On a smooth curve, each pass leaves about a tenth of the error of the one before.
constexpr int kMostPasses = 8;
/// A pass is the last if the branches that it left out take less than this share of its gain.
constexpr double kNegligibleLoss = 1e-4;
/// A kink that was not lifted has ended a step if it lies within this share of the step's length.
constexpr double kBlockingDistance = 0.02;
/// Kinks that had to be left out curve as if they were rounded over this share of the radius.
constexpr double kSmoothingLength = 1e-4;
/// A step that is still no better at a thousandth of its length has found nothing.
constexpr int kMostHalvings = 10;

/// The budget of one subproblem, as iterations times the work of each. It takes about 0.1 s.
constexpr double kSubproblemWork = 2e8;
/// Newton's method needs about five iterations, and a fit's curved valley repays more. Beyond
/// thirty, the step follows the model's valley too far, to where the terms of a fit merge.
constexpr double kLeastIterations = 6;
constexpr double kMostIterations = 30;

/// That of one iteration: the models' gradients, the graph's, and the quadratic program.
double work_of(const Surrogate& model) {
  const ExpressionGraph& graph = model.composition().value().graph();
  const auto dimension = static_cast<double>(model.slopes().rows());
  return dimension * (static_cast<double>(model.sample().size() * std::ssize(graph.outputs)) +
                      10.0 * graph.size() +
                      30.0 * dimension * (dimension + static_cast<double>(graph.roots.size())));
}

LocalProblem with_iterations_for(const Surrogate& model, LocalProblem problem) {
  if (model.composition()) {
    problem.most_iterations = static_cast<int>(
        std::clamp(kSubproblemWork / work_of(model), kLeastIterations, kMostIterations));
  }
  return problem;
}

/// Of each of kMostBranches runs of neighbouring branches, the one with the least score, if that is
/// below the limit. Neighbours in a list are much alike, so the least scores overall would be too.
template <typename Score>
std::vector<NodeId> spread_choice(std::span<const NodeId> branches, double limit,
                                  const Score& score) {
  std::vector<NodeId> chosen;
  const Index runs = std::min(kMostBranches, std::ssize(branches));
  for (Index run = 0; run < runs; ++run) {
    const NodeId best = *std::ranges::min_element(
        branches.begin() + run * std::ssize(branches) / runs,
        branches.begin() + (run + 1) * std::ssize(branches) / runs, {}, score);
    if (score(best) < limit) chosen.push_back(best);
  }
  return chosen;
}

class BranchSelector {
 public:
  explicit BranchSelector(const KinkedProblem& problem)
      : functions_(problem.composition()),
        graph_(functions_.graph()),
        kinks_(problem.liftable_kinks()) {}

  [[nodiscard]] const BranchSelection& selection() const { return selection_; }
  /// Whether more kinks were near than could be selected, as in the sum of a long list's abs.
  [[nodiscard]] bool has_left_kinks_out() const { return has_left_kinks_out_; }

  /// Selects the kinks that lie nearest to x, within the reach. Returns whether there were any.
  bool add_kinks_near(const Vector& x, double reach) {
    std::vector<std::pair<double, NodeId>> near;
    for (const NodeId kink : kinks_) {
      if (selection_.contains(kink)) continue;
      // A kink of many branches is worth selecting in any case, to leave the far ones out.
      const bool is_long = graph_.nodes[kink].count > kMostBranches;
      double nearest = is_long ? 0.0 : kInfinity;
      const NodeId active = functions_.point_at(x).active_branch(kink);
      for (const NodeId each : graph_.operands_of(kink)) {
        if (each != active) nearest = std::min(nearest, distance(x, active, each));
      }
      if (nearest < reach) near.emplace_back(nearest, kink);
    }
    std::ranges::sort(near);
    const Index most = selection_.empty() ? kMostKinks : kMostKinks / 4;
    has_left_kinks_out_ = has_left_kinks_out_ || std::ssize(near) > most;
    near.resize(std::min(std::ssize(near), most));
    for (const auto& each : near) select(each.second, x, reach);
    return !near.empty();
  }

  /// Selects the branches that lie above all selected ones at x. Returns whether there were any.
  bool add_branches_above(const Vector& x) {
    const Vector& values = functions_.point_at(x).values();
    bool has_added = false;
    for (auto& [kink, branches] : selection_) {
      const std::vector<NodeId> above =
          spread_choice(graph_.operands_of(kink), -values(branches).maxCoeff(),
                        [&](NodeId each) { return -values[each]; });
      branches.insert(branches.end(), above.begin(), above.end());
      has_added = has_added || !above.empty();
    }
    return has_added;
  }

 private:
  /// How far from x the other branch becomes active, to first order.
  [[nodiscard]] double distance(const Vector& x, NodeId active, NodeId other) const {
    const Matrix& gradients = functions_.node_gradients(x);
    const Vector& values = functions_.point_at(x).values();
    const double gap = values[active] - values[other];
    return gap == 0.0 ? 0.0 : gap / (gradients.col(active) - gradients.col(other)).norm();
  }

  void select(NodeId kink, const Vector& x, double reach) {
    const NodeId active = functions_.point_at(x).active_branch(kink);
    const Vector& values = functions_.point_at(x).values();
    std::vector<NodeId> branches = spread_choice(
        graph_.operands_of(kink), kInfinity,
        [&](NodeId each) { return distance(x, active, each) < reach ? -values[each] : kInfinity; });
    // The lifted variable starts at the kink's value at the origin, so that branch is needed too.
    branches.push_back(functions_.point_at(0.0 * x).active_branch(kink));
    std::ranges::sort(branches);
    branches.erase(std::ranges::unique(branches).begin(), branches.end());
    selection_[kink] = std::move(branches);
  }

  const Composition& functions_;
  const ExpressionGraph& graph_;
  std::vector<NodeId> kinks_;
  BranchSelection selection_;
  bool has_left_kinks_out_ = false;
};

/// The objective, and the sum of the weighted violations.
struct Merits {
  Merits(const LocalProblem& problem, const Vector& values)
      : objective(values[0]),
        violation(
            problem.weights.dot(problem.violations_of(values.head(1 + problem.lower.size())))) {}

  double objective;
  double violation;
};

/// Whether the true functions take more than this share from what the lifted step promised.
bool falls_short(const LocalProblem& problem, const Step& lifted, double share) {
  const Vector offset = lifted.offset.head(problem.rows.normals.rows());
  const Merits before(problem, problem.functions.values(0.0 * offset));
  const Merits found(problem, problem.functions.values(offset));
  const Merits promised(problem, lifted.values);
  return found.objective - promised.objective >
             share * std::abs(before.objective - promised.objective) ||
         found.violation - promised.violation >
             share * std::max(before.violation, 1e-2 * offset.norm());
}

/// The lifted step in the original variables and functions. If it is worse than none, which an
/// incomplete selection may cause, it is shortened.
Step original_step(const LocalProblem& problem, const Step& lifted) {
  const Index count = problem.lower.size();
  Step step{.offset = lifted.offset.head(problem.rows.normals.rows()),
            .multipliers = lifted.multipliers.head(count),
            .row_multipliers = lifted.row_multipliers,
            .violation_multipliers = lifted.violation_multipliers.head(count),
            .is_violation_minimal = lifted.is_violation_minimal};
  const Merits before(problem, problem.functions.values(0.0 * step.offset));
  for (int halvings = 0;; ++halvings) {
    step.values = problem.functions.values(step.offset);
    const Merits after(problem, step.values);
    if (after.objective <= before.objective || after.violation < before.violation ||
        halvings == kMostHalvings)
      return step;
    step.offset *= 0.5;
  }
}

}  // namespace

LiftedProblem lift_kinks_within(const Surrogate& model, const LocalProblem& problem,
                                double distance) {
  const Vector centre = Vector::Zero(problem.rows.normals.rows());
  const KinkedProblem kinked(model, problem, centre);
  BranchSelector selector(kinked);
  selector.add_kinks_near(centre, distance);
  return kinked.lift(selector.selection());
}

SurrogateStep surrogate_step(const Surrogate& model, const LocalProblem& problem,
                             const Vector& origin, double radius, const StepSolver& solver) {
  if (!model.has_kinks()) return {solver(with_iterations_for(model, problem), radius)};
  const KinkedProblem kinked(model, problem, origin);
  BranchSelector selector(kinked);
  selector.add_kinks_near(0.0 * origin, kBranchReach * radius);
  for (int pass = 1;; ++pass) {
    LiftedProblem lifted = kinked.lift(
        selector.selection(), selector.has_left_kinks_out() ? kSmoothingLength * radius : 0.0);
    Step step = solver(with_iterations_for(lifted.model, lifted.local()), radius);
    const Vector offset = step.offset.head(origin.size());
    if (pass < kMostPasses && kLeastIterations * pass * work_of(lifted.model) < kSubproblemWork) {
      const bool has_new_branches = falls_short(kinked.folded(), step, kNegligibleLoss) &&
                                    selector.add_branches_above(offset);
      if (selector.add_kinks_near(offset, kBlockingDistance * offset.norm()) || has_new_branches)
        continue;
    }
    Step original = original_step(problem, step);
    return {std::move(original), LiftedStep{std::move(lifted), std::move(step)}};
  }
}

Step step_from(const Vector& origin, const Surrogate& model, const LocalProblem& problem,
               double radius, const Vector& constants) {
  const Shifted functions(model, origin, constants);
  LocalProblem shifted{functions, problem.lower, problem.upper, problem.weights,
                       problem.rows.around(origin)};
  // Rounding may have left the origin just outside the rows.
  shifted.rows.lower = shifted.rows.lower.cwiseMin(0.0);
  shifted.rows.upper = shifted.rows.upper.cwiseMax(0.0);
  Step step = surrogate_step(model, shifted, origin, radius).step;
  step.offset += origin;
  return step;
}

}  // namespace sextant
