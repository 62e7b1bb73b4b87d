#include "bench/solver/scatter.h"

#include <cmath>
#include <cstdio>

#include "bench/solver/scores.h"
#include "bench/solver/summary.h"
#include "core/src/numerics/random.h"
#include "sextant/driver.h"
#include "sextant/scatter.h"

namespace sextant::bench {
namespace {

/// A rate of 1e-3 is then known to 5%.
constexpr int kTrueCopies = 400'000;
/// Smaller rates need not be right, and their intervals are not counted.
constexpr double kLeastRate = 5e-4;
constexpr double kLeastCountedRate = 5e-5;
constexpr double kFactor = 1.5;

/// It shares no code with the laws that are measured.
double drawn(const Scatter& scatter, double nominal, Random& random) {
  const double size = scatter.size * (scatter.is_share ? std::abs(nominal) : 1.0);
  const double spread = std::sqrt(std::log1p(std::pow(size / nominal, 2)));
  while (true) {
    const double value = scatter.law == Scatter::Law::kUniform
                             ? nominal + size * (2.0 * random.uniform() - 1.0)
                         : scatter.law == Scatter::Law::kNormal
                             ? nominal + size * random.normal()
                             : nominal * std::exp(spread * (random.normal() - 0.5 * spread));
    if (value >= scatter.lower && value <= scatter.upper) return value;
  }
}

struct TrueRates {
  TrueRates(const TestProblem& truth, const Point& design)
      : limits(truth.problem.constraints.size()) {
    Random random(1, 1);
    for (int k = 0; k < kTrueCopies; ++k) {
      Point copy = design;
      for (std::size_t i = 0; i < copy.size(); ++i) {
        if (const auto& law = truth.with_scatter.variables[i].scatter)
          copy[i] = drawn(*law, design[i], random);
      }
      const std::optional<Responses> responses = truth.evaluate(copy);
      bool fails = !responses;
      for (std::size_t j = 0; responses && j < limits.size(); ++j) {
        if (violation(truth.problem.constraints[j], responses->constraints[j]) == 0.0) continue;
        limits[j] += 1.0 / kTrueCopies;
        fails = true;
      }
      any += fails ? 1.0 / kTrueCopies : 0.0;
    }
  }

  std::vector<double> limits;
  double any = 0.0;
};

struct Tally {
  void add(bool is_right) {
    right += is_right ? 1 : 0;
    ++count;
  }
  void add(const Tally& other) {
    right += other.right;
    count += other.count;
  }
  [[nodiscard]] std::string text() const {
    return std::to_string(right) + " of " + std::to_string(count);
  }

  int right = 0;
  int count = 0;
};

struct StudyScore {
  void add(double truth, const Estimate& estimate, bool is_of_limit) {
    if (is_of_limit && truth >= kLeastRate)
      rates.add(estimate.value <= kFactor * truth && kFactor * estimate.value >= truth);
    if (std::max(truth, estimate.value) < kLeastCountedRate) return;
    // The truth is a count too, so it has an error of its own.
    const double error = std::sqrt(truth / kTrueCopies);
    intervals.add(estimate.low <= truth + error && estimate.high >= truth - error);
    log_widths += std::log(estimate.high / std::max(truth, kLeastCountedRate));
  }

