// Python's x has a number for each variable and choice. A design has the properties too.
#pragma once

#include <vector>

#include "sextant/choices.h"

namespace sextant::python {

[[nodiscard]] inline Point without_properties(const std::vector<Variable>& variables,
                                              const Point& design) {
  Point x;
  for (std::size_t i = 0; i < design.size(); ++i) {
    if (!variables[i].is_property()) x.push_back(design[i]);
  }
  return x;
}

[[nodiscard]] inline Point design_of(const std::vector<Variable>& variables, const Point& x) {
  Point design;
  std::size_t next = 0;
  for (const Variable& each : variables)
    design.push_back(each.is_property() ? each.start : x.at(next++));
  return with_properties(variables, std::move(design));
}

}  // namespace sextant::python
