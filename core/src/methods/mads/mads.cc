// Mesh adaptive direct search with quadratic models (Amaioua, Audet, Conn and Le Digabel, 2018).
#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <numeric>

#include "core/src/methods/mads/barrier.h"
#include "core/src/methods/mads/mesh.h"
#include "core/src/methods/mads/models.h"
#include "core/src/methods/mads/solver_choice.h"
#include "core/src/problem/text.h"
#include "core/src/stepwise/stepwise_method.h"

namespace sextant::mads {
namespace {

constexpr const char* kModelSearch = "model_search";

struct State {
  static State initial(const Oracle& oracle, Index origin) {
    // Between NOMAD's tenth of the range and a whole meaningful change, which do about as well.
    return {.origin = origin,
            .frame = oracle.problem().settings.initial_radius.value_or(0.25),
            .known = std::ssize(oracle.history())};
  }

  [[nodiscard]] bool fits(const ReducedProblem& problem) const {
    const auto is_direction = [&](Index i) { return i >= 0 && i < 2 * problem.dimension() + 2; };
    return frame > 0.0 && std::ranges::all_of(poll, is_direction);
  }

  [[nodiscard]] std::string describe() const {
    return (poll.empty() ? "search, frame " : "poll, frame ") + number_text(frame, 2);
  }

  template <typename Archive>
  void visit(Archive& archive) {
    archive(origin, barrier, frame, iterations, known, poll, primary, secondary, has_improved,
            failed_searches);
  }

  Index origin = 0;
  Barrier barrier;
  double frame = 0.0;
  Index iterations = 0;
  /// The models use the evaluations before this, so that a step which is run again has the same.
  Index known = 0;

