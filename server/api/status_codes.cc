#include "server/api/status_codes.h"

#include "common/spec/invalid_spec.h"
#include "server/base/refusal.h"
#include "sextant/problem_definition.h"

namespace sextant {
namespace {

grpc::StatusCode code_of(Refusal::Kind kind) {
  switch (kind) {
    case Refusal::Kind::kInvalid:
      return grpc::StatusCode::INVALID_ARGUMENT;
    case Refusal::Kind::kNotFound:
      return grpc::StatusCode::NOT_FOUND;
    case Refusal::Kind::kNotNow:
      return grpc::StatusCode::FAILED_PRECONDITION;
    case Refusal::Kind::kCannotStore:
      return grpc::StatusCode::RESOURCE_EXHAUSTED;
    case Refusal::Kind::kUnavailable:
      break;
  }
  return grpc::StatusCode::UNAVAILABLE;
}

grpc::Status failure(grpc::StatusCode code, std::string_view message) {
  // It travels in a header, where each byte may take three and clients allow 8 KiB.
  constexpr std::size_t kLongestMessage = 2000;
  return {code, std::string(message.substr(0, kLongestMessage))};
}

grpc::Status status_after(const std::function<void()>& handle) {
  try {
    handle();
    return grpc::Status::OK;
  } catch (const Refusal& refusal) {
    return failure(code_of(refusal.kind()), refusal.what());
  } catch (const InvalidSpec& error) {
    return failure(grpc::StatusCode::INVALID_ARGUMENT, error.with_key());
  } catch (const InvalidProblem& error) {
    return failure(grpc::StatusCode::INVALID_ARGUMENT, error.what());
  } catch (const std::exception& error) {
    return failure(grpc::StatusCode::INTERNAL, error.what());
  }
}

}  // namespace

grpc::Status answer(const Backend& backend, const std::function<void()>& handle) {
  grpc::Status status = status_after(handle);
  // NFS may hide another host's writes for a while, so that only a failure to read shows them.
  const std::string& owner = backend.config.unreachable_owner;
  const bool has_failed_to_read = status.error_code() == grpc::StatusCode::INTERNAL ||
                                  status.error_code() == grpc::StatusCode::RESOURCE_EXHAUSTED;
  if (!backend.is_outdated() && (owner.empty() || !has_failed_to_read)) return status;
  if (owner.empty())
    return {grpc::StatusCode::UNAVAILABLE, "a coordinator has written to the store meanwhile"};
  return failure(grpc::StatusCode::UNAVAILABLE,
                 owner +
                     " keeps writing to the store, and cannot be reached from here; go to its "
                     "host, or start it with --listen 0.0.0.0");
}

}  // namespace sextant
