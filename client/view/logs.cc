#include "client/view/logs.h"

#include <fmt/format.h>

#include <algorithm>
#include <thread>

#include "client/view/campaign.h"
#include "client/view/cases.h"
#include "client/view/page.h"
#include "client/view/resources.h"
#include "common/os/system.h"
#include "common/spec/task_words.h"
#include "common/text/duration.h"
#include "common/text/encoding.h"
#include "common/text/strings.h"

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

/// The task whose logs the response has. Without cases, it is the whole evaluation.
v1::Task task_in(const v1::ReadLogsResponse& response) {
  const v1::Evaluation& evaluation = response.evaluation();
  const auto found =
      std::ranges::find(evaluation.tasks(), response.case_name(), &v1::Task::case_name);
  if (found != evaluation.tasks().end()) return *found;
  v1::Task task;
  task.set_evaluation(evaluation.id());
  // The two have the same numbers.
  task.set_status(static_cast<v1::Task::Status>(evaluation.status()));
  task.set_failure(evaluation.failure());
  task.set_worker(evaluation.worker());
  if (evaluation.has_seconds()) task.set_seconds(evaluation.seconds());
  task.set_folder(evaluation.folder());
  return task;
}

std::string outcome_of(const v1::ReadLogsResponse& response) {
  const v1::Task task = task_in(response);
  std::string text = fmt::format("==> {}: {}", task_in_words(task.evaluation(), task.case_name()),
                                 status_word(task));
  if (task.has_seconds()) text += " after " + format_duration(task.seconds());
  if (!task.worker().empty()) text += " on " + task.worker();
  text += " <==";
  if (!task.failure().empty()) text += "\ncause: " + task.failure();
  for (const std::string& each : response.evaluation().warnings()) text += "\nwarning: " + each;
  if (!task.folder().empty()) text += "\nfolder: " + task.folder();
  const auto& attempts = response.evaluation().attempts();
  const bool has_several =
      std::ranges::count(attempts, task.case_name(), &v1::Attempt::case_name) > 1;
  for (const v1::Attempt& attempt : attempts) {
    if (attempt.cause().empty() || attempt.case_name() != task.case_name() || !has_several)
      continue;
    text +=
        fmt::format("\nattempt {} on {}: {}", attempt.number(), attempt.worker(), attempt.cause());
  }
  return text;
}

bool has_more_to_come(Connection& connection, const std::string& campaign, const v1::Task& task) {
  if (task.status() != v1::Task::STATUS_QUEUED) return task.status() == v1::Task::STATUS_RUNNING;
  return connection.call(about<v1::GetStatusRequest>(campaign)).state() ==
         v1::CampaignStatus::STATE_RUNNING;
}

void show_task(Connection& connection, v1::ReadLogsRequest request, bool follows) {
  LogPrinter printer;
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
    if (!follows || !has_more_to_come(connection, request.name(), task_in(response))) {
      return printer.line(outcome_of(response));
    }
    std::this_thread::sleep_for(Seconds(0.25));
  }
}

/// Of more cases than anyone would read through, only those that fail or run.
std::vector<std::string> cases_to_show(const v1::Evaluation& evaluation) {
  constexpr std::size_t kMostCasesShown = 12;
  const bool are_few = std::cmp_less_equal(evaluation.tasks_size(), kMostCasesShown);
  std::vector<std::string> names;
  for (const v1::Task& task : evaluation.tasks()) {
    const bool is_of_interest =
        task.status() == v1::Task::STATUS_FAILED || task.status() == v1::Task::STATUS_RUNNING;
    if ((are_few || is_of_interest) && names.size() < kMostCasesShown &&
        task.case_name() != evaluation.failed_case())
      names.push_back(task.case_name());
  }
  if (!evaluation.failed_case().empty()) names.push_back(evaluation.failed_case());
  return names;
}

}  // namespace

void show_logs(Connection& connection, const v1::ReadLogsRequest& request, bool follows) {
  const v1::Evaluation evaluation = connection.call(request).evaluation();
  if (evaluation.tasks().empty() || !request.case_name().empty())
    return show_task(connection, request, follows);
  const std::vector<std::string> names = cases_to_show(evaluation);
  v1::ReadLogsRequest of_case = request;
  for (const std::string& name : names) {
    of_case.set_case_name(name);
    LogPrinter().line(fmt::format("==> case {} <==", name));
    show_task(connection, of_case, follows);
    print_result("\n");
  }
  const v1::Evaluation latest = follows ? connection.call(request).evaluation() : evaluation;
  std::string text = fmt::format("==> evaluation {}: {} <==", latest.id(), status_word(latest));
  if (!latest.failure().empty()) text += "\ncause: " + latest.failure();
  if (std::ssize(names) < latest.tasks_size())
    text += fmt::format("\nIt has {}; --case NAME shows any one.",
                        counted(latest.tasks_size(), "case"));
  LogPrinter().line(text);
}

std::string logs_json(Connection& connection, const v1::ReadLogsRequest& request) {
  const v1::ReadLogsResponse response = connection.call(request);
  v1::Evaluation evaluation = response.evaluation();
  evaluation.set_stdout_tail(to_utf8(response.stdout_chunk().data()));
  evaluation.set_stderr_tail(to_utf8(response.stderr_chunk().data()));
  std::string json = message_json(evaluation);
  // A case's name has no character that JSON would escape.
  if (!response.case_name().empty())
    json.insert(1, fmt::format(R"("case":"{}",)", response.case_name()));
  return json + "\n";
}

}  // namespace sextant
