#include "client/view/summary.h"

#include <fmt/format.h>

#include <algorithm>
#include <span>

#include <fmt/ranges.h>
#include "client/view/alternatives.h"
#include "client/view/answer.h"
#include "client/view/cases.h"
#include "client/view/elements.h"
#include "client/view/findings.h"
#include "client/view/fits.h"
#include "client/view/nearly_feasible.h"
#include "client/view/options.h"
#include "client/view/scatter.h"
#include "client/view/sensitivities.h"
#include "client/view/status.h"
#include "common/os/shell.h"

namespace sextant {
namespace {

/// Of any list but the design itself; `best --json` has them all.
constexpr std::size_t kMostSummaryRows = 31;
constexpr std::size_t kMostSensitivityColumns = 12;
/// Enough to see the shape of a front, on one screen.
constexpr std::size_t kMostAlternativesShown = 15;
constexpr std::size_t kMostAlternativeColumns = 24;

/// The columns from `kept` on may go below the others.
void add_section(Page& page, std::string_view heading, const Table& table,
                 std::size_t kept = SIZE_MAX) {
  if (table.size() < 2) return;
  page.heading(heading);
  page.wide_table(table, kept, kMostSummaryRows);
}

void add_sensitivities(Page& page, const std::string& heading, const Table& table) {
  if (table.size() < 2) return;
  const std::vector<Table> blocks = blocks_of(table, kMostSensitivityColumns, page.room());
  for (const Table& block : blocks) {
    page.heading(&block == &blocks.front() ? heading : heading + ", continued");
    page.table(block, kMostSummaryRows);
  }
  if (table.front().size() > kMostSensitivityColumns + 1)
    page.paragraph("`sextant best --json` has the other outputs.");
}

void add_sentences(Page& page, std::string_view heading,
                   const std::vector<std::string>& sentences) {
  if (!sentences.empty()) page.heading(heading);
  for (const std::string& sentence : sentences) page.paragraph(sentence);
}

void add_model_sections(Page& page, const CampaignView& campaign, const v1::Insight& insight) {
  add_section(page, gain_heading(campaign), gain_table(campaign, insight), 5);
  if (const Table elements = element_table(campaign, insight); elements.size() > 1) {
    page.heading("Governing elements");
    page.table(elements, kMostSummaryRows);
    page.paragraph(remark_on_elements(insight));
  }
  add_sensitivities(page, "Sensitivities", sensitivity_table(campaign, insight, Slopes::kPerUnit));
  add_sensitivities(page, "The same in percent",
                    sensitivity_table(campaign, insight, Slopes::kInPercent));
  add_sentences(page, "Model", model_remarks(campaign, insight));
}

void add_alternatives(Page& page, const Alternatives& alternatives) {
  if (alternatives.heading.empty()) return;
  page.heading(alternatives.heading);
  for (const std::string& sentence : alternatives.introduction) page.paragraph(sentence);
  const std::vector<Table> blocks =
      blocks_of(alternatives.table, kMostAlternativeColumns, page.room());
  page.table(blocks.front());
  for (const std::string& remark : alternatives.remarks) page.paragraph(remark);
  for (const Table& block : std::span(blocks).subspan(1)) {
    page.heading("The same designs, continued");
    page.table(block);
  }
  if (alternatives.table.front().size() > kMostAlternativeColumns + 1)
    page.paragraph("`sextant best --json` has the other variables.");
}

void add_options(Page& page, const CampaignView& campaign) {
  if (const Table table = option_table(campaign); table.size() > 1) {
    page.heading("Options");
    page.table(table);
    for (const std::string& remark : remarks_on_options(campaign)) page.paragraph(remark);
  }
  if (const std::string cost = cost_of_allowed_values(campaign); !cost.empty()) {
    page.heading("Allowed values");
    page.paragraph(cost);
  }
}

/// Empty in a campaign that was never edited, for a design without a tag.
std::string origin_in_words(const CampaignView& campaign) {
  const v1::Evaluation& design = campaign.status.best();
  std::string lines;
  if (campaign.status.revision() > 1 && design.revision() > 0)
    lines = fmt::format("simulated in revision {} of {}\n", design.revision(),
                        campaign.status.revision());
  return design.tags().empty() ? lines
                               : fmt::format("{}tags: {}", lines, fmt::join(design.tags(), ", "));
}

}  // namespace

std::string summary_page(const CampaignView& campaign, const v1::Insight& insight,
                         const Terminal& terminal) {
  const v1::CampaignStatus& status = campaign.status;
  const Answer answer = answer_of(campaign, insight);
  Page page(terminal);
  if (!campaign.shows_another) add_headline(page, campaign);
  if (campaign.shows_another && !status.best().has_objective()) {
    page.heading(fmt::format("{}: evaluation {}, {}", status.name(), status.best().id(),
                             status_word(status.best())),
                 Tone::kWarning);
    page.paragraph(status.best().failure(), Tone::kBad);
    page.table(variable_table(campaign));
  } else if (status.has_best()) {
    add_alternatives(page, alternatives_of(campaign, kMostAlternativesShown));
    add_best_heading(page, campaign);
    if (campaign.shows_another) add_notes(page, campaign);
    page.lines(origin_in_words(campaign));
    page.lines(status.best().imported() && status.best().worker().empty()
                   ? "imported"
                   : "folder: " + status.best().folder());
    page.table(variable_table(campaign, insight));
    add_section(page, "Constants", constant_table(campaign));
    add_section(page, "Outputs", output_table(campaign));
    add_section(page, "Constraints", constraint_table(best_constraint_states(campaign, insight)),
                kConstraintColumns);
    add_scatter_sections(page, campaign, insight);
    add_options(page, campaign);
    add_section(page, "Cases", case_table(campaign.spec, status.best()), 2);
    add_section(page, "Fit",
                fit_table(campaign.spec, comparisons_of(campaign.spec, status.best())));
    for (const std::string& remark : fit_remarks(insight)) page.paragraph(remark);
    add_section(page, "Standard errors", standard_error_table(campaign, insight));
    add_section(page, "Strongest correlations", correlation_table(campaign, insight));
    add_model_sections(page, campaign, insight);
    // Near the end, which is what a terminal shows.
    add_sentences(page, kLimitsHeading, answer.limits);
    add_sentences(page, kConfidenceHeading, answer.confidence);
    if (status.has_nearly_feasible()) {
      page.heading(nearly_feasible_heading(campaign), Tone::kWarning);
      page.paragraph(nearly_feasible_in_words(campaign));
      page.table(nearly_feasible_table(campaign));
      page.paragraph(nearly_feasible_advice(campaign));
    }
  } else {
    page.heading(no_success_in_words(campaign), Tone::kWarning);
  }
  if (!status.has_best() || (status.reason() == "simulation_failing" && !campaign.shows_another))
    add_failures(page, campaign, 3);
  page.heading("Next");
  page.paragraph(answer.next);
  if (status.has_best() && !campaign.shows_another &&
      status.state() == v1::CampaignStatus::STATE_FINISHED) {
    page.paragraph(campaign.location.in_commands_of(
        fmt::format("For a page to hand over: `sextant report {} -o report.html`.",
                    shell_word(status.name()))));
  }
  return page.text();
}

}  // namespace sextant
