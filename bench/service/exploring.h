// What `effects` costs on a large campaign, and whether it holds up the coordinator.
#pragma once

namespace sextant {

void measure_effects();

}  // namespace sextant
