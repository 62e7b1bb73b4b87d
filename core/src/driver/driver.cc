#include "sextant/driver.h"

#include <algorithm>
#include <exception>
#include <limits>
#include <stdexcept>
#include <utility>

#include "core/src/driver/controls.h"
#include "core/src/insight/variable_effects.h"
#include "core/src/numerics/abandonment.h"
#include "core/src/problem/text.h"
#include "core/src/scatter/scatter_search.h"
#include "sextant/front.h"
#include "sextant/given_designs.h"
#include "sextant/insight.h"

namespace sextant {
namespace {

/// A simulator that has never worked here gets no more tries than it takes to be sure of that. If
/// successes were imported, the last of these tries are controls.
constexpr int kFailuresBeforeFirstControls = kFailuresInARowLimit - kControlCount;

void check_sizes(const Problem& problem, const Responses& responses) {
  const std::size_t count = problem.constraints.size();
  const std::size_t errors = responses.noise.size();
  if (responses.constraints.size() == count &&
      (errors == 0 || errors == 1 + count ||
       (problem.has_second_objective && errors == 2 + count))) {
    return;
  }
  throw InvalidProblem(InvalidProblem::Part::kConstraint, "",
                       "the simulation gave " + std::to_string(responses.constraints.size()) +
                           " constraint values; give one for each of the " + std::to_string(count) +
                           " constraints, and leave the noise empty or give one for the objective "
                           "and each constraint");
}

/// So many failures in a row pause a campaign whose simulator has never worked. A first round that
/// stays beside the start may fail because of that start, so two designs from elsewhere follow it.
int first_failure_limit(History history, std::size_t first_counted) {
  const auto is_in_first_sample = [](const Evaluation& each) {
    return each.round == 1 && each.provenance.purpose == Purpose::kInitialSample;
  };
  const auto count = std::ranges::find_if_not(history, is_in_first_sample) - history.begin();
  const bool is_whole_round = count == std::ssize(history) || history[count].round > 1;
  return first_counted == 0 && is_whole_round
             ? std::max(kFailuresInARowLimit, static_cast<int>(count) + 2)
             : kFailuresInARowLimit;
}

bool has_last_simulation_failed(History history) {
  for (std::size_t count = history.size(); count > 0; --count) {
    if (history[count - 1].round > 0) return history[count - 1].outcome == Outcome::kFailed;
  }
  return false;
}

ProposalWithProvenance pause_as_failing(const std::string& explanation) {
  return {{.stop = Stop{StopReason::kSimulationFailing, explanation}, .trace = "pause"}};
}

/// No stopping test says anything of a variable that the simulator ignores or rounds away.
void name_variables_without_effect(const Problem& problem, const Settings& settings,
                                   History history, std::string& explanation) {
  // explain() confirms them by fitting models, which most searches can be spared.
  if (problem.has_moments || variables_without_effect(problem, history).empty()) return;
  std::vector<std::string> names;
  for (const std::size_t i : explain(problem, settings, history).variables_without_effect) {
    const Variable& each = problem.variables[i];
    // Only scattered copies vary a constant.
    if (!each.scatter || each.lower < each.upper) names.push_back(each.name);
  }
  if (names.empty()) return;
  if (!explanation.empty()) explanation += explanation.ends_with('.') ? " " : ". ";
  explanation += "Changing " + list_text(names) +
                 " had no effect on the objective or a simulated constraint, so no optimum is "
                 "claimed in " +
                 (names.size() == 1 ? "it." : "them.");
}

}  // namespace

struct Driver::Setup {
  Setup(const Problem& stated, Settings stated_settings, const WarmStart& warm_start)
      : problem(stated),
        settings(std::move(stated_settings)),
        method(make_method_for_scatter(stated, settings, warm_start)),
        space(with_warm_start(stated, warm_start)) {}

