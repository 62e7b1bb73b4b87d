// Puts the values of a campaign file into a spec, as common/spec/keys.cc declares its keys.
#pragma once

#include "client/campaign_file/entry.h"
#include "common/spec/fields.h"

namespace sextant {
namespace v1 {
class CampaignSpec;
}

/// Reads all but the input files and the cases. Throws InvalidSpec for a key that is unknown or
/// missing, and for a value of the wrong type.
void read_keys(const Entry& document, v1::CampaignSpec& spec);

/// Reads a table over what `table` has already. No key is required, and a list is added to.
void read_overrides(const Entry& entry, std::vector<Key> keys, Message& table);

}  // namespace sextant
