// What each attempt's run folder is called, and which folders a campaign's `keep` lets go. It
// lets none go that a tag, the history or the report's pictures need.
//
// A worker that was given up for lost may still be at work in its folder, so no later attempt gets
// that name: they are ID, ID.2, ID.3 and so on. The attempts of a restartable simulation share one
// until the simulation changes. Where an earlier campaign of the same name may still be at work on
// the same id, ID becomes ID-NUMBER.
//
// With cases they are ID/CASE.1, ID/CASE.2 and so on. The first has a number too: a script that
// read
// ../mesh would work until an attempt is lost, and then read half a mesh.
#pragma once

#include <optional>

#include "server/campaign/campaign.h"

namespace sextant {

/// Fills in the folder of an assignment that has its lease, which must be held.
void choose_folder(const Campaign& campaign, v1::Assignment& assignment);

/// After a result for `id`.
[[nodiscard]] v1::Discard discard_after_result(const Campaign& campaign, EvaluationId id,
                                               std::optional<EvaluationId> best_before);
/// After an attempt has ended without one.
[[nodiscard]] v1::Discard discard_after_release(const Campaign& campaign, const v1::Lease& lease);

}  // namespace sextant
