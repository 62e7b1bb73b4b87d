#include "bench/solver/effects.h"

#include <cmath>
#include <cstdio>

#include "bench/solver/scores.h"
#include "sextant/box_model.h"
#include "sextant/given_designs.h"

namespace sextant::bench {
namespace {

constexpr int kTestDesigns = 1024;

/// How many true figures lie within two stated errors.
struct Coverage {
  int within = 0;
  int count = 0;

  void add(double miss, double error) {
    within += std::abs(miss) <= 2.0 * error ? 1 : 0;
    ++count;
  }
  [[nodiscard]] double percent() const { return 100.0 * within / count; }
};

/// The root of its mean square, over the objective's standard deviation.
double error_of(const BoxModel& model, const TestProblem& truth, std::uint64_t seed,
                Coverage& coverage) {
  double sum = 0.0;
  double squares = 0.0;
  double misses = 0.0;
  for (const Point& design : sample_box(truth.problem, kTestDesigns, ~seed)) {
    const double value = truth.evaluate(design).value().objective;
    const PredictedQuantity predicted = model.predict(design).quantities.at(0);
    coverage.add(predicted.values[0] - value, predicted.errors[0]);
    misses += std::pow(predicted.values[0] - value, 2);
    sum += value;
    squares += value * value;
  }
  return std::sqrt(misses / (squares - sum * sum / kTestDesigns));
}

}  // namespace

bool measure_effects(const Arguments& args, const std::vector<TestProblem>& problems) {
  const std::uint64_t seed = args.run.settings.seed;
  const std::map<std::string, double> peers =
      args.peers.empty() ? std::map<std::string, double>() : read_least_model_errors(args.peers);
  Coverage values;
  Coverage indices;
  double log_ratios = 0.0;
  bool is_within_bounds = true;
  std::printf("%-20s %8s %12s %12s %10s\n", "problem", "r2", "index error", "model error",
              "best peer");
  for (const TestProblem& truth : problems) {
    const auto count = args.run.sample.value_or(10) * (std::ssize(truth.problem.variables) + 1);
    std::vector<Evaluation> history;
    for (const Point& design : sample_box(truth.problem, count, seed))
      history.push_back({design, Outcome::kSucceeded, truth.evaluate(design).value()});
    const BoxModel model(truth.problem, history);
    const QuantityEffects effects = model.effects().quantities.at(0);
    double worst = effects.inputs.empty() ? kInfinity : 0.0;
    for (const InputEffect& input : effects.inputs) {
      const double miss = input.total - truth.total_indices.at(input.variable);
      indices.add(miss, input.total_error);
      worst = std::max(worst, std::abs(miss));
    }
    const double error = error_of(model, truth, seed, values);
    const double peer = peers.contains(truth.name) ? peers.at(truth.name) : std::nan("");
    std::printf("%-20s %8.4f %12.4f %12.5f %10.4f\n", truth.name.c_str(), effects.r2.value_or(0.0),
                worst, error, peer);
    log_ratios += std::log(error / peer);
    is_within_bounds = is_within_bounds && worst <= args.most_index_error;
  }
  std::printf("within two errors: %.1f%% of values, %.1f%% of indices\n", values.percent(),
              indices.percent());
  if (!peers.empty())
    std::printf("model error over the best peer's: %.3f\n",
                std::exp(log_ratios / static_cast<double>(problems.size())));
  return is_within_bounds;
}

}  // namespace sextant::bench
