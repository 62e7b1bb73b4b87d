#include "client/tuning/trials.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "common/spec/conversion.h"
#include "common/spec/fields.h"
#include "common/spec/method_options.h"

namespace sextant {
namespace {

/// The file's own settings come first, and so win a tie. The default method is also compared with
/// the published one from which it comes, which can search only locally and among continuous
/// values, and refuses `worthwhile`. Each option that is a flag is tried both ways.
std::vector<v1::SolverSpec> variants_to_try(const v1::CampaignSpec& spec) {
  v1::SolverSpec own = spec.solver();
  own.set_method(with_defaults(own).method());
  own.clear_asynchronous();
  std::vector<v1::SolverSpec> variants = {own};
  const bool suits_every_method = !to_settings(spec).worthwhile && !is_global(spec) &&
                                  std::ranges::none_of(to_variables(spec), &Variable::is_discrete);
  if (own.method() == "sqpdfo" && suits_every_method)
    variants.emplace_back(own).set_method("sqpdfo-classic");
  const v1::SolverSpec last = variants.back();
  std::map<std::string, OptionValue> options = given_options(last);
  for (const MethodOption& option : method_options(last.method())) {
    const OptionValue& value = options.try_emplace(option.name, option.default_value).first->second;
    if (const bool* flag = std::get_if<bool>(&value))
      set_option(variants.emplace_back(last), option.name, !*flag);
  }
  return variants;
}

/// The objective as it is minimized.
double cost_of(const v1::CampaignSpec& spec, const v1::Evaluation& evaluation) {
  return spec.objective().maximize() ? -evaluation.objective() : evaluation.objective();
}

/// The least cost of any feasible design, and what may be missing: a thousandth of the change from
/// the start, or as much as the tolerance and the noise leave open.
double target_of(const v1::CampaignSpec& spec, const std::vector<TuningTrial>& trials) {
  std::optional<double> first;
  double least = kInfinity;
  for (const TuningTrial& trial : trials) {
    for (const v1::Evaluation& each : trial.evaluations) {
      if (!first && each.has_objective()) first = cost_of(spec, each);
      if (each.feasible()) least = std::min(least, cost_of(spec, each));
    }
  }
  if (least == kInfinity) return least;
  const Settings settings = to_settings(spec);
  double noise = settings.noise.value_or(0.0) * std::max(1.0, std::abs(least));
  for (const v1::OutputSpec& output : spec.outputs()) {
    if (output.name() == spec.objective().formula() && output.has_noise()) noise = output.noise();
  }
  // The least of many noisy values lies a whole error below the truth.
  return least + std::max({1e-3 * std::abs(*first - least), settings.tolerance * std::abs(least),
                           2.0 * noise});
}

}  // namespace

std::vector<TuningTrial> trials_for(const v1::CampaignSpec& spec,
                                    std::optional<std::uint32_t> widest) {
  const std::uint32_t most = widest.value_or(
      spec.solver().has_batch() ? spec.solver().batch() : 2 * spec.variables_size() + 1);
  const std::set<std::uint32_t> batches = {(most + 3) / 4, (most + 1) / 2, most};
  std::set<double> radii = {0.1, 0.3, 1.0};
  if (spec.solver().has_initial_radius()) radii.insert(spec.solver().initial_radius());

  std::vector<TuningTrial> trials;
  for (v1::SolverSpec& solver : variants_to_try(spec)) {
    for (const std::uint32_t batch : batches) {
      for (const double radius : radii) {
        solver.set_batch(batch);
        solver.set_initial_radius(radius);
        trials.push_back({solver});
      }
    }
  }
  return trials;
}

void rank_trials(const v1::CampaignSpec& spec, std::vector<TuningTrial>& trials) {
  const double target = target_of(spec, trials);
  for (TuningTrial& trial : trials) {
    const auto near = std::ranges::find_if(trial.evaluations, [&](const v1::Evaluation& each) {
      return each.feasible() && cost_of(spec, each) <= target;
    });
    if (near == trial.evaluations.end()) continue;
    const auto is_by_then = [&](const v1::Evaluation& each) {
      return each.round() <= near->round();
    };
    trial.effort = Effort{near->round(), std::ranges::count_if(trial.evaluations, is_by_then)};
  }
  // Equal ones keep their order.
  std::multimap<std::pair<bool, Effort>, TuningTrial> by_effort;
  for (TuningTrial& trial : trials) {
    const std::pair key(!trial.effort, trial.effort.value_or(Effort{}));
    by_effort.emplace(key, std::move(trial));
  }
  trials.clear();
  for (auto& [key, trial] : by_effort) trials.push_back(std::move(trial));
}

}  // namespace sextant
