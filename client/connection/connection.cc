#include "client/connection/connection.h"

#include <fmt/format.h>
#include <grpcpp/channel.h>
#include <unistd.h>

#include <csignal>
#include <optional>
#include <thread>
#include <utility>

#include "client/connection/errors.h"
#include "common/access/access_file.h"
#include "common/access/dial.h"
#include "common/access/launch.h"
#include "common/spec/spec_version.h"
#include "common/state_folder/copies.h"
#include "common/state_folder/ownership.h"
#include "common/state_folder/paths.h"
#include "sextant/v1/coordinator.grpc.pb.h"

namespace sextant {
namespace {

/// Only a host that is away takes so long; a closed port answers at once.
constexpr Seconds kDialTimeout{10.0};
/// For a coordinator that is just starting or ending.
constexpr double kSecondsToSettle = 3.0;
/// The store may change under a read-only coordinator, and another command's private coordinator
/// may end while this command uses it.
constexpr int kTriesAtReading = 5;

void throw_unless_ok(const grpc::Status& status) {
  switch (status.error_code()) {
    case grpc::StatusCode::OK:
      return;
    case grpc::StatusCode::INVALID_ARGUMENT:
    case grpc::StatusCode::NOT_FOUND:
    case grpc::StatusCode::FAILED_PRECONDITION:
      throw std::invalid_argument(status.error_message());
    case grpc::StatusCode::UNIMPLEMENTED:
      throw std::invalid_argument(
          "the coordinator is of an older release, which cannot do that; end it with `sextant "
          "stop`, and start this release's `sextantd`");
    case grpc::StatusCode::UNAVAILABLE:
    case grpc::StatusCode::CANCELLED:
    case grpc::StatusCode::UNKNOWN:
      throw Unreachable("the coordinator does not answer: " + status.error_message());
    default:
      throw std::runtime_error(status.error_message());
  }
}

}  // namespace

struct Connection::Link {
  Link() = default;
  Link(const Link&) = delete;
  Link& operator=(const Link&) = delete;
  ~Link() {
    stub.reset();
    if (!own) return;
    // It may have a [notify] command to finish, or jobs to cancel.
    own->process().send(SIGTERM);
    std::ignore = own->process().wait_for(std::chrono::minutes(1));
  }

