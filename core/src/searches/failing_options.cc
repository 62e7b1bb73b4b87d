#include "core/src/searches/failing_options.h"

#include <map>
#include <set>

#include "core/src/problem/observations.h"

namespace sextant::searches {

std::vector<Evaluation> with_failing_options_filled_in(const SearchSpace& space, History history,
                                                       Index best) {
  std::vector<Evaluation> filled;
  std::set<Index> replaced;
  for (const OptionAxes& axes : space.choices()) {
    const Index choice = axes.choice();
    std::set<Index> working;
    std::map<Index, Indices> failures;
    for (Index i = 0; i < std::ssize(history); ++i) {
      const Point& point = history[i].point;
      if (history[i].outcome == Outcome::kPending || point[choice] < 0.0 ||
          !space.coordinates(point))
        continue;
      const auto option = static_cast<Index>(point[choice]);
      is_usable(history[i]) ? void(working.insert(option)) : failures[option].push_back(i);
    }
    Indices placed(working.begin(), working.end());
    for (auto& [option, own] : failures) {
      std::erase_if(own, [&](Index i) { return replaced.contains(i); });
      if (own.empty() || working.contains(option) || axes.is_spanned(option, placed)) continue;
      if (filled.empty()) filled.assign(history.begin(), history.end());
      Evaluation& each = filled[own.front()] = history[best];
      each.point = space.with_value(each.point, choice, static_cast<double>(option));
      // It has that option's coordinates, and is no allowed value.
      each.point[choice] += 0.5;
      each.provenance = history[own.front()].provenance;
      replaced.insert(own.front());
      placed.push_back(option);
    }
  }
  return filled;
}

}  // namespace sextant::searches
