// A campaign's revisions, for the terminal, the JSON and the report.
#pragma once

#include <string>
#include <vector>
#include "client/view/comparison.h"
#include "client/view/page.h"
#include "sextant/v1/history.pb.h"

namespace sextant {

struct HistoryView {
  v1::CampaignHistory history;
  /// One for each revision.
  std::vector<v1::CampaignSpec> specs;
};

[[nodiscard]] HistoryView fetch_history(Connection& connection, const std::string& name);

/// Its best design at its end, as it judged that. Throws std::invalid_argument if there was none.
[[nodiscard]] ComparedDesign best_of_revision(const HistoryView& view, std::int64_t number);

/// What has changed with a revision, and how it has ended. Neither is empty.
[[nodiscard]] std::vector<std::string> changes_in_words(const v1::Revision& revision);
[[nodiscard]] std::string end_in_words(const v1::Revision& revision, const v1::CampaignSpec& spec,
                                       bool is_last);

/// The number of the first revision before the last in which a search has given an answer, or 0.
[[nodiscard]] std::int64_t first_answer(const HistoryView& view);
/// That answer against today's, and what has changed between them. Empty without one.
[[nodiscard]] std::vector<std::string> since_first_answer(const HistoryView& view);

[[nodiscard]] Table tag_table(const v1::CampaignHistory& history);

[[nodiscard]] std::string history_page(const HistoryView& view, const Location& location,
                                       const Terminal& terminal);
[[nodiscard]] std::string history_json(const HistoryView& view);

}  // namespace sextant
