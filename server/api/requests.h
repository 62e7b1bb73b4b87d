// What each of a client's requests does. These run on gRPC's threads, and throw Refusal.
#pragma once

#include <functional>
#include <string>

#include "server/api/api_server.h"
#include "sextant/v1/coordinator.pb.h"

namespace sextant {

v1::SubmitResponse handle(const Backend& backend, const v1::SubmitRequest& request);
v1::ImportEvaluationsResponse handle(const Backend& backend,
                                     const v1::ImportEvaluationsRequest& request);
v1::RequestDesignsResponse handle(const Backend& backend, const v1::RequestDesignsRequest& request);
v1::CampaignStatus handle(const Backend& backend, const v1::StudyScatterRequest& request);
v1::ScatterFigures handle(const Backend& backend, const v1::GetScatterRequest& request);
v1::ListCampaignsResponse handle(const Backend& backend, const v1::ListCampaignsRequest& request);
v1::CampaignSpec handle(const Backend& backend, const v1::GetCampaignRequest& request);
v1::CampaignHistory handle(const Backend& backend, const v1::GetHistoryRequest& request);
v1::CampaignStatus handle(const Backend& backend, const v1::GetStatusRequest& request);
v1::ListEvaluationsResponse handle(const Backend& backend,
                                   const v1::ListEvaluationsRequest& request);
v1::ReadLogsResponse handle(const Backend& backend, const v1::ReadLogsRequest& request);
v1::Insight handle(const Backend& backend, const v1::ExplainCampaignRequest& request);
v1::BoxEffects handle(const Backend& backend, const v1::GetEffectsRequest& request);
v1::PredictResponse handle(const Backend& backend, const v1::PredictRequest& request);
v1::ListWorkersResponse handle(const Backend& backend, const v1::ListWorkersRequest& request);
v1::PoolStatus handle(const Backend& backend, const v1::GetPoolRequest& request);
v1::RenderJobScriptResponse handle(const Backend& backend,
                                   const v1::RenderJobScriptRequest& request);
v1::CampaignStatus handle(const Backend& backend, const v1::PauseRequest& request);
v1::CampaignStatus handle(const Backend& backend, const v1::ResumeRequest& request);
v1::CampaignStatus handle(const Backend& backend, const v1::CancelRequest& request);
v1::RetryResponse handle(const Backend& backend, const v1::RetryRequest& request);
v1::KillResponse handle(const Backend& backend, const v1::KillRequest& request);
v1::SetTagResponse handle(const Backend& backend, const v1::SetTagRequest& request);
v1::DeleteResponse handle(const Backend& backend, const v1::DeleteRequest& request);
v1::CoordinatorInfo handle(const Backend& backend, const v1::GetInfoRequest& request);
v1::RotateTokensResponse handle(const Backend& backend, const v1::RotateTokensRequest& request);
v1::ShutdownResponse handle(const Backend& backend, const v1::ShutdownRequest& request);

/// Throws Refusal if this coordinator could not submit the campaign's jobs.
void check_pool(const Backend& backend, const Definition& definition);

/// Stops early if `send` returns false.
void send_backup(const Backend& backend, const std::function<bool(std::string)>& send);

/// A part at a time, so that other requests and workers are served in between. A name that is not
/// there is no error.
void load_campaign(const Backend& backend, const std::string& name);

}  // namespace sextant
