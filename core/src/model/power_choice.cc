#include "core/src/model/power_choice.h"

#include <array>
#include <cmath>

namespace sextant {
namespace {

/// Those of lengths, areas and second moments, either way up, and of a pipe's pressure loss. Of two
/// that are equally likely, the earlier is taken.
constexpr std::array kExponents = {1.0, 0.0, -1.0, -2.0, -3.0, -5.0, 2.0, 3.0};

/// An output's *swing* is the sum of |x dy/dx| over the variables. That of a product of powers is
/// its value times its *degree*, the sum of the exponents' sizes. So a degree says where the pole
/// lies, whatever constant has been added. These are tried, each with either sign.
constexpr std::array kDegrees = {1.0, 1.4, 2.0, 2.8, 4.0, 5.7};
/// Before any curvature is seen, an output is taken to have this degree, unless its own logarithm
/// has one above the least.
constexpr double kUsualDegree = 1.7;
constexpr double kLeastDegree = 0.5;
/// With fewer, some power or other fits them exactly by chance.
constexpr int kLeastContrasts = 3;

/// The outputs in one of their powers.
struct Transformed {
  Transformed(const OutputChanges& plain, const Vector& rates, double most)
      : powers(powers_of(rates, 0.0)),
        changes(plain.in(powers)),
        log_factors(-(plain.values * rates.asDiagonal()).array().log1p().colwise().sum()),
        most_exponent(most) {}

