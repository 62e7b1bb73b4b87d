// Designs that a user has asked for. They are ordinary evaluations of round 0, and wait in the
// queue with those of the search. If no search runs, the campaign *explores*: it runs until they
// are done, and then returns to the state that it had.
#pragma once

#include <vector>

#include "server/campaign/campaign.h"
#include "sextant/v1/coordinator.pb.h"

namespace sextant {

struct DesignRequest {
  /// Checks the request's designs, or makes its sample. That needs no campaign, and may take a
  /// while. Throws InvalidProblem and Refusal.
  DesignRequest(const Definition& definition, const v1::RequestDesignsRequest& request);
  DesignRequest(Purpose own, std::vector<Point> points)
      : purpose(own), designs(std::move(points)) {}

  Purpose purpose = Purpose::kGiven;
  std::vector<Point> designs;
  /// How many a sample is to have.
  std::size_t sample_size = 0;
  /// As in RequestDesignsRequest.
  bool renews_results = false;
};

/// Whether a sample has asked for it, and it is still within the bounds.
[[nodiscard]] bool is_in_sample(const Definition& definition, const Evaluation& evaluation);

/// Queues those that are not stored, and fills in all of the response but its status.
void queue_designs(Campaign& campaign, const DesignRequest& request,
                   v1::RequestDesignsResponse& response);

/// Queues those that are not stored whole. Returns whether there were
/// any.
bool queue_copies(Campaign& campaign, const std::vector<Point>& copies, Purpose purpose);

/// Pauses a running campaign if all that was asked for fails, and ends its exploring once all is
/// done.
void watch_requested_designs(Campaign& campaign);

}  // namespace sextant
