#include "server/campaign/requested_designs.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "common/spec/conversion.h"
#include "common/text/strings.h"
#include "server/base/refusal.h"
#include "server/campaign/incomplete_designs.h"
#include "server/campaign/kept_results.h"
#include "server/campaign/views.h"
#include "sextant/given_designs.h"

namespace sextant {
namespace {

std::set<EvaluationId> stored_sample(const Campaign& campaign) {
  std::set<EvaluationId> ids;
  const EvaluationLog& log = campaign.evaluations();
  for (std::size_t index = 0; index < log.size(); ++index) {
    if (is_in_sample(campaign.definition(), log.entry(index))) ids.insert(log.id_at(index));
  }
  return ids;
}

/// A sample from before an edit is no longer even if that has added a variable or widened a range.
/// It then spans much less of a variable than as many designs of the present sample do.
bool spans_the_box(const Campaign& campaign, const std::set<EvaluationId>& stored,
                   std::span<const Point> present) {
  constexpr double kLeastShare = 0.7;
  present = present.first(std::min(present.size(), stored.size()));
  for (std::size_t i = 0; !present.empty() && i < present[0].size(); ++i) {
    const auto on_axis = [&](const Point& design) {
      return campaign.definition().problem().variables[i].logarithmic ? std::log(design[i])
                                                                      : design[i];
    };
    const auto own = [&](EvaluationId id) { return on_axis(campaign.evaluations().at(id).point); };
    const auto [least, greatest] = std::ranges::minmax(stored, {}, own);
    const auto [low, high] = std::ranges::minmax_element(present, {}, on_axis);
    if (own(greatest) - own(least) < kLeastShare * (on_axis(*high) - on_axis(*low))) return false;
  }
  return true;
}

EvaluationId queue_design(Campaign& campaign, const Point& design, Purpose purpose) {
  v1::Evaluation stored = campaign.search().as_stored(campaign.driver().request(design, purpose));
  stored.set_revision(campaign.revision_number());
  campaign.queue().add(stored);
  return stored.id();
}

/// A simulator that has never worked gets no more tries than a search would give it.
bool do_all_requests_fail(const Campaign& campaign) {
  const EvaluationLog& log = campaign.evaluations();
  if (log.totals().requested_pending == 0 || log.totals().has_worked()) return false;
  const std::set<EvaluationId>& failures = log.failures();
  return std::distance(failures.upper_bound(campaign.record().forgiven_through), failures.end()) >=
         kFailuresInARowLimit;
}

}  // namespace

DesignRequest::DesignRequest(const Definition& definition, const v1::RequestDesignsRequest& request)
    : sample_size(request.sample_size()), renews_results(request.renews_results()) {
  if ((sample_size > 0) == !request.designs().empty() ||
      request.designs_size() > kMostGivenDesigns) {
    throw Refusal(
        Refusal::Kind::kInvalid,
        fmt::format("give either 1 to {} designs, or the size of a sample", kMostGivenDesigns));
  }
  if (request.is_sweep()) purpose = Purpose::kSweep;
  if (sample_size > 0) {
    purpose = Purpose::kSample;
    designs = sample_box(definition.problem(), request.sample_size(), definition.settings.seed);
  }
  for (const v1::NumberList& each : request.designs())
    check_design(definition.problem(),
                 designs.emplace_back(each.values().begin(), each.values().end()));
}

bool is_in_sample(const Definition& definition, const Evaluation& evaluation) {
  return evaluation.provenance.purpose == Purpose::kSample && definition.allows(evaluation);
}

void queue_designs(Campaign& campaign, const DesignRequest& request,
                   v1::RequestDesignsResponse& response) {
  std::map<Point, EvaluationId> known = campaign.search().incomplete();
  const EvaluationLog& log = campaign.evaluations();
  for (std::size_t index = 0; index < log.size(); ++index)
    known[log.entry(index).point] = log.id_at(index);

  const bool is_sample = request.sample_size > 0;
  std::set<EvaluationId> ids = is_sample ? stored_sample(campaign) : std::set<EvaluationId>();
  if (is_sample && !spans_the_box(campaign, ids, request.designs)) {
    response.add_notes(
        "the earlier sample fills only a part of the present bounds, so it does not count");
    ids.clear();
  }
  for (const Point& design : request.designs) {
    if (is_sample && ids.size() >= request.sample_size) break;
    const auto [found, is_new] = known.try_emplace(design);
    if (is_new) found->second = queue_design(campaign, design, request.purpose);
    response.set_added(response.added() + (is_new ? 1 : 0));
    ids.insert(found->second);
    if (!is_sample) response.add_ids(found->second);
  }
  if (is_sample) response.mutable_ids()->Assign(ids.begin(), ids.end());
  if (ids.size() < request.sample_size) {
    response.add_notes(
        fmt::format("the allowed values give only {}", counted(std::ssize(ids), "design")));
  }
  complete_designs(campaign, ids);
  if (request.renews_results) response.set_added(response.added() + renew_results(campaign, ids));
  campaign.queue().want(ids);
}

bool queue_copies(Campaign& campaign, const std::vector<Point>& copies, Purpose purpose) {
  const std::int64_t before = campaign.evaluations().totals().pending;
  v1::RequestDesignsResponse unused;
  queue_designs(campaign, {purpose, copies}, unused);
  return campaign.evaluations().totals().pending > before;
}

void watch_requested_designs(Campaign& campaign) {
  if (do_all_requests_fail(campaign)) {
    const v1::Evaluation last =
        evaluation_view(campaign, *campaign.evaluations().failures().rbegin(), Logs::kNone);
    return campaign.pause(
        to_string(StopReason::kSimulationFailing),
        fmt::format("The simulation keeps failing. Evaluation {}: {}", last.id(), last.failure()));
  }
  if ((has_goal(campaign.spec()) && !campaign.explores()) || campaign.record().study ||
      campaign.queue().next() || !campaign.queue().running().empty())
    return;
  if (campaign.explores()) return campaign.end_exploring();
  campaign.pause(kReasonPaused,
                 "it has no objective and no constraint, so there is nothing to look for");
}

}  // namespace sextant
