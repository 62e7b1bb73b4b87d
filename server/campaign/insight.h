// The core's insight into a campaign, in the names and signs of its spec.
#pragma once

#include <cstddef>
#include <functional>

#include "common/spec/definition.h"
#include "sextant/driver.h"

namespace sextant {
namespace v1 {
class Insight;
}  // namespace v1

/// An evaluation's id is its place in the history, from 1. `outputs_at` gives the raw outputs of a
/// successful one by its index, and `result_at` its lists too. It is about the best design, unless
/// one is chosen by its index.
[[nodiscard]] v1::Insight explain_campaign(
    const Definition& definition, History history,
    const std::function<Outputs(std::size_t)>& outputs_at,
    const std::function<v1::Evaluation(std::size_t)>& result_at,
    std::optional<std::size_t> chosen = std::nullopt);

/// It may fit models, and so is not for the engine's thread.
void add_optima_and_front(const Driver::Snapshot& snapshot, v1::Insight& message);

/// For a campaign whose models are too large to be made. The cause is a clause.
[[nodiscard]] v1::Insight insight_without_models(const Definition& definition,
                                                 const Driver::Snapshot& snapshot,
                                                 const std::string& cause);

/// The best design with each option, and a better one off the allowed values.
void add_options(const Definition& definition, const Driver::Snapshot& snapshot,
                 v1::Insight& message);

}  // namespace sextant