  Problem problem;
  Settings settings;
  std::unique_ptr<Method> method;
  SearchSpace space;
};

Driver::Driver(const Problem& problem, const Settings& settings, const DriverOptions& options)
    : setup_(std::make_shared<const Setup>(problem, settings, options.warm_start)),
      is_asynchronous_(options.asynchronous),
      default_budget_(default_max_evaluations(problem)) {
  set_budget(options.max_evaluations);
  set_max_rounds(options.max_rounds);
}

std::vector<Candidate> Driver::ask(std::int64_t count) {
  std::optional<Query> query = prepare(count);
  if (!query) return {};
  query->compute();
  return accept(std::move(*query));
}

void Driver::tell(EvaluationId id, std::optional<Responses> responses) {
  const Problem& problem = setup_->problem;
  const Evaluation& evaluation = log_.at(id);
  if (evaluation.outcome == Outcome::kSucceeded) {
    throw std::logic_error("evaluation " + std::to_string(id) + " has its result already");
  }
  if (responses) check_sizes(problem, *responses);
  if (!responses || has_failure_value(problem, *responses)) return log_.set_failure(id);

  // The method has seen this design as a failure.
  if (evaluation.outcome == Outcome::kFailed) restart_method();
  for (std::size_t i = 0; i < problem.constraints.size(); ++i) {
    if (const auto& linear = problem.constraints[i].linear)
      responses->constraints[i] = linear->value_at(evaluation.point);
  }
  const Standing standing = standing_of(
      problem, setup_->settings,
      {evaluation.point, Outcome::kSucceeded, *responses, evaluation.round, evaluation.provenance});
  const bool was_requested = is_requested(evaluation.provenance.purpose);
  log_.set_success(id, std::move(*responses), standing);
  // Any other just informs the models, and so costs the search nothing that it has learnt.
  if (was_requested && log_.best() == id) restart_method();
}

EvaluationId Driver::request(Point point, Purpose purpose) {
  if (!is_requested(purpose)) throw std::logic_error("only a method has that purpose");
  if (!is_copy(purpose) &&
      (point.size() != setup_->problem.variables.size() || !setup_->space.admits(point)))
    check_design(setup_->problem, point);
  const EvaluationId id = state_.last_id + 1;
  restore(id, std::move(point), /*round=*/0, {purpose});
  // A query that is under way expects its designs to come next in the history.
  ++revision_;
  return id;
}

EvaluationId Driver::import(Point point, std::optional<Responses> responses) {
  if (responses) check_sizes(setup_->problem, *responses);
  const EvaluationId id = state_.last_id + 1;
  restore(id, std::move(point), /*round=*/0);
  tell(id, std::move(responses));
  state_.forgiven_through = id;
  restart_method();
  return id;
}

void Driver::restore(EvaluationId id, Point point, std::int64_t round) {
  restore(id, std::move(point), round, {round == 0 ? Purpose::kImport : Purpose::kUnspecified});
}

void Driver::restore(EvaluationId id, Point point, std::int64_t round, Provenance provenance) {
  if (point.size() != setup_->problem.variables.size()) {
    throw InvalidProblem(InvalidProblem::Part::kVariable, "",
                         "a design has " + std::to_string(point.size()) +
                             " values; give one for each of the " +
                             std::to_string(setup_->problem.variables.size()) + " variables");
  }
  if (id < 1 || log_.count_through(id - 1) < log_.ids_.size()) {
    throw std::logic_error("evaluation " + std::to_string(id) + " is out of order");
  }
  log_.add_pending(id, std::move(point), round, provenance);
  state_.last_id = std::max(state_.last_id, id);
}

void Driver::set_state(DriverState state) {
  state.last_id = std::max(state.last_id, state_.last_id);
  state_ = std::move(state);
}

void Driver::assess() {
  const Problem& problem = setup_->problem;
  if (!problem.is_judged_under_scatter()) return;
  log_.set_assessments(problem, setup_->settings,
                       setup_->method->assess(log_.history(), state_.checkpoint));
}

void Driver::withdraw(EvaluationId id) {
  if (log_.at(id).outcome != Outcome::kPending) {
    throw std::logic_error("evaluation " + std::to_string(id) + " has its result already");
  }
  log_.erase(id);
  restart_method();
}

Driver::Snapshot Driver::snapshot() const {
  Snapshot taken;
  taken.setup_ = setup_;
  taken.history_ = log_.snapshot();
  taken.ids_ = log_.ids_;
  taken.checkpoint_ = state_.checkpoint;
  return taken;
}

std::vector<Optimum> Driver::optima() const {
  return snapshot().optima();
}

std::vector<std::size_t> Driver::front() const {
  return snapshot().front();
}

std::vector<Optimum> Driver::Snapshot::optima() const {
  return setup_->method->optima(history(), checkpoint_);
}

std::vector<std::size_t> Driver::Snapshot::front() const {
  return front_of(setup_->problem, setup_->settings, history());
}

void Driver::restart_method() {
  state_.checkpoint.clear();
  ++revision_;
}

void Driver::resume() {
  stop_.reset();
  const std::size_t first_counted = log_.count_through(state_.forgiven_through);
  const int failures = log_.failures_in_a_row(first_counted);
  if (failures == 0) return;
  // Other failures still count, so that a search that was interrupted goes on as it would have.
  const Controls controls = controls_of(setup_->space, log_.history(), first_counted);
  const bool awaits_controls = has_worked() && (!controls.untried.empty() || controls.pending > 0);
  const int limit =
      has_worked() ? kFailuresInARowLimit : first_failure_limit(log_.history(), first_counted);
  if (controls.have_all_failed() || (failures >= limit && !awaits_controls)) {
    state_.forgiven_through = state_.last_id;
    ++revision_;
  }
}

Driver::Version Driver::version() const {
  return {revision_, budget(), max_rounds_, log_.totals().pending, log_.totals().spent};
}

std::optional<Driver::Query> Driver::prepare(std::int64_t count) const {
  const EvaluationLog::Totals& totals = log_.totals();
  if (stop_ || (totals.pending > 0 && (!is_asynchronous_ || waits_at_ == version()))) {
    return std::nullopt;
  }
  Query query;
  query.first_counted_ = log_.count_through(state_.forgiven_through);
  query.failures_ = log_.failures_in_a_row(query.first_counted_);
  query.has_worked_ = has_worked();
  // A method takes its count as an int.
  count = std::min<std::int64_t>(count, std::numeric_limits<int>::max());
  query.width_ = count + totals.pending - totals.requested_pending;
  const Remaining left = remaining(query.width_);
  const std::int64_t allowed = left.rounds > 0 ? left.evaluations : 0;
  std::int64_t wanted = std::min(count, allowed);
  if (query.failures_ > 0 && !has_worked()) {
    const bool has_controls_ahead = log_.best() && query.failures_ < kFailuresBeforeFirstControls;
    const int limit = has_controls_ahead
                          ? kFailuresBeforeFirstControls
                          : first_failure_limit(log_.history(), query.first_counted_);
    wanted = std::min(wanted, limit - query.failures_ - totals.pending);
  }
  // The budget's last result may have been the one to show convergence.
  query.is_budget_over_ = totals.pending == 0 && allowed == 0;
  const bool may_pause = query.failures_ >= kFailuresInARowLimit && waits_at_ != version();
  if (wanted <= 0 && !query.is_budget_over_ && !may_pause) return std::nullopt;

  query.wanted_ = static_cast<int>(std::max<std::int64_t>(wanted, 0));
  query.remaining_ = remaining_to_plan_for(query.width_);
  query.setup_ = setup_;
  query.history_ = log_.snapshot();
  query.version_ = version();
  query.proposal_.checkpoint = state_.checkpoint;
  return query;
}

std::vector<Candidate> Driver::accept(Query query) {
  if (query.history_) throw std::logic_error("the query has not been computed");
  const Version& asked = query.version_;
  if (query.setup_ != setup_ || asked.revision != revision_ || asked.budget != budget() ||
      asked.max_rounds != max_rounds_ || asked.spent != log_.totals().spent) {
    return {};
  }
  widest_query_ = std::max(widest_query_, query.width_);
  ProposalWithProvenance& proposal = query.proposal_;
  trace_ = std::move(proposal.trace);
  log_.set_assessments(setup_->problem, setup_->settings, proposal.assessments);
  if (!proposal.stop && query.is_budget_over_) {
    stop_ = budget_stop();
    return {};
  }
  if (!proposal.stop && (proposal.points.empty() || query.wanted_ == 0)) {
    waits_at_ = asked;
    return {};
  }

  state_.checkpoint = std::move(proposal.checkpoint);
  stop_ = std::move(proposal.stop);
  if (stop_) return {};
  const std::int64_t round = log_.totals().rounds + 1;
  std::vector<Candidate> candidates;
  proposal.provenances.resize(proposal.points.size());
  for (Point& point : proposal.points) {
    log_.add_pending(++state_.last_id, point, round, proposal.provenances[candidates.size()]);
    candidates.push_back({state_.last_id, std::move(point)});
  }
  return candidates;
}

void Driver::Query::compute() {
  proposal_ = decide();
  // While the snapshot is held, the driver has to copy the history in order to add to it.
  history_.reset();
}

bool Driver::Query::compute_unless(const std::atomic<bool>& is_abandoned) {
  const AbandonmentScope scope(is_abandoned);
  try {
    throw_if_abandoned();
    compute();
    return true;
  } catch (const Abandoned&) {
    return false;
  }
}

ProposalWithProvenance Driver::Query::decide() {
  const bool is_at_limit =
      failures_ >=
      (has_worked_ ? kFailuresInARowLimit : first_failure_limit(*history_, first_counted_));
  if (has_worked_ ? is_at_limit : !is_at_limit && failures_ >= kFailuresBeforeFirstControls) {
    if (std::optional<ProposalWithProvenance> check = check_simulator()) return std::move(*check);
  }
  ProposalWithProvenance proposal;
  if (!is_at_limit) {
    proposal = ask_method();
    if (!proposal.stop || !has_last_simulation_failed(*history_)) return proposal;
    // The method may have stopped only because the simulator broke. Its checkpoint is dropped, so
    // that it comes to its conclusion anew once a control has succeeded.
    if (std::optional<ProposalWithProvenance> check = check_simulator()) return std::move(*check);
    // All allowed values have been tried, so none is left for a control.
    if (has_worked_ && setup_->problem.has_discrete_variables()) return proposal;
  }
  proposal = pause_as_failing("The simulation keeps failing.");
  proposal.checkpoint = proposal_.checkpoint;
  return proposal;
}

ProposalWithProvenance Driver::Query::ask_method() {
  const int wanted = std::max(wanted_, 1);
  ProposalWithProvenance proposal;
  try {
    proposal = setup_->method->propose_within(remaining_, *history_, proposal_.checkpoint, wanted);
  } catch (const std::bad_alloc&) {
    throw;  // No checkpoint is to blame for that.
  } catch (const std::exception& error) {
    method_error_ = error.what();
    proposal = setup_->method->propose_within(remaining_, *history_, "", wanted);
  }
  if (!proposal.stop && proposal.points.empty() && version_.pending == 0) {
    proposal.stop = {StopReason::kStalled, "The method has no more designs to try."};
  }
  if (proposal.stop) {
    name_variables_without_effect(setup_->problem, setup_->settings, *history_,
                                  proposal.stop->explanation);
  }
  return proposal;
}

std::optional<ProposalWithProvenance> Driver::Query::check_simulator() const {
  Controls controls = controls_of(setup_->space, *history_, first_counted_);
  ProposalWithProvenance proposal{{.trace = "control"}};
  if (controls.have_all_failed()) {
    const bool has_continuous =
        std::ssize(setup_->space.discrete_rows()) < setup_->space.dimension();
    proposal =
        pause_as_failing(std::string("The simulation keeps failing, also at designs that ") +
                         (has_continuous ? "differ by next to nothing from" : "are neighbours of") +
                         " ones that succeeded.");
  } else if (controls.pending == 0) {
    if (controls.untried.empty()) return std::nullopt;
    // One at a time: the first nearly always settles the matter, and then ends the run of failures.
    proposal.points = {std::move(controls.untried.front())};
    proposal.provenances = {{Purpose::kControl}};
  }
  proposal.checkpoint = proposal_.checkpoint;
  return proposal;
}

}  // namespace sextant
