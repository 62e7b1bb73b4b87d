// A made-up campaign of any length, in the middle of its run, for the tests of the views.
#pragma once

#include <cmath>
#include <string>
#include <vector>

#include "client/view/campaign.h"
#include "tests/harness/spec_from_toml.h"

namespace sextant {

/// Every tenth evaluation has failed, and the last two run. All text that users choose is `text`.
struct SampleCampaign {
  SampleCampaign(int count, const std::string& text) {
    view.spec = spec_from_toml(
        drag_campaign("[constraints]\nlift = 'cl >= 1'\nsize = 'x <= 9'\ntrim = 'cm == 0'"));
    view.spec.mutable_constraints(0)->set_name(text);
    view.spec.mutable_source()->set_text(text);
    v1::CampaignStatus& status = view.status;
    status.set_name(text);
    status.add_notes(text);
    status.set_live(true);
    status.set_max_evaluations(count + 398);
    status.set_batch(8);
    status.set_workers(1);
    status.set_slots(4);
    status.set_median_seconds(kSeconds);
    for (int id = 1; id <= count; ++id) record(evaluation_with(id, text), id > count - 2);
    status.set_rounds(evaluations.back().round());
    status.set_now(evaluations.back().started_time() + 600);
  }

  static v1::Evaluation evaluation_with(int id, const std::string& text) {
    v1::Evaluation evaluation;
    evaluation.set_id(id);
    evaluation.set_round((id + 3) / 4);
    evaluation.add_point(1 + 8 * std::sin(id) / std::sqrt(id));
    evaluation.add_point(std::log(id));
    evaluation.set_worker(text);
    evaluation.set_started_time(static_cast<double>(evaluation.round() - 1) * 1.25 * kSeconds);
    v1::Attempt& attempt = *evaluation.add_attempts();
    attempt.set_worker(text);
    attempt.set_slot(static_cast<std::uint32_t>(id % 4));
    attempt.set_started_time(evaluation.started_time());
    return evaluation;
  }

  void record(v1::Evaluation evaluation, bool is_running) {
    v1::CampaignStatus& status = view.status;
    if (is_running) {
      evaluation.set_status(v1::Evaluation::STATUS_RUNNING);
      status.set_running(status.running() + 1);
      *status.add_running_evaluations() = evaluation;
    } else {
      evaluation.set_finished_time(evaluation.started_time() + kSeconds);
      evaluation.mutable_attempts(0)->set_ended_time(evaluation.finished_time());
      status.set_evaluations(status.evaluations() + 1);
      evaluation.id() % 10 == 0 ? fail(evaluation) : succeed(evaluation);
    }
    evaluations.push_back(std::move(evaluation));
  }

  void fail(v1::Evaluation& evaluation) {
    evaluation.set_status(v1::Evaluation::STATUS_FAILED);
    evaluation.set_failure("the mesh folded: " + evaluation.worker());
    evaluation.set_stderr_tail("first\nlast words: " + evaluation.worker());
    evaluation.mutable_attempts(0)->set_outcome(v1::Attempt::OUTCOME_LOST);
    evaluation.mutable_attempts(0)->set_cause(evaluation.worker());
    view.status.set_failed(view.status.failed() + 1);
    view.status.clear_recent_failures();
    *view.status.add_recent_failures() = evaluation;
  }

  void succeed(v1::Evaluation& evaluation) {
    evaluation.set_status(v1::Evaluation::STATUS_OK);
    evaluation.mutable_attempts(0)->set_outcome(v1::Attempt::OUTCOME_OK);
    evaluation.set_objective(1 + 100.0 / static_cast<double>(evaluation.id()));
    evaluation.set_violation(0);
    evaluation.set_feasible(true);
    evaluation.mutable_outputs()->insert({{"drag", evaluation.objective()}, {"cl", 1}, {"cm", 0}});
    for (const double value : {1.0, evaluation.point(0), 0.0}) evaluation.add_constraints(value);
    if (evaluation.id() == 1) *view.status.mutable_start() = evaluation;
    *view.status.mutable_best() = evaluation;
    v1::Improvement& step = *view.status.add_improvements();
    step.set_id(evaluation.id());
    step.set_objective(evaluation.objective());
    step.set_feasible(true);
  }

  static constexpr double kSeconds = 3600;

  CampaignView view;
  std::vector<v1::Evaluation> evaluations;
};

}  // namespace sextant
