#include "core/src/model/discrete_sample.h"

#include <map>

#include "core/src/model/sample.h"

namespace sextant {

Indices surplus_columns(const Observations& observations, const Matrix& offsets) {
  const std::vector<DiscreteRow>& rows = observations.problem().space.discrete_rows();
  if (rows.empty()) return {};
  // The nearest values get a usual sample for the continuous variables, less what the others need.
  // Each other set gets enough for slopes.
  const Index continuous = std::max<Index>(offsets.rows() - std::ssize(rows), 0);
  const Index most_for_nearest =
      std::min(sample_size(continuous), 2 * sample_size(offsets.rows()) / 3);
  const Index most_for_others = continuous + 2;

  std::map<Point, Index> room_by_values;
  Indices surplus;
  for (const Index column : shortest_columns(offsets, offsets.cols())) {
    const Point& point = observations.history()[observations.succeeded()[column]].point;
    Point values;
    values.reserve(rows.size());
    for (const DiscreteRow& each : rows) values.push_back(point[each.variable]);
    const Index most = room_by_values.empty() ? most_for_nearest : most_for_others;
    if (room_by_values.try_emplace(std::move(values), most).first->second-- <= 0)
      surplus.push_back(column);
  }
  return surplus;
}

}  // namespace sextant
