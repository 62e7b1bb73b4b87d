#include "client/report/timeline.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <utility>
#include <vector>

#include "client/report/clock.h"
#include "client/report/html.h"
#include "client/report/plot.h"
#include "common/text/duration.h"
#include "common/text/strings.h"

namespace sextant {
namespace {

// In pixels.
constexpr int kTimelineWidth = 1060;
constexpr int kLaneNameWidth = 190;
constexpr int kLaneWidth = kTimelineWidth - kLaneNameWidth - 24;
constexpr double kUsualLaneHeight = 18;
constexpr double kLowestNamedLane = 11;
constexpr double kTallestTimeline = 900;

struct Bar {
  double start = 0.0;
  double end = 0.0;
  std::int64_t evaluation = 0;
  const v1::Attempt* attempt = nullptr;
};

/// One slot of one worker, with its bars in the order of time.
struct Lane {
  std::string name;
  std::vector<Bar> bars;
};

/// A gap that is longer than any simulation, and than a round's usual delay, is a pause.
double longest_gap_shown(std::span<const v1::Evaluation> evaluations) {
  double seconds = 600.0;
  for (const v1::Evaluation& each : evaluations) seconds = std::max(seconds, each.seconds());
  return seconds;
}

std::vector<Lane> lanes_of(std::span<const v1::Evaluation> evaluations, double now) {
  const SimulatingClock clock(evaluations, now, longest_gap_shown(evaluations));
  std::map<std::pair<std::string, std::uint32_t>, std::vector<Bar>> by_slot;
  for (const v1::Evaluation& evaluation : evaluations) {
    for (const v1::Attempt& attempt : evaluation.attempts()) {
      const double end = attempt.has_ended_time() ? attempt.ended_time() : now;
      by_slot[{attempt.worker(), attempt.slot()}].push_back(
          {clock.at(attempt.started_time()), clock.at(std::max(end, attempt.started_time())),
           evaluation.id(), &attempt});
    }
  }
  std::vector<Lane> lanes;
  for (auto& [slot, bars] : by_slot) {
    std::ranges::sort(bars, {}, &Bar::start);
    lanes.push_back({fmt::format("{} #{}", fitted(slot.first, 24), slot.second), std::move(bars)});
  }
  std::ranges::sort(lanes, {}, [](const Lane& lane) { return lane.bars.front().start; });
  return lanes;
}

bool is_lost(const Bar& bar) {
  return bar.attempt->outcome() == v1::Attempt::OUTCOME_LOST ||
         bar.attempt->outcome() == v1::Attempt::OUTCOME_INTERRUPTED;
}

std::string_view bar_style(const Bar& bar) {
  if (is_lost(bar)) return "lost";
  if (bar.attempt->outcome() == v1::Attempt::OUTCOME_RUNNING) return "pending";
  return bar.attempt->outcome() == v1::Attempt::OUTCOME_OK ? "feasible" : "failed";
}

class Timeline {
 public:
  explicit Timeline(std::vector<Lane> lanes)
      : lanes_(std::move(lanes)),
        origin_(lanes_.front().bars.front().start),
        lane_height_(
            std::min(kUsualLaneHeight, kTallestTimeline / static_cast<double>(lanes_.size()))) {
    for (const Lane& lane : lanes_) {
      for (const Bar& bar : lane.bars) time_.high = std::max(time_.high, bar.end - origin_);
    }
  }

  [[nodiscard]] std::string svg() const {
    std::string shapes;
    double top = 0.0;
    for (const Lane& lane : lanes_) {
      shapes += lane_shapes(lane, top);
      top += lane_height_;
    }
    for (const double tick : time_.ticks(10)) {
      shapes += fmt::format(R"(<text x="{:.0f}" y="{:.0f}">{}</text>)", pixel_of(origin_ + tick),
                            top + 14, time_.label(tick));
    }
    return svg_picture(kTimelineWidth, static_cast<int>(top) + 20, "Timeline of the workers",
                       shapes);
  }

  [[nodiscard]] std::string in_words() const {
    double present = 0.0;
    double busy = 0.0;
    double wasted = 0.0;
    long long lost = 0;
    for (const Lane& lane : lanes_) {
      present += lane.bars.back().end - lane.bars.front().start;
      for (const Bar& bar : lane.bars) {
        busy += bar.end - bar.start;
        wasted += is_lost(bar) ? bar.end - bar.start : 0.0;
        lost += is_lost(bar) ? 1 : 0;
      }
    }
    return fmt::format(
        "Between their first and last simulations, the slots were idle {:.0f}% of the time. {}",
        present > busy ? 100 * (1 - busy / present) : 0.0,
        lost == 0 ? "No attempt was lost."
                  : fmt::format("Lost or interrupted: {}, {} in all.", counted(lost, "attempt"),
                                format_duration(wasted)));
  }

 private:
  [[nodiscard]] double pixel_of(double time) const {
    return kLaneNameWidth + kLaneWidth * time_.fraction(time - origin_);
  }

  [[nodiscard]] std::string box(double start, double end, double top) const {
    // A hairline parts neighbours, and the shortest attempt still shows.
    const double width = std::max(pixel_of(end) - pixel_of(start) - 0.5, 0.5);
    return fmt::format("M{0:.1f} {1:.1f}h{2:.1f}v{3:.1f}h-{2:.1f}z", pixel_of(start), top, width,
                       0.8 * lane_height_);
  }

  [[nodiscard]] std::string lane_shapes(const Lane& lane, double top) const {
    std::string shapes = fmt::format(R"(<path class="bar idle" d="{}"/>)",
                                     box(lane.bars.front().start, lane.bars.back().end, top));
    if (lane_height_ >= kLowestNamedLane) {
      shapes += fmt::format(R"(<text class="left" x="{}" y="{:.1f}">{}</text>)", kLaneNameWidth - 6,
                            top + 0.4 * lane_height_, escaped(lane.name));
    }
    // One path holds all that went well; each of the others tells its story when pointed at.
    std::string succeeded;
    std::string others;
    for (const Bar& bar : lane.bars) {
      if (bar.attempt->outcome() == v1::Attempt::OUTCOME_OK) {
        succeeded += box(bar.start, bar.end, top);
        continue;
      }
      others += fmt::format(
          R"(<path class="bar {}" d="{}"><title>Evaluation {}{}, attempt {}: {}</title></path>)",
          bar_style(bar), box(bar.start, bar.end, top), bar.evaluation,
          bar.attempt->case_name().empty() ? "" : ", case " + escaped(bar.attempt->case_name()),
          bar.attempt->number(), escaped(fitted(bar.attempt->cause(), 120)));
    }
    return fmt::format(R"({}<path class="bar feasible" d="{}"/>{})", shapes, succeeded, others);
  }

  std::vector<Lane> lanes_;
  double origin_;
  double lane_height_;
  Axis time_{.kind = Axis::Kind::kDuration, .high = 0.1};
};

}  // namespace

std::string worker_timeline(std::span<const v1::Evaluation> evaluations, double now) {
  std::vector<Lane> lanes = lanes_of(evaluations, now);
  if (lanes.empty()) return {};
  const Timeline timeline(std::move(lanes));
  return R"(<p class="legend"><span class="feasible">succeeded</span><span class="failed">failed</span>)"
         R"(<span class="lost">lost</span><span class="pending">running</span>)"
         R"(<span class="idle">idle</span> Long pauses are shortened.</p>)" +
         timeline.svg() + element("p", timeline.in_words());
}

}  // namespace sextant
