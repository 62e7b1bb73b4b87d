// The settings that `sextant tune` tries, and what each of them came to.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "sextant/v1/campaign.pb.h"
#include "sextant/v1/status.pb.h"

namespace sextant {

/// What it took to come near the best objective of all trials.
struct Effort {
  std::int64_t rounds = 0;
  /// In those rounds.
  std::int64_t simulations = 0;

  auto operator<=>(const Effort&) const = default;
};

struct TuningTrial {
  v1::SolverSpec solver;
  std::vector<v1::Evaluation> evaluations;
  /// None if it never came near.
  std::optional<Effort> effort;
};

/// The campaign's own solver table under each way of sampling, first radius and batch size.
/// Without `widest`, batches go up to the file's own, else to 2n + 1.
[[nodiscard]] std::vector<TuningTrial> trials_for(const v1::CampaignSpec& spec,
                                                  std::optional<std::uint32_t> widest);

/// Gives each trial its effort, and sorts them by it, the least first.
void rank_trials(const v1::CampaignSpec& spec, std::vector<TuningTrial>& trials);

}  // namespace sextant