  std::optional<LaunchedCoordinator> own;
  std::unique_ptr<v1::Coordinator::Stub> stub;
};

Connection::Connection(Location location, Need need) : location_(std::move(location)), need_(need) {
  silence_grpc();
  reconnect();
}

Connection::~Connection() = default;

void Connection::reconnect() {
  link_.reset();
  const bool may_start_own = need_ != Need::kRunningCoordinator && location_.access.empty();
  for (const double deadline = steady_time() + kSecondsToSettle;;
       std::this_thread::sleep_for(Seconds(0.1))) {
    try {
      link_ = find_running();
      return;
    } catch (const Unreachable&) {
      if (!may_start_own && steady_time() > deadline) throw;
    }
    try {
      if (may_start_own) link_ = start_own();
      if (link_) return;
    } catch (const FolderOwned& error) {
      if (steady_time() < deadline) continue;
      throw Unreachable(fmt::format(
          "{}. It cannot be reached from here: on another host, it needs --listen 0.0.0.0",
          error.what()));
    }
  }
}

std::unique_ptr<Connection::Link> Connection::find_running() const {
  const std::filesystem::path file =
      location_.access.empty() ? access_file(location_.folder, Role::kClient) : location_.access;
  require_own_file(file);
  std::optional<v1::Access> access = read_access(file);
  if (access && is_copy_of(file.parent_path(), access->folder())) access.reset();
  const auto channel = access ? dial(*access, kDialTimeout) : nullptr;
  if (!channel) {
    throw Unreachable(fmt::format(
        "{}; start one with `sextantd --detach`, or use `sextant run`, which needs none",
        access ? no_answer_message(*access)
               : "no coordinator serves " + location_.folder.string()));
  }
  auto link = std::make_unique<Link>();
  link->stub = v1::Coordinator::NewStub(channel);
  return link;
}

std::unique_ptr<Connection::Link> Connection::start_own() const {
  std::vector<std::string> options = {"--dir=" + location_.folder.string(),
                                      fmt::format("--for-client={}", ::getpid())};
  const bool has_nothing_to_change =
      need_ == Need::kToChange && !exists(store_file(location_.folder));
  if (need_ == Need::kToRead || has_nothing_to_change) options.emplace_back("--only-look");
  auto link = std::make_unique<Link>();
  const v1::Access& access = link->own.emplace(options).access();
  const auto channel = dial(access, kDialTimeout);
  if (!channel) throw Unreachable(no_answer_message(access));
  link->stub = v1::Coordinator::NewStub(channel);
  return link;
}

bool Connection::is_private() const {
  return link_ && link_->own;
}

template <typename Response, typename Method, typename Request>
Response Connection::send(Method method, const Request& request) {
  for (int tries = 1;; ++tries) {
    if (!link_ || tries > 1) reconnect();
    try {
      grpc::ClientContext context;
      Response response;
      throw_unless_ok(std::invoke(method, *link_->stub, &context, request, &response));
      return response;
    } catch (const Unreachable&) {
      if (need_ != Need::kToRead || tries == kTriesAtReading) throw;
    }
  }
}

#define SEXTANT_CALL(Call, Response)                                  \
  v1::Response Connection::call(const v1::Call##Request& request) {   \
    return send<v1::Response>(&v1::Coordinator::Stub::Call, request); \
  }

SEXTANT_CALL(ListCampaigns, ListCampaignsResponse)
SEXTANT_CALL(GetCampaign, CampaignSpec)
SEXTANT_CALL(GetHistory, CampaignHistory)
SEXTANT_CALL(GetStatus, CampaignStatus)
SEXTANT_CALL(ListEvaluations, ListEvaluationsResponse)
SEXTANT_CALL(ReadLogs, ReadLogsResponse)
SEXTANT_CALL(ExplainCampaign, Insight)
SEXTANT_CALL(StudyScatter, CampaignStatus)
SEXTANT_CALL(GetScatter, ScatterFigures)
SEXTANT_CALL(GetEffects, BoxEffects)
SEXTANT_CALL(Predict, PredictResponse)
SEXTANT_CALL(ListWorkers, ListWorkersResponse)
SEXTANT_CALL(GetPool, PoolStatus)
SEXTANT_CALL(RenderJobScript, RenderJobScriptResponse)
SEXTANT_CALL(Pause, CampaignStatus)
SEXTANT_CALL(Resume, CampaignStatus)
SEXTANT_CALL(Cancel, CampaignStatus)
SEXTANT_CALL(Retry, RetryResponse)
SEXTANT_CALL(Kill, KillResponse)
SEXTANT_CALL(SetTag, SetTagResponse)
SEXTANT_CALL(Delete, DeleteResponse)
SEXTANT_CALL(GetInfo, CoordinatorInfo)
SEXTANT_CALL(RotateTokens, RotateTokensResponse)
SEXTANT_CALL(Shutdown, ShutdownResponse)
#undef SEXTANT_CALL

void Connection::require_coordinator_for(const v1::CampaignSpec& spec) {
  const std::uint32_t known = call(v1::GetInfoRequest()).spec_version();
  if (known >= kSpecVersion || known >= version_needed_by(spec)) return;
  throw std::invalid_argument(
      "the coordinator is of an older release, which would ignore a part of this campaign; end it "
      "with `sextant stop`, and start this release's `sextantd`");
}

v1::SubmitResponse Connection::call(const v1::SubmitRequest& request) {
  require_coordinator_for(request.spec());
  return send<v1::SubmitResponse>(&v1::Coordinator::Stub::Submit, request);
}

v1::ImportEvaluationsResponse Connection::call(const v1::ImportEvaluationsRequest& request) {
  require_coordinator_for(request.spec());
  return send<v1::ImportEvaluationsResponse>(&v1::Coordinator::Stub::ImportEvaluations, request);
}

v1::RequestDesignsResponse Connection::call(const v1::RequestDesignsRequest& request) {
  require_coordinator_for(request.spec());
  return send<v1::RequestDesignsResponse>(&v1::Coordinator::Stub::RequestDesigns, request);
}

void Connection::back_up(const std::function<void(std::string_view)>& take_chunk) {
  grpc::ClientContext context;
  const auto reader = link_->stub->Backup(&context, {});
  for (v1::BackupChunk chunk; reader->Read(&chunk);) take_chunk(chunk.data());
  throw_unless_ok(reader->Finish());
}

}  // namespace sextant
