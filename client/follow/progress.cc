#include "client/follow/progress.h"

#include <fmt/core.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <cstdio>

#include "common/os/system.h"
#include "common/text/encoding.h"
#include "common/text/layout.h"
#include "common/text/numbers.h"

namespace sextant {
namespace {

constexpr const char* kClearLine = "\r\x1B[K";
constexpr double kSecondsBetweenLines = 0.5;

std::string progress_line(const v1::CampaignStatus& status) {
  std::string line = fmt::format("round {}  {} {}/{}", status.rounds(),
                                 status.cases().empty() ? "simulations" : "designs",
                                 status.evaluations(), status.max_evaluations());
  if (status.failed() > 0) line += fmt::format(" ({} failed)", status.failed());
  if (status.has_best()) {
    const std::string best = format_rounded(status.best().objective());
    line += status.has_best_in_second()
                ? fmt::format("  best of each objective {}, {}", best,
                              format_rounded(status.best_in_second().second_objective()))
                : fmt::format("  best {}  violation {}", best,
                              format_rounded(status.best().violation(), 2));
  }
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
