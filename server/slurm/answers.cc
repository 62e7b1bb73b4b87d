#include "server/slurm/answers.h"

#include <re2/re2.h>

#include <algorithm>
#include <charconv>
#include <map>
#include <optional>

#include "common/text/encoding.h"
#include "common/text/strings.h"
#include "server/slurm/reasons.h"

namespace sextant::slurm {
namespace {

/// A job is COMPLETING while its nodes clean up, and shows how it has ended only after that. On a
/// sick node that takes hours, during which it must neither be billed nor hold up a replacement.
constexpr double kLongestCompleting = 10.0;
/// In a federation, the home cluster lists a job so while another cluster runs it.
constexpr std::string_view kRevoked = "REVOKED";

/// Nothing for "N/A", "NONE" and their like.
template <typename Number>
std::optional<Number> whole_number(std::string_view text) {
  Number value = 0;
  if (std::from_chars(text.begin(), text.end(), value).ec != std::errc()) return std::nullopt;
  return value;
}

std::optional<double> time_of(std::string_view text) {
  return whole_number<std::int64_t>(text);
}

JobPhase end_of_completing_job(const std::string& reason) {
  if (reason == "TimeLimit") return JobPhase::kEndedAtWallTime;
  return RE2::PartialMatch(reason, "^(?:NonZeroExitCode|OutOfMemory|JobLaunchFailure|RaisedSignal)")
             ? JobPhase::kEndedByItself
             : JobPhase::kEndedFromOutside;
}

JobPhase phase_of(const v1::Job& job, double seconds_since_end) {
  using enum JobPhase;
  static const std::map<std::string_view, JobPhase> kPhases = {{"PENDING", kPending},
                                                               {"REQUEUED", kPending},
                                                               {"REQUEUE_FED", kPending},
                                                               {"REQUEUE_HOLD", kPending},
                                                               {"RESV_DEL_HOLD", kPending},
                                                               {"SPECIAL_EXIT", kPending},
                                                               {"SUSPENDED", kSuspended},
                                                               {"STOPPED", kSuspended},
                                                               {"COMPLETED", kEndedByItself},
                                                               {"FAILED", kEndedByItself},
                                                               {"OUT_OF_MEMORY", kEndedByItself},
                                                               {"TIMEOUT", kEndedAtWallTime},
                                                               {"CANCELLED", kEndedFromOutside},
                                                               {"PREEMPTED", kEndedFromOutside},
                                                               {"DEADLINE", kEndedFromOutside},
                                                               {"NODE_FAIL", kEndedFromOutside},
                                                               {"BOOT_FAIL", kEndedFromOutside}};
  if (job.state() == "COMPLETING" && seconds_since_end > kLongestCompleting)
    return end_of_completing_job(job.reason());
  // A state that is not known to be an end counts as alive.
  const auto found = kPhases.find(job.state());
  return found == kPhases.end() ? kRunning : found->second;
}

Circumstances circumstances_of(const std::vector<std::string_view>& words) {
  enum Word : std::uint8_t { kState, kPriority, kPartitions, kAccount };
  if (words.size() <= kPartitions) return {};
  return {.has_several_partitions = words[kPartitions].find(',') != std::string_view::npos,
          .has_account = words.size() > kAccount && words[kAccount] != "(null)",
          .is_held = words[kPriority] == "0"};
}

std::optional<ListingLine> parse_line(std::string_view line, double now) {
  enum Field : std::uint8_t { kId, kState, kNodes, kSubmitted, kStart, kEnd, kReason, kFolder };
  const std::vector<std::string_view> fields = split(line, '|');
  if (fields.size() < kFolder || !RE2::FullMatch(trim(fields[kId]), R"(\d+)")) return std::nullopt;
  const std::vector<std::string_view> state = split_words(fields[kState]);
  if (state.empty()) return std::nullopt;
  ListingLine parsed;
  // A folder's name may have a bar in it.
  if (fields.size() > kFolder)
    parsed.folder = std::string_view(fields[kFolder].begin(), line.end());
  auto& [job, phase, wait, is_worth_replacing] = parsed.listed;
  job.set_id(std::string(trim(fields[kId])));
  // As in "CANCELLED by 1000" or "CANCELLED+".
  job.set_state(printable(state.front().substr(0, state.front().find('+'))));
  job.set_nodes(whole_number<std::uint32_t>(fields[kNodes]).value_or(1));
  job.set_submitted_time(time_of(fields[kSubmitted]).value_or(now));
  if (trim(fields[kReason]) != "None") job.set_reason(printable(trim(fields[kReason])));
  // Until they have come, these times are SLURM's forecasts.
  const std::optional<double> start = time_of(fields[kStart]);
  const double end = std::min(time_of(fields[kEnd]).value_or(now), now);
  phase = phase_of(job, now - end);
  if (start && phase != JobPhase::kPending) job.set_started_time(*start);
  if (phase >= JobPhase::kEndedByItself) job.set_ended_time(end);
  if (phase == JobPhase::kSuspended) wait = wait_of_suspended_job();
  if (phase == JobPhase::kPending) explain_pending_job(parsed.listed, circumstances_of(state));
  return parsed;
}

}  // namespace

std::vector<ListingLine> parse_listing(std::string_view listing, double now) {
  std::vector<ListingLine> lines;
  std::map<std::string, std::size_t> places;
  for (const std::string_view text : split(listing, '\n')) {
    std::optional<ListingLine> line = parse_line(text, now);
    if (!line) continue;
    const auto [place, is_new] = places.try_emplace(line->listed.job.id(), lines.size());
    if (is_new) {
      lines.push_back(std::move(*line));
    } else if (lines[place->second].listed.job.state() == kRevoked) {
      lines[place->second] = std::move(*line);
    }
  }
  return lines;
}

SchedulerFailure::Kind kind_of_failure(std::string_view message) {
  static const RE2 kNoAnswer(
      "Unable to contact|timed out|Zero Bytes|Connection refused|temporarily un|standby mode");
  static const RE2 kPasses(
      "(?:Max|Grp)Submit|inactive or drain|submissions disabled|node not available \\(down");
  if (RE2::PartialMatch(message, kNoAnswer)) return SchedulerFailure::Kind::kNoAnswer;
  return RE2::PartialMatch(message, kPasses) ? SchedulerFailure::Kind::kRefusedForNow
                                             : SchedulerFailure::Kind::kRefused;
}

}  // namespace sextant::slurm
