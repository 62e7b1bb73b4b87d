#include <sextant/minimize.h>

#include <cmath>
#include <cstdio>

int main() {
  const sextant::Problem problem{.variables = {{.name = "x", .start = 0.0}}};
  const sextant::Summary summary = sextant::minimize(problem, [](const sextant::Point& point) {
    return sextant::Responses{.objective = std::pow(point[0] - 3.0, 2)};
  });
  std::printf("%.2f\n", summary.evaluations.at(summary.best.value()).point[0]);
}
