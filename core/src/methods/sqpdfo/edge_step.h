// Steps that keep inside the edges of failures and flags.
#pragma once

#include "core/src/model/edges.h"
#include "core/src/subproblem/composite_step.h"

namespace sextant::sqpdfo {

/// These two give a function for each edge, which is negative at the centre and has a slope of 1.
[[nodiscard]] std::vector<Quadratic> means_of(const std::vector<Edge>& edges);
[[nodiscard]] std::vector<Quadratic> draws_of(const std::vector<Edge>& edges, Random& random);

/// A row for each face: its linearization at the offset is not positive.
[[nodiscard]] LinearRows tangents(const std::vector<Quadratic>& faces, const Vector& offset);

/// In these two, the last rows of the problem are the tangents of so many edges, and the faces take
/// their place. A step may be given several faces for each edge, one set after the other.
[[nodiscard]] Step step_inside(const LocalProblem& problem, Index edge_count,
                               const std::vector<Quadratic>& faces, double radius);
[[nodiscard]] Vector project_inside(const LocalProblem& problem,
                                    const std::vector<Quadratic>& faces, const Vector& offset);

}  // namespace sextant::sqpdfo
