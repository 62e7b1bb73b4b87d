#include "worker/worker.h"

#include <fmt/format.h>

#include <algorithm>
#include <stdexcept>
#include <system_error>
#include <utility>

#include "common/os/log.h"
#include "common/spec/task_words.h"
#include "common/state_folder/campaign_folder.h"
#include "common/state_folder/claims.h"
#include "common/text/duration.h"
#include "common/text/encoding.h"
#include "common/text/strings.h"

namespace sextant {
namespace {

/// Unless heartbeats need more. Waking up is all the work that an idle worker does.
constexpr Seconds kTick{1.0};
/// A busy node delays a tick by less.
constexpr double kLongestTickSeconds = 3.0;
/// Often enough to find a coordinator that has moved within five seconds.
constexpr double kAccessCheckSeconds = 1.5;
/// After a longer pause, the millisecond that a new thread and shepherd take is of no account.
constexpr Seconds kIdleTimeout{2.0};
/// Results beyond these follow the Hello, so that no number of them makes it too large to send.
constexpr std::size_t kMostReportBytesInHello = 1 << 20;
/// For the last acknowledgements. Results that get none stay on disk.
constexpr double kLastAcknowledgementSeconds = 3.0;

const v1::Lease& lease_of(const AttemptOutcome& outcome) {
  return std::visit([](const auto& kind) -> const v1::Lease& { return kind.lease(); }, outcome);
}

}  // namespace

Worker::Worker(WorkerOptions options)
    : options_(std::move(options)),
      spool_(options_.state_folder),
      context_{
          .specs = SpecCache([this](const auto& request) { return dialer_->fetch_spec(request); }),
          .folders = RunFolders(options_.runs_folder),
          .slots = options_.identity.slots(),
          .job = options_.job},
      loop_({.tick = [this] { tick(); }, .tick_interval = kTick}) {
  loop_.post([this] {
    for (const v1::Report& report : spool_.all()) unacknowledged_[report.lease().id()] = report;
    dialer_.emplace(
        options_.access_file,
        Dialer::Events{
            .on_open =
                [this](const auto& session) { loop_.post([=, this] { send_hello(session); }); },
            .on_message =
                [this](const auto& message) { loop_.post([=, this] { take_message(message); }); },
            .on_disconnection =
                [this](const auto& cause) {
                  loop_.post([=, this] { take_disconnection(cause); });
                }});
  });
}

Worker::~Worker() {
  loop_.finish();
  spare_threads_.clear();
  cleanup_loop_.finish();
  access_file_loop_.finish();
  dialer_.reset();
}

void Worker::leave(const std::string& reason) {
  loop_.post([this, reason] { begin_leaving(reason); });
}

void Worker::wait() {
  done_.get_future().wait();
  if (!failure_.empty()) throw std::runtime_error(failure_);
}

void Worker::send_hello(std::shared_ptr<Session> session) {
  if (reason_to_leave_) return;
  session_ = std::move(session);
  v1::WorkerMessage message;
  v1::Hello& hello = *message.mutable_hello();
  hello = options_.identity;
  if (options_.end_time) hello.set_seconds_left(*options_.end_time - steady_time());
  for (const auto& [id, simulation] : simulations_) {
    *hello.add_leases() = simulation.assignment.lease();
  }
  std::vector<v1::WorkerMessage> later;
  std::size_t bytes = 0;
  for (const auto& [id, report] : unacknowledged_) {
    bytes += report.ByteSizeLong();
    if (bytes <= kMostReportBytesInHello) {
      *hello.add_reports() = report;
    } else {
      *hello.add_leases() = report.lease();
      *later.emplace_back().mutable_report() = report;
    }
  }
  send(std::move(message));
  for (v1::WorkerMessage& report : later) send(std::move(report));
}

void Worker::take_message(const v1::CoordinatorMessage& message) {
  if (message.has_welcome()) {
    logging::info("connected to the coordinator");
    was_welcomed_ = true;
    last_disconnection_.clear();
    heartbeat_seconds_ = message.welcome().heartbeat_seconds();
    loop_.set_tick_interval(std::min(kTick, Seconds(heartbeat_seconds_ / 2)));
    next_heartbeat_ = 0.0;
  }
  if (message.has_assignment() && !reason_to_leave_) start(message.assignment());
  if (message.has_acknowledgement()) take_acknowledgement(message.acknowledgement());
  if (message.has_revocation() && simulations_.contains(message.revocation().id())) {
    simulations_.at(message.revocation().id()).interrupt.raise();
  }
  if (message.has_logs_query()) send_logs(message.logs_query());
  if (message.has_dismissal()) {
    logging::warning("dismissed: {}", message.dismissal().reason());
    begin_leaving(message.dismissal().reason());
  }
}

void Worker::take_disconnection(const Dialer::Disconnection& cause) {
  session_ = nullptr;
  if (reason_to_leave_) return go_on_leaving();
  // With work in hand it waits instead, since the user may yet bring the right access file.
  if (cause.is_refusal && simulations_.empty() && (!was_welcomed_ || unacknowledged_.empty())) {
    failure_ = cause.cause;
    return begin_leaving("it is refused");
  }
  if (std::exchange(last_disconnection_, cause.cause) != cause.cause) {
    logging::warning("not connected, and will try again: {}", cause.cause);
  }
}

void Worker::start(const v1::Assignment& assignment) {
  const v1::Lease& lease = assignment.lease();
  logging::info("{}: {} starts", assignment.campaign(),
                task_in_words(lease.evaluation(), lease.case_name()));
  try {
    if (spare_threads_.empty()) spare_threads_.push_back(std::make_unique<EventLoop>());
    simulations_[lease.id()].assignment = assignment;
  } catch (const std::system_error& error) {
    v1::WorkerMessage message;
    *message.mutable_release()->mutable_lease() = lease;
    message.mutable_release()->set_problem(fmt::format(
        "it has run out of threads or files ({}); give it fewer --slots, or raise its `ulimit`",
        error.what()));
    return send(std::move(message));
  }
  Simulation& simulation = simulations_.at(lease.id());
  simulation.thread = std::move(spare_threads_.back());
  spare_threads_.pop_back();
  simulation.thread->post([this, &simulation] {
    const AttemptOutcome outcome =
        make_attempt(simulation.assignment, context_, simulation.interrupt);
    loop_.post(
        [this, outcome, is_on_disk = keep_on_disk(outcome)] { take_outcome(outcome, is_on_disk); });
  });
}

bool Worker::keep_on_disk(const AttemptOutcome& outcome) const {
  try {
    if (const auto* report = std::get_if<v1::Report>(&outcome)) spool_.put(*report);
    return true;
  } catch (const std::system_error& error) {
    logging::warning("a result is kept in memory only: {}", error.what());
    return false;
  }
}

void Worker::take_outcome(const AttemptOutcome& outcome, bool is_on_disk) {
  const v1::Lease& lease = lease_of(outcome);
  const std::string campaign = simulations_.at(lease.id()).assignment.campaign();
  // Before the slot is free, so that the coordinator gives it no other design.
  if (options_.job->is_ending()) move_end(steady_time());
  v1::WorkerMessage message;
  std::string in_words;
  if (const auto* report = std::get_if<v1::Report>(&outcome)) {
    *message.mutable_report() = unacknowledged_[lease.id()] = *report;
    if (!is_on_disk) only_in_memory_.insert(lease.id());
    busy_at_ = steady_time();
    in_words = report->failure().empty() ? "has succeeded" : "has failed: " + report->failure();
  } else {
    *message.mutable_release() = std::get<v1::Release>(outcome);
    const std::string& problem = message.release().problem();
    if (problem.empty()) busy_at_ = steady_time();
    in_words = problem.empty() ? "was interrupted" : "cannot run here: " + problem;
  }
  send(std::move(message));
  logging::info("{}: {} {}", campaign, task_in_words(lease.evaluation(), lease.case_name()),
                in_words);
  spare_threads_.push_back(std::move(simulations_.extract(lease.id()).mapped().thread));
  if (reason_to_leave_) go_on_leaving();
}

void Worker::take_acknowledgement(const v1::Acknowledgement& acknowledgement) {
  unacknowledged_.erase(acknowledgement.lease().id());
  only_in_memory_.erase(acknowledgement.lease().id());
  cleanup_loop_.post([this, acknowledgement] {
    // The report goes last, so that the next worker repeats all this if this one dies.
    remove_folders(context_.folders.root(), acknowledgement.discard());
    if (acknowledgement.is_unknown()) {
      spool_.remove_if_abandoned(acknowledgement.lease());
    } else {
      spool_.remove(acknowledgement.lease());
    }
  });
}

void Worker::send_logs(const v1::LogsQuery& query) {
  v1::WorkerMessage message;
  message.mutable_logs()->set_query_id(query.id());
  if (simulations_.contains(query.lease().id())) {
    const RunFiles files =
        context_.folders.files_of(simulations_.at(query.lease().id()).assignment);
    *message.mutable_logs() = read_logs(files.folder, query);
  }
  send(std::move(message));
}

void Worker::send(v1::WorkerMessage message) {
  if (session_ && !hung_up_at_) session_->send(std::move(message));
}

void Worker::send_heartbeat() {
  next_heartbeat_ = steady_time() + heartbeat_seconds_;
  v1::WorkerMessage message;
  v1::Heartbeat& heartbeat = *message.mutable_heartbeat();
  if (has_end_moved_ && options_.end_time)
    heartbeat.set_seconds_left(std::max(0.0, *options_.end_time - steady_time()));
  send(std::move(message));
}

void Worker::move_end(double end_time) {
  options_.end_time = options_.job->is_ending() ? steady_time() : end_time;
  has_end_moved_ = true;
  send_heartbeat();
}

/// Not on the loop's thread, whose heartbeats must go on while a file server hangs.
void Worker::look_for_coordinator() {
  // A pool's job may start while its coordinator is away, and should not lose its place for that.
  const bool waits_for_start = !was_welcomed_ && !options_.identity.pool().empty();
  access_file_loop_.post([this, waits_for_start] {
    dialer_->follow_access_file();
    if (waits_for_start && apparent_owner(options_.state_folder).empty())
      loop_.post([this] { coordinator_absent_at_ = steady_time(); });
  });
}

void Worker::tick() {
  const double now = steady_time();
  if (now >= next_heartbeat_) send_heartbeat();
  if (reason_to_leave_) return go_on_leaving();
  if (now - std::exchange(ticked_at_, now) > kLongestTickSeconds && options_.job->exists()) {
    // The job was suspended, and SLURM has moved its end by as much.
    cleanup_loop_.post([this] {
      if (const auto end = options_.job->find_end()) loop_.post([this, end] { move_end(*end); });
    });
  }
  if (dialer_ && now >= next_access_check_) {
    next_access_check_ = now + kAccessCheckSeconds;
    look_for_coordinator();
  }
  context_.shepherds.end_those_idle_for(kIdleTimeout);
  if (Seconds(now - busy_at_) > kIdleTimeout) spare_threads_.clear();
  check_timeouts(now);
}

void Worker::check_timeouts(double now) {
  const auto has_passed = [now](double since, std::optional<Seconds> limit) {
    return limit && now - since > limit->count();
  };
  const bool is_idle = simulations_.empty() && only_in_memory_.empty();
  const bool has_waited_enough = has_passed(coordinator_absent_at_, options_.connect_timeout) ||
                                 (has_passed(started_at_, options_.connect_timeout) &&
                                  has_passed(started_at_, options_.idle_timeout));
  if (!was_welcomed_ && !last_disconnection_.empty() && has_waited_enough) {
    failure_ = fmt::format("no coordinator was reached in {}: {}",
                           format_duration(now - started_at_), last_disconnection_);
    begin_leaving("it reached no coordinator");
  } else if (is_idle && (was_welcomed_ || !options_.connect_timeout) &&
             has_passed(busy_at_, options_.idle_timeout)) {
    begin_leaving("it had nothing to do for " + format_duration(options_.idle_timeout->count()));
  } else if (options_.end_time && now > *options_.end_time && options_.identity.job_id().empty()) {
    // In a job that is left to SLURM, since its limit may have been raised.
    begin_leaving("its time is up");
  }
}

void Worker::begin_leaving(const std::string& reason) {
  if (reason_to_leave_) return;
  logging::info("leaving: {}", reason);
  reason_to_leave_ = reason;
  // At once, since a KILL may come before the simulations have ended.
  v1::WorkerMessage message;
  message.mutable_goodbye()->set_reason(reason);
  send(std::move(message));
  for (const auto& [id, simulation] : simulations_) simulation.interrupt.raise();
  go_on_leaving();
}

void Worker::go_on_leaving() {
  if (!simulations_.empty() || is_done_) return;
  if (session_ && !hung_up_at_) {
    session_->hang_up();
    hung_up_at_ = steady_time();
  }
  if (session_ && steady_time() - *hung_up_at_ < kLastAcknowledgementSeconds) return;
  if (!unacknowledged_.empty()) {
    logging::warning(
        "no coordinator has acknowledged {}; the next worker with --dir {} reports what is in its "
        "spool",
        counted(std::ssize(unacknowledged_), "result"), options_.state_folder.string());
  }
  is_done_ = true;
  done_.set_value();
}

}  // namespace sextant
