#include "server/campaign/revision.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "common/os/system.h"
#include "common/spec/conversion.h"
#include "common/text/strings.h"
#include "server/base/refusal.h"
#include "server/campaign/changes.h"
#include "server/campaign/editing.h"
#include "server/campaign/notes.h"
#include "server/campaign/variable_map.h"

namespace sextant {
namespace {

std::string without_source_and_notify(v1::CampaignSpec spec) {
  spec.clear_source();
  spec.clear_notify();
  return spec.SerializeAsString();
}

/// A method sees only the numbers that these give, so it cannot tell that they are new.
std::vector<std::string> formulas_of(const v1::CampaignSpec& spec) {
  std::vector<std::string> formulas = {spec.objective().SerializeAsString()};
  for (const v1::ConstraintSpec& constraint : spec.constraints()) {
    formulas.push_back(constraint.require());
  }
  for (const v1::FitSpec& fit : spec.fit()) formulas.push_back(fit.SerializeAsString());
  return formulas;
}

/// By the name of each discrete variable, its `integer` and its `values`.
std::map<std::string, std::pair<bool, std::set<double>>> allowed_values_of(
    const v1::CampaignSpec& spec) {
  std::map<std::string, std::pair<bool, std::set<double>>> allowed;
  for (const Variable& each : to_variables(spec)) {
    if (each.is_discrete())
      allowed[each.name] = {each.integer, {each.values.begin(), each.values.end()}};
  }
  return allowed;
}

bool has_no_success(const Campaign& campaign) {
  const EvaluationLog::Totals& totals = campaign.evaluations().totals();
  return totals.failed == totals.settled && totals.imported == 0 && !campaign.evaluations().best();
}

/// A misspelt name would turn every result into a failure, and spend the budget on more.
void refuse_unknown_outputs(const Campaign& campaign, const Definition& edited) {
  if (!campaign.evaluations().best()) return;
  const std::vector<std::string>& needed = edited.formulation.needed_outputs();
  std::set<std::string> unknown(needed.begin(), needed.end());
  std::set<std::string> stored;
  campaign.store().evaluations().visit(campaign.id(), 0, [&](const v1::Evaluation& evaluation) {
    for (const auto& [name, value] : evaluation.outputs()) stored.insert(name);
    for (const auto& [name, list] : evaluation.lists()) stored.insert(name);
    std::erase_if(unknown, [&](const std::string& name) { return stored.contains(name); });
    return !unknown.empty();
  });
  if (unknown.empty()) return;
  const auto near_miss = nearest_word(*unknown.begin(), std::vector(stored.begin(), stored.end()));
  throw Refusal(Refusal::Kind::kNotNow,
                fmt::format("no result of {} has the output {}{}. Correct the name, or pass "
                            "--keep-results to count them all as failed, or --fresh to start again",
                            campaign.name(), in_quotes(*unknown.begin()),
                            near_miss ? ", though one has " + in_quotes(*near_miss) : ""));
}

/// Gives the note for a user who keeps the results, and refuses one who has not chosen.
std::string require_keep_results(const Campaign& campaign, const std::vector<std::string>& changes,
                                 const VariableMap& variables, v1::OnChange on_change) {
  const EvaluationLog::Totals& totals = campaign.evaluations().totals();
  const bool has_nothing_yet = has_no_success(campaign);
  const std::string results =
      has_nothing_yet ? counted(std::ssize(campaign.queue().running()), "running evaluation")
                      : counted(totals.settled + totals.imported, "result");
  std::string effects;
  for (const std::string& effect : variables.effects(*campaign.evaluations().snapshot())) {
    effects += "; " + effect;
  }
  if (on_change == v1::ON_CHANGE_KEEP_RESULTS) {
    return fmt::format("keeping {} although {}{}", results, listed(changes), effects);
  }
  if (has_nothing_yet) effects += ". After `sextant pause --now`, no flag is needed";
  throw Refusal(
      Refusal::Kind::kNotNow,
      fmt::format(
          "{} has {} from before this edit: {}. Pass --fresh to start again, or --keep-results if "
          "the simulation still computes the same (neither deletes them){}",
          campaign.name(), results, listed(changes), effects));
}

void convert_points(Campaign& campaign, const VariableMap& variables) {
  campaign.queue().interrupt("the variables have changed");
  campaign.store().evaluations().convert_points(
      campaign.id(), campaign.record().revision, [&](const v1::Evaluation& evaluation) {
        return variables.convert(evaluation.id(), point_of(evaluation));
      });
}

void store_revision(Campaign& campaign, const CheckedSpec& edited) {
  const v1::CampaignSpec& spec = edited.spec;
  const v1::CampaignSpec& stored = campaign.spec();
  if (formulas_of(stored) != formulas_of(spec) || variable_names(stored) != variable_names(spec)) {
    campaign.store().campaigns().set_checkpoint(campaign.id(), "");
  }
  campaign.update([&](CampaignRecord& record) {
    record.revision = random_id();
    record.uses_pool = record.uses_pool && spec.has_slurm();
    if (stored.solver().max_evaluations() != spec.solver().max_evaluations()) record.budget.reset();
  });
  campaign.store().specs().add(campaign.id(), campaign.record().revision, spec);
  campaign.reload(edited.definition);
}

void note_delayed_changes(const Campaign& campaign, const v1::SimulationSpec& edited,
                          std::vector<std::string>& notes) {
  const v1::SimulationSpec& stored = campaign.spec().simulation();
  if (stored.timeout_seconds() != edited.timeout_seconds() && !campaign.queue().running().empty()) {
    notes.emplace_back("the new `timeout` applies to simulations that start from now on");
  }
  if (stored.keep() != edited.keep() && campaign.evaluations().totals().settled > 0) {
    notes.emplace_back("the new `keep` applies to new results; earlier run folders stay");
  }
}

}  // namespace

Revision revise(Campaign& campaign, const CheckedSpec& edited, v1::OnChange on_change) {
  const v1::CampaignSpec& spec = edited.spec;
  const v1::CampaignSpec stored = campaign.whole_spec();
  if (stored.SerializeAsString() == spec.SerializeAsString()) return {};
  Revision revision{.matters =
                        without_source_and_notify(stored) != without_source_and_notify(spec)};

  const std::vector<std::string> changes = simulation_changes(stored, spec);
  const VariableMap variables(campaign, spec);
  // There is nothing to mix up, and the change is most likely the fix.
  const bool is_a_fix =
      !changes.empty() && has_no_success(campaign) && campaign.queue().running().empty();
  if (!changes.empty() && !is_a_fix) {
    revision.notes.push_back(require_keep_results(campaign, changes, variables, on_change));
  }
  if (on_change != v1::ON_CHANGE_KEEP_RESULTS) refuse_unknown_outputs(campaign, *edited.definition);
  note_delayed_changes(campaign, spec.simulation(), revision.notes);

  if (!changes.empty()) campaign.store().attempts().mark_stale(campaign.id());
  if (variable_names(stored) != variable_names(spec)) convert_points(campaign, variables);
  const std::int64_t failed_before = campaign.evaluations().totals().failed;
  store_revision(campaign, edited);
  if (allowed_values_of(stored) != allowed_values_of(spec)) {
    if (auto note = note_on_values_not_allowed(edited.definition->problem(),
                                               campaign.evaluations().history()))
      revision.notes.push_back(std::move(*note));
  }

  const std::int64_t more = campaign.evaluations().totals().failed - failed_before;
  if (is_a_fix && failed_before > 0) {
    revision.notes.push_back(fmt::format("{}, so the {} that failed will be simulated again",
                                         listed(changes),
                                         counted(requeue_all_failures(campaign), "design")));
  } else if (more > 0) {
    revision.notes.push_back(
        fmt::format("the outputs of {} give the new formulas no value; they count as failed, "
                    "and `sextant retry` simulates them again",
                    counted(more, "evaluation")));
    campaign.update([&](CampaignRecord& record) {
      record.forgiven_through = campaign.store().evaluations().last_id(record.id);
    });
  }
  return revision;
}

}  // namespace sextant
