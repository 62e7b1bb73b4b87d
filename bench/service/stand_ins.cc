#include "bench/service/stand_ins.h"

#include <random>

#include "common/spec/spec_version.h"

namespace sextant {

Connection connect(const Sandbox& sandbox) {
  return {{.folder = sandbox.path() / "sextant-data"}, Need::kRunningCoordinator};
}

void queue_points(Connection& connection, const v1::CampaignSpec& spec, int first, int count) {
  std::mt19937 random(first);
  std::uniform_real_distribution<double> coordinate(1.0, 2.0);
  v1::ImportEvaluationsRequest import;
  *import.mutable_spec() = spec;
  auto retry = about<v1::RetryRequest>(spec.name());
  for (int id = first; id < first + count; ++id) {
    v1::ImportedEvaluation& evaluation = *import.add_evaluations();
    for (int k = 0; k < spec.variables_size(); ++k) evaluation.add_point(coordinate(random));
    evaluation.set_failure("not run yet");
    retry.add_ids(id);
  }
  connection.call(import);
  connection.call(retry);
}

InstantWorker::InstantWorker(const Sandbox& sandbox, Simulate simulate)
    : simulate_(std::move(simulate)),
      dialer_(sandbox.path() / "sextant-data/worker.access",
              {.on_open = [this](auto session) { send_hello(std::move(session)); },
               .on_message = [this](const auto& message) { answer(message); },
               .on_disconnection = [](const auto& /*cause*/) {}}) {}

void InstantWorker::send_hello(std::shared_ptr<Session> session) {
  session_ = std::move(session);
  v1::WorkerMessage message;
  message.mutable_hello()->set_worker_id(id_);
  message.mutable_hello()->set_slots(1);
  message.mutable_hello()->set_spec_version(kSpecVersion);
  session_->send(message);
}

void InstantWorker::answer(const v1::CoordinatorMessage& received) {
  v1::WorkerMessage message;
  v1::Report& report = *message.mutable_report();
  if (!received.has_assignment() || !simulate_(received.assignment(), report)) return;
  *report.mutable_lease() = received.assignment().lease();
  report.mutable_stdout_tail()->mutable_data()->resize(500, '.');
  session_->send(message);
}

}  // namespace sextant
