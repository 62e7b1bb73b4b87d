#include "bench/solver/own_cost.h"

#include <sys/resource.h>

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <ctime>

#include "core/src/numerics/linalg.h"
#include "core/src/numerics/random.h"
#include "sextant/driver.h"
#include "sextant/formulation.h"
#include "sextant/method.h"

namespace sextant::bench {
namespace {

constexpr int kRoundWidth = 16;
constexpr int kRoundsTimed = 4;

struct Size {
  int variables;
  int constraints;
  /// Random points that are there before the first timed round.
  int stored;
};

/// Dense and nonlinear in every output: the optimum is pulled against curved constraints, of which
/// no more than half the number of variables are near enough to be active.
class DenseProblem {
 public:
  explicit DenseProblem(const Size& size) : normals_(size.variables, size.constraints) {
    Random random(0, 0);
    for (double& entry : normals_.reshaped()) entry = random.normal() + 0.5;
    normals_.colwise().normalize();
    problem.variables.resize(size.variables, {"x", 0.1, -2.0, 2.0});
    for (int j = 0; j < size.constraints; ++j) {
      problem.constraints.push_back({.name = "c", .upper = 2 * j < size.variables ? 1.0 : 50.0});
    }
  }

  [[nodiscard]] Evaluation evaluate(const Point& point) const {
    const Eigen::Map<const Eigen::ArrayXd> x(point.data(), std::ssize(point));
    const Eigen::ArrayXd along = normals_.transpose() * x.matrix();
    const Eigen::ArrayXd values = along + 0.3 * along.sin().square() + 0.1 * x.square().mean();
    const double objective = (x - 1.0).square().sum() + (0.3 * x).exp().sum() + std::cos(x.mean());
    return {point, Outcome::kSucceeded, {objective, {values.begin(), values.end()}}};
  }

  Problem problem;

 private:
  Matrix normals_;
};

double slowest_round(const std::string& name, const Size& size) {
  const DenseProblem dense(size);
  Random random(0, 1);
  std::vector<Evaluation> history;
  Point point(size.variables);
  while (std::ssize(history) < size.stored) {
    std::ranges::generate(point, [&] { return 0.2 * random.uniform(); });
    history.push_back(dense.evaluate(point));
  }
  const std::unique_ptr<Method> method = make_method(dense.problem, {.method = name});
  Proposal proposal;
  double slowest = 0.0;
  for (int round = 0; round < kRoundsTimed && !proposal.stop; ++round) {
    const std::clock_t before = std::clock();
    proposal = method->propose(history, proposal.checkpoint, kRoundWidth);
    slowest = std::max(slowest, static_cast<double>(std::clock() - before) / CLOCKS_PER_SEC);
    for (const Point& each : proposal.points) history.push_back(dense.evaluate(each));
  }
  return slowest;
}

/// A curve in which every point is nonlinear in every variable.
std::vector<double> curve_at(const Point& point, int length) {
  std::vector<double> curve(length);
  for (int i = 0; i < length; ++i) {
    const double t = static_cast<double>(i) / length;
    double sum = 0.0;
    for (int k = 0; k < std::ssize(point); ++k) sum += point[k] * std::cos(3.0 * k * t) / (1 + k);
    curve[i] = std::exp(0.3 * sum) + std::sin(sum * t);
  }
  return curve;
}

/// The slowest round of a search on a list. The data cannot be matched, so the search is not
/// trivial.
double slowest_round_on_list(const std::string& method, const std::string& objective, int length) {
  constexpr int kVariables = 20;
  constexpr int kRounds = 20;
  ProblemStatement statement{.objective = objective};
  for (int k = 0; k < kVariables; ++k)
    statement.variables.push_back({"x" + std::to_string(k), 0.5, -5.0, 5.0});
  std::vector<double> wanted = curve_at(Point(kVariables, 1.5), length);
  for (int i = 0; i < length; ++i) wanted[i] += 0.01 * std::sin(200.0 * i / length);
  if (objective.empty()) statement.fits = {{.name = "curve", .measured = wanted}};
  const Settings settings{.method = method};
  const Formulation formulation(statement, settings);
  Driver driver(formulation.problem(), settings);
  double slowest = 0.0;
  for (int round = 0; round < kRounds && !driver.stop(); ++round) {
    const std::clock_t before = std::clock();
    const std::vector<Candidate> candidates = driver.ask(kRoundWidth);
    slowest = std::max(slowest, static_cast<double>(std::clock() - before) / CLOCKS_PER_SEC);
    for (const auto& [id, point] : candidates) {
      std::vector<double> curve = curve_at(point, length);
      for (int i = 0; i < length && !objective.empty(); ++i) curve[i] -= wanted[i];
      driver.tell(id, std::get<Responses>(formulation.responses(point, {}, {{"curve", curve}})));
    }
  }
  return slowest;
}

double peak_megabytes() {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return static_cast<double>(usage.ru_maxrss) / 1024.0;
}

}  // namespace

void print_own_cost(const std::string& method) {
  std::printf("variables constraints stored  slowest round of %d  peak memory so far\n",
              kRoundWidth);
  for (const Size& size :
       {Size{10, 1000, 100}, Size{100, 100, 500}, Size{300, 300, 1500}, Size{100, 100, 100'000}}) {
    const double seconds = slowest_round(method, size);
    std::printf("%9d %11d %6d %18.2f s %16.0f MB\n", size.variables, size.constraints, size.stored,
                seconds, peak_megabytes());
    std::fflush(stdout);
  }
}

void print_cost_of_lists(const std::string& method, int length) {
  std::printf("objective        slowest round of %d  peak memory so far\n", kRoundWidth);
  for (const std::string objective : {"", "max(abs(curve))", "sum(abs(curve))"}) {
    const double seconds = slowest_round_on_list(method, objective, length);
    std::printf("%-16s %17.2f s %16.0f MB\n", objective.empty() ? "a fit" : objective.c_str(),
                seconds, peak_megabytes());
    std::fflush(stdout);
  }
}

void print_memory(const std::string& method) {
  constexpr int kWidth = 100;
  std::printf("variables  stored points  all else\n");
  for (const int variables : {500, 1000, 2000}) {
    const DenseProblem dense({.variables = variables, .constraints = 2});
    const std::unique_ptr<Method> driven = make_method(dense.problem, {.method = method});
    std::vector<Evaluation> history;
    Proposal proposal;
    while (!proposal.stop && std::ssize(history) < 2 * (variables + 1)) {
      proposal = driven->propose(history, proposal.checkpoint, kWidth);
      for (const Point& each : proposal.points) history.push_back(dense.evaluate(each));
    }
    const double stored =
        std::ldexp(static_cast<double>(history.size() * variables * sizeof(double)), -20);
    std::printf("%9d %11.1f MB %6.1f MB\n", variables, stored, peak_megabytes() - stored);
  }
}

}  // namespace sextant::bench
