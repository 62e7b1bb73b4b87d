// Reads the table [objective], whose keys together give one objective or two.
#pragma once

#include "client/campaign_file/entry.h"

namespace sextant {
namespace v1 {
class ObjectiveSpec;
}

/// The one that is written first is the first objective. Throws InvalidSpec.
void read_objectives(const Entry& table, v1::ObjectiveSpec& objective);

}  // namespace sextant
