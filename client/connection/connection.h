// The client's way to a coordinator.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <string_view>

#include "client/connection/location.h"
#include "sextant/v1/coordinator.pb.h"

namespace sextant {

/// What a command needs, which decides what is done if no coordinator runs.
enum class Need : std::uint8_t {
  /// A sextantd of its own reads the store, without owning it.
  kToRead,
  /// A sextantd of its own owns the state folder for as long as the connection lives.
  kToChange,
  /// The same, in a state folder that is made if need be.
  kToCreate,
  /// One that is just starting is waited for. Then Unreachable is thrown.
  kRunningCoordinator,
};

/// Calls throw std::invalid_argument if they are refused, and Unreachable if nothing answers.
class Connection {
 public:
  Connection(Location location, Need need);
  Connection(const Connection&) = delete;
  Connection& operator=(const Connection&) = delete;
  ~Connection();

  /// Finds the coordinator anew, as after its restart. What a kToRead connection without a
  /// coordinator shows is the store as it was, until this is called.
  void reconnect();
  /// Throws std::invalid_argument if the coordinator is too old for the spec.
  void require_coordinator_for(const v1::CampaignSpec& spec);

  [[nodiscard]] const Location& location() const { return location_; }
  /// Whether the coordinator ends with this connection.
  [[nodiscard]] bool is_private() const;

  v1::SubmitResponse call(const v1::SubmitRequest& request);
  v1::ImportEvaluationsResponse call(const v1::ImportEvaluationsRequest& request);
  v1::RequestDesignsResponse call(const v1::RequestDesignsRequest& request);
  v1::ListCampaignsResponse call(const v1::ListCampaignsRequest& request);
  v1::CampaignSpec call(const v1::GetCampaignRequest& request);
  v1::CampaignHistory call(const v1::GetHistoryRequest& request);
  v1::CampaignStatus call(const v1::GetStatusRequest& request);
  v1::ListEvaluationsResponse call(const v1::ListEvaluationsRequest& request);
  v1::ReadLogsResponse call(const v1::ReadLogsRequest& request);
  v1::Insight call(const v1::ExplainCampaignRequest& request);
  v1::CampaignStatus call(const v1::StudyScatterRequest& request);
  v1::ScatterFigures call(const v1::GetScatterRequest& request);
  v1::BoxEffects call(const v1::GetEffectsRequest& request);
  v1::PredictResponse call(const v1::PredictRequest& request);
  v1::ListWorkersResponse call(const v1::ListWorkersRequest& request);
  v1::PoolStatus call(const v1::GetPoolRequest& request);
  v1::RenderJobScriptResponse call(const v1::RenderJobScriptRequest& request);
  v1::CampaignStatus call(const v1::PauseRequest& request);
  v1::CampaignStatus call(const v1::ResumeRequest& request);
  v1::CampaignStatus call(const v1::CancelRequest& request);
  v1::RetryResponse call(const v1::RetryRequest& request);
  v1::KillResponse call(const v1::KillRequest& request);
  v1::SetTagResponse call(const v1::SetTagRequest& request);
  v1::DeleteResponse call(const v1::DeleteRequest& request);
  v1::CoordinatorInfo call(const v1::GetInfoRequest& request);
  v1::RotateTokensResponse call(const v1::RotateTokensRequest& request);
  v1::ShutdownResponse call(const v1::ShutdownRequest& request);
  void back_up(const std::function<void(std::string_view)>& take_chunk);

 private:
  struct Link;

  [[nodiscard]] std::unique_ptr<Link> find_running() const;
  [[nodiscard]] std::unique_ptr<Link> start_own() const;
  template <typename Response, typename Method, typename Request>
  Response send(Method method, const Request& request);

  Location location_;
  Need need_;
  std::unique_ptr<Link> link_;
};

/// A request that needs no more than a campaign's name: `call(about<v1::GetStatusRequest>(name))`.
template <typename Request>
[[nodiscard]] Request about(const std::string& campaign) {
  Request request;
  request.set_name(campaign);
  return request;
}

}  // namespace sextant
