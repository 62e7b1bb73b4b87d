#include "client/follow/progress.h"

#include <fmt/format.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <cstdio>

#include "client/view/budget.h"
#include "client/view/campaign.h"
#include "client/view/figures.h"
#include "common/os/system.h"
#include "common/text/encoding.h"
#include "common/text/layout.h"
#include "common/text/numbers.h"

namespace sextant {
namespace {

constexpr const char* kClearLine = "\r\x1B[K";
constexpr double kSecondsBetweenLines = 0.5;

std::string standing_in_line(const v1::CampaignStatus& status) {
  const std::string best = format_rounded(status.best().objective());
  if (status.has_best_in_second()) {
    return fmt::format("best of each objective {}, {}", best,
                       format_rounded(status.best_in_second().second_objective()));
  }
  const v1::Evaluation& design = status.best();
  const std::string violation = violation_in_words(design.worst_miss(), design.violation());
  if (!has_step_to_show(status))
    return design.feasible() ? fmt::format("best {}  {}", best, violation)
                             : "none feasible  " + violation;
  // The line must fit a terminal, so only the step has its violation here.
  const v1::Improvement& step = status.latest_step();
  return fmt::format("{}  step {} ({})", design.feasible() ? "best " + best : "none feasible",
                     format_rounded(step.objective()),
                     violation_in_words(step.worst_miss(), step.violation()));
}

std::string progress_line(const v1::CampaignStatus& status) {
  std::string line = fmt::format("round {}  {} {}", rounds_of_budget(status),
                                 status.cases().empty() ? "simulations" : "designs",
                                 evaluations_of_budget(status, "/"));
  if (status.failed() > 0) line += fmt::format(" ({} failed)", status.failed());
  if (status.has_best()) line += "  " + standing_in_line(status);
  if (status.requested_pending() > 0 || (status.rounds() == 0 && status.requested() > 0)) {
    line = fmt::format("explored {}/{}", status.requested(),
                       status.requested() + status.requested_pending());
    if (status.requested_failed() > 0)
      line += fmt::format(" ({} failed)", status.requested_failed());
  }
  if (status.phase() == v1::CampaignStatus::PHASE_VERIFYING) line += "  verifying";
  if (status.running() > 0) return line + fmt::format("  running {}", status.running());
  const bool waits = status.state() == v1::CampaignStatus::STATE_RUNNING && status.slots() == 0;
  if (!waits) return line;
  const std::string& reason = status.wait().scheduler_reason();
  return line + "  waiting for workers" + (reason.empty() ? "" : " (SLURM says: " + reason + ")");
}

/// One less than there is, since a full line may wrap and could not be redrawn.
std::size_t line_width() {
  winsize size{};
  const bool is_known = ::ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0;
  return (is_known ? size.ws_col : kUsualWidth) - 1;
}

/// Progress that cannot be shown is no reason to end a campaign.
void to_stderr(const std::string& text) {
  std::fputs(text.c_str(), stderr);
}

}  // namespace

Progress::Progress()
    : redraws_(::isatty(STDERR_FILENO) != 0 && environment_variable("TERM") != "dumb") {}

Progress::~Progress() {
  if (line_ != printed_) print_line();
  if (redraws_ && !printed_.empty()) to_stderr("\n");
}

void Progress::show(const v1::CampaignStatus& status) {
  line_ = progress_line(status);
  const bool is_due = redraws_ || steady_time() - printed_at_ >= kSecondsBetweenLines;
  if (line_ != printed_ && is_due) print_line();
}

void Progress::say(const std::string& text) {
  to_stderr(fmt::format("{}{}\n", redraws_ ? kClearLine : "", printable(text)));
  if (redraws_) printed_.clear();
}

void Progress::print_line() {
  to_stderr(redraws_ ? kClearLine + fitted(line_, line_width()) : line_ + "\n");
  printed_ = line_;
  printed_at_ = steady_time();
}

}  // namespace sextant
