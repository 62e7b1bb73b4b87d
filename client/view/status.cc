#include "client/view/status.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "client/view/advice.h"
#include "client/view/alternatives.h"
#include "client/view/answer.h"
#include "client/view/budget.h"
#include "client/view/cases.h"
#include "client/view/chart.h"
#include "client/view/figures.h"
#include "client/view/findings.h"
#include "client/view/nearly_feasible.h"
#include "client/view/wait.h"
#include "common/spec/limits.h"
#include "common/spec/state_word.h"
#include "common/text/duration.h"
#include "common/text/numbers.h"
#include "common/text/strings.h"

namespace sextant {
namespace {

/// Of any one list on a status page; `best` and `export` have the rest.
constexpr std::size_t kMostStatusRows = 12;
constexpr std::size_t kFewestStatusRows = 2;

double seconds_for(std::int64_t designs, const v1::CampaignStatus& status) {
  // With no worker at hand, those to come are taken to fill a round.
  const std::int64_t at_once = std::max<std::int64_t>(
      status.slots() > 0 ? std::min(status.slots(), status.batch()) : status.batch(), 1);
  const std::int64_t turns = (designs + at_once - 1) / at_once;
  double slot_seconds = 0.0;
  for (const v1::CaseStatus& each : status.cases())
    slot_seconds += static_cast<double>(designs) * each.median_seconds();
  // A design's cases may have to wait for slots.
  return std::max(static_cast<double>(turns) * status.median_seconds(),
                  status.slots() > 0 ? slot_seconds / static_cast<double>(status.slots()) : 0.0);
}

std::string budget_in_words(const CampaignView& campaign) {
  const v1::CampaignStatus& status = campaign.status;
  constexpr std::int64_t kBarWidth = 20;
  const std::int64_t budget =
      std::max<std::int64_t>(status.has_round_budget() ? status.round_budget().most_evaluations()
                                                       : status.max_evaluations(),
                             1);
  const std::int64_t used = std::min(status.evaluations(), budget);
  std::string words =
      fmt::format("[{:-<{}}] ",
                  std::string(static_cast<std::size_t>(kBarWidth * used / budget), '#'), kBarWidth);
  // There is room for only the limit that ends first. The headline has the rounds in any case.
  const bool do_rounds_end_first =
      status.round_budget().is_only_limit() || budget < status.max_evaluations();
  words +=
      do_rounds_end_first ? "round " + rounds_of_budget(status) : evaluations_of_budget(status);
  if (status.state() == v1::CampaignStatus::STATE_FINISHED || !status.has_median_seconds())
    return words;
  return fmt::format("{}; the rest would take {}", words,
                     format_duration(seconds_for(budget - used, status)));
}

std::string load_in_words(const CampaignView& campaign) {
  const v1::CampaignStatus& status = campaign.status;
  if (!campaign.has_cases())
    return fmt::format("{} running, {} queued", status.running(), status.queued());
  std::int64_t running = 0;
  std::int64_t queued = 0;
  for (const v1::CaseStatus& each : status.cases()) {
    running += each.running();
    queued += each.queued();
  }
  return fmt::format("{} running, {} queued", counted(running, "task"), queued);
}

std::string phase_in_words(const CampaignView& campaign) {
  const v1::CampaignStatus& status = campaign.status;
  if (status.phase() == v1::CampaignStatus::PHASE_VERIFYING)
    return "verifying: it tests its conclusion before it stops";
  if (!has_step_to_show(status)) return "searching";
  const v1::Improvement& step = status.latest_step();
  return fmt::format(
      "searching; latest step: {}{}",
      campaign.has_objective()
          ? campaign.labels.of_objective().with_unit(design_figure(step.objective())) + ", "
          : "",
      violation_in_words(step.worst_miss(), step.violation()));
}

void add_resources(Page& page, const CampaignView& campaign) {
  const v1::CampaignStatus& status = campaign.status;
  std::string time =
      fmt::format("{} simulating, {} in all", format_duration(campaign.simulating_seconds()),
                  format_duration(campaign.elapsed_seconds()));
  if (status.has_median_seconds()) {
    time += fmt::format("; a {} takes {}", campaign.budget_unit(),
                        format_duration(status.median_seconds()));
  }
  Table facts = {{"budget", budget_in_words(campaign)}, {"time", time}};
  if (status.is_exploring() || !has_goal(campaign.spec)) facts.erase(facts.begin());
  if (!phase_word(status).empty()) facts.push_back({"phase", phase_in_words(campaign)});
  if (campaign.is_running() && status.live()) {
    facts.push_back(
        {"workers", fmt::format("{} with {}; {}", status.workers(), counted(status.slots(), "slot"),
                                load_in_words(campaign))});
  }
  if (status.has_pool()) {
    const v1::PoolStatus& pool = status.pool();
    facts.push_back(
        {"jobs", fmt::format("{} running, {} pending{}{}; {:.1f} node-hours, {:.1f} idle",
                             pool.running_jobs(), pool.pending_jobs(),
                             status.live() || pool.running_jobs() + pool.pending_jobs() == 0
                                 ? ""
                                 : " when last seen",
                             pool.paused() ? ", pool paused" : "", pool.node_hours(),
                             pool.idle_node_hours())});
  }
  page.table(facts);
  page.paragraph(campaign.location.in_commands_of(status.pool().problem()), Tone::kBad);
  if (status.has_wait()) {
    page.paragraph(campaign.location.in_commands_of(wait_in_words(status.wait(), status.now())),
                   Tone::kWarning);
  } else if (campaign.is_running() && (!status.live() || campaign.lacks_workers())) {
    page.paragraph(advice(campaign), Tone::kWarning);
  }
}

void add_tight_constraints(Page& page, const CampaignView& campaign, std::size_t most) {
  std::vector<std::string> violated;
  std::vector<std::string> active;
  for (const ConstraintState& state : best_constraint_states(campaign)) {
    std::string name = state.constraint.name;
    if (state.cases && !state.cases->empty()) name += " in " + cases_in_short(*state.cases);
    if (state.kind == ConstraintState::Kind::kActive) active.push_back(name);
    if (state.kind == ConstraintState::Kind::kViolated) {
      violated.push_back(fmt::format(
          "{} (by {})", name,
          state.caption.with_unit(format_rounded(-margin_of(state.constraint, state.value), 3))));
    }
  }
  if (!violated.empty()) page.paragraph("violated: " + listed(violated, 2 * most), Tone::kBad);
  if (!active.empty()) page.paragraph("active: " + listed(active, 2 * most));
}

/// Adds the time so far, the usual time, and whether it is overdue.
std::vector<std::string> with_times(std::vector<std::string> row, double elapsed,
                                    std::optional<double> median) {
  // Twice the median is more than the usual spread between designs.
  const bool is_late = median && elapsed > 2 * *median + 1;
  row.insert(row.end(), {format_duration(elapsed), median ? format_duration(*median) : "?",
                         is_late ? "overdue" : ""});
  return row;
}

void add_running(Page& page, const v1::CampaignStatus& status, std::size_t most) {
  if (status.running_evaluations().empty()) return;
  page.heading(fmt::format("Running ({})", status.running()));
  Table table = {{"id", "worker", "elapsed", "expected"}};
  for (const v1::Evaluation& evaluation : status.running_evaluations()) {
    if (table.size() > most) break;
    table.push_back(with_times(
        {std::to_string(evaluation.id()), evaluation.worker()},
        status.now() - evaluation.started_time(),
        status.has_median_seconds() ? std::optional(status.median_seconds()) : std::nullopt));
  }
  page.table(table);
}

void add_running_tasks(Page& page, const v1::CampaignStatus& status, std::size_t most) {
  if (status.running_tasks().empty()) return;
  std::map<std::string, std::optional<double>> medians;
  std::int64_t running = 0;
  for (const v1::CaseStatus& each : status.cases()) {
    running += each.running();
    if (each.has_median_seconds()) medians[each.name()] = each.median_seconds();
  }
  page.heading(fmt::format("Running ({} of {})", counted(running, "task"),
                           counted(status.running(), "design")));
  Table table = {{"id", "case", "worker", "elapsed", "expected"}};
  for (const v1::Task& task : status.running_tasks()) {
    if (table.size() > most) break;
    table.push_back(with_times({std::to_string(task.evaluation()), task.case_name(), task.worker()},
                               status.now() - task.started_time(), medians[task.case_name()]));
  }
  page.table(table);
}

std::string status_with_rows(const CampaignView& campaign, const Terminal& terminal,
                             std::size_t most) {
  Page page(terminal);
  add_headline(page, campaign);
  add_resources(page, campaign);
  if (campaign.status.has_best()) {
    add_best_heading(page, campaign);
    add_tight_constraints(page, campaign, most);
    if (most > kFewestStatusRows) page.paragraph(near_best_in_words(campaign));
    // The first objective alone would not show how a front is getting on.
    if (!campaign.status.has_best_in_second()) page.lines(convergence_chart(campaign, page.room()));
    // On the smallest screen, what runs and what fails matter more.
    if (most > kFewestStatusRows) page.table(variable_table(campaign), most + 1);
  }
  if (campaign.status.has_nearly_feasible()) {
    page.heading(nearly_feasible_heading(campaign), Tone::kWarning);
    page.paragraph(nearly_feasible_in_words(campaign));
    if (most > kFewestStatusRows) page.paragraph(nearly_feasible_advice(campaign));
  }
  if (campaign.status.has_best_in_second()) {
    page.heading("Ends of the front");
    page.table(front_ends_table(campaign));
  }
  // Without a coordinator, nothing says whether these still run.
  if (campaign.status.live())
    (campaign.has_cases() ? add_running_tasks : add_running)(page, campaign.status, most);
  add_failures(page, campaign, most / 2);
  if (!campaign.is_running() && most > kFewestStatusRows) {
    page.heading("Next");
    page.paragraph(advice(campaign));
  }
  return page.text();
}

std::string state_in_list(const CampaignView& campaign) {
  const v1::CampaignStatus& status = campaign.status;
  if (campaign.is_interrupted()) return "interrupted: no coordinator runs";
  if (campaign.is_running() && !status.live()) return "running: no answer";
  if (campaign.lacks_workers()) return "running: no workers";
  const std::string state = state_word(status);
  return status.reason().empty() || status.reason() == state ? state
                                                             : state + ": " + status.reason();
}

std::string best_in_list(const CampaignView& campaign) {
  const v1::CampaignStatus& status = campaign.status;
  if (!status.has_best()) return "";
  std::string best =
      campaign.has_objective()
          ? campaign.labels.of_objective().with_unit(format_rounded(status.best().objective()))
          : "feasible";
  if (status.has_best_in_second())
    best += " or " + campaign.labels.of_objective(1).with_unit(
                         format_rounded(status.best_in_second().second_objective()));
  if (!status.best().feasible()) best = "infeasible";
  if (!status.best().warnings().empty()) best += ", but its reading has changed";
  return status.best().earlier_model() ? best + ", from an earlier model" : best;
}

}  // namespace

std::string status_page(const CampaignView& campaign, const Terminal& terminal) {
  for (std::size_t most = kMostStatusRows;; most /= 2) {
    std::string page = status_with_rows(campaign, terminal, std::max(most, kFewestStatusRows));
    const bool fits = std::cmp_less(std::ranges::count(page, '\n'), terminal.height);
    if (fits || terminal.height == 0 || most <= kFewestStatusRows) return page;
  }
}

std::string list_page(std::span<const CampaignView> campaigns) {
  // Without cases, a design is one simulation.
  Table table = {
      {"campaign", "state",
       std::ranges::any_of(campaigns, &CampaignView::has_cases) ? "designs" : "simulations",
       "best"}};
  for (const CampaignView& campaign : campaigns) {
    const v1::CampaignStatus& status = campaign.status;
    std::string spent = evaluations_of_budget(status);
    if (status.has_round_budget()) spent += ", round " + rounds_of_budget(status);
    if (status.requested() > 0) spent += fmt::format(", {} explored", status.requested());
    table.push_back({status.name(), state_in_list(campaign), spent, best_in_list(campaign)});
  }
  // A name that is cut short could not be typed into the next command.
  std::string text = format_table(table, kMaxNameBytes + kUsualWidth);
  for (const CampaignView& campaign : campaigns) {
    if (!campaign.is_running() || campaign.status.live()) continue;
    text += "\n" + wrapped(campaign.status.name() + ": " + advice(campaign), kUsualWidth, 0);
  }
  return text;
}

void add_headline(Page& page, const CampaignView& campaign) {
  const v1::CampaignStatus& status = campaign.status;
  page.heading(fmt::format("{}: {}", status.name(), progress_in_words(campaign)),
               status.reason() == "converged" ? Tone::kGood : Tone::kStrong);
  page.paragraph(reason_in_words(campaign));
  add_notes(page, campaign);
}

void add_notes(Page& page, const CampaignView& campaign) {
  for (const std::string& note : campaign.status.notes())
    page.paragraph("Note: " + campaign.location.in_commands_of(note), Tone::kWarning);
}

void add_note_on_earlier_model(Page& page, const CampaignView& campaign) {
  if (campaign.status.kept_results_differ()) return add_notes(page, campaign);
  if (const auto note = note_on_earlier_model(campaign.spec, campaign.status.best()))
    page.paragraph("Note: " + campaign.location.in_commands_of(*note), Tone::kWarning);
}

void add_best_heading(Page& page, const CampaignView& campaign) {
  const v1::Evaluation& best = campaign.status.best();
  std::string heading =
      best.feasible()
          ? fmt::format("{}: evaluation {}, feasible", best_design_in_words(campaign), best.id())
          : fmt::format("No feasible design; the nearest is evaluation {}", best.id());
  if (!has_goal(campaign.spec))
    heading = fmt::format("Evaluation {}; without an objective, none is best", best.id());
  if (campaign.shows_another)
    heading = fmt::format("{}: evaluation {}, {}", campaign.status.name(), best.id(),
                          is_copy(static_cast<Purpose>(best.purpose())) ? "a scattered copy"
                          : best.feasible()                             ? "feasible"
                                                                        : "infeasible");
  page.heading(heading, best.feasible() ? Tone::kStrong : Tone::kWarning);
  for (const std::string& line : objectives_in_words(campaign)) page.paragraph(line);
}

void add_failures(Page& page, const CampaignView& campaign, std::size_t most) {
  const auto& failures = campaign.status.recent_failures();
  if (failures.empty()) return;
  page.heading("Recent failures");
  const int first = std::max(failures.size() - static_cast<int>(most), 0);
  std::vector<std::string> ids;
  for (int i = first; i < failures.size(); ++i) {
    ids.push_back(std::to_string(failures[i].id()));
    if (i + 1 < failures.size() && failures[i + 1].failure() == failures[i].failure()) continue;
    page.paragraph(fmt::format("{}: {}", listed(ids), failures[i].failure()), Tone::kBad);
    const std::string_view last_words = split(trim(failures[i].stderr_tail()), '\n').back();
    if (failures[i].failure().find(last_words) == std::string::npos) {
      page.lines(fitted(fmt::format("  stderr: {}", last_words), page.room()));
    }
    ids.clear();
  }
}

}  // namespace sextant
