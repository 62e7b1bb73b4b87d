// All of a coordinator's state. It is built from the store alone, and lives on the engine's thread.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "server/base/config.h"
#include "server/base/effects.h"
#include "server/campaign/campaign.h"
#include "server/campaign/proposer.h"
#include "server/campaign/requested_designs.h"
#include "server/campaign/study_proposer.h"
#include "server/campaign/warm_starter.h"
#include "server/pool/pool.h"
#include "server/workers/worker_registry.h"

namespace sextant {

/// The functions that take a request may throw Refusal.
class Coordinator {
 public:
  Coordinator(Store& store, Effects& effects, const ServerConfig& config);

  /// Does what has become possible: rounds, assignments, jobs, notifications.
  void advance();

  /// These three take the `optima` of a stored campaign, as revise() does.
  v1::SubmitResponse submit(CheckedSpec submitted, v1::OnChange on_change, bool uses_pool,
                            const std::set<EvaluationId>& optima = {});
  v1::ImportEvaluationsResponse import(CheckedSpec submitted,
                                       const v1::ImportEvaluationsRequest& request,
                                       const std::set<EvaluationId>& optima);
  v1::RequestDesignsResponse request_designs(CheckedSpec submitted, v1::OnChange on_change,
                                             bool uses_pool, const DesignRequest& request,
                                             const std::set<EvaluationId>& optima);
  /// Lets it explore, unless its search runs.
  void run_requests(Campaign& campaign, bool uses_pool);
  /// Throws Refusal unless it could be removed now.
  const Campaign& removable(const std::string& name);
  void remove(const std::string& name);

  /// These two do not load it.
  [[nodiscard]] Campaign* find(const std::string& name);
  [[nodiscard]] Campaign& campaign(const std::string& name);
  /// For before a request, so that the request holds up no other. Returns whether that was all.
  bool load_a_part_of(const std::string& name);
  /// advance() does this too. A request that starts a campaign does it first, to answer truly.
  void pause_what_does_not_fit();
  /// After the coordinator had to be built anew for lack of memory.
  void pause_for_lack_of_memory();
  [[nodiscard]] const Campaigns& campaigns() const { return campaigns_; }
  [[nodiscard]] WorkerRegistry& worker_registry() { return registry_; }
  [[nodiscard]] const Pool& pool_of(const Campaign& campaign) const {
    return services_.at(campaign.id()).pool;
  }

  [[nodiscard]] v1::CampaignStatus status_of(const Campaign& campaign) const;
  /// Those that run, or still have simulations that do.
  [[nodiscard]] std::vector<CampaignId> active_campaigns() const;
  [[nodiscard]] bool has_jobs_to_cancel() const;

  /// Shown in every status until it is cleared.
  void set_store_error(const std::string& error) { store_error_ = error; }

 private:
  /// What starts background work for one campaign.
  struct CampaignServices {
    CampaignServices(Campaign& campaign, Coordinator& coordinator);

    WarmStarter warm_starter;
    Proposer proposer;
    StudyProposer study_proposer;
    Pool pool;
    /// When it last simulated, or was not to, in unix_time().
    double idle_since = unix_time();
    /// When it was last active or asked for, in steady_time().
    double used_at = steady_time();
  };
  struct Admission {
    Campaign& campaign;
    bool is_new = false;
    bool is_changed = false;
    bool keeps_verdict = false;
    std::vector<std::string> notes;
  };

  Admission admit(CheckedSpec submitted, v1::OnChange on_change,
                  const std::set<EvaluationId>& optima);
  [[nodiscard]] bool will_advance(const Campaign& campaign) const;
  void check_first_stage(const v1::CampaignSpec& spec, v1::OnChange on_change);
  std::string set_aside(Campaign& campaign);
  [[nodiscard]] std::int64_t batch_of(const Campaign& campaign) const;
  /// As many as fill the slots at hand, or those of its pool; 0 without any.
  [[nodiscard]] std::int64_t designs_at_once(const Campaign& campaign) const;
  void notify(const Campaign& campaign);
  void unload_idle_campaigns();
  [[nodiscard]] Campaign* largest_advancing_campaign();

  Store& store_;
  Effects& effects_;
  const ServerConfig& config_;
  Campaigns campaigns_;
  WorkerRegistry registry_;
  std::map<CampaignId, CampaignServices> services_;
  std::string store_error_;
  Lifetime lifetime_;
};

}  // namespace sextant
