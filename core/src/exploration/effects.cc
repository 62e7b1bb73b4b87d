// The part of BoxModel that ranks the inputs.
#include <algorithm>
#include <bit>
#include <cmath>

#include "core/src/exploration/box_model_parts.h"
#include "core/src/exploration/variance_shares.h"

namespace sextant {
namespace {

/// Of the variance. An input with less moves a quantity by under a tenth of its deviation.
constexpr double kNegligibleShare = 0.01;
/// The pairs among so many inputs are tried for interactions.
constexpr std::size_t kMostInteracting = 5;
/// The usual size of a first sample, for each input and one more.
constexpr std::int64_t kUsualSample = 10;

/// A power of 2, at which the sequence is most even. All lines together take about 4 s at most.
Index base_count_for(Index dimension, Index results, Index components) {
  constexpr double kMostPairs = 2e8;
  const double count =
      kMostPairs / static_cast<double>(std::max<Index>(dimension * results * components, 1));
  return static_cast<Index>(
      std::bit_floor(static_cast<std::size_t>(std::clamp(count, 64.0, 2048.0))));
}

/// The standard error of a total index, of which a model leaves the share `unexplained` of the
/// variance. What it misses may lie along the input's own effect, which averages out over the
/// results, or belong to that input, which does not. The factors put 95% of true indices within two
/// errors.
double error_of_total(double total, double unexplained, double results) {
  const double along = 1.8 * std::sqrt(total * (1.0 - total) * unexplained / results);
  const double missed = 0.3 * unexplained * (0.1 + std::sqrt(total));
  // The floor is for the few levels of each input.
  return std::hypot(along, missed, 1e-3 * total * (1.0 - total) + 2e-5);
}

/// One quantity, with the parts of its components' variances.
class Ranking {
 public:
  Ranking(const QuantityModel& quantity, const QuantityModels& models, const InputBox& box,
          const Quadrature& quadrature, const std::vector<VarianceParts>& parts)
      : quantity_(quantity), models_(models), box_(box), quadrature_(quadrature), parts_(parts) {
    for (const Index each : quantity.components) whole_ += parts[each].whole;
  }

  [[nodiscard]] double variance() const { return whole_; }

  [[nodiscard]] std::vector<InputEffect> inputs(double unexplained, double results) const {
    std::vector<InputEffect> ranked;
    for (Index i = 0; i < box_.input_count(); ++i) {
      if (!box_.varies(i)) continue;
      InputEffect effect{box_.variable_of(i), share_of(&VarianceParts::first, i),
                         share_of(&VarianceParts::total, i)};
      effect.total_error = std::hypot(error_of_total(effect.total, unexplained, results),
                                      share_of(&VarianceParts::total_error, i));
      effect.is_negligible = effect.total + 2.0 * effect.total_error < kNegligibleShare;
      if (!quantity_.is_list) {
        const Vector& means = parts_[quantity_.components[0]].main_effects[i];
        effect.values = quadrature_.values[i];
        effect.means.assign(means.begin(), means.end());
      }
      ranked.push_back(std::move(effect));
    }
    std::ranges::stable_sort(ranked, std::greater(), &InputEffect::total);
    return ranked;
  }

  /// Those that are neither negligible nor within the model's error.
  [[nodiscard]] std::vector<Interaction> interactions(double unexplained) const {
    const double least = std::max(kNegligibleShare, 0.5 * unexplained);
    const auto shared = [&](Index i) {
      return share_of(&VarianceParts::total, i) - share_of(&VarianceParts::first, i);
    };
    Indices inputs = first_indices(box_.input_count());
    std::erase_if(inputs, [&](Index i) { return shared(i) < least; });
    std::ranges::stable_sort(inputs, std::greater(), shared);
    inputs.resize(std::min(inputs.size(), kMostInteracting));
    std::vector<Interaction> found;
    for (const Index i : inputs) {
      for (const Index j : inputs) {
        if (i >= j) continue;
        double variance = 0.0;
        for (const Index each : quantity_.components)
          variance += joint_variance(models_.components[each].kriging, quadrature_, i, j);
        const double share = std::min({variance / whole_, shared(i), shared(j)});
        if (share >= least) found.push_back({box_.variable_of(i), box_.variable_of(j), share});
      }
    }
    std::ranges::stable_sort(found, std::greater(), &Interaction::share);
    return found;
  }

