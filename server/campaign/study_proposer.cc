#include "server/campaign/study_proposer.h"

#include "common/os/log.h"
#include "server/base/refusal.h"
#include "server/campaign/kept_results.h"
#include "server/campaign/requested_designs.h"
#include "server/campaign/views.h"

namespace sextant {
namespace {

const Point& nominal_design(const Campaign& campaign, EvaluationId id) {
  const v1::Evaluation stored = evaluation_view(campaign, id, Logs::kNone);
  if (!campaign.evaluations().contains(id) || is_copy(static_cast<Purpose>(stored.purpose()))) {
    throw Refusal(
        Refusal::Kind::kNotNow,
        fmt::format("evaluation {} is incomplete or a scattered copy; study a nominal design", id));
  }
  return campaign.evaluations().at(id).point;
}

}  // namespace

StoredStudy::StoredStudy(const Campaign& campaign, EvaluationId design, ScatterOptions options)
    : definition_(campaign.search().definition()),
      snapshot_(campaign.search().driver().snapshot()),
      read_result_(campaign.store().reader_of(campaign.id())),
      design_(nominal_design(campaign, design)),
      options_(options) {}

ScatterStudy StoredStudy::study() const {
  return {problem(),
          definition_->settings,
          snapshot_.history(),
          design_,
          options_,
          [this](std::size_t index) { return outputs_of(read_result_(snapshot_.id_at(index))); }};
}

std::vector<Point> StoredStudy::next_copies(std::int64_t count, MemoryBudget& memory) const {
  const MemoryBudget::Reservation reservation(memory, ScatterStudy::bytes_for(problem()));
  return study().next_copies(count);
}

ScatterFigures StoredStudy::figures(MemoryBudget& memory) const {
  const MemoryBudget::Reservation reservation(memory, ScatterStudy::bytes_for(problem()));
  return study().figures();
}

void StudyProposer::advance(std::int64_t batch) {
  const std::optional<OpenStudy> open = campaign_.record().study;
  if (!open || is_computing_ || !campaign_.is_running() || awaits_renewals(campaign_)) return;
  const EvaluationLog& log = campaign_.evaluations();
  // An edit has withdrawn its design.
  if (!log.contains(open->design)) return take_copies({});
  // The first copies need no result, so they share a round with a design that is new.
  const bool is_design_new = log.id_at(log.size() - 1) == open->design &&
                             log.at(open->design).outcome == Outcome::kPending;
  const std::int64_t count = batch - log.totals().requested_pending;
  if (log.totals().requested_pending > (is_design_new ? 1 : 0) || count <= 0) return;

  is_computing_ = true;
  effects_.in_background(
      Effects::Kind::kComputation, lifetime_,
      [this, open, count, revision = campaign_.record().revision, memory = memory_,
       study = StoredStudy(campaign_, open->design,
                           {.most_simulations = open->most_simulations})]() -> Effects::Task {
        std::vector<Point> copies;
        try {
          copies = study.next_copies(count, *memory);
        } catch (const std::exception& error) {
          logging::warning("the study of evaluation {} ends: {}", open->design, error.what());
        }
        return [this, open, revision, copies] {
          is_computing_ = false;
          if (campaign_.is_running() && campaign_.record().revision == revision &&
              campaign_.record().study == open)
            take_copies(copies);
        };
      });
}

void StudyProposer::take_copies(const std::vector<Point>& copies) {
  if (!queue_copies(campaign_, copies, Purpose::kScatter))
    campaign_.update([](CampaignRecord& record) { record.study.reset(); });
}

}  // namespace sextant
