#include "client/report/first_screen.h"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include "client/report/html.h"
#include "client/view/answer.h"
#include "client/view/budget.h"
#include "client/view/figures.h"
#include "client/view/findings.h"
#include "client/view/nearly_feasible.h"
#include "client/view/scatter.h"
#include "common/text/duration.h"
#include "common/text/numbers.h"
#include "common/text/strings.h"

namespace sextant {
namespace {

/// So many rows fit the screen beside the text. The section on the design has all.
constexpr std::size_t kMostVariablesAtTop = 24;

bool is_design_short(const CampaignView& campaign) {
  return chosen_names(campaign.spec).size() <= kMostVariablesAtTop / 2;
}

std::string tile(std::string_view name, const std::string& value) {
  return value.empty() ? ""
                       : fmt::format("<div>{}{}</div>", element("dt", name), element("dd", value));
}

std::string tile_row(const std::string& html) {
  return html.empty() ? "" : fmt::format(R"(<dl class="tiles">{}</dl>)", html);
}

std::string result_tiles(const CampaignView& campaign) {
  const v1::CampaignStatus& status = campaign.status;
  const v1::Evaluation& best = status.best();
  const Caption objective = campaign.labels.of_objective();
  std::string html;
  if (status.has_best_in_second()) {
    const auto [first, second] = objective_labels(campaign.spec);
    html = tile("Best " + first, objective.with_unit(format_rounded(best.objective()))) +
           tile("Best " + second, campaign.labels.of_objective(1).with_unit(
                                      format_rounded(status.best_in_second().second_objective())));
  } else if (best.feasible() && campaign.has_objective() && !has_two_objectives(campaign.spec)) {
    html = tile(objective.label.empty() ? "Best objective" : objective.label,
                objective.with_unit(format_rounded(best.objective()))) +
           tile((status.start().feasible() ? "At the " : "At the infeasible ") +
                    start_in_words(campaign),
                objective.with_unit(format_rounded(status.start().objective()))) +
           tile("Change", change_figure(best.objective(), status.start().objective()));
  }
  if (has_goal(campaign.spec))
    html += tile("Feasible",
                 !best.feasible() ? "no"
                 : best.earlier_model() || (campaign.is_under_scatter() && campaign.scatter &&
                                            campaign.scatter->kept_results() > 0)
                     ? "not confirmed"
                     : "yes");
  if (campaign.scatter && campaign.scatter->results() > 0 && !campaign.spec.constraints().empty())
    html += tile(campaign.scatter->kept_results() > 0 ? "Yield, not confirmed"
                 : campaign.scatter->is_finished()    ? "Yield under scatter"
                                                      : "Provisional yield",
                 rate_figure(campaign.scatter->yield().value()));
  return tile_row(html);
}

/// The variables at the start, in the first answer if that was another, and now.
std::string design_against_start(const CampaignView& campaign, const HistoryView& history) {
  const v1::Evaluation& best = campaign.status.best();
  const v1::Evaluation& start = campaign.status.start();
  std::map<std::string, std::string> first;
  if (const std::int64_t number = first_answer(history); number > 0) {
    const ComparedDesign answer = best_of_revision(history, number);
    for (const ChosenVariable& each : chosen_variables(answer.spec)) {
      if (answer.design.id() != best.id())
        first[each.name] = variable_figure(each, answer.design.point(each.place), 4);
    }
  }
  Table table = {{"variable", start_in_words(campaign), "first answer",
                  best.feasible() ? "best" : "nearest", ""}};
  for (const ChosenVariable& each : chosen_variables(campaign.spec)) {
    if (each.place >= std::min(best.point_size(), start.point_size())) break;
    const Caption caption = campaign.labels.of(each.name);
    // Long lists of variables have no room for both.
    table.push_back({caption.label.empty() || is_design_short(campaign) ? caption.title(each.name)
                                                                        : caption.label,
                     variable_figure(each, start.point(each.place), 4),
                     first.contains(each.name) ? first[each.name] : "",
                     variable_figure(each, best.point(each.place), 4), caption.unit});
  }
  for (std::vector<std::string>& row : table) {
    if (first.empty()) row.erase(row.begin() + 2);
  }
  const bool is_cut = table.size() > kMostVariablesAtTop + 1;
  table.resize(std::min(table.size(), kMostVariablesAtTop + 1));
  return html_table(table) + element("p", is_cut ? "The other variables follow below." : "");
}

std::string statement(std::string_view heading, const std::vector<std::string>& sentences) {
  return sentences.empty()
             ? ""
             : fmt::format("{}<ul>{}</ul>", element("h2", heading), prose("li", sentences));
}

}  // namespace

std::string first_screen(const CampaignView& campaign, const v1::Insight& insight,
                         const HistoryView& history) {
  const v1::CampaignStatus& status = campaign.status;
  const Answer answer = answer_of(campaign, insight);
  std::string html =
      element("h1", status.name()) + prose("p", as_sentence(progress_in_words(campaign)));
  for (const std::string& note : status.notes())
    html += prose("aside", as_sentence(campaign.location.in_commands_of(note)));
  html += prose("aside", status.pool().problem()) + result_tiles(campaign);

  html += fmt::format(R"(<div class="next">{}</div>)", prose("p", "Next: " + answer.next));
  if (status.has_nearly_feasible())
    html += prose("aside", fmt::format("{}. {}", nearly_feasible_heading(campaign),
                                       nearly_feasible_in_words(campaign)));
  const std::string since = statement("Since the first answer", since_first_answer(history));
  if (answer.result.empty())
    return fmt::format("<header>{}{}{}</header>\n", html,
                       element("p", status.has_best() ? "" : no_success_in_words(campaign) + "."),
                       since);

  const v1::Evaluation& best = status.best();
  const std::string heading =
      fmt::format("{}evaluation {}{}",
                  best.feasible() ? best_design_in_words(campaign) + ": "
                                  : "No feasible design; the nearest is ",
                  best.id(), in_brackets(fmt::format("{}", fmt::join(best.tags(), ", "))));
  // The changes go into the column that has room for them.
  return fmt::format(
      R"(<header>{}<div class="answer"><div>{}{}{}{}</div><div>{}{}{}</div></div></header>)", html,
      element("h2", heading), prose("p", answer.result), design_against_start(campaign, history),
      is_design_short(campaign) ? since : "", statement(kLimitsHeading, answer.limits),
      statement(kConfidenceHeading, answer.confidence), is_design_short(campaign) ? "" : since);
}

std::string effort_tiles(const CampaignView& campaign) {
  const v1::CampaignStatus& status = campaign.status;
  std::string html =
      tile("Designs explored", status.requested() > 0 ? std::to_string(status.requested()) : "");
  if (status.requested() == 0 || status.rounds() > 0)
    html += tile(campaign.has_cases() ? "Designs" : "Simulations", evaluations_of_budget(status)) +
            tile("Rounds", rounds_of_budget(status));
  return tile_row(html +
                  tile("Time, without pauses", format_duration(campaign.simulating_seconds())));
}

}  // namespace sextant
