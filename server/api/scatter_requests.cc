// The requests that begin a study of scatter, and that give its figures.
#include "server/api/requests.h"
#include "server/campaign/kept_results.h"
#include "server/campaign/requested_designs.h"
#include "server/campaign/scatter_views.h"
#include "server/campaign/study_proposer.h"
#include "server/engine/coordinator.h"

namespace sextant {
namespace {

StoredStudy stored_study(const Backend& backend, const v1::GetScatterRequest& request) {
  ScatterOptions options{.monte_carlo = request.monte_carlo()};
  if (request.has_most_simulations()) options.most_simulations = request.most_simulations();
  load_campaign(backend, request.name());
  return backend.engine.call([&](Coordinator& coordinator) {
    return StoredStudy(coordinator.campaign(request.name()), request.evaluation_id(), options);
  });
}

}  // namespace

v1::ScatterFigures handle(const Backend& backend, const v1::GetScatterRequest& request) {
  const StoredStudy study = stored_study(backend, request);
  v1::ScatterFigures figures = scatter_view(study.problem(), study.figures(*backend.config.memory));
  figures.set_evaluation_id(request.evaluation_id());
  backend.engine.call([&](Coordinator& coordinator) {
    figures.set_kept_results(
        std::ssize(kept_copies(coordinator.campaign(request.name()), figures.is_monte_carlo())));
  });
  return figures;
}

v1::CampaignStatus handle(const Backend& backend, const v1::StudyScatterRequest& request) {
  const v1::GetScatterRequest& asked = request.study();
  const StoredStudy study = stored_study(backend, asked);
  const std::vector<Point> copies = study.next_copies(1, *backend.config.memory);
  const bool uses_pool = study.definition().spec.has_slurm() && !request.without_pool() &&
                         backend.config.mode == Mode::kDaemon;
  if (uses_pool) check_pool(backend, study.definition());
  return backend.engine.call([&](Coordinator& coordinator) {
    Campaign& campaign = coordinator.campaign(asked.name());
    if (campaign.search().definition().get() != &study.definition())
      throw Refusal(Refusal::Kind::kNotNow, asked.name() + " was edited meanwhile; ask again");
    // A simulation that gives the same for the nominal design may still scatter otherwise.
    const bool renews =
        renew_results(campaign, kept_copies(campaign, asked.monte_carlo() > 0)) > 0 ||
        awaits_renewals(campaign);
    std::optional<OpenStudy> open;
    if (asked.monte_carlo() > 0) {
      queue_copies(campaign, copies, Purpose::kMonteCarlo);
    } else if (renews || !copies.empty() || campaign.evaluations().totals().requested_pending > 0) {
      open = {asked.evaluation_id(), asked.has_most_simulations()
                                         ? std::optional(asked.most_simulations())
                                         : std::nullopt};
    }
    campaign.update([&](CampaignRecord& record) { record.study = open; });
    if (open || renews || campaign.evaluations().totals().requested_pending > 0)
      coordinator.run_requests(campaign, uses_pool);
    return coordinator.status_of(campaign);
  });
}

}  // namespace sextant
