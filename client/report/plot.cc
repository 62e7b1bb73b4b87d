#include "client/report/plot.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <set>
#include <utility>

#include "client/report/html.h"
#include "common/text/duration.h"
#include "common/text/layout.h"
#include "common/text/numbers.h"

namespace sextant {
namespace {

// The room for labels around the plot's area, in pixels.
constexpr int kLeftMargin = 62;
constexpr int kLeftMarginForNames = 160;
constexpr int kRightMargin = 20;
constexpr int kTopMargin = 8;
constexpr int kBottomMargin = 22;
constexpr long kDotPixels = 3;
/// Keeps the span of an axis, and its ticks, within the range of a double.
constexpr double kLargestPlotted = 1e300;

/// The smallest of 1, 2 and 5 times a power of ten that is at least so large.
double round_step(double least) {
  const double power = std::pow(10.0, std::floor(std::log10(least)));
  for (const double factor : {1.0, 2.0, 5.0}) {
    if (factor * power >= least) return factor * power;
  }
  return 10 * power;
}

double round_duration(double least) {
  constexpr double kSecondsInDay = 86400;
  constexpr std::array<double, 10> kSteps = {15, 30, 60, 120, 300, 900, 1800, 3600, 10800, 21600};
  if (least <= 10) return round_step(least);
  const auto* const step = std::ranges::lower_bound(kSteps, least);
  return step != kSteps.end() ? *step : kSecondsInDay * round_step(least / kSecondsInDay);
}

/// Drops the values at either end that lie far beyond all others, however many there are: the
/// penalties, such as 1e10, by which a simulator may mark a bad design. They must be sorted.
void drop_penalties(std::vector<double>& values) {
  // Beyond this, all the others would share one pixel.
  constexpr double kFarSpans = 1e3;
  const auto top = std::ranges::lower_bound(values, values.back());
  if (top != values.begin() && top[-1] > values.front() &&
      *top - top[-1] > kFarSpans * std::max(top[-1] - values.front(), std::abs(top[-1]))) {
    values.erase(top, values.end());
  }
  const auto rest = std::ranges::upper_bound(values, values.front());
  if (rest != values.end() && *rest < values.back() &&
      *rest - values.front() > kFarSpans * std::max(values.back() - *rest, std::abs(*rest))) {
    values.erase(values.begin(), rest);
  }
}

std::vector<double> multiples_between(double low, double high, double step) {
  std::vector<double> multiples;
  const double first = std::ceil(low / step);
  for (int i = 0; (first + i) * step <= high; ++i) multiples.push_back((first + i) * step);
  return multiples;
}

}  // namespace

double Axis::fraction(double value) const {
  const double inside = std::clamp(value, low, high);
  if (kind != Kind::kLogarithmic) return (inside - low) / (high - low);
  return (std::log(inside) - std::log(low)) / (std::log(high) - std::log(low));
}

std::vector<double> Axis::ticks(int about) const {
  if (!names.empty()) return multiples_between(low, high, std::ceil((high - low) / (2 * about)));
  // Within one decade, even steps read better.
  if (kind == Kind::kLogarithmic && high >= 10 * low) {
    const double decades = std::log10(high) - std::log10(low);
    // Halves of a decade are taken as 3, not as 3.16.
    const double step = decades < about / 2.0 ? 0.5 : std::ceil(decades / about);
    std::vector<double> ticks;
    for (const double power : multiples_between(std::log10(low), std::log10(high), step)) {
      ticks.push_back((power == std::floor(power) ? 1 : 3) * std::pow(10.0, std::floor(power)));
    }
    return ticks;
  }
  const double least = (high - low) / about;
  if (kind == Kind::kDuration) return multiples_between(low, high, round_duration(least));
  return multiples_between(low, high,
                           round_step(kind == Kind::kCount ? std::max(least, 1.0) : least));
}

std::string Axis::label(double tick) const {
  // So many letters of 8 names fit side by side.
  if (!names.empty())
    return escaped(
        fitted(names[static_cast<std::size_t>(tick)], std::max<std::size_t>(5, 36 / names.size())));
  if (kind == Kind::kDuration) return tick == 0 ? "0" : format_duration(tick);
  return format_rounded(tick);
}

Axis axis_around(std::vector<double> values, Axis::Kind kind, bool ignores_outliers) {
  const bool is_logarithmic = kind == Axis::Kind::kLogarithmic;
  std::erase_if(values, [&](double value) {
    return !(std::abs(value) < kLargestPlotted) || (is_logarithmic && value < 1 / kLargestPlotted);
  });
  if (values.empty()) values = {1.0};
  std::ranges::sort(values);
  if (ignores_outliers && !is_logarithmic) drop_penalties(values);
  double low = values.front();
  double high = values.back();
  if (is_logarithmic) return {kind, low / 1.2, high * 1.2};
  const double lower_decile = values[values.size() / 10];
  const double upper_decile = values[values.size() - 1 - values.size() / 10];
  if (ignores_outliers && upper_decile > lower_decile) {
    const double reach = 3 * (upper_decile - lower_decile);
    low = std::max(low, lower_decile - reach);
    high = std::min(high, upper_decile + reach);
  }
  // Six digits must tell the ticks apart.
  const double room = std::max({0.04 * (high - low), 1e-4 * std::abs(high), 1 / kLargestPlotted});
  return low == 0 && high == 0 ? Axis{kind, -1, 1} : Axis{kind, low - room, high + room};
}

Axis axis_of(const Variable& variable, std::vector<double> values) {
  if (variable.is_choice())
    return {.low = -0.5, .high = variable.upper + 0.5, .names = variable.options};
  return axis_around(std::move(values),
                     variable.logarithmic ? Axis::Kind::kLogarithmic : Axis::Kind::kLinear, false);
}

Plot::Plot(int width, int height, const Axis& horizontal, const Axis& vertical)
    : width_(width),
      height_(height),
      horizontal_(horizontal),
      vertical_(vertical),
      left_(vertical.names.empty() ? kLeftMargin : kLeftMarginForNames) {
  add_grid();
}

long Plot::pixel_x(double x) const {
  return left_ + std::lround(horizontal_.fraction(x) * (width_ - left_ - kRightMargin));
}

long Plot::pixel_y(double y) const {
  return kTopMargin +
         std::lround((1 - vertical_.fraction(y)) * (height_ - kTopMargin - kBottomMargin));
}

void Plot::add_path(const std::string& path, const std::string& style) {
  if (!path.empty()) shapes_ += fmt::format(R"(<path class="{}" d="{}"/>)", style, path);
}

void Plot::add_grid() {
  for (const double tick : vertical_.ticks(height_ / 36)) {
    add_level(tick, "grid");
    shapes_ +=
        fmt::format(R"(<text class="left" x="{}" y="{}">{}</text>)", left_ - 6, pixel_y(tick),
                    vertical_.names.empty()
                        ? vertical_.label(tick)
                        : escaped(fitted(vertical_.names[static_cast<std::size_t>(tick)], 27)));
  }
  for (const double tick : horizontal_.ticks(width_ / 70)) {
    add_path(fmt::format("M{} {}V{}", pixel_x(tick), kTopMargin, height_ - kBottomMargin), "grid");
    shapes_ += fmt::format(R"(<text x="{}" y="{}">{}</text>)", pixel_x(tick), height_ - 6,
                           horizontal_.label(tick));
  }
}

void Plot::add_dots(const std::vector<Dot>& dots, const std::string& style) {
  std::set<std::pair<long, long>> covered;
  std::string path;
  for (const Dot& dot : dots) {
    const long x = pixel_x(dot.x);
    const long y = pixel_y(dot.y);
    if (covered.emplace(x / kDotPixels, y / kDotPixels).second)
      path += fmt::format("M{} {}h0", x, y);
  }
  add_path(path, "dots " + style);
}

void Plot::add_steps(const std::vector<Dot>& dots, const std::string& style) {
  if (dots.empty()) return;
  long level = pixel_y(dots.front().y);
  std::string path = fmt::format("M{} {}", pixel_x(dots.front().x), level);
  for (const Dot& dot : dots) {
    if (std::exchange(level, pixel_y(dot.y)) != pixel_y(dot.y)) {
      path += fmt::format("H{}V{}", pixel_x(dot.x), level);
    }
  }
  add_path(fmt::format("{}H{}", path, width_ - kRightMargin), style);
}

void Plot::add_line(const std::vector<Dot>& dots, const std::string& style) {
  std::string path;
  std::pair<long, long> previous = {-1, -1};
  for (const Dot& dot : dots) {
    const std::pair pixel(pixel_x(dot.x), pixel_y(dot.y));
    if (std::exchange(previous, pixel) != pixel)
      path += fmt::format("{}{} {}", path.empty() ? 'M' : 'L', pixel.first, pixel.second);
  }
  // A line of one point shows as a dot.
  add_path(dots.size() == 1 ? path + "h0" : path, dots.size() == 1 ? "dots " + style : style);
}

void Plot::add_level(double level, const std::string& style) {
  if (level < vertical_.low || level > vertical_.high) return;
  add_path(fmt::format("M{} {}H{}", left_, pixel_y(level), width_ - kRightMargin), style);
}

std::string Plot::svg(const std::string& description) const {
  return svg_picture(width_, height_, description, shapes_);
}

}  // namespace sextant
