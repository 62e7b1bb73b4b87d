// Branch and bound over the allowed values of discrete variables.
#pragma once

#include <map>

#include "core/src/problem/search_space.h"

namespace sextant {

/// A node of the tree: the least and the greatest value for each variable. Only those of discrete
/// ones are used.
struct ValueRanges {
  Point lower;
  Point upper;
};

/// Options have no order along which to branch, so each choice is held as it is in this design, and
/// so is each constant.
[[nodiscard]] ValueRanges bounds_of(const SearchSpace& space, const Point& options);

/// The children of a node whose continuous relaxation has this solution. A fractional variable
/// gives two. Otherwise the solution's own values are cut out, so that the next best ones can be
/// found.
[[nodiscard]] std::vector<ValueRanges> children_of(const SearchSpace& space, ValueRanges node,
                                                   const Point& solution);

/// `relax` solves a node with the discrete variables as if they were continuous. It returns none to
/// prune the node, or a solution with the members `point` and `merit`. Solutions on allowed values
/// go to `take`, until that returns true.
///
/// The first nodes are taken best first, and the rest depth first, which finds a solution sooner.
template <typename Relax, typename Take>
void branch_and_bound(const SearchSpace& space, ValueRanges root, const Relax& relax,
                      const Take& take, int best_first_nodes, int most_nodes) {
  using Solution = typename decltype(relax(root))::value_type;
  std::multimap<std::pair<int, double>, std::pair<ValueRanges, Solution>> open;
  int solved = 0;
  for (std::vector nodes = {std::move(root)}; solved < most_nodes;) {
    const int priority = -std::max(0, solved - best_first_nodes);
    for (ValueRanges& node : nodes) {
      ++solved;
      std::optional<Solution> solution = relax(node);
      if (!solution) continue;
      const std::pair key(priority, solution->merit);
      open.emplace(key, std::pair(std::move(node), std::move(*solution)));
    }
    if (open.empty()) return;
    auto [node, solution] = std::move(open.extract(open.begin()).mapped());
    if (!space.fractional_row(solution.point) && take(solution)) return;
    nodes = children_of(space, std::move(node), solution.point);
  }
}

}  // namespace sextant
