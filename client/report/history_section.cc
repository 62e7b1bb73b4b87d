#include "client/report/history_section.h"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include "client/report/html.h"
#include "client/view/figures.h"

namespace sextant {
namespace {

/// The answers of the revisions, each once. Of many, the first and the latest.
std::vector<ComparedDesign> answers_of(const HistoryView& view) {
  constexpr std::size_t kMostAnswersCompared = 4;
  std::vector<ComparedDesign> answers;
  for (std::int64_t number = first_answer(view); number > 0 && number <= std::ssize(view.specs);
       ++number) {
    const v1::Evaluation& best = view.history.revisions(static_cast<int>(number) - 1).best();
    if (best.id() == 0) continue;
    if (!answers.empty() && answers.back().design.id() == best.id() &&
        answers.back().design.objective() == best.objective())
      continue;
    if (answers.size() == kMostAnswersCompared) answers.erase(answers.begin() + 1);
    answers.push_back(best_of_revision(view, number));
    answers.back().title = fmt::format("revision {}", number);
  }
  return answers;
}

}  // namespace

std::string history_findings(const HistoryView& view) {
  if (view.specs.size() < 2 && view.history.tags().empty() &&
      view.history.earlier_campaigns().empty())
    return {};
  std::string html;
  if (const auto& others = view.history.earlier_campaigns(); !others.empty())
    html = element(
        "p", fmt::format("The campaign was started again, and what came before is kept as {}.",
                         fmt::join(others, " and ")));
  for (const v1::Revision& revision : view.history.revisions()) {
    html += fmt::format(R"(<div class="revision">{}<ul>{}</ul>{}</div>)",
                        element("h3", fmt::format("Revision {}, {}", revision.number(),
                                                  date_figure(revision.submitted_time()))),
                        prose("li", changes_in_words(revision)),
                        prose("p", end_in_words(revision, view.specs[revision.number() - 1],
                                                revision.number() == std::ssize(view.specs))));
  }
  if (const std::vector<ComparedDesign> answers = answers_of(view); answers.size() > 1) {
    const ComparisonTables tables = comparison_tables(answers);
    html += titled(
        "The answers side by side, each as its revision judged it",
        first_rows(tables.results) + first_rows(tables.constraints) + first_rows(tables.variables));
  }
  return html + titled("Tags", first_rows(tag_table(view.history)));
}

}  // namespace sextant
