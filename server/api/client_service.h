// The Coordinator service: hands each call to its handler in requests.h.
#pragma once

#include <utility>

#include "server/api/requests.h"
#include "server/api/status_codes.h"
#include "sextant/v1/coordinator.grpc.pb.h"

namespace sextant {

class ClientService : public v1::Coordinator::Service {
 public:
  explicit ClientService(Backend backend) : backend_(std::move(backend)) {}

// gRPC asks for a function of this shape for each call.
#define SEXTANT_SERVE(Call, Response)                                                   \
  grpc::Status Call(grpc::ServerContext* /*context*/, const v1::Call##Request* request, \
                    v1::Response* response) override {                                  \
    return answer(backend_, [&] { *response = handle(backend_, *request); });           \
  }

  SEXTANT_SERVE(Submit, SubmitResponse)
  SEXTANT_SERVE(ImportEvaluations, ImportEvaluationsResponse)
  SEXTANT_SERVE(RequestDesigns, RequestDesignsResponse)
  SEXTANT_SERVE(ListCampaigns, ListCampaignsResponse)
  SEXTANT_SERVE(GetCampaign, CampaignSpec)
  SEXTANT_SERVE(GetHistory, CampaignHistory)
  SEXTANT_SERVE(GetStatus, CampaignStatus)
  SEXTANT_SERVE(ListEvaluations, ListEvaluationsResponse)
  SEXTANT_SERVE(ReadLogs, ReadLogsResponse)
  SEXTANT_SERVE(ExplainCampaign, Insight)
  SEXTANT_SERVE(StudyScatter, CampaignStatus)
  SEXTANT_SERVE(GetScatter, ScatterFigures)
  SEXTANT_SERVE(GetEffects, BoxEffects)
  SEXTANT_SERVE(Predict, PredictResponse)
  SEXTANT_SERVE(ListWorkers, ListWorkersResponse)
  SEXTANT_SERVE(GetPool, PoolStatus)
  SEXTANT_SERVE(RenderJobScript, RenderJobScriptResponse)
  SEXTANT_SERVE(Pause, CampaignStatus)
  SEXTANT_SERVE(Resume, CampaignStatus)
  SEXTANT_SERVE(Cancel, CampaignStatus)
  SEXTANT_SERVE(Retry, RetryResponse)
  SEXTANT_SERVE(Kill, KillResponse)
  SEXTANT_SERVE(SetTag, SetTagResponse)
  SEXTANT_SERVE(Delete, DeleteResponse)
  SEXTANT_SERVE(GetInfo, CoordinatorInfo)
  SEXTANT_SERVE(RotateTokens, RotateTokensResponse)
  SEXTANT_SERVE(Shutdown, ShutdownResponse)
#undef SEXTANT_SERVE

  grpc::Status Backup(grpc::ServerContext* /*context*/, const v1::BackupRequest* /*request*/,
                      grpc::ServerWriter<v1::BackupChunk>* writer) override {
    const auto send = [writer](std::string data) {
      v1::BackupChunk chunk;
      chunk.set_data(std::move(data));
      return writer->Write(chunk);
    };
    return answer(backend_, [&] { send_backup(backend_, send); });
  }

 private:
  Backend backend_;
};

}  // namespace sextant
