// Quadratic models from the cache, as in Conn and Le Digabel (2013), and what the steps ask of
// them.
#pragma once

#include "core/src/methods/mads/box_program.h"
#include "core/src/stepwise/oracle.h"

namespace sextant::mads {

class Models {
 public:
  /// From the points before `known` that lie near the centre. None if they are too few.
  [[nodiscard]] static std::optional<Models> fit(const Oracle& oracle, Index centre, double frame,
                                                 Index known);

  /// The outputs expected at an offset from the centre.
  [[nodiscard]] Vector outputs_at(const Vector& offset) const;

  /// Problem (2): the offset of the models' optimum, no longer than the radius along any axis.
  [[nodiscard]] Vector optimum(const Oracle& oracle, double radius) const;

 private:
  Models(Vector centre, Quadratics functions)
      : centre_(std::move(centre)), functions_(std::move(functions)) {}

  [[nodiscard]] BoxProgram program(const Oracle& oracle, double radius) const;

  Vector centre_;
  Quadratics functions_;
};

}  // namespace sextant::mads