  Tally rates;
  Tally intervals;
  double log_widths = 0.0;
  double simulations = 0.0;
  double rounds = 0.0;
};

StudyScore score_studies(const TestProblem& truth, const Arguments& args) {
  const TrueRates rates(truth, truth.best_at);
  Settings settings = args.run.settings;
  StudyScore score;
  for (int run = 0; run < args.scatter; ++run, ++settings.seed) {
    std::vector<Evaluation> history;
    const auto simulate = [&](const Point& point, Purpose purpose) {
      const std::optional<Responses> responses = truth.evaluate(point);
      history.push_back({point,
                         responses ? Outcome::kSucceeded : Outcome::kFailed,
                         responses.value_or(Responses()),
                         0,
                         {purpose}});
    };
    const auto study = [&] {
      return ScatterStudy(truth.with_scatter, settings, history, truth.best_at);
    };
    simulate(truth.best_at, Purpose::kGiven);
    for (std::vector<Point> copies; !(copies = study().next_copies(args.batch.value_or(1))).empty();
         score.rounds += 1.0 / args.scatter) {
      for (const Point& each : copies) simulate(each, Purpose::kScatter);
    }
    const ScatterFigures figures = study().figures();
    for (const auto& [j, failure] : figures.rates) {
      score.add(rates.limits[j], failure, true);
      if (args.run.trace && failure.high + rates.limits[j] > kLeastCountedRate)
        std::printf("  c%zu after %zu: %.3g in %.3g to %.3g, truly %.3g\n", j + 1, history.size(),
                    failure.value, failure.low, failure.high, rates.limits[j]);
    }
    if (figures.rates.size() > 1 || figures.failed > 0)
      score.add(rates.any,
                {1.0 - figures.yield.value, 1.0 - figures.yield.high, 1.0 - figures.yield.low},
                false);
    score.simulations += static_cast<double>(history.size()) / args.scatter;
  }
  return score;
}

struct SearchScore {
  std::string reason;
  EvaluationLog::Totals totals;
  double excess = 1.0;
  /// The greatest of any constraint, over what is allowed.
  double rate = kInfinity;
  bool is_feasible = false;
};

SearchScore score_search(const TestProblem& truth, const Arguments& args) {
  const int width = args.batch.value_or(
      args.hand_over_after.empty() ? 1 : static_cast<int>(truth.problem.variables.size()) + 1);
  Driver driver(truth.with_scatter, args.run.settings, {.max_evaluations = args.run.budget});
  if (!args.hand_over_after.empty()) driver.set_max_rounds(args.hand_over_after[0]);
  while (!driver.stop()) {
    for (const auto& [id, point] : driver.ask(width)) driver.tell(id, truth.evaluate(point));
    if (args.run.trace)
      std::printf("%zu %s %s\n", driver.evaluations().size(), driver.trace().c_str(),
                  driver.stop().value_or(Stop()).explanation.c_str());
  }
  const EvaluationLog& log = driver.evaluations();
  SearchScore score{std::string(to_string(driver.stop().value_or(Stop()).reason)), log.totals()};
  if (const std::optional<EvaluationId> id = log.best()) {
    const Evaluation& best = log.at(*id);
    score.excess = (best.responses.objective - truth.best) / std::abs(truth.best);
    score.rate = std::ranges::max(TrueRates(truth, best.point).limits) /
                 (1.0 - truth.with_scatter.constraints.at(0).probability.value_or(0.0));
    score.is_feasible = log.improvements().at(*id).feasible();
  }
  return score;
}

template <typename Score>
std::vector<Score> score_all(const std::vector<TestProblem>& problems, const Arguments& args,
                             Score (*score)(const TestProblem&, const Arguments&)) {
  std::vector<Score> scores(problems.size());
  for_each_index(problems.size(), args.run.trace ? 1 : args.jobs,
                 [&](std::size_t i) { scores[i] = score(problems[i], args); });
  return scores;
}

}  // namespace

bool measure_studies(const Arguments& args, const std::vector<TestProblem>& problems) {
  const std::vector<StudyScore> scores = score_all(problems, args, score_studies);
  std::printf("%-20s %14s %7s %12s %12s %10s\n", "problem", "sims / (d + 1)", "rounds",
              "within 1.5", "in interval", "upper end");
  StudyScore all;
  for (std::size_t i = 0; i < problems.size(); ++i) {
    const StudyScore& own = scores[i];
    const double per_input = own.simulations / static_cast<double>(problems[i].best_at.size() + 1);
    std::printf("%-20s %14.1f %7.1f %12s %12s %10.2f\n", problems[i].name.c_str(), per_input,
                own.rounds, own.rates.text().c_str(), own.intervals.text().c_str(),
                std::exp(own.log_widths / own.intervals.count));
    all.rates.add(own.rates);
    all.intervals.add(own.intervals);
    all.simulations += per_input / static_cast<double>(problems.size());
  }
  std::printf("%-20s %14.1f %7s %12s %12s\n", "all", all.simulations, "", all.rates.text().c_str(),
              all.intervals.text().c_str());
  return all.intervals.right >= args.least_solved * all.intervals.count;
}

bool measure_searches_under_scatter(const Arguments& args,
                                    const std::vector<TestProblem>& problems) {
  const std::vector<SearchScore> scores = score_all(problems, args, score_search);
  std::printf("%-20s %11s %7s %10s %8s %14s\n", "problem", "simulations", "rounds", "reason",
              "excess", "rate / allowed");
  Scores ours{"Sextant"};
  Tally right;
  int false_verdicts = 0;
  for (std::size_t i = 0; i < problems.size(); ++i) {
    const SearchScore& own = scores[i];
    std::printf("%-20s %11ld %7ld %10s %7.2f%% %14.2f%s\n", problems[i].name.c_str(),
                own.totals.spent, own.totals.rounds, own.reason.c_str(), 100.0 * own.excess,
                own.rate, own.is_feasible ? "" : " (called infeasible)");
    const bool is_right = own.excess <= 0.01 && own.rate <= kFactor;
    right.add(is_right);
    ours.costs[problems[i].name] =
        is_right ? std::optional(static_cast<double>(own.totals.spent)) : std::nullopt;
    false_verdicts += own.reason == to_string(StopReason::kConverged) && own.rate >= 3.0 ? 1 : 0;
  }
  std::printf("right: %s; converged at three times the allowed rate: %d\n", right.text().c_str(),
              false_verdicts);
  for (const Scores& peer :
       args.peers.empty() ? std::vector<Scores>() : read_peers(args.peers, args.run)) {
    if (peer.costs.contains(problems[0].name)) print_comparison(ours, peer);
  }
  return right.right >= args.least_solved * right.count &&
         false_verdicts <= args.most_false_verdicts.value_or(false_verdicts);
}

}  // namespace sextant::bench