 private:
  [[nodiscard]] double share_of(Vector VarianceParts::*part, Index input) const {
    double sum = 0.0;
    for (const Index each : quantity_.components) sum += (parts_[each].*part)[input];
    return std::min(sum / whole_, 1.0);
  }

  const QuantityModel& quantity_;
  const QuantityModels& models_;
  const InputBox& box_;
  const Quadrature& quadrature_;
  const std::vector<VarianceParts>& parts_;
  double whole_ = 0.0;
};

std::vector<std::size_t> negligible_for_all(const std::vector<QuantityEffects>& quantities) {
  std::vector<std::size_t> variables;
  bool is_first = true;
  for (const QuantityEffects& quantity : quantities) {
    if (quantity.more_simulations > 0) return {};
    for (const InputEffect& input : quantity.inputs) {
      if (is_first && input.is_negligible) variables.push_back(input.variable);
      if (!input.is_negligible) std::erase(variables, input.variable);
    }
    is_first = is_first && quantity.inputs.empty();
  }
  std::ranges::sort(variables);
  return variables;
}

}  // namespace

BoxEffects BoxModel::effects() const {
  const Parts& own = *parts_;
  const std::vector<ValidatedModel>& components = own.models.components;
  BoxEffects effects{.results = own.positions.cols(),
                     .spread_results = own.spread.spread_count,
                     .failures = own.failures,
                     .notes = own.box.notes()};
  std::ranges::copy(own.models.notes, std::back_inserter(effects.notes));
  const std::string& uncovered = own.why_not_covered;
  const Quadrature quadrature(
      own.box,
      base_count_for(own.box.dimension(), components.empty() ? 0 : components[0].kriging.size(),
                     std::ssize(components)));
  std::vector<VarianceParts> parts;
  for (std::size_t k = 0; k < components.size() && uncovered.empty(); ++k)
    parts.emplace_back(components[k].kriging, quadrature);
  // A model gets markedly better only with twice the results.
  const std::int64_t more = std::max(
      kUsualSample * (own.box.dimension() + 1) - effects.spread_results, effects.spread_results);

  for (const QuantityModel& quantity : own.models.quantities) {
    QuantityEffects& found = effects.quantities.emplace_back(QuantityEffects{
        quantity.name, quantity.is_list ? static_cast<std::size_t>(quantity.constants.size()) : 0,
        own.r2(quantity), uncovered});
    if (!quantity.is_list && !quantity.components.empty()) {
      const ValidatedModel& model = components[quantity.components[0]];
      found.simulated.assign(model.simulated.begin(), model.simulated.end());
      found.predicted.assign(model.predicted.begin(), model.predicted.end());
    }
    if (!uncovered.empty()) {
      found.r2.reset();  // It would hold only near the results.
    } else if (quantity.components.empty()) {
      found.why_not_ranked = "it is the same in all results";
      continue;
    } else if (const Ranking ranking(quantity, own.models, own.box, quadrature, parts); !found.r2) {
      found.why_not_ranked = "there are too few results to test its model";
    } else {
      // The box may vary less than the results do, as after a variable was fixed.
      const double error = own.error_variance(quantity).value();
      const double unexplained = std::max(1.0 - *found.r2, error / (error + ranking.variance()));
      found.r2 = 1.0 - unexplained;
      if (found.r2 >= kLeastR2) {
        found.inputs = ranking.inputs(unexplained, static_cast<double>(effects.spread_results));
        found.interactions = ranking.interactions(unexplained);
        continue;
      }
      found.why_not_ranked = "its model explains less than half of its variance";
    }
    found.more_simulations = more;
  }
  effects.negligible = negligible_for_all(effects.quantities);
  return effects;
}

}  // namespace sextant
