#include "server/workers/keeping.h"

namespace sextant {
namespace {

bool is_kept(const Campaign& campaign, EvaluationId id) {
  const Outcome outcome = campaign.ledger().at(id).outcome;
  if (outcome == Outcome::kPending) return true;
  switch (campaign.spec().simulation().keep()) {
    case v1::SimulationSpec::KEEP_FAILED:
      return outcome == Outcome::kFailed;
    case v1::SimulationSpec::KEEP_BEST:
      return id == campaign.ledger().best();
    case v1::SimulationSpec::KEEP_NONE:
      return false;
    default:
      return true;
  }
}

void add_unless_kept(const Campaign& campaign, EvaluationId id,
                     v1::Acknowledgement& acknowledgement) {
  if (is_kept(campaign, id)) return;
  v1::Discard& discard = *acknowledgement.add_discards();
  discard.set_campaign(campaign.name());
  discard.set_evaluation(id);
  discard.set_attempts(
      static_cast<std::uint32_t>(campaign.store().attempts(campaign.id(), id).size()));
}

}  // namespace

void add_discards(const Campaign& campaign, EvaluationId id,
                  std::optional<EvaluationId> best_before, v1::Acknowledgement& acknowledgement) {
  add_unless_kept(campaign, id, acknowledgement);
  if (best_before && best_before != campaign.ledger().best()) {
    add_unless_kept(campaign, *best_before, acknowledgement);
  }
}

}  // namespace sextant
