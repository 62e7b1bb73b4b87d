// What the model of a campaign's box says, as messages of the API.
#pragma once

#include "sextant/box_model.h"
#include "sextant/v1/insight.pb.h"

namespace sextant {

[[nodiscard]] v1::BoxEffects effects_view(const Problem& problem, const BoxEffects& effects);

[[nodiscard]] v1::Prediction prediction_view(const Point& design, const PredictedDesign& predicted);

}  // namespace sextant
