// Prints the designs that the C++ library simulates, for test_same_points.py to compare with.
// Usage: library-points minimize|least_squares METHOD BATCH SEED

#include <cstdio>
#include <string>
#include <vector>

#include "sextant/optimize.h"

namespace {

using namespace sextant;

std::optional<Responses> responses_at(const Point& x) {
  if (x[0] > 1.9) return std::nullopt;
  const double valley = x[1] - x[0] * x[0];
  return Responses{(1 - x[0]) * (1 - x[0]) + 10 * valley * valley + x[2] * x[2],
                   {x[0] * x[0] + x[1] * x[1], x[0] * x[2], 0.0}};
}

std::vector<double> residuals_at(const Point& x) {
  return {x[0] * x[1] - 2, x[1] * x[1] - x[2], x[0] + x[2] - 1, x[2] * x[0] - 0.5};
}

}  // namespace

int main(int argc, char** argv) {
  const std::vector<std::string> words(argv + 1, argv + argc);
  const std::vector<Variable> variables = {{.name = "a", .start = 2, .lower = -3, .upper = 3},
                                           {.name = "b", .start = 0.5},
                                           {.name = "c", .start = 1, .lower = 0}};
  const Settings settings{.method = words.at(1), .seed = std::stoul(words.at(3))};
  const MinimizeOptions options{.batch = std::stoi(words.at(2))};
  const Problem problem{variables,
                        {{.name = "disc", .upper = 1.5},
                         {.name = "product", .lower = 0.1},
                         {.name = "sum", .upper = 4, .linear = LinearForm{{1, 1, 1}}}}};
  const std::vector<Evaluation> evaluations =
      words.at(0) == "minimize"
          ? minimize(problem, responses_at, settings, options).evaluations
          : least_squares(variables, residuals_at, settings, options).evaluations;
  for (const Evaluation& each : evaluations)
    std::printf("%.17g %.17g %.17g\n", each.point[0], each.point[1], each.point[2]);
}
