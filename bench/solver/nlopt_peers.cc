#include "bench/solver/nlopt_peers.h"

#include <nlopt.h>

#include <algorithm>
#include <cmath>
#include <deque>
#include <map>
#include <memory>

namespace sextant::bench {
namespace {

/// NLopt asks for each function apart, so one simulation serves them all from a cache.
class NloptRun {
 public:
  NloptRun(const RunOptions& options, CostCounter& counter)
      : options_(options),
        counter_(counter),
        problem_(counter.variant().problem()),
        solver_(nlopt_create(
                    options.settings.method == kNloptPeers[0] ? NLOPT_LN_COBYLA : NLOPT_LD_SLSQP,
                    problem_.variables.size()),
                nlopt_destroy) {}

  void run() {
    Point point;
    for (const Variable& variable : problem_.variables) {
      nlopt_set_lower_bound(solver_.get(), static_cast<int>(point.size()), variable.lower);
      nlopt_set_upper_bound(solver_.get(), static_cast<int>(point.size()), variable.upper);
      point.push_back(variable.start);
    }
    nlopt_set_min_objective(solver_.get(), call, term(0, 1.0, 0.0));
    for (std::size_t i = 0; i < problem_.constraints.size(); ++i) {
      const Constraint& each = problem_.constraints[i];
      const double tolerance = options_.settings.feasibility;
      if (each.lower == each.upper) {
        nlopt_add_equality_constraint(solver_.get(), call, term(1 + i, 1.0, each.upper), tolerance);
        continue;
      }
      for (const auto& [sign, limit] : {std::pair(1.0, each.upper), std::pair(-1.0, each.lower)}) {
        if (std::isinf(limit)) continue;
        nlopt_add_inequality_constraint(solver_.get(), call, term(1 + i, sign, limit), tolerance);
      }
    }
    nlopt_set_xtol_rel(solver_.get(), 1e-13);
    // Ends a run that circles among cached points.
    nlopt_set_maxeval(solver_.get(), 10 * counter_.budget());
    double least = 0.0;
    nlopt_optimize(solver_.get(), point.data(), &least);
    if (!counter_.is_over()) counter_.result.reason = "stopped";
  }

 private:
  /// sign * (output - limit)
  struct Term {
    NloptRun* run;
    std::size_t output;
    double sign;
    double limit;
  };

  Term* term(std::size_t output, double sign, double limit) {
    return &terms_.emplace_back(Term{this, output, sign, limit});
  }

  static double call(unsigned dimension, const double* x, double* gradient, void* data) {
    const Term& term = *static_cast<const Term*>(data);
    const Point point(x, x + dimension);
    const double value = term.run->output(point, term.output, true);
    for (unsigned i = 0; i < dimension && gradient != nullptr; ++i) {
      gradient[i] = term.sign * term.run->slope(point, value, term.output, i);
    }
    return term.sign * (value - term.limit);
  }

  /// The step is the square root of the outputs' error, which the peer is told.
  double slope(Point point, double value, std::size_t index, std::size_t variable) {
    const double relative = options_.mode == Mode::kNoisy     ? 1e-2
                            : options_.mode == Mode::kRounded ? 1e-3
                                                              : 1.5e-8;
    double step = relative * std::max(1.0, std::abs(point[variable]));
    if (point[variable] + step > problem_.variables[variable].upper) step = -step;
    point[variable] += step;
    return (output(point, index, false) - value) / step;
  }

  /// Differences are credited to the round of their base point, as far as the slots allow.
  double output(const Point& point, std::size_t index, bool opens_round) {
    if (!cache_.contains(point)) {
      const bool is_finite = std::ranges::all_of(point, [](double x) { return std::isfinite(x); });
      if (counter_.is_over() || !is_finite) {
        nlopt_force_stop(solver_.get());
        return 0.0;
      }
      const bool is_first_set = cache_.size() <= point.size();
      if ((opens_round && !is_first_set) || in_round_ >= options_.width) {
        ++round_;
        in_round_ = 0;
      }
      ++in_round_;
      cache_[point] = counter_.simulate(point, round_, round_);
    }
    const Evaluation& evaluation = cache_[point];
    if (evaluation.outcome != Outcome::kSucceeded) return HUGE_VAL;
    return index == 0 ? evaluation.responses.objective
                      : evaluation.responses.constraints[index - 1];
  }

  const RunOptions& options_;
  CostCounter& counter_;
  const Problem& problem_;
  std::unique_ptr<nlopt_opt_s, void (*)(nlopt_opt)> solver_;
  std::deque<Term> terms_;
  std::map<Point, Evaluation> cache_;
  int round_ = 1;
  int in_round_ = 0;
};

}  // namespace

bool is_nlopt_peer(std::string_view method) {
  return std::ranges::find(kNloptPeers, method) != kNloptPeers.end();
}

void run_nlopt_peer(const RunOptions& options, CostCounter& counter) {
  NloptRun(options, counter).run();
}

}  // namespace sextant::bench
