#include "core/src/model/local_model.h"

#include "core/src/model/expansion.h"
#include "core/src/model/output_fitting.h"

namespace sextant {
namespace {

std::vector<Matrix> hessians_for(const ModelledOutputs& outputs, const PriorHessians& prior) {
  if (prior.of_responses.empty()) return {};
  std::vector<Matrix> hessians(outputs.size());
  for (Index j = 0; j < outputs.size(); ++j) {
    if (const std::optional<Index> response = outputs.response(j)) {
      hessians[j] = prior.of_responses[*response];
    } else if (const auto found = prior.of_raw_outputs.find(outputs.name(j));
               found != prior.of_raw_outputs.end()) {
      hessians[j] = found->second;
    }
  }
  return hessians;
}

}  // namespace

std::optional<Surrogate> fit_surrogate(const Observations& observations, Index centre,
                                       const LocalFrame& frame, bool look_for_noise,
                                       const PriorHessians& prior) {
  const auto fit = [&](const ModelledOutputs& outputs) -> std::shared_ptr<const OutputModels> {
    std::optional<Sample> sample = choose_sample(outputs, frame);
    if (!sample) return nullptr;
    return std::make_shared<const OutputModels>(fit_outputs(
        outputs, centre, frame, std::move(*sample), look_for_noise, hessians_for(outputs, prior)));
  };
  if (std::optional<Expansion> expansion = expand_formulas(observations, centre, frame)) {
    const std::shared_ptr<const OutputModels> models = fit(expansion->outputs);
    if (!models) return std::nullopt;
    const Vector zero = Vector::Zero(frame.centre.size());
    Composition composition(std::move(expansion->graph), models, -observations.outputs(centre),
                            zero);
    // Where a formula has no derivative, as sqrt at 0, its values say more than the chain rule.
    if (composition.point_at(zero).is_regular()) return Surrogate(models, std::move(composition));
  }
  const std::shared_ptr<const OutputModels> models = fit(ModelledOutputs(observations));
  return models ? std::optional(Surrogate(models)) : std::nullopt;
}

}  // namespace sextant
