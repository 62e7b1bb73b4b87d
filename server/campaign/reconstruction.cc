#include "server/campaign/reconstruction.h"

#include <algorithm>
#include "common/spec/case_outputs.h"
#include "common/spec/responses.h"

namespace sextant {
namespace {

class PastResults {
 public:
  PastResults(const Campaign& campaign, const Definition& definition, std::int64_t number,
              double ended)
      : store_(campaign.store()),
        campaign_(campaign.id()),
        cases_(definition.cases),
        number_(number),
        ended_(ended),
        versions_(store_.attempts().versions_before(campaign_, ended)) {}

  /// Gives the design the outputs that it had then. False if it lacked a case.
  bool add_outputs(v1::Evaluation& design) {
    const std::vector<TaskRecord> tasks =
        store_.tasks().of(campaign_, design.id(), TaskTable::Outputs::kRead);
    std::vector<const v1::Evaluation*> results(cases_.size());
    for (const TaskRecord& task : tasks) {
      const std::optional<CaseIndex> index = cases_.find(task.case_name);
      if (index && task.has_succeeded() && was_in_force(task, design))
        results[*index] = &task.result;
    }
    if (std::ranges::count(results, nullptr) > 0) return false;
    if (cases_.are_named()) return !add_case_outputs(cases_, results, /*is_complete=*/true, design);
    *design.mutable_outputs() = results[0]->outputs();
    *design.mutable_lists() = results[0]->lists();
    return true;
  }

 private:
  bool was_in_force(const TaskRecord& task, const v1::Evaluation& design) {
    if (versions_.contains(task.case_name) && versions_[task.case_name] != task.version)
      return false;
    if (task.attempt == 0) return design.revision() > 0 && design.revision() <= number_;
    return std::ranges::any_of(store_.attempts().of(campaign_, design.id(), task.case_name),
                               [&](const AttemptRecord& each) {
                                 return each.lease.attempt() == task.attempt &&
                                        each.attempt.ended_time() < ended_;
                               });
  }

  Store& store_;
  CampaignId campaign_;
  const Cases& cases_;
  std::int64_t number_;
  double ended_;
  std::map<std::string, CaseVersion> versions_;
};

/// With only what no edit changes.
std::vector<v1::Evaluation> designs_as_proposed(const Campaign& campaign) {
  std::vector<v1::Evaluation> designs;
  campaign.store().evaluations().visit(
      campaign.id(), 0,
      [&](const v1::Evaluation& stored) {
        if (is_copy(static_cast<Purpose>(stored.purpose()))) return true;
        v1::Evaluation& design = designs.emplace_back();
        design.set_id(stored.id());
        design.set_round(stored.round());
        design.set_purpose(stored.purpose());
        design.set_revision(stored.revision());
        design.set_status(v1::Evaluation::STATUS_OK);
        *design.mutable_point() = stored.point();
        return true;
      },
      EvaluationTable::Lists::kSkipped);
  return designs;
}

}  // namespace

v1::Evaluation reconstruct_best(const Campaign& campaign, const v1::CampaignSpec& spec,
                                std::int64_t number, double began, double ended) {
  Store& store = campaign.store();
  const Definition definition(spec);
  // Under scatter the best design follows from models. With cases, only attempts show the versions.
  if (definition.problem().is_judged_under_scatter()) return {};
  if (definition.cases.are_named() &&
      campaign.queue().busy_time().since(began) == campaign.queue().busy_time().since(ended))
    return {};

  PastResults results(campaign, definition, number, ended);
  v1::Evaluation best;
  Standing of_best;
  for (const v1::Evaluation& each : designs_as_proposed(campaign)) {
    v1::Evaluation design = each;
    if (const auto former = store.evaluations().former_point(campaign.id(), design.id(), began))
      design.mutable_point()->Assign(former->begin(), former->end());
    if (design.point_size() != std::ssize(definition.problem().variables) ||
        !results.add_outputs(design))
      continue;
    const auto responses = definition.responses_of(design);
    if (!std::holds_alternative<Responses>(responses)) continue;
    const Standing standing = standing_of(definition.problem(), definition.settings,
                                          point_of(design), std::get<Responses>(responses));
    if (!standing.has_present_constants || (best.id() > 0 && !standing.better_than(of_best)))
      continue;
    best = std::move(design);
    of_best = standing;
  }
  if (best.id() > 0) add_responses(definition, best);
  return best;
}

}  // namespace sextant
