#include "client/view/logs.h"

#include <fmt/core.h>

#include <thread>

#include "client/view/campaign.h"
#include "client/view/page.h"
#include "client/view/resources.h"
#include "common/os/system.h"
#include "common/text/duration.h"
#include "common/text/encoding.h"

namespace sextant {
namespace {

/// Puts a heading wherever the stream changes, as `tail` does for several files.
class LogPrinter {
 public:
  /// Returns the offset from which to go on.
  std::uint64_t print(std::string_view stream, const v1::LogChunk& chunk, std::uint64_t expected) {
    if (chunk.data().empty()) return std::max(expected, chunk.offset());
    if (stream != stream_) line(fmt::format("==> {} <==", stream));
    stream_ = stream;
    if (chunk.offset() > expected) {
      line(fmt::format("[{} bytes are only in {}.log of the run folder]", chunk.offset() - expected,
                       stream));
    }
    print_result(printable(chunk.data()));
    is_within_line_ = !chunk.data().ends_with('\n');
    return chunk.offset() + chunk.data().size();
  }

  void line(const std::string& text) {
    print_result(fmt::format("{}{}\n", is_within_line_ ? "\n" : "", printable(text)));
    is_within_line_ = false;
  }

 private:
  std::string_view stream_;
  bool is_within_line_ = false;
};

std::string outcome_of(const v1::Evaluation& evaluation) {
  std::string text = fmt::format("==> evaluation {}: {}", evaluation.id(), status_word(evaluation));
  if (evaluation.has_seconds()) text += " after " + format_duration(evaluation.seconds());
  if (!evaluation.worker().empty()) text += " on " + evaluation.worker();
  text += " <==";
  if (!evaluation.failure().empty()) text += "\ncause: " + evaluation.failure();
  if (!evaluation.folder().empty()) text += "\nfolder: " + evaluation.folder();
  for (const v1::Attempt& attempt : evaluation.attempts()) {
    if (attempt.cause().empty() || evaluation.attempts_size() == 1) continue;
    text +=
        fmt::format("\nattempt {} on {}: {}", attempt.number(), attempt.worker(), attempt.cause());
  }
  return text;
}

v1::ReadLogsRequest logs_request(const std::string& campaign, std::int64_t id) {
  auto request = about<v1::ReadLogsRequest>(campaign);
  request.set_id(id);
  return request;
}

bool has_more_to_come(Connection& connection, const std::string& campaign,
                      const v1::Evaluation& evaluation) {
  if (evaluation.status() != v1::Evaluation::STATUS_QUEUED) {
    return evaluation.status() == v1::Evaluation::STATUS_RUNNING;
  }
  return connection.call(about<v1::GetStatusRequest>(campaign)).state() ==
         v1::CampaignStatus::STATE_RUNNING;
}

}  // namespace

void show_logs(Connection& connection, const std::string& campaign, std::int64_t id, bool follows) {
  LogPrinter printer;
  v1::ReadLogsRequest request = logs_request(campaign, id);
  while (true) {
    const v1::ReadLogsResponse response = connection.call(request);
    const bool goes_on = response.attempt() == request.attempt();
    if (!goes_on && response.attempt() > 1)
      printer.line(fmt::format("==> attempt {} <==", response.attempt()));
    request.set_attempt(response.attempt());
    request.set_stdout_offset(
        printer.print("stdout", response.stdout_chunk(), goes_on ? request.stdout_offset() : 0));
    request.set_stderr_offset(
        printer.print("stderr", response.stderr_chunk(), goes_on ? request.stderr_offset() : 0));
    if (!follows || !has_more_to_come(connection, campaign, response.evaluation())) {
      return printer.line(outcome_of(response.evaluation()));
    }
    std::this_thread::sleep_for(Seconds(0.25));
  }
}

std::string logs_json(Connection& connection, const std::string& campaign, std::int64_t id) {
  const v1::ReadLogsResponse response = connection.call(logs_request(campaign, id));
  v1::Evaluation evaluation = response.evaluation();
  evaluation.set_stdout_tail(to_utf8(response.stdout_chunk().data()));
  evaluation.set_stderr_tail(to_utf8(response.stderr_chunk().data()));
  return message_json(evaluation) + "\n";
}

}  // namespace sextant
