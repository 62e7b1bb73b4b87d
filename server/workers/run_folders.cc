#include "server/workers/run_folders.h"

#include <fmt/format.h>

#include <algorithm>
#include <set>
#include "server/campaign/kept_results.h"

namespace sextant {
namespace {

std::string folder_name(const Campaign& campaign, const v1::Lease& lease, std::uint32_t attempt) {
  std::string name = std::to_string(lease.evaluation());
  if (campaign.store().run_folders().is_contested(campaign.record(), lease.evaluation()))
    name += fmt::format("-{}", campaign.id());
  if (!lease.case_name().empty()) return fmt::format("{}/{}.{}", name, lease.case_name(), attempt);
  return attempt == 1 ? name : fmt::format("{}.{}", name, attempt);
}

/// A case that is gone follows the campaign's rules.
const v1::SimulationSpec& rules_for(const Campaign& campaign, const v1::Lease& lease) {
  const std::optional<CaseIndex> index = campaign.cases().find(lease.case_name());
  return index ? campaign.cases().simulation(*index) : campaign.spec().simulation();
}

/// An incomplete design may yet be taken up, and a running case may read the folder of another.
bool has_ended(const Campaign& campaign, EvaluationId id) {
  return campaign.evaluations().contains(id) &&
         campaign.evaluations().at(id).outcome != Outcome::kPending &&
         !campaign.queue().is_running(id);
}

bool has_pictures(const Campaign& campaign) {
  return !campaign.spec().report().images().empty();
}

bool is_kept(const Campaign& campaign, EvaluationId id, v1::SimulationSpec::Keep keep) {
  if (keep == v1::SimulationSpec::KEEP_ALL || campaign.store().history().names(campaign.id(), id))
    return true;
  const std::optional<EvaluationId> best = campaign.evaluations().best();
  // Under scatter, which design is best shows only later, and may change with any result.
  const Evaluation& design = campaign.evaluations().at(id);
  const Definition& definition = campaign.definition();
  if (definition.problem().is_judged_under_scatter() &&
      (keep == v1::SimulationSpec::KEEP_BEST || has_pictures(campaign)) &&
      design.outcome == Outcome::kSucceeded && !is_copy(design.provenance.purpose) &&
      standing_of(definition.problem(), definition.settings, design.point, design.responses)
          .feasible())
    return true;
  if (is_pictured(campaign, id)) return true;
  switch (keep) {
    case v1::SimulationSpec::KEEP_FAILED:
      return design.outcome == Outcome::kFailed;
    case v1::SimulationSpec::KEEP_BEST:
      return id == best;
    case v1::SimulationSpec::KEEP_NONE:
      return false;
    default:
      return true;
  }
}

/// The values of `keep` among its cases.
std::set<v1::SimulationSpec::Keep> keeps_of(const Cases& cases) {
  std::set<v1::SimulationSpec::Keep> keeps;
  for (CaseIndex index = 0; index < cases.size(); ++index)
    keeps.insert(cases.simulation(index).keep());
  return keeps;
}

void add_folder(const Campaign& campaign, const v1::Lease& lease, v1::Discard& discard) {
  discard.set_campaign(campaign.name());
  discard.set_mark(campaign.mark());
  discard.add_folders(folder_name(campaign, lease, lease.attempt()));
  campaign.store().run_folders().forget(lease);
}

}  // namespace

void choose_folder(const Campaign& campaign, v1::Assignment& assignment) {
  const v1::Lease& lease = assignment.lease();
  assignment.set_restartable(rules_for(campaign, lease).restartable());
  std::uint32_t first_attempt = lease.attempt();
  if (assignment.restartable()) {
    first_attempt =
        1 + std::ranges::count_if(campaign.store().attempts().of(campaign.id(), lease.evaluation(),
                                                                 lease.case_name()),
                                  &AttemptRecord::is_stale);
  }
  assignment.set_mark(campaign.mark());
  assignment.set_continues(first_attempt != lease.attempt());
  assignment.set_folder(folder_name(campaign, lease, first_attempt));
}

v1::Discard discard_after_result(const Campaign& campaign, EvaluationId id,
                                 std::optional<EvaluationId> best_before) {
  v1::Discard discard;
  if (!has_ended(campaign, id)) return discard;
  const std::set<v1::SimulationSpec::Keep> keeps = keeps_of(campaign.cases());
  std::set<EvaluationId> candidates = {id};
  const auto& improvements = campaign.evaluations().improvements();
  if (keeps.contains(v1::SimulationSpec::KEEP_BEST) || has_pictures(campaign)) {
    if (best_before) candidates.insert(*best_before);
    // A report that is repeated after a crash no longer changes the best.
    if (id == campaign.evaluations().best() && improvements.size() > 1) {
      candidates.insert(std::next(improvements.rbegin())->first);
    }
  }
  for (const EvaluationId candidate : candidates) {
    const auto keeps_it = [&](v1::SimulationSpec::Keep keep) {
      return is_kept(campaign, candidate, keep);
    };
    if (!has_ended(campaign, candidate) || std::ranges::all_of(keeps, keeps_it)) continue;
    for (const AttemptRecord& record : campaign.store().attempts().of(campaign.id(), candidate)) {
      if (!keeps_it(rules_for(campaign, record.lease).keep()))
        add_folder(campaign, record.lease, discard);
    }
  }
  return discard;
}

v1::Discard discard_after_release(const Campaign& campaign, const v1::Lease& lease) {
  if (has_ended(campaign, lease.evaluation()))
    return discard_after_result(campaign, lease.evaluation(), std::nullopt);
  const v1::SimulationSpec& simulation = rules_for(campaign, lease);
  v1::Discard discard;
  // At once, since it may be what has filled the disk.
  if (simulation.keep() != v1::SimulationSpec::KEEP_ALL && !simulation.restartable()) {
    add_folder(campaign, lease, discard);
  }
  return discard;
}

}  // namespace sextant
