#include "client/view/findings.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "base/shell.h"
#include "text/numbers.h"
#include "text/strings.h"

namespace sextant {
namespace {

constexpr int kDesignDigits = 7;
/// A model's estimates are seldom good to more.
constexpr int kEstimateDigits = 4;

std::string design_figure(double value) {
  return format_rounded(value, kDesignDigits);
}

std::string estimate(double value) {
  return std::isnan(value) ? "?" : format_rounded(value, kEstimateDigits);
}

/// The objective needs no column of its own where it is just an output, nor do the constraints,
/// whose outputs have theirs.
bool is_worth_showing(const CampaignView& campaign, const v1::Quantity& quantity) {
  if (quantity.kind() != v1::Quantity::KIND_OBJECTIVE) {
    return quantity.kind() == v1::Quantity::KIND_OUTPUT;
  }
  return !campaign.status.best().outputs().contains(
      std::string(trim(campaign.spec.objective().formula())));
}

std::string label_of(const v1::Quantity& quantity) {
  return quantity.kind() == v1::Quantity::KIND_OBJECTIVE ? "objective" : quantity.name();
}

std::string limit_in_words(const v1::ActiveLimit& active) {
  const std::string limit = format_rounded(active.limit());
  if (active.side() == v1::ActiveLimit::SIDE_EQUAL) return "== " + limit;
  const bool is_lower = active.side() == v1::ActiveLimit::SIDE_LOWER;
  if (active.is_bound()) return (is_lower ? "min " : "max ") + limit;
  return (is_lower ? ">= " : "<= ") + limit;
}

}  // namespace

std::string progress_in_words(const CampaignView& campaign) {
  const v1::CampaignStatus& status = campaign.status;
  static const std::map<std::string, std::string> kVerbs = {
      {"", "running,"},
      {"budget", "out of budget"},
      {"infeasible", "found infeasible"},
      {"simulation_failing", "paused by failures"}};
  const std::string& verb =
      kVerbs.contains(status.reason()) ? kVerbs.at(status.reason()) : status.reason();
  std::string words =
      fmt::format("{} after {} in {}", verb, counted(status.evaluations(), "simulation"),
                  counted(status.rounds(), "round"));
  if (status.failed() > 0) words += fmt::format(", {} failed", status.failed());
  if (status.imported() > 0) words += fmt::format(", and {} imported", status.imported());
  return words;
}

std::string reason_in_words(const CampaignView& campaign) {
  return as_sentence(campaign.status.explanation());
}

std::string advice(const CampaignView& campaign) {
  const v1::CampaignStatus& status = campaign.status;
  const std::string name = shell_word(status.name());
  const std::string& reason = status.reason();
  if (campaign.is_running() && !status.unreachable_coordinator().empty()) {
    return fmt::format(
        "Its coordinator, {}, does not answer here. It may hang, or listen only on its own host: "
        "go there, or start it with --listen 0.0.0.0.",
        status.unreachable_coordinator());
  }
  if (campaign.is_running()) {
    return status.live() ? fmt::format("Follow it with `sextant watch {}`.", name)
                         : "No coordinator runs. Run the campaign file again, or start sextantd.";
  }
  if (reason == "converged") {
    return fmt::format(
        "Use the design, or see how it was found: `sextant report {} -o report.html`.{}", name,
        campaign.has_objective() ? " It is a local optimum; another start may find another." : "");
  }
  if (reason == "budget") {
    return fmt::format(
        "To go on, raise max_evaluations and run the file again, or use `sextant "
        "resume {} --max-evaluations {}`. No result is lost.",
        name, 2 * status.max_evaluations());
  }
  if (reason == "infeasible") {
    return "Relax a violated constraint or widen the bounds, and run the file again: the stored "
           "results are kept. If a feasible design is known, start from it.";
  }
  if (reason == "stalled") {
    return "If the outputs are noisy, print more digits or tighten the simulator's own tolerances; "
           "`sextant check --repeat 5` measures their scatter. Otherwise take the design as it is.";
  }
  if (reason == "simulation_failing") {
    const auto& failures = status.recent_failures();
    return fmt::format(
        "Read the cause with `sextant logs {0} {1}`, and mend it. Then `sextant retry "
        "{0}` runs the failed points again, at no cost in budget.",
        name, failures.empty() ? 1 : failures.rbegin()->id());
  }
  return fmt::format("To carry it on, run the campaign file again, or use `sextant resume {}`.",
                     name);
}

std::string objective_in_words(const CampaignView& campaign) {
  const v1::Evaluation& best = campaign.status.best();
  const v1::Evaluation& start = campaign.status.start();
  if (!campaign.has_objective()) {
    return fmt::format("largest violation: {}, from {} at the start",
                       format_rounded(best.violation()), format_rounded(start.violation()));
  }
  const v1::ObjectiveSpec& objective = campaign.spec.objective();
  std::string words = fmt::format(
      "{} {}: {}, from {} at the {}start", objective.maximize() ? "maximize" : "minimize",
      fitted(objective.formula(), 40), design_figure(best.objective()),
      design_figure(start.objective()), start.feasible() ? "" : "infeasible ");
  const double change = (best.objective() - start.objective()) / std::abs(start.objective());
  // A percentage of next to nothing says nothing.
  if (std::abs(change) < 10) words += fmt::format(" ({:+.1f}%)", 100 * change);
  return words;
}

Table variable_table(const CampaignView& campaign) {
  const v1::Evaluation& best = campaign.status.best();
  const v1::Evaluation& start = campaign.status.start();
  Table table = {{"variable", "best", "start", "min", "max", ""}};
  for (int i = 0;
       i < std::min({campaign.spec.variables_size(), best.point_size(), start.point_size()}); ++i) {
    const v1::VariableSpec& variable = campaign.spec.variables(i);
    const bool at_min = variable.has_min() && best.point(i) == variable.min();
    const bool at_max = variable.has_max() && best.point(i) == variable.max();
    std::string place = at_min ? "at min" : "";
    if (at_max) place = at_min ? "fixed" : "at max";
    table.push_back({variable.name(), design_figure(best.point(i)), design_figure(start.point(i)),
                     variable.has_min() ? format_rounded(variable.min()) : "",
                     variable.has_max() ? format_rounded(variable.max()) : "", place});
  }
  return table;
}

Table output_table(const CampaignView& campaign) {
  const auto value_in = [](const v1::Evaluation& evaluation, const std::string& name) {
    return evaluation.outputs().contains(name) ? design_figure(evaluation.outputs().at(name)) : "";
  };
  const v1::Evaluation& best = campaign.status.best();
  Table table = {{"output", "best", "start"}};
  for (const std::string& name : output_names(campaign.spec, {&best, 1})) {
    table.push_back({name, value_in(best, name), value_in(campaign.status.start(), name)});
  }
  return table;
}

std::vector<ConstraintState> best_constraint_states(const CampaignView& campaign) {
  return constraint_states(campaign.spec, as_span(campaign.status.best().constraints()));
}

Table constraint_table(std::span<const ConstraintState> states) {
  Table table = {{"constraint", "requires", "value", "margin", "state"}};
  for (const ConstraintState& state : states) {
    table.push_back({state.constraint.name, state.requirement, design_figure(state.value),
                     format_rounded(margin_of(state.constraint, state.value), 3),
                     std::string(state.word())});
  }
  return table;
}

Table gain_table(const CampaignView& campaign, const v1::Insight& insight) {
  Table table = {{"active", "limit", "gains by", "per unit", "per 1% of limit"}};
  if (!campaign.has_objective()) return table;
  for (const v1::ActiveLimit& active : insight.active()) {
    if (!active.has_multiplier()) continue;
    const bool raising_gains = (active.multiplier() > 0) == campaign.spec.objective().maximize();
    const double gain = std::abs(active.multiplier());
    const char* const direction = raising_gains ? "raising it" : "lowering it";
    table.push_back({active.name(), limit_in_words(active), gain == 0 ? "neither way" : direction,
                     estimate(gain),
                     active.limit() == 0 ? "" : estimate(gain * std::abs(active.limit()) / 100)});
  }
  return table;
}

Table sensitivity_table(const CampaignView& campaign, const v1::Insight& insight) {
  Table table = {{"per unit of"}};
  for (const v1::VariableSpec& variable : campaign.spec.variables())
    table.push_back({variable.name()});
  for (const v1::Sensitivity& sensitivity : insight.sensitivities()) {
    const bool is_constant =
        std::ranges::all_of(sensitivity.slopes(), [](double slope) { return slope == 0; });
    if (is_constant || !is_worth_showing(campaign, sensitivity.of())) continue;
    table.front().push_back(label_of(sensitivity.of()));
    std::size_t row = 1;
    for (const double slope : sensitivity.slopes()) table.at(row++).push_back(estimate(slope));
  }
  if (table.front().size() == 1) table.resize(1);
  return table;
}

std::vector<std::string> model_remarks(const CampaignView& campaign, const v1::Insight& insight) {
  std::vector<std::string> remarks;
  if (insight.has_expected_gain()) {
    remarks.push_back(fmt::format("The model expects that the objective can still gain {} nearby.",
                                  format_rounded(insight.expected_gain(), 2)));
  }
  std::vector<std::string> noisy;
  for (const v1::NoiseEstimate& noise : insight.noise()) {
    if (!is_worth_showing(campaign, noise.of())) continue;
    noisy.push_back(
        fmt::format("{} in {}", format_rounded(noise.error(), 2), label_of(noise.of())));
  }
  if (!noisy.empty()) {
    remarks.push_back(fmt::format("Estimated noise: {}.", listed(noisy)));
  } else if (!insight.sensitivities().empty()) {
    remarks.emplace_back("The evaluations show no noise.");
  }
  for (const std::string& omission : insight.omissions()) remarks.push_back(as_sentence(omission));
  return remarks;
}

}  // namespace sextant
