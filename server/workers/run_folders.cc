#include "server/workers/run_folders.h"

#include <fmt/core.h>

#include <set>

namespace sextant {
namespace {

std::string folder_name(const Campaign& campaign, EvaluationId id, std::uint32_t attempt) {
  std::string name = std::to_string(id);
  if (campaign.store().run_folders().is_contested(campaign.record(), id))
    name += fmt::format("-{}", campaign.id());
  return attempt == 1 ? name : fmt::format("{}.{}", name, attempt);
}

bool is_kept(const Campaign& campaign, EvaluationId id) {
  const Outcome outcome = campaign.evaluations().at(id).outcome;
  if (outcome == Outcome::kPending) return true;
  switch (campaign.spec().simulation().keep()) {
    case v1::SimulationSpec::KEEP_FAILED:
      return outcome == Outcome::kFailed;
    case v1::SimulationSpec::KEEP_BEST:
      return id == campaign.evaluations().best();
    case v1::SimulationSpec::KEEP_NONE:
      return false;
    default:
      return true;
  }
}

void add_folder(const Campaign& campaign, const v1::Lease& lease, v1::Discard& discard) {
  discard.set_campaign(campaign.name());
  discard.set_mark(campaign.mark());
  discard.add_folders(folder_name(campaign, lease.evaluation(), lease.attempt()));
  campaign.store().run_folders().forget(lease);
}

}  // namespace

void choose_folder(const Campaign& campaign, v1::Assignment& assignment) {
  const v1::Lease& lease = assignment.lease();
  assignment.set_restartable(campaign.spec().simulation().restartable());
  const std::uint32_t first_attempt =
      assignment.restartable()
          ? 1 + campaign.store().attempts().count_stale(campaign.id(), lease.evaluation())
          : lease.attempt();
  assignment.set_mark(campaign.mark());
  assignment.set_continues(first_attempt != lease.attempt());
  assignment.set_folder(folder_name(campaign, lease.evaluation(), first_attempt));
}

v1::Discard discard_after_result(const Campaign& campaign, EvaluationId id,
                                 std::optional<EvaluationId> best_before) {
  std::set<EvaluationId> candidates = {id};
  const auto& improvements = campaign.evaluations().improvements();
  if (campaign.spec().simulation().keep() == v1::SimulationSpec::KEEP_BEST) {
    if (best_before) candidates.insert(*best_before);
    // A report that is repeated after a crash no longer changes the best.
    if (id == campaign.evaluations().best() && improvements.size() > 1) {
      candidates.insert(std::next(improvements.rbegin())->first);
    }
  }
  v1::Discard discard;
  for (const EvaluationId candidate : candidates) {
    if (is_kept(campaign, candidate)) continue;
    for (const AttemptRecord& record : campaign.store().attempts().of(campaign.id(), candidate)) {
      add_folder(campaign, record.lease, discard);
    }
  }
  return discard;
}

v1::Discard discard_after_release(const Campaign& campaign, const v1::Lease& lease) {
  if (campaign.evaluations().at(lease.evaluation()).outcome != Outcome::kPending) {
    return discard_after_result(campaign, lease.evaluation(), std::nullopt);
  }
  const v1::SimulationSpec& simulation = campaign.spec().simulation();
  v1::Discard discard;
  // At once, since it may be what has filled the disk.
  if (simulation.keep() != v1::SimulationSpec::KEEP_ALL && !simulation.restartable()) {
    add_folder(campaign, lease, discard);
  }
  return discard;
}

}  // namespace sextant
