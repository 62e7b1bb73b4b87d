#include "server/campaign/kept_results.h"

#include <fmt/format.h>
#include <algorithm>
#include <cmath>
#include "common/spec/case_outputs.h"
#include "common/text/numbers.h"
#include "common/text/strings.h"
#include "server/campaign/search_views.h"
#include "server/campaign/views.h"

namespace sextant {
namespace {

/// Another compiler or number of ranks changes about so much, and no engineer's answer.
constexpr double kSameResultShare = 1e-4;

/// The pair of values that differ most, if they differ by more than the output's noise.
std::optional<std::pair<double, double>> difference_of(std::span<const double> old_values,
                                                       std::span<const double> new_values,
                                                       double noise, double relative_noise) {
  if (old_values.empty() || new_values.empty()) return std::nullopt;
  std::vector<double> before(old_values.begin(), old_values.end());
  std::vector<double> after(new_values.begin(), new_values.end());
  // The elements of another mesh are not the same, but their extremes should be.
  if (before.size() != after.size()) {
    for (std::vector<double>* each : {&before, &after})
      *each = {std::ranges::min(*each), std::ranges::max(*each)};
  }
  const double size = std::max(-std::ranges::min(before), std::ranges::max(before));
  // Four standard deviations of the difference of two noisy values.
  double largest = kSameResultShare * size +
                   4.0 * std::sqrt(2.0) * std::max(noise, relative_noise * std::max(1.0, size));
  std::optional<std::pair<double, double>> worst;
  for (std::size_t i = 0; i < before.size(); ++i) {
    if (std::abs(after[i] - before[i]) <= largest) continue;
    largest = std::abs(after[i] - before[i]);
    worst = {before[i], after[i]};
  }
  return worst;
}

/// Empty if the outputs that formulas use are the same.
std::string difference_in_words(const Case& one, const v1::Evaluation& before,
                                const TaskRecord& after) {
  if (!after.has_succeeded()) return "has failed";
  for (const std::string& name : one.used_outputs) {
    const auto stated = std::ranges::find(one.outputs, name, &v1::OutputSpec::name);
    const auto pair = difference_of(
        values_of_output(before, name), values_of_output(after.result, name),
        stated == one.outputs.end() ? 0.0 : stated->noise(), one.campaign.solver().noise());
    if (pair)
      return fmt::format("has given {} = {} in place of {}", qualified_name(after.case_name, name),
                         format_rounded(pair->second), format_rounded(pair->first));
  }
  return {};
}

/// It was not the best design when `keep` removed its folder, or there was no [report] yet.
bool lacks_pictures(const Campaign& campaign, EvaluationId id) {
  return is_pictured(campaign, id) && evaluation_view(campaign, id, Logs::kNone).folder().empty();
}

}  // namespace

bool is_pictured(const Campaign& campaign, EvaluationId id) {
  const std::optional<EvaluationId> best = campaign.evaluations().best();
  return !campaign.spec().report().images().empty() && best &&
         (id == best || id == baseline_of(campaign.search()).id);
}

std::int64_t renew_results(Campaign& campaign, const std::set<EvaluationId>& ids) {
  KeptResultTable table = campaign.store().kept_results();
  const Cases& cases = campaign.cases();
  std::int64_t count = 0;
  for (const EvaluationId id : ids) {
    if (!campaign.evaluations().contains(id) ||
        campaign.evaluations().at(id).outcome == Outcome::kPending)
      continue;
    const std::vector<std::string> kept = table.cases_of(campaign.id(), id);
    const bool is_all_due = lacks_pictures(campaign, id);
    if ((kept.empty() && !is_all_due) ||
        !campaign.definition().allows(campaign.evaluations().at(id)))
      continue;
    const TaskResults results =
        campaign.queue().case_results().of(id, TaskTable::Outputs::kSkipped);
    std::set<CaseIndex> outdated;
    for (const CaseIndex index : cases.order()) {
      const bool follows_one = std::ranges::any_of(
          cases.after(index), [&](CaseIndex each) { return outdated.contains(each); });
      if (follows_one || std::ranges::count(kept, cases.name(index)) > 0) outdated.insert(index);
      if (!results[index]) continue;
      if (follows_one) table.mark(campaign.id(), id, cases.name(index), results[index]->version);
      if (is_all_due || outdated.contains(index))
        table.set_aside(campaign.id(), id, *results[index], campaign.revision_number(),
                        id == campaign.evaluations().best());
    }
    campaign.store().evaluations().requeue(campaign.id(), id);
    ++count;
  }
  if (count > 0) campaign.restart_method();
  return count;
}

bool awaits_renewals(const Campaign& campaign) {
  return !campaign.store().kept_results().pending(campaign.id()).empty();
}

std::optional<EvaluationId> best_under_renewal(const Campaign& campaign) {
  for (const auto& [id, was_best] : campaign.store().kept_results().pending(campaign.id())) {
    if (was_best) return id;
  }
  return std::nullopt;
}

std::set<EvaluationId> kept_copies(const Campaign& campaign, bool only_monte_carlo) {
  std::set<EvaluationId> ids;
  for (const auto& [id, purpose] : campaign.store().kept_results().designs(campaign.id())) {
    // One at other constants is not simulated again, and has no say in any figure.
    const bool counts = campaign.evaluations().contains(id) &&
                        campaign.definition().allows(campaign.evaluations().at(id));
    if (counts && (only_monte_carlo ? purpose == Purpose::kMonteCarlo : is_copy(purpose)))
      ids.insert(id);
  }
  return ids;
}

void give_up_renewals(Campaign& campaign) {
  KeptResultTable table = campaign.store().kept_results();
  const std::map<EvaluationId, bool> ids = table.pending(campaign.id());
  if (ids.empty()) return;
  for (const auto& [id, was_best] : ids) table.restore(campaign.id(), id);
  campaign.queue().case_results().reassemble();
  campaign.restart_method();
}

std::optional<std::string> note_on_renewed_results(const Campaign& campaign) {
  KeptResultTable table = campaign.store().kept_results();
  for (const ReplacedTask& each : table.replaced(campaign.id())) {
    const TaskId task{each.evaluation, campaign.cases().find(each.task.case_name).value()};
    const std::optional<TaskRecord> renewed = campaign.queue().case_results().find(task);
    if (!renewed || !each.has_peers ||
        std::ranges::count(table.cases_of(campaign.id(), each.evaluation), each.task.case_name) > 0)
      continue;
    const std::string difference =
        difference_in_words(campaign.cases().resolve(task.case_index), each.task.result, *renewed);
    if (difference.empty()) continue;
    return fmt::format(
        "evaluation {} was simulated again and {}, so the results that --keep-results has kept do "
        "not hold "
        "for the present simulation; start again with --fresh, which deletes nothing",
        each.evaluation, difference);
  }
  return std::nullopt;
}

}  // namespace sextant
