// Dots and lines on two axes, as inline SVG whose colours come from the page's style.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "sextant/problem.h"

namespace sextant {

struct Dot {
  double x = 0.0;
  double y = 0.0;
};

struct Axis {
  enum class Kind : std::uint8_t { kLinear, kLogarithmic, kCount, kDuration };

  Kind kind = Kind::kLinear;
  double low = 0.0;
  double high = 1.0;
  /// If there are any, each whole number from 0 stands for one of them.
  std::vector<std::string> names = {};

  /// From 0 at `low` to 1 at `high`. A value beyond either is put at that end.
  [[nodiscard]] double fraction(double value) const;
  [[nodiscard]] std::vector<double> ticks(int about) const;
  [[nodiscard]] std::string label(double tick) const;
};

/// Around the values, with a little room. If `ignores_outliers`, the odd 1e30 does not flatten
/// all the others. A logarithmic axis goes by the positive values alone.
[[nodiscard]] Axis axis_around(std::vector<double> values, Axis::Kind kind, bool ignores_outliers);

/// For the values of a variable, or for all options of a choice.
[[nodiscard]] Axis axis_of(const Variable& variable, std::vector<double> values);

class Plot {
 public:
  Plot(int width, int height, const Axis& horizontal, const Axis& vertical);

  /// `style` is a class of the style sheet. Dots that would hide each other are drawn once.
  void add_dots(const std::vector<Dot>& dots, const std::string& style);
  /// A line that holds each value until the next, and the last until the right edge.
  void add_steps(const std::vector<Dot>& dots, const std::string& style);
  /// Straight lines from each dot to the next.
  void add_line(const std::vector<Dot>& dots, const std::string& style);
  void add_level(double level, const std::string& style);

  [[nodiscard]] std::string svg(const std::string& description) const;

 private:
  [[nodiscard]] long pixel_x(double x) const;
  [[nodiscard]] long pixel_y(double y) const;
  void add_path(const std::string& path, const std::string& style);
  void add_grid();

  int width_;
  int height_;
  Axis horizontal_;
  Axis vertical_;
  /// Where the area begins, right of the labels.
  int left_;
  std::string shapes_;
};

}  // namespace sextant