  Powers powers;
  OutputChanges changes;
  /// For each output: the transformation's determinant, times its prior odds.
  Vector log_factors;
  /// The variables' exponent may have this size. The exponential of a high power is wild.
  double most_exponent;
};

Vector swings_of(const Sample& sample, const OutputChanges& changes, const Vector& rates) {
  const Vector sizes = (rates.array() == 0.0).select(0.0, rates.cwiseInverse());
  const Matrix slopes = product(sample.slope_map(), changes.values.topRows(sample.basis_size()));
  return (sizes.asDiagonal() * slopes).cwiseAbs().colwise().sum();
}

/// All powers fit slopes alone. So this takes the output for a product of powers, which is linear
/// in logarithms. One that has none is taken to be reciprocal, as is usual in sizing.
PowerChoice first_guess(const Logarithms& logarithms, double swing) {
  // Of the two signs, the cautious one has the output grow ever faster towards its limit.
  const double rate = std::abs(logarithms.own_rate) * swing > kLeastDegree
                          ? logarithms.own_rate
                          : logarithms.admitted(logarithms.side * kUsualDegree / swing);
  return {rate != 0.0 ? 0.0 : -1.0, {rate, 0.0}};
}

/// The outputs as they are, in their own logarithms, and in those of each degree.
std::vector<Transformed> transformations_of(const OutputChanges& changes, const Vector& swings,
                                            std::span<const Logarithms> logarithms) {
  Vector rates = Vector::Zero(swings.size());
  std::vector<Transformed> all = {{changes, rates, kInfinity}};
  for (Index j = 0; j < rates.size(); ++j) rates[j] = logarithms[j].own_rate;
  all.emplace_back(changes, rates, 1.0);
  for (const double degree : kDegrees) {
    for (const double sign : {1.0, -1.0}) {
      for (Index j = 0; j < rates.size(); ++j)
        rates[j] = logarithms[j].admitted(sign * degree / swings[j]);
      // Together they are as likely beforehand as one other choice.
      all.emplace_back(changes, rates, 0.0).log_factors.array() -= std::log(2.0 * kDegrees.size());
    }
  }
  return all;
}

/// For each output, with the size of the kernel that suits it best. The slopes at the centre have
/// the same flat prior in all powers, so these figures can be compared.
Vector log_likelihoods(const Sample& sample, const Posterior& posterior,
                       const Transformed& outputs) {
  const Eigen::ArrayXd squares =
      product(posterior.whitener(), outputs.changes.values).colwise().squaredNorm().transpose() +
      outputs.changes.errors.cwiseAbs2().transpose() *
          posterior.whitener().colwise().squaredNorm().transpose();
  return -0.5 * static_cast<double>(sample.contrast_count()) * (squares + 1e-300).log() -
         0.5 * posterior.log_determinant() -
         log_determinant(sample.points().middleCols(1, sample.dimension())) +
         outputs.log_factors.array();
}

void choose_powers(const Sample& sample, const OutputChanges& changes, const Vector& variable_rates,
                   std::span<const Logarithms> logarithms, std::span<PowerChoice> choices) {
  const Index count = std::ssize(logarithms);
  const Vector swings = swings_of(sample, changes, variable_rates);
  if (sample.contrast_count() < kLeastContrasts) {
    for (Index j = 0; j < count; ++j) choices[j] = first_guess(logarithms[j], swings[j]);
    return;
  }
  const std::vector<Transformed> outputs = transformations_of(changes, swings, logarithms);
  Vector best = Vector::Constant(count, -kInfinity);
  for (const double exponent : kExponents) {
    const Sample own = sample.in(powers_of(variable_rates, exponent));
    const Posterior posterior(own, TaylorKernel::typical(own.dimension(), own.spread()),
                              Vector::Zero(own.size()));
    for (const Transformed& each : outputs) {
      if (std::abs(exponent) > each.most_exponent) continue;
      const Vector scores = log_likelihoods(own, posterior, each);
      for (Index j = 0; j < count; ++j) {
        if (!(scores[j] > best[j])) continue;
        best[j] = scores[j];
        choices[j] = {exponent, each.powers[j]};
      }
    }
  }
}

}  // namespace

Vector variable_rates(const Observations& observations, Index centre, const LocalFrame& frame,
                      const Sample& sample) {
  const ReducedProblem& problem = observations.problem();
  const Point& design = observations.history()[centre].point;
  Vector rates = Vector::Zero(sample.dimension());
  for (Index k = 0; k < rates.size(); ++k) {
    if (problem.variable(k).lower <= 0.0 || problem.space.axis_of(k).is_logarithmic()) continue;
    const double rate =
        frame.units[k] * problem.space.unit_at(k, design) / design[problem.space.variable_of(k)];
    // A variable that is next to 0 beside its other values, as on a bound of 1e-8, counts as 0.
    if (rate * sample.points().row(k).maxCoeff() < 100.0) rates[k] = rate;
  }
  return rates;
}

Logarithms::Logarithms(const ModelledOutputs& outputs, Index output, double observed,
                       const OutputChanges& changes)
    // So far from the pole, errors stay symmetric in the logarithm.
    : least_change((changes.values.col(output) - 10.0 * changes.errors.col(output)).minCoeff()),
      most_change((changes.values.col(output) + 10.0 * changes.errors.col(output)).maxCoeff()) {
  double pole = 0.0;
  if (const Index response = outputs.response(output).value_or(0); response > 0) {
    const double lower = outputs.observations().problem().lower[response - 1];
    const double upper = outputs.observations().problem().upper[response - 1];
    side = static_cast<double>(std::isfinite(upper)) - static_cast<double>(std::isfinite(lower));
    const double limit = upper - observed < observed - lower ? upper : lower;
    if (limit == 0.0) pole = -side;
    if (std::isfinite(limit)) {
      // With a little to spare, or rounding might admit a pole that lies on the limit.
      least_change = std::min(least_change, 1.001 * (limit - observed));
      most_change = std::max(most_change, 1.001 * (limit - observed));
    }
  }
  own_rate = admitted(1.0 / (observed - pole));
}

double Logarithms::admitted(double rate) const {
  return std::isfinite(rate) && rate * least_change > -1.0 && rate * most_change > -1.0 ? rate
                                                                                        : 0.0;
}

Powers powers_of(const Vector& rates, double exponent) {
  Powers powers;
  for (const double rate : rates) powers.push_back({rate, exponent});
  return powers;
}

std::vector<PowerChoice> likeliest_powers(const Sample& sample, const ChosenChanges& changes,
                                          const Vector& variable_rates,
                                          const std::vector<Logarithms>& logarithms) {
  std::vector<PowerChoice> choices(logarithms.size());
  if (variable_rates.isZero(0.0)) return choices;
  changes.for_each_block([&](Index first, const OutputChanges& block) {
    const Index count = block.values.cols();
    choose_powers(sample, block, variable_rates, std::span(logarithms).subspan(first, count),
                  std::span(choices).subspan(first, count));
  });
  return choices;
}

}  // namespace sextant
