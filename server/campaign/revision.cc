#include "server/campaign/revision.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "common/os/system.h"
#include "common/spec/conversion.h"
#include "common/spec/labels.h"
#include "common/text/strings.h"
#include "server/base/refusal.h"
#include "server/campaign/case_edit.h"
#include "server/campaign/constant_edits.h"
#include "server/campaign/editing.h"
#include "server/campaign/history.h"
#include "server/campaign/incomplete_designs.h"
#include "server/campaign/notes.h"
#include "server/campaign/variable_map.h"

namespace sextant {
namespace {

/// Without what no search reads.
std::string as_searched(v1::CampaignSpec spec) {
  if (!is_under_scatter(spec)) spec.clear_scatter();
  spec.clear_source();
  spec.clear_notify();
  spec.clear_report();
  return without_labels(std::move(spec)).SerializeAsString();
}

std::string without_simulation(v1::CampaignSpec spec) {
  spec.clear_simulation();
  spec.clear_files();
  for (v1::CaseSpec& each : *spec.mutable_cases()) {
    each.clear_simulation();
    each.clear_files();
  }
  return as_searched(std::move(spec));
}

/// A method sees only the numbers that these give, so it cannot tell that they are new.
std::vector<std::string> formulas_of(const v1::CampaignSpec& labelled) {
  const v1::CampaignSpec spec = without_labels(labelled);
  std::vector<std::string> formulas = {spec.objective().SerializeAsString()};
  for (const v1::ConstraintSpec& constraint : spec.constraints()) {
    formulas.push_back(constraint.require());
  }
  for (const v1::FitSpec& fit : spec.fit()) formulas.push_back(fit.SerializeAsString());
  for (const v1::NamedNumber& each : spec.constants()) formulas.push_back(each.SerializeAsString());
  for (const v1::ChoiceSpec& each : spec.choices()) formulas.push_back(each.SerializeAsString());
  return formulas;
}

/// By the name of each discrete variable, its `integer` and its `values`.
std::map<std::string, std::pair<bool, std::set<double>>> allowed_values_of(
    const v1::CampaignSpec& spec) {
  std::map<std::string, std::pair<bool, std::set<double>>> allowed;
  for (const Variable& each : to_variables(spec)) {
    if (each.is_discrete() && each.is_chosen() && !each.is_choice())
      allowed[each.name] = {each.integer, {each.values.begin(), each.values.end()}};
  }
  return allowed;
}

bool has_no_success(const Campaign& campaign) {
  const EvaluationLog::Totals& totals = campaign.evaluations().totals();
  return !totals.has_worked() && totals.imported == 0 && totals.incomplete == 0;
}

/// Nothing says which case a result without one belongs to, or the other way round.
void refuse_gain_or_loss_of_cases(const Campaign& campaign, const Definition& edited) {
  const bool has_cases = campaign.cases().are_named();
  if (has_cases == edited.cases.are_named() || has_no_success(campaign)) return;
  throw Refusal(
      Refusal::Kind::kNotNow,
      fmt::format("{} has results {} cases, and this file has {}. Pass --fresh to start again, "
                  "which deletes nothing. To carry the results over, `sextant export` them, and "
                  "then use `sextant import --fresh` with a --column such as {} for each output",
                  campaign.name(), has_cases ? "by" : "without", has_cases ? "none" : "[cases]",
                  has_cases ? "drag=cruise.drag" : "cruise.drag=drag"));
}

/// The pool would look for its jobs on the other cluster, where their ids are those of others.
void refuse_other_cluster(const Campaign& campaign, const v1::CampaignSpec& edited) {
  if (!campaign.record().may_have_jobs ||
      campaign.spec().slurm().cluster() == edited.slurm().cluster())
    return;
  throw Refusal(Refusal::Kind::kNotNow,
                fmt::format("slurm.cluster: {} may still have jobs where it ran so far; use "
                            "`sextant pause`, and submit it again once they have ended",
                            campaign.name()));
}

/// Without it, results at its other values could pass for the best design.
void refuse_loss_of_constants(const Campaign& campaign, const VariableMap& variables) {
  const std::vector<std::string> lost = variables.lost_constants(campaign.evaluations().history());
  if (lost.empty() || has_no_success(campaign)) return;
  throw Refusal(
      Refusal::Kind::kNotNow,
      fmt::format("{} is gone, and some results of {} have other values of it. Leave it in the "
                  "file, or rename it without changing its value, or pass --fresh to start again",
                  in_quotes(lost.front()), campaign.name()));
}

/// A misspelt name would turn every result into a failure, and spend the budget on more.
void refuse_unknown_outputs(const Campaign& campaign, const Definition& edited,
                            const CaseEdit& edit) {
  if (!campaign.evaluations().best() && !campaign.evaluations().totals().has_worked()) return;
  const std::vector<std::string>& needed = edited.formulation.needed_outputs();
  std::set<std::string> unknown(needed.begin(), needed.end());
  // A case that has yet to run may give any output.
  const bool has_new_case = std::ranges::any_of(edit.replaced(), [&](const std::string& name) {
    return edited.cases.find(name).has_value();
  });
  std::erase_if(unknown, [&](const std::string& name) {
    const std::optional<CaseOutput> own = edited.cases.split(name);
    if (edited.cases.is_number_of_a_case(name)) return true;
    return own ? edit.replaced().contains(edited.cases.name(own->case_index)) : has_new_case;
  });
  std::set<std::string> stored;
  const auto add_stored = [&](const std::string& name) {
    // The list over the cases may be of one that is gone.
    if (const std::optional<CaseOutput> own = edited.cases.origin_of(name))
      stored.insert({own->name, name});
  };
  campaign.store().evaluations().visit(campaign.id(), 0, [&](const v1::Evaluation& evaluation) {
    for (const auto& [name, value] : evaluation.outputs()) add_stored(name);
    for (const auto& [name, list] : evaluation.lists()) add_stored(name);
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

std::vector<std::string> changes_that_need_a_flag(const Campaign& campaign, const CaseEdit& edit,
                                                  const VariableMap& variables) {
  std::vector<std::string> changes = edit.changes_to_all();
  if (!changes.empty() || (has_no_success(campaign) && campaign.queue().running().empty()))
    return changes;
  for (const std::string& name : variables.new_constants())
    changes.push_back(in_quotes(name) + " is new, and the simulation may read it");
  return changes;
}

/// Gives the note for a user who keeps the results, and refuses one who has not chosen.
std::string require_keep_results(const Campaign& campaign, const std::vector<std::string>& changes,
                                 const VariableMap& variables, v1::OnChange on_change) {
  const EvaluationLog::Totals& totals = campaign.evaluations().totals();
  const bool has_nothing_yet = has_no_success(campaign);
  const std::string results =
      has_nothing_yet
          ? counted(std::ssize(campaign.queue().running_designs()), "running evaluation")
          : counted(
                totals.settled + totals.incomplete + totals.imported + totals.requested_results(),
                "result");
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

/// Returns whether that has changed any.
bool convert_points(Campaign& campaign, const VariableMap& variables,
                    const v1::CampaignSpec& edited) {
  if (chosen_names(campaign.spec()) != chosen_names(edited))
    campaign.queue().interrupt("the variables have changed");
  bool has_changed = variable_names(campaign.spec()) != variable_names(edited);
  if (!has_changed && edited.choices().empty() && edited.constants().empty()) return false;
  campaign.store().evaluations().visit(
      campaign.id(), 0,
      [&](const v1::Evaluation& each) {
        has_changed = has_changed || variables.convert(each.id(), point_of(each)) != point_of(each);
        return !has_changed;
      },
      EvaluationTable::Lists::kSkipped);
  if (!has_changed) return false;
  campaign.store().evaluations().convert_points(
      campaign.id(), campaign.record().revision, [&](const v1::Evaluation& evaluation) {
        return variables.convert(evaluation.id(), point_of(evaluation));
      });
  return true;
}

/// Brings the stored designs in line with the edited cases and formulas.
void store_case_edit(Campaign& campaign, const CaseEdit& edit, const Definition& edited) {
  Store& store = campaign.store();
  campaign.queue().interrupt("its case has changed", edit.replaced());
  for (const std::string& name : edit.changed()) store.attempts().mark_stale(campaign.id(), name);
  edit.store_versions(store, campaign.id());
  const bool has_other_cases = case_names(campaign.spec()) != case_names(edited.spec);
  if (!has_other_cases && edit.changed().empty() &&
      formulas_of(campaign.spec()) == formulas_of(edited.spec))
    return;
  const bool has_other_status = CaseResults(store, campaign.id(), edited.cases).reassemble();
  if (has_other_status || has_other_cases || !edit.replaced().empty())
    store.campaigns().set_checkpoint(campaign.id(), "");
}

std::string note_on_replaced_cases(const Campaign& campaign, const CaseEdit& edit,
                                   std::int64_t queued) {
  constexpr std::size_t kMostReasons = 3;
  std::string note = listed(edit.reasons(), kMostReasons) + "; all other results are kept";
  const std::int64_t left = std::ssize(campaign.search().incomplete());
  if (queued > 0)
    note += fmt::format(". The missing cases run now for {}", counted(queued, "design"));
  if (left > 0)
    note += fmt::format(". The search does without {}", counted(left, "incomplete design"));
  return note;
}

void store_revision(Campaign& campaign, const CheckedSpec& edited) {
  const v1::CampaignSpec& spec = edited.spec;
  const v1::CampaignSpec& stored = campaign.spec();
  if (formulas_of(stored) != formulas_of(spec)) {
    campaign.store().campaigns().set_checkpoint(campaign.id(), "");
  }
  campaign.update([&](CampaignRecord& record) {
    record.revision = random_id();
    record.uses_pool = record.uses_pool && spec.has_slurm();
    if (stored.solver().max_evaluations() != spec.solver().max_evaluations()) record.budget.reset();
    if (stored.solver().max_rounds() != spec.solver().max_rounds()) record.max_rounds.reset();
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

EditOutcome revise(Campaign& campaign, const CheckedSpec& edited, v1::OnChange on_change,
                   const std::set<EvaluationId>& optima) {
  const v1::CampaignSpec& spec = edited.spec;
  const v1::CampaignSpec stored = campaign.whole_spec();
  const std::set<std::string> run_unfilled =
      cases_run_unfilled(campaign.store(), campaign.id(), stored);
  if (run_unfilled.empty() && stored.SerializeAsString() == spec.SerializeAsString()) return {};
  EditOutcome revision{.matters =
                           !run_unfilled.empty() || as_searched(stored) != as_searched(spec)};

  refuse_gain_or_loss_of_cases(campaign, *edited.definition);
  refuse_other_cluster(campaign, spec);
  const CaseEdit edit(stored, spec, on_change == v1::ON_CHANGE_KEEP_RESULTS, run_unfilled);
  const VariableMap variables(campaign, spec);
  refuse_loss_of_constants(campaign, variables);
  const std::vector<std::string> changes = changes_that_need_a_flag(campaign, edit, variables);
  // There is nothing to mix up, and the change is most likely the fix.
  const bool is_a_fix =
      !edit.changed().empty() && has_no_success(campaign) && campaign.queue().running().empty();
  if (!changes.empty() && !is_a_fix) {
    revision.notes.push_back(require_keep_results(campaign, changes, variables, on_change));
  } else if (!edit.kept_changes().empty() && !is_a_fix) {
    revision.notes.push_back("keeping all results although " + listed(edit.kept_changes()));
  } else if (!has_no_success(campaign)) {
    revision.notes = variables.effects(campaign.evaluations().history());
  }
  if (on_change != v1::ON_CHANGE_KEEP_RESULTS)
    refuse_unknown_outputs(campaign, *edited.definition, edit);
  note_delayed_changes(campaign, spec.simulation(), revision.notes);
  const bool keeps_results = !is_a_fix && edit.changed() != edit.replaced();
  revision.keeps_verdict = keeps_results && edit.replaced().empty() &&
                           without_simulation(stored) == without_simulation(spec);
  record_end_of_revision(campaign, keeps_results);

  const std::set<EvaluationId> to_complete =
      edit.replaced().empty() ? std::set<EvaluationId>()
                              : designs_to_go_on_from(campaign, optima, edit.replaced().size());
  const bool had_results =
      campaign.evaluations().size() + campaign.search().incomplete().size() > 0;
  const std::int64_t others_before = results_at_other_constants(campaign);
  if (convert_points(campaign, variables, spec))
    campaign.store().campaigns().set_checkpoint(campaign.id(), "");
  const std::int64_t failed_before = std::ssize(campaign.evaluations().failures());
  store_case_edit(campaign, edit, *edited.definition);
  store_revision(campaign, edited);
  const std::int64_t queued = complete_designs(campaign, to_complete);
  std::ranges::move(notes_on_constants(stored, others_before, campaign),
                    std::back_inserter(revision.notes));
  if (allowed_values_of(stored) != allowed_values_of(spec)) {
    if (auto note = note_on_values_not_allowed(edited.definition->problem(),
                                               campaign.evaluations().history()))
      revision.notes.push_back(std::move(*note));
  }

  const std::int64_t more = std::ssize(campaign.evaluations().failures()) - failed_before;
  if (is_a_fix && failed_before > 0) {
    revision.notes.push_back(
        fmt::format("{}, so the {} that failed will be simulated again",
                    listed(changes.empty() ? edit.reasons() : changes),
                    counted(queued + requeue_all_failures(campaign), "design")));
    return revision;
  }
  if (had_results && !edit.replaced().empty())
    revision.notes.push_back(note_on_replaced_cases(campaign, edit, queued));
  if (more > 0) {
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
