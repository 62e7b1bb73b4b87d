// The frame, its mesh, and OrthoMADS's poll directions.
#pragma once

#include "core/src/numerics/linalg.h"
#include "core/src/numerics/random.h"

namespace sextant::mads {

/// The mesh size. It shrinks faster than the frame, so that the poll's directions become dense.
[[nodiscard]] double mesh_size(double frame);

/// The nearest offset on the mesh.
[[nodiscard]] Vector on_mesh(const Vector& offset, double frame);

/// Plus and minus the columns of a random Householder reflection, each stretched to the frame and
/// rounded to the mesh. Opposite offsets are neighbours.
[[nodiscard]] Matrix poll_offsets(Index dimension, double frame, Random random);

}  // namespace sextant::mads
