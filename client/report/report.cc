#include "client/report/report.h"

#include <fmt/ranges.h>

#include <map>
#include <ranges>

#include "client/report/charts.h"
#include "client/report/effect_charts.h"
#include "client/report/evaluation_table.h"
#include "client/report/first_screen.h"
#include "client/report/fit_charts.h"
#include "client/report/front_chart.h"
#include "client/report/history_section.h"
#include "client/report/html.h"
#include "client/report/list_charts.h"
#include "client/report/pictures.h"
#include "client/report/scatter_charts.h"
#include "client/report/sweep_charts.h"
#include "client/report/timeline.h"
#include "client/view/alternatives.h"
#include "client/view/cases.h"
#include "client/view/elements.h"
#include "client/view/figures.h"
#include "client/view/findings.h"
#include "client/view/fits.h"
#include "client/view/nearly_feasible.h"
#include "client/view/options.h"
#include "client/view/sensitivities.h"
#include "common/os/system.h"
#include "common/text/numbers.h"
#include "common/text/strings.h"

namespace sextant {
namespace {

constexpr std::string_view kStyleSheet =
#include "embedded/report.css"
    ;

// This keeps the page quick whatever the campaign's size.
constexpr std::size_t kMostFailuresShown = 200;

std::string alternatives_section(const CampaignView& campaign,
                                 std::span<const v1::Evaluation> evaluations) {
  // The plot has all designs of a front. A longer table would bury the rest of the page.
  constexpr std::size_t kMostAlternativeRows = 100;
  const Alternatives alternatives = alternatives_of(campaign, kMostAlternativeRows);
  if (alternatives.heading.empty()) return {};
  std::string html;
  for (const std::string& sentence : alternatives.introduction) html += element("p", sentence);
  html += front_chart(campaign, evaluations) + in_blocks(alternatives.table) +
          prose("p", alternatives.remarks);
  return section(alternatives.heading, html);
}

std::string limit_findings(const CampaignView& campaign, const v1::Insight& insight) {
  const std::string elements = first_rows(element_table(campaign, insight));
  return first_rows(constraint_table(best_constraint_states(campaign, insight))) +
         titled(gain_heading(campaign), first_rows(gain_table(campaign, insight))) +
         titled("Governing elements",
                elements.empty() ? "" : elements + element("p", remark_on_elements(insight)));
}

std::string design_in_full(const CampaignView& campaign, const v1::Insight& insight) {
  const v1::Evaluation& best = campaign.status.best();
  if (!campaign.status.has_best() || !has_goal(campaign.spec)) return {};
  return element("p",
                 fmt::format("Evaluation {}, {}{}.", best.id(),
                             best.feasible() ? "feasible" : "the least infeasible",
                             best.revision() > 0
                                 ? fmt::format(", last simulated in revision {}", best.revision())
                                 : "")) +
         element("code", best.folder()) +
         beside(first_rows(variable_table(campaign, insight)) +
                first_rows(constant_table(campaign)) + first_rows(output_table(campaign)));
}

std::string options_sections(const CampaignView& campaign) {
  const Table table = option_table(campaign);
  std::string html;
  if (table.size() > 1) {
    html = html_table(table);
    for (const std::string& remark : remarks_on_options(campaign)) html += element("p", remark);
  }
  return section("Options", html) +
         section("Allowed values", prose("p", cost_of_allowed_values(campaign)));
}

std::string nearly_feasible_section(const CampaignView& campaign) {
  if (!campaign.status.has_nearly_feasible()) return {};
  return section(nearly_feasible_heading(campaign),
                 element("p", nearly_feasible_in_words(campaign)) +
                     prose("p", nearly_feasible_advice(campaign)) +
                     first_rows(nearly_feasible_table(campaign)));
}

std::string case_findings(const CampaignView& campaign,
                          std::span<const v1::Evaluation> evaluations) {
  Table table = case_table(campaign.spec, campaign.status.best());
  if (table.empty()) return {};
  std::map<std::string, int> failures;
  for (const v1::Evaluation& each : evaluations) ++failures[each.failed_case()];
  table.front().emplace_back("designs that failed in it");
  for (std::vector<std::string>& row : std::span(table).subspan(1))
    row.push_back(std::to_string(failures[row.front()]));
  return element(
             "p",
             "At the best design, a case governs a limit if its outputs decide how near to that "
             "limit the design is. Where several are named, they tie, or the formula adds them.") +
         first_rows(table);
}

std::string fit_findings(const CampaignView& campaign, const v1::Insight& insight) {
  const std::string charts = fit_charts(campaign);
  if (charts.empty()) return {};
  std::string html =
      charts +
      first_rows(fit_table(campaign.spec, comparisons_of(campaign.spec, campaign.status.best())));
  for (const std::string& remark : fit_remarks(insight)) html += element("p", remark);
  for (const std::string& note : data_notes(campaign.spec)) html += element("aside", note);
  return html +
         beside(titled("Standard errors", first_rows(standard_error_table(campaign, insight))) +
                titled("Strongest correlations", first_rows(correlation_table(campaign, insight))));
}

std::string model_findings(const CampaignView& campaign, const v1::Insight& insight) {
  constexpr std::size_t kMostElementColumns = 16;
  return titled("Sensitivities, in percent for 1%",
                in_blocks(sensitivity_table(campaign, insight, Slopes::kInPercent,
                                            kMostElementColumns))) +
         titled("Sensitivities, per unit",
                in_blocks(
                    sensitivity_table(campaign, insight, Slopes::kPerUnit, kMostElementColumns))) +
         prose("p", model_remarks(campaign, insight));
}

std::string failure_list(std::span<const v1::Evaluation> evaluations) {
  std::string html;
  std::size_t count = 0;
  for (const v1::Evaluation& failed : std::views::reverse(evaluations)) {
    if (failed.status() != v1::Evaluation::STATUS_FAILED || ++count > kMostFailuresShown) continue;
    html += fmt::format(
        "<details{}>{}{}{}{}</details>\n", count == 1 ? " open" : "",
        element("summary", fmt::format("Evaluation {}: {}", failed.id(), failed.failure())),
        element("code", failed.folder()), titled("stderr", element("pre", failed.stderr_tail())),
        titled("stdout", element("pre", failed.stdout_tail())));
  }
  if (count <= kMostFailuresShown) return html;
  return element("p", fmt::format("The latest {} of {}.", kMostFailuresShown, count)) + html;
}

}  // namespace

std::string report_page(const CampaignView& campaign, const v1::Insight& insight,
                        std::span<const v1::Evaluation> evaluations, const v1::BoxEffects& effects,
                        const HistoryView& history, int reload_seconds) {
  // Users' text is escaped; the policy is a second guard, under which none of it could run or load.
  const std::string nonce = random_hex(16);
  // Scattered copies are no steps of the search.
  std::vector<v1::Evaluation> nominal;
  const auto is_nominal = [](const v1::Evaluation& each) {
    return !is_copy(static_cast<Purpose>(each.purpose()));
  };
  const bool has_copies = !std::ranges::all_of(evaluations, is_nominal);
  if (has_copies) std::ranges::copy_if(evaluations, std::back_inserter(nominal), is_nominal);
  const std::span<const v1::Evaluation> designs = has_copies ? nominal : evaluations;
  const std::string studies = section("Effects", effect_charts(campaign, effects)) +
                              section("Sweeps", sweep_charts(campaign, evaluations));
  // Until a search has run, the studies are the result, and there are no rounds to draw.
  const bool only_explored = campaign.status.rounds() == 0 && campaign.status.requested() > 0;
  const auto of_search = [&](const std::string& html) { return only_explored ? "" : html; };
  const std::string answer =
      first_screen(campaign, insight, history) + (only_explored ? studies : "") +
      alternatives_section(campaign, designs) +
      section("Pictures", pictures(campaign, evaluations)) +
      section("Limits", limit_findings(campaign, insight)) +
      section("Lists", list_charts(campaign, insight)) +
      section("Fit", fit_findings(campaign, insight)) +
      section(best_design_in_words(campaign), design_in_full(campaign, insight)) +
      nearly_feasible_section(campaign) + options_sections(campaign) +
      section("Cases", case_findings(campaign, evaluations));
  const std::string further =
      section("Under scatter", scatter_findings(campaign, insight)) +
      of_search(section(has_two_objectives(campaign.spec) ? "What the models say about that design"
                                                          : "What the models say",
                        model_findings(campaign, insight)) +
                studies) +
      section("History", history_findings(history));
  const std::string search =
      section("The search", prose("p", reason_in_words(campaign)) + effort_tiles(campaign)) +
      of_search(section("Convergence", convergence_charts(campaign, designs)) +
                section("Variables by round", variable_charts(campaign, designs)) +
                section("Constraint margins by round", margin_charts(campaign, insight, designs))) +
      section("Workers", worker_timeline(evaluations, campaign.status.now())) +
      section("Failures", failure_list(evaluations)) +
      fmt::format(R"(<div class="on-screen">{}</div>)",
                  section("Evaluations", evaluation_table(campaign, evaluations, nonce))) +
      section("Campaign file", element("pre", campaign.spec.source().text()));
  return fmt::format(
      R"(<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8">
<meta http-equiv="Content-Security-Policy"
      content="default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'nonce-{}'">
<meta name="viewport" content="width=device-width, initial-scale=1">
{}{}<style>{}</style></head>
<body>{}<p class="legend">Written by Sextant {} at {}.</p></body></html>
)",
      nonce,
      reload_seconds > 0
          ? fmt::format(R"(<meta http-equiv="refresh" content="{}">)", reload_seconds)
          : "",
      element("title", campaign.status.name() + " - Sextant"), kStyleSheet,
      answer + further + search, version(), date_figure(campaign.status.now()));
}

}  // namespace sextant
