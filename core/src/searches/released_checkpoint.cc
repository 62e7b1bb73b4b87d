#include "core/src/searches/released_checkpoint.h"

#include "core/src/problem/checkpoint.h"

namespace sextant::searches {
namespace {

/// Passes over members in turn: a positive count is so many numbers, and a negative one is a list
/// whose elements have so many numbers each.
template <int... counts>
struct Skipped {
  template <typename Archive>
  void visit(Archive& archive) {
    double number = 0.0;
    for (const int count : {counts...}) {
      Index length = 1;
      if (count < 0) archive(length);
      for (Index k = length * std::abs(count); k > 0; --k) archive(number);
    }
  }
};

struct ReleasedSearch {
  int status = 0;
  Index best = -1;

  template <typename Archive>
  void visit(Archive& archive) {
    Skipped<4> goal_and_stage;
    Skipped<8> limits_and_gap;
    std::vector<Skipped<7, -1, 1, -1, -1, 2, -6, 1, -1, 4, -1, 4, -1, -1, -1, 1, -1, -1, -1, 1, -1,
                        1, -1, 8, -1, 6, -10, 2, -1, 2>>
        runs;
    Indices own;
    Skipped<1, -1, -1, 3> rest;
    archive(goal_and_stage, status, limits_and_gap, runs, own, best, rest);
  }
};

struct ReleasedState {
  std::vector<ReleasedSearch> searches;

  template <typename Archive>
  void visit(Archive& archive) {
    Skipped<1, -1, -1, -1, 5, -1, 1> rest;
    archive(searches, rest);
  }
};

}  // namespace

std::vector<Optimum> ends_in_released_checkpoint(const SharedHistory& history,
                                                 std::string_view checkpoint) {
  const std::string label =
      "searches 1 " + std::to_string(history.problem().fingerprint()) + " global optimum";
  std::vector<Optimum> ends;
  for (const auto& [status, best] :
       read_checkpoint<ReleasedState>(label, checkpoint).value_or(ReleasedState{}).searches) {
    // 2 was converged, and 4 stalled.
    if ((status == 2 || status == 4) && history.is_eligible(best))
      ends.push_back({static_cast<std::size_t>(best), status == 2});
  }
  return ends;
}

}  // namespace sextant::searches
