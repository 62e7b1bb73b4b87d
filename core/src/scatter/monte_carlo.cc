#include "core/src/scatter/monte_carlo.h"

#include <map>

#include "core/src/numerics/random.h"
#include "core/src/scatter/moments.h"

namespace sextant::scatter {
namespace {

/// Standard errors in half an interval of 95%.
constexpr double kErrors = 1.96;

/// Wilson's interval, with Newcombe's correction for whole numbers, which also holds near 0 and 1.
Estimate share_of(Index hits, Index count) {
  if (count == 0) return {};
  const auto n = static_cast<double>(count);
  const auto end = [&](double side) {
    const double k = static_cast<double>(hits) + 0.5 * side;
    if (k < 0.0 || k > n) return 0.5 * (1.0 + side);
    return (k + 0.5 * square(kErrors) +
            side * kErrors * std::sqrt(k * (n - k) / n + 0.25 * square(kErrors))) /
           (n + square(kErrors));
  };
  return {static_cast<double>(hits) / n, end(-1.0), end(1.0)};
}

}  // namespace

MonteCarlo::MonteCarlo(const LimitStates& states, History history, const Neighbourhood& around,
                       Index count) {
  std::map<Point, Index> stored;
  for (Index i = 0; i < std::ssize(history); ++i) {
    if (count > 0 || history[i].provenance.purpose == Purpose::kMonteCarlo)
      stored.emplace(history[i].point, i);
  }
  // No other use of the seed takes this stream.
  Random random(states.settings().seed, 0x5CA77E2);
  Vector normals(around.scattered());
  for (Index k = 0; k < (count > 0 ? count : std::ssize(stored)); ++k) {
    for (double& each : normals) each = random.normal();
    Point copy = around.copy(normals);
    const auto found = stored.find(copy);
    if (found == stored.end()) {
      if (count == 0) return;
      missing.push_back(std::move(copy));
    } else if (const Outcome outcome = history[found->second].outcome;
               outcome == Outcome::kSucceeded) {
      succeeded.push_back(found->second);
    } else {
      ++(outcome == Outcome::kFailed ? failed : pending);
    }
  }
}

void MonteCarlo::count_failures(const LimitStates& states, ScatterFigures& figures) const {
  // For each copy, the worst element of each branch.
  const std::vector<Branch>& branches = states.branches();
  Matrix worst = Matrix::Constant(std::ssize(succeeded), std::ssize(branches), kInfinity);
  for (Index k = 0; k < worst.rows(); ++k) {
    const std::optional<Vector> values = states.values_of(states.history()[succeeded[k]]);
    for (Index b = 0; values && b < worst.cols(); ++b)
      worst(k, b) = values->segment(branches[b].first, branches[b].length).maxCoeff();
  }
  using Flags = Eigen::Array<bool, Eigen::Dynamic, 1>;
  std::map<std::size_t, Flags> fails;
  Flags fails_any = Flags::Zero(worst.rows());
  for (Index b = 0; b < worst.cols() && worst.rows() > 0; ++b) {
    const Branch& branch = branches[b];
    Flags& own = fails.try_emplace(branch.constraint(), Flags::Zero(worst.rows())).first->second;
    own = own || worst.col(b).array() >
                     branch.sign * branch.limit + states.slack(branch, deviation_of(worst.col(b)));
    fails_any = fails_any || own;
  }
  const Index finished = worst.rows() + failed;
  for (const auto& [constraint, own] : fails)
    figures.rates.push_back({constraint, share_of(own.count(), worst.rows())});
  figures.yield = share_of(worst.rows() - fails_any.count(), finished);
  figures.simulation_failure = share_of(failed, finished);
  figures.results = worst.rows();
  figures.failed = failed;
  figures.is_monte_carlo = true;
  figures.is_finished = missing.empty() && pending == 0;
}

void set_counted_moments(const Matrix& values, QuantityScatter& quantity) {
  const auto count = static_cast<double>(values.rows());
  // About Student's law in place of the normal one.
  const double errors = kErrors * (1.0 + 2.0 / (count - 1.0)) / std::sqrt(count);
  quantity.means.clear();
  quantity.deviations.clear();
  for (const auto each : values.colwise()) {
    const double mean = each.mean();
    const double deviation = deviation_of(each) * std::sqrt(count / (count - 1.0));
    const double of_variance = errors * deviation_of((each.array() - mean).square());
    // In the logarithm, the variance's error is about normal.
    const double factor = deviation > 0.0 ? std::exp(0.5 * of_variance / square(deviation)) : 1.0;
    quantity.means.push_back({mean, mean - errors * deviation, mean + errors * deviation});
    quantity.deviations.push_back({deviation, deviation / factor, deviation * factor});
  }
  if (!quantity.is_list) quantity.histogram = histogram_of(values.col(0));
}

}  // namespace sextant::scatter
