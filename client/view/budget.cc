#include "client/view/budget.h"

#include <fmt/ranges.h>

#include <vector>

namespace sextant {
namespace {

bool is_out_of_evaluations(const v1::CampaignStatus& status) {
  return !status.round_budget().is_only_limit() && status.evaluations() >= status.max_evaluations();
}

}  // namespace

std::string rounds_of_budget(const v1::CampaignStatus& status) {
  if (!status.has_round_budget()) return std::to_string(status.rounds());
  return fmt::format("{} of {}", status.round_budget().rounds(),
                     status.round_budget().max_rounds());
}

std::string evaluations_of_budget(const v1::CampaignStatus& status, const char* separator) {
  if (status.round_budget().is_only_limit()) return std::to_string(status.evaluations());
  return fmt::format("{}{}{}", status.evaluations(), separator, status.max_evaluations());
}

std::string spent_keys(const v1::CampaignSpec& spec, const v1::CampaignStatus& status) {
  if (status.round_budget().is_spent())
    return is_out_of_evaluations(status) ? "max_evaluations and max_rounds" : "max_rounds";
  if (is_out_of_evaluations(status)) return "max_evaluations";
  // With both, the explanation of the stop says which it was.
  if (spec.slurm().has_max_node_hours() == spec.slurm().has_deadline_unix_seconds())
    return "the limit that was reached";
  return spec.slurm().has_max_node_hours() ? "max_node_hours" : "deadline";
}

std::string flags_to_go_on(const v1::CampaignStatus& status) {
  std::vector<std::string> flags;
  if (is_out_of_evaluations(status))
    flags.push_back(fmt::format("--max-evaluations {}", 2 * status.evaluations()));
  if (status.round_budget().is_spent())
    flags.push_back(fmt::format("--max-rounds {}", 2 * status.round_budget().rounds()));
  return fmt::format("{}", fmt::join(flags, " "));
}

}  // namespace sextant