  /// The directions still to be polled, best first. The last two are around the secondary centre.
  Indices poll;
  Index primary = -1;
  Index secondary = -1;
  bool has_improved = false;
  Index failed_searches = 0;
};

std::optional<Models> fit_models(const Oracle& oracle, Index centre, const State& state) {
  return Models::fit(oracle, centre, state.frame,
                     std::clamp<Index>(state.known, 0, std::ssize(oracle.history())));
}

/// A column for each direction: 2n around the primary centre, and two around the secondary.
Matrix poll_points(const Oracle& oracle, const State& state) {
  const Vector x = oracle.coordinates(state.primary);
  const Matrix offsets =
      poll_offsets(x.size(), state.frame, Random(oracle.problem().settings.seed, state.iterations));
  const Vector secondary = state.secondary < 0 ? x : oracle.coordinates(state.secondary);
  Matrix points(x.size(), offsets.cols() + 2);
  points << offsets.colwise() + x, offsets.leftCols(2).colwise() + secondary;
  return points;
}

/// Orders the directions by what the models expect: by violation, and then by objective.
void plan_poll(const Oracle& oracle, State& state) {
  const ReducedProblem& problem = oracle.problem();
  state.primary = state.barrier.primary(oracle);
  state.secondary = state.barrier.secondary(oracle);
  state.poll.resize(2 * problem.dimension() + (state.secondary < 0 ? 0 : 2));
  std::iota(state.poll.begin(), state.poll.end(), 0);
  const std::optional<Models> models = fit_models(oracle, state.primary, state);
  if (!models) return;

  const Matrix points = poll_points(oracle, state);
  const Vector x = oracle.coordinates(state.primary);
  std::multimap<std::pair<double, double>, Index> by_prediction;
  for (const Index i : state.poll) {
    const Vector inside =
        points.col(i).cwiseMax(oracle.region().lowest).cwiseMin(oracle.region().highest);
    const Rank rank = Rank::of(problem, models->outputs_at(inside - x));
    by_prediction.emplace(std::pair(rank.violation, rank.objective), i);
  }
  state.poll.clear();
  for (const auto& [prediction, i] : by_prediction) state.poll.push_back(i);
}

/// Lets the barrier see the points, and returns the length of the step if one dominates.
std::optional<double> update_barrier(const Oracle& oracle, const Indices& indices, State& state) {
  const Vector from = oracle.coordinates(state.barrier.primary(oracle));
  std::optional<double> length;
  for (const Index index : indices) {
    const Progress progress = state.barrier.update(oracle, index);
    if (progress == Progress::kImproving) state.has_improved = true;
    if (progress == Progress::kDominating)
      length = (oracle.coordinates(index) - from).lpNorm<Eigen::Infinity>();
    state.known = std::max(state.known, index + 1);
  }
  return length;
}

void end_iteration(double factor, State& state) {
  // A millionfold meaningful change is as good as unbounded.
  state.frame = std::min(factor * state.frame, 1e6);
  state.poll.clear();
  state.failed_searches = 0;
  state.has_improved = false;
  ++state.iterations;
}

/// The models' optimum near each incumbent. Spare slots get those within other radii.
Indices ask_search_points(Oracle& oracle, Index width, const State& state) {
  constexpr std::array kRadiiInFrames = {2.0, 0.5, 8.0, 0.1};
  const auto count = std::clamp<Index>(width / 2, 1, std::ssize(kRadiiInFrames));
  const double unit = state.frame * std::pow(0.5, state.failed_searches);
  Indices indices;
  for (const Index centre : {state.barrier.primary(oracle), state.barrier.secondary(oracle)}) {
    const std::optional<Models> models =
        centre < 0 ? std::nullopt : fit_models(oracle, centre, state);
    if (!models) continue;
    for (const double radius : std::span(kRadiiInFrames).first(count)) {
      const Vector offset = on_mesh(models->optimum(oracle, radius * unit), state.frame);
      // A model that has its optimum at the centre has nothing to offer.
      if (offset.allFinite() && offset.norm() > 1e-6 * state.frame) {
        indices.push_back(oracle.ask(oracle.coordinates(centre) + offset));
      }
    }
  }
  return indices;
}

void search(Oracle& oracle, Index width, State& state) {
  // A failed search improves the models, and costs far less than a poll.
  constexpr Index kMostSearches = 3;
  const bool uses_models = option_value<bool>(oracle.problem().settings, kModelSearch);
  const Indices indices = uses_models ? ask_search_points(oracle, width, state) : Indices{};
  if (const std::optional<double> length = update_barrier(oracle, indices, state)) {
    // A short step to the models' optimum is no reason for a wider frame.
    end_iteration(*length >= 0.9 * state.frame ? 2.0 : 1.0, state);
  } else if (indices.empty() || ++state.failed_searches >= kMostSearches) {
    plan_poll(oracle, state);
  }
}

/// The next directions, as many as there are slots. The first success ends the poll.
void poll(Oracle& oracle, Index width, State& state) {
  const Matrix points = poll_points(oracle, state);
  Indices indices;
  while (!state.poll.empty() && std::ssize(indices) < width) {
    indices.push_back(oracle.ask(points.col(state.poll.front())));
    state.poll.erase(state.poll.begin());
  }
  if (update_barrier(oracle, indices, state)) {
    end_iteration(2.0, state);
  } else if (state.poll.empty()) {
    end_iteration(state.has_improved ? 1.0 : 0.5, state);
  }
}

std::optional<Stop> iterate(Oracle& oracle, Index width, State& state) {
  if (state.barrier.feasible < 0 && state.barrier.infeasible < 0) {
    // Spare slots poll around the origin while it runs.
    state.primary = state.origin;
    const Matrix points = poll_points(oracle, state);
    for (Index i = 0; i < std::min(width - 1, points.cols()); ++i) oracle.ask(points.col(i));
    state.barrier.update(oracle, state.origin);
    state.known = std::ssize(oracle.history());
    return std::nullopt;
  }
  // Below this, points differ by rounding alone.
  const double least_frame = std::max(oracle.problem().settings.tolerance, 1e-13);
  if (state.frame < least_frame) {
    const std::string polled = " at a frame size of " + number_text(2.0 * state.frame, 2) + ".";
    if (state.barrier.feasible < 0)
      return Stop{StopReason::kInfeasible, "The poll finds no design with less violation" + polled};
    return Stop{StopReason::kConverged, "The poll finds no better design" + polled};
  }
  if (state.poll.empty()) {
    search(oracle, width, state);
  } else {
    poll(oracle, width, state);
  }
  return std::nullopt;
}

}  // namespace

std::vector<MethodDefinition> definitions() {
  const MethodOption model_search{
      .name = kModelSearch,
      .default_value = true,
      .help =
          "Try the optimum of quadratic models before each poll. With false, the method only "
          "polls, still in the order that the models suggest."};
  return {{.name = "mads",
           .make = stepwise_factory<State>(iterate, /*state_version=*/1),
           .options = {model_search, subproblem_solver_option()}}};
}

}  // namespace sextant::mads
