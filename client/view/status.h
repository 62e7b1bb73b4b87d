// Is it working, and is it worth going on? The pages of `status`, `watch` and `list`.
#pragma once

#include <span>
#include <string>

#include "client/view/campaign.h"
#include "client/view/page.h"

namespace sextant {

/// Where the terminal has a height, lists are shortened towards it.
[[nodiscard]] std::string status_page(const CampaignView& campaign, const Terminal& terminal);

[[nodiscard]] std::string list_page(std::span<const CampaignView> campaigns);

/// The campaign's name, how far it has come, why it has stopped, and the coordinator's notes.
void add_headline(Page& page, const CampaignView& campaign);

void add_notes(Page& page, const CampaignView& campaign);
/// For a page that has none of the other notes.
void add_note_on_earlier_model(Page& page, const CampaignView& campaign);

/// Begins a section with the best design's id, whether it is feasible, and its objective.
void add_best_heading(Page& page, const CampaignView& campaign);

/// The last few, with their causes.
void add_failures(Page& page, const CampaignView& campaign, std::size_t most);

}  // namespace sextant
