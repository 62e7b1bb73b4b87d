// A campaign with long lists, and its neighbour in the store.
#pragma once

namespace sextant {

/// The coordinator's memory under a cap, and what `status` of a small campaign beside it takes.
void measure_long_lists();

}  // namespace sextant
