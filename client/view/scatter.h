// What there is to say of a design's scatter, as sentences and tables for the terminal and the
// report.
#pragma once

#include <string>
#include <vector>

#include "client/view/campaign.h"
#include "client/view/page.h"

namespace sextant {

/// "0.087%", with as many digits as tell it from 0 and from 1.
[[nodiscard]] std::string rate_figure(double rate);

/// The rate of failure that a constraint's `probability` allows, if it has one.
[[nodiscard]] std::optional<double> allowed_rate(const v1::CampaignSpec& spec,
                                                 const std::string& constraint);

/// The yield with its interval, and what it rests on.
[[nodiscard]] std::string yield_in_words(const v1::CampaignSpec& spec,
                                         const v1::ScatterFigures& figures);
/// The most frequent failure first.
[[nodiscard]] Table rate_table(const v1::CampaignSpec& spec, const v1::ScatterFigures& figures);
/// Of the outputs, and of an objective that is not just one of them. A list has the element that
/// varies most.
[[nodiscard]] Table moment_table(const v1::CampaignSpec& spec, const v1::ScatterFigures& figures);
[[nodiscard]] std::string command_to_renew_copies(const v1::CampaignSpec& spec,
                                                  const v1::ScatterFigures& figures);
/// Empty unless the figures have `kept_results`.
[[nodiscard]] std::string warning_on_kept_copies(const CampaignView& campaign,
                                                 const v1::ScatterFigures& figures);

/// On failed simulations, on what is in doubt, and on what is left out.
[[nodiscard]] std::vector<std::string> scatter_remarks(const CampaignView& campaign,
                                                       const v1::ScatterFigures& figures);

/// What the margins cost, and which tolerance is worth most. Empty unless the search was under
/// scatter.
[[nodiscard]] std::vector<std::string> cost_of_scatter(const CampaignView& campaign,
                                                       const v1::Insight& insight);

/// The sentences and the tables above, for the campaign's best design.
void add_scatter_sections(Page& page, const CampaignView& campaign, const v1::Insight& insight);
/// What `sextant scatter` prints.
[[nodiscard]] std::string study_page(const CampaignView& campaign, const v1::Evaluation& design,
                                     const v1::ScatterFigures& figures, const Terminal& terminal);

}  // namespace sextant
