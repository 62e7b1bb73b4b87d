#include "core/src/sqpdfo/sqpdfo.h"

#include <algorithm>
#include <cmath>

#include "core/src/model/failure_wall.h"
#include "core/src/model/geometry.h"
#include "core/src/model/local_model.h"
#include "core/src/model/stationarity.h"
#include "core/src/problem/checkpoint.h"
#include "core/src/problem/text.h"
#include "core/src/sqpdfo/trust_region.h"
#include "core/src/tune.h"

namespace sextant::sqpdfo {
namespace {

class Round {
 public:
  Round(const Observations& seen, State& state, Batch& batch)
      : seen_(seen), problem_(seen.problem()), state_(state), batch_(batch),
        random_(problem_.settings.seed, seen.history().size()), n_(problem_.dimension()), m_(problem_.constraint_count()) {}

  std::string trace;

  std::optional<Stop> run() {
    take_in_results(seen_, state_);
    if (state_.centre < 0) return find_first_success();
    const bool feasible = problem_.standing_of(seen_.history()[state_.centre]).feasible();
    if (!problem_.stated.has_objective && problem_.standing_of(seen_.history()[*seen_.best()]).feasible()) {
      return Stop{StopReason::kConverged, "A design meets all constraints."};
    }
    if (n_ == 0) return Stop{feasible ? StopReason::kConverged : StopReason::kInfeasible, "The bounds and linear constraints leave one design."};

    const Frame frame{seen_.coordinates(state_.centre), state_.shape};
    LinearRows rows = frame.rows(problem_.space.polytope());
    const std::optional<Surrogate> model = fit_surrogate(seen_, state_.centre, frame, state_.noise_seen || state_.poor_steps >= TUNE(noise_look, 1) || state_.geometry_rounds > n_);
    if (!model) {
      add_stencil({seen_, frame, rows, Vector::Zero(n_), state_.resolution}, random_, batch_);
      trace = "stencil";
      return std::nullopt;
    }
    state_.noise_seen = !model->noise().isZero(0.0);
    const std::optional<LinearRows> wall = failure_wall(seen_, frame);
    if (wall) rows.append(*wall);
    const Vector outputs = seen_.outputs(state_.centre);
    refresh_weights(*model, outputs);
    const LocalProblem local{*model, problem_.lower - outputs.tail(m_), problem_.upper - outputs.tail(m_), state_.weights, rows};
    const Vector here = model->values(Vector::Zero(n_));

    Step step;
    double gain = 0.0;
    Vector lagrangian(1 + m_);
    for (int attempt = 0; attempt < 6; ++attempt) {
      step = composite_step(local, state_.radius);
      update_penalties(*model, local, here, step);
      gain = gain_of(local, here, step);
      lagrangian << 1.0, -step.multipliers;
      if (!step.obstacles.isZero(0.0)) {
        for (Index j = 0; j < m_; ++j) {
          if (step.obstacles[j] > 0.0) lagrangian[1 + j] = (step.values[1 + j] > 0.5 * (std::max(local.lower[j], -1e300) + std::min(local.upper[j], 1e300)) ? 1.0 : -1.0) * step.obstacles[j] * state_.penalties[j];
        }
      }
      Vector noise_weights = lagrangian;
      for (Index j = 0; j < m_; ++j) if (step.multipliers[j] != 0.0 || local.lower[j] > 0.0 || local.upper[j] < 0.0) noise_weights[1 + j] = state_.penalties[j];
      state_.merit_noise = std::max(1e-300, noise_weights.cwiseProduct(model->errors()).norm());
      if (gain > TUNE(visible, 5.0) * state_.merit_noise || step.offset.norm() < 0.8 * state_.radius || state_.radius > 0.3 || state_.poor_steps > 2) break;
      state_.radius *= 3.0;
    }
    const double length = step.offset.norm();

    // held limits
    Indices held_c, held_r;
    for (Index j = 0; j < m_; ++j) {
      const bool blocked = step.obstacles[j] > 0.99;
      if (!blocked && !model->slopes().col(1 + j).isZero(0.0) && (lagrangian[1 + j] != 0.0 || local.lower[j] == local.upper[j])) held_c.push_back(j);
    }
    for (Index j = 0; j < rows.size(); ++j) if (step.row_multipliers[j] != 0.0) held_r.push_back(j);
    Matrix held(n_, held_c.size() + held_r.size());
    Vector pulls(held.cols());
    Index k = 0;
    for (const Index j : held_c) { held.col(k) = model->slopes().col(1 + j); pulls[k++] = local.lower[j] == local.upper[j] ? kInfinity : std::abs(lagrangian[1 + j]); }
    for (const Index j : held_r) { held.col(k) = rows.normals.col(j); pulls[k++] = std::abs(step.row_multipliers[j]); }
    Doubt doubt = doubt_of(*model, lagrangian, held, pulls, state_.radius);

    Vector merit_weights = lagrangian.cwiseAbs();
    for (Index j = 0; j < m_; ++j) {
      const double margin = std::min(step.values[1 + j] - local.lower[j], local.upper[j] - step.values[1 + j]) * state_.weights[j];
      const bool near = margin < 0.1 * length || local.lower[j] > 0.0 || local.upper[j] < 0.0;
      merit_weights[1 + j] = (near ? 1.0 : TUNE(far_weight, 0.01)) * state_.penalties[j];
    }

    const double tolerance = problem_.settings.tolerance;
    const double slope = model->slopes().col(0).norm();
    const double rate = std::max({slope, 1e-300, std::clamp(std::abs(outputs[0]), std::min(doubt.most_curvature, std::max(TUNE(rate_least, 1.0) * doubt.least_curvature, 1e-3 * doubt.most_curvature)), doubt.most_curvature)});
    const double chi = criticality(local, rate);
    const double violation = state_.weights.dot(problem_.violations_of(outputs));
    const double violation_after = state_.weights.dot(violations(step.values.tail(m_), local.lower, local.upper));
    trace = "f " + number_text(outputs[0], 10) + " viol " + number_text(violation, 2) + " radius " + number_text(state_.radius, 2) + " step " + number_text(length, 2) + " gain " + number_text(gain, 2) + " hidden " + number_text(doubt.hidden_gain, 2) + " chi " + number_text(chi, 2) + "+-" + number_text(doubt.slope_error / rate, 2) + " mu " + number_text(m_ ? state_.penalties.cwiseQuotient(state_.weights).maxCoeff() : 0.0, 2) + " noise " + number_text(state_.merit_noise, 2) + " shape " + number_text(state_.shape.maxCoeff() / state_.shape.minCoeff(), 2) + (wall ? " wall" : "");

    std::optional<Stop> stop;
    const bool walled = wall && step.row_multipliers[rows.size() - 1] != 0.0;
    const bool stuck = !feasible && !step.obstacles.isZero(0.0) && violation - violation_after <= TUNE(stuck, 1e-4) * violation * std::min(1.0, state_.radius);
    const bool quiet = gain <= TUNE(quiet, 1.0) * state_.merit_noise;
    if (quiet) ++state_.idle_rounds;
    if (feasible && chi <= tolerance && doubt.slope_error <= TUNE(certain, 10.0) * tolerance * rate && gain <= TUNE(gain_tol, 0.1) * tolerance * rate && (!walled || rows.upper[rows.size() - 1] <= tolerance)) {
      stop = Stop{walled ? StopReason::kStalled : StopReason::kConverged, walled ? "edge" : "critical"};
    } else if (stuck && doubt.hidden_gain + gain <= 1e-4 * state_.penalties.dot(problem_.violations_of(outputs))) {
      stop = Stop{StopReason::kInfeasible, "infeasible"};
    } else if (quiet && feasible && doubt.hidden_gain <= TUNE(quiet_hidden, 1.0) * state_.merit_noise && state_.idle_rounds > (state_.noise_seen ? TUNE(quiet_rounds, 3) : 0)) {
      stop = Stop{walled ? StopReason::kStalled : StopReason::kConverged, "noise floor"};
    } else if (state_.idle_rounds > 3 * n_ + 15 || state_.radius < 1e-13 || state_.geometry_rounds > 6 * n_ + 20) {
      return Stop{StopReason::kStalled, "stalled"};
    }
    const double noise_distance = std::sqrt(state_.merit_noise / std::max(doubt.most_curvature, rate * 0.1));
    if (stop) {
      if (is_probed(*model)) return stop;
      trace += " probe";
      Vector direction = random_direction(n_, random_);
      const double distance = std::min(0.05, std::max(1e-3, 10.0 * noise_distance));
      for (Index j = 0; j < rows.size(); ++j) {
        const double along = distance * rows.normals.col(j).dot(direction);
        if (along > rows.upper[j] || along < rows.lower[j]) direction -= 2.0 * rows.normals.col(j).dot(direction) * rows.normals.col(j);
      }
      if (state_.geometry_rounds > 3 * n_ + 10 || !batch_.add(frame.coordinates(project(distance * direction, rows).x))) return stop;
      state_.geometry_rounds += n_;
      return std::nullopt;
    }

    const double basis_reach = model->sample().points().leftCols(n_ + 1).colwise().norm().maxCoeff();
    bool needs_geometry = gain < TUNE(kappa, 0.3) * doubt.hidden_gain && (state_.geometry_rounds < TUNE(geo_run, 1.0) * n_ + 1 || quiet);
    Vector geometry_weights = merit_weights;
    if (!needs_geometry && state_.poor_steps >= TUNE(poor_geo, 2) && state_.geometry_rounds < TUNE(poor_run, 1)) {
      Doubt all = doubt_of(*model, merit_weights, Matrix(n_, 0), Vector(0), 1e-3 * state_.radius);
      if (all.slope_error * length > TUNE(kappa2, 1.0) * gain) {
        needs_geometry = true;
        doubt.directions = all.directions;
      }
    }
    if (quiet && feasible && !state_.noise_seen) needs_geometry = true;
    const Index width = batch_.room() + std::ssize(seen_.pending());
    Vector anchor = Vector::Zero(n_);
    double distance = std::max({TUNE(geo_dist, 0.3) * state_.resolution, 0.0});
    if (failures_in_a_row(seen_) >= 5) {
      const Vector inside = model->sample().points().rightCols(model->sample().size() - 1).leftCols(n_).rowwise().mean();
      batch_.add(frame.coordinates((0.3 + 0.6 * random_.uniform()) * inside));
    }
    if ((!needs_geometry || width > 1) && gain > 0.0) {
      const auto add_trial = [&](const Step& each) {
        const double each_length = each.offset.norm();
        const double each_gain = gain_of(local, here, each);
        if (!(each_gain > 0.0)) return false;
        Indices running;
        for (const Trial& trial : state_.trials) if (trial.index < std::ssize(seen_.history())) running.push_back(trial.index);
        const Matrix others = frame.offsets(seen_, running);
        if (others.cols() > 0 && (others.colwise() - each.offset).colwise().norm().minCoeff() < TUNE(async_near, 0.2) * each_length) return false;
        const Matrix failed = frame.offsets(seen_, seen_.failed());
        double share = 1.0;
        for (int i = 0; i < 5 && failed.cols() > 0 && (failed.colwise() - share * each.offset).colwise().norm().minCoeff() < 0.005 * each_length; ++i) share *= 0.99;
        const std::optional<Index> index = batch_.add(frame.coordinates(share * each.offset));
        if (index) state_.trials.push_back({*index, state_.centre, each_length, each_gain, basis_reach <= TUNE(poised, 4.0) * each_length});
        return index.has_value();
      };
      if (add_trial(step)) {
        trace += " STEP";
        if (!needs_geometry) state_.geometry_rounds = -1;
      }
      if (width > 1 && !(needs_geometry && TUNE(geo_centre, 0))) {
        anchor = step.offset;
        distance = std::max(TUNE(batch_dist, 0.1) * length, needs_geometry ? distance : 0.0);
      }
      Index extras = std::min<Index>(TUNE(extras, 4), (width + TUNE(extra_add, 0)) / TUNE(extra_div, 4)) - (std::ssize(state_.trials) - 1 - 0) * (seen_.pending().empty() ? 0 : TUNE(async_extra, 1));
      for (const double factor : {TUNE(f1, 2.5), TUNE(f2, 0.4), TUNE(f3, 6.0), TUNE(f4, 0.15), 15.0, 0.7}) {
        if (extras <= 0 || batch_.room() <= 0) break;
        if (factor > 1.0 && length < 0.8 * state_.radius) continue;
        const Step other = composite_step(local, factor * length);
        if ((other.offset - step.offset).norm() > 0.2 * length && add_trial(other)) --extras;
      }
    }
    ++state_.geometry_rounds;
    if (batch_.room() > 0) {
      trace += " geometry";
      distance = std::max({distance, std::min(0.5, TUNE(noise_dist, 3.0) * noise_distance), 1e-9});
      add_least_known({seen_, frame, rows, anchor, distance}, *model, geometry_weights, doubt.directions, random_, batch_);
      if (state_.geometry_rounds > 0 && state_.geometry_rounds % (n_ + 1) == 0) state_.resolution *= 0.3;
    }
    reshape(*model, merit_weights, state_);
    return std::nullopt;
  }

 private:
  bool is_probed(const Surrogate& model) const {
    const Sample& sample = model.sample();
    if (sample.contrast_count() == 0) return false;
    for (Index i = 1; i < sample.size(); ++i) {
      const double length = sample.points().col(i).norm();
      if (length <= 0.1 && length > 1e-5 && sample.points().col(i).cwiseAbs().minCoeff() > 1e-2 * length / n_) return true;
    }
    return false;
  }

  double gain_of(const LocalProblem& local, const Vector& here, const Step& step) const {
    return here[0] - step.values[0] + state_.penalties.dot(violations(here.tail(m_), local.lower, local.upper) - violations(step.values.tail(m_), local.lower, local.upper));
  }

  void refresh_weights(const Surrogate& model, const Vector& outputs) {
    const Vector violated = problem_.violations_of(outputs);
    for (Index j = 0; j < m_; ++j) {
      double slope = model.slopes().col(1 + j).norm();
      slope = std::max(slope, violated[j] / TUNE(far_violation, 1e2));
      if (slope == 0.0) slope = state_.weights[j] > 0.0 ? 1.0 / state_.weights[j] : 1.0;
      const double drift = slope * state_.weights[j];
      if (drift > TUNE(drift, 10.0) || drift < 1.0 / TUNE(drift_down, 10.0)) state_.weights[j] = 1.0 / slope;
    }
  }

  void update_penalties(const Surrogate& model, const LocalProblem& local, const Vector& here, const Step& step) {
    if (m_ == 0) return;
    const Vector& w = state_.weights;
    const double slope = model.slopes().col(0).norm();
    if (slope == 0.0 && step.multipliers.isZero(0.0) && step.values[0] == here[0]) { state_.penalties = w; return; }
    const Vector pulls = step.multipliers.cwiseAbs().cwiseQuotient(w);
    Vector level = TUNE(mu_factor, 1.5) * pulls.cwiseMax(TUNE(mu_share, 1.0) * pulls.maxCoeff());
    level = level.cwiseMax(std::max(TUNE(mu_floor, 0.1) * slope, 1e-100));
    level = level.cwiseMax(TUNE(mu_keep, 0.3) * state_.penalties.cwiseQuotient(w));
    const Vector relief = (violations(here.tail(m_), local.lower, local.upper) - violations(step.values.tail(m_), local.lower, local.upper)).cwiseProduct(w);
    const double total = relief.sum();
    const double rise = step.values[0] - here[0];
    if (total > 1e-9 * step.offset.norm()) {
      const double missing = rise / TUNE(mu_pred, 0.5) - level.dot(relief);
      if (missing > 0.0) level.array() += missing / total;
    }
    state_.penalties = level.cwiseProduct(w);
  }

  std::optional<Stop> find_first_success() {
    trace = "start";
    const SearchSpace& space = problem_.space;
    if (state_.first == 0) batch_.add_point(space.start());
    if (n_ == 0) return batch_.empty() ? std::optional(Stop{StopReason::kStalled, "The only design failed."}) : std::nullopt;
    const Frame frame{*space.coordinates(state_.first == 0 || state_.first >= std::ssize(seen_.history()) ? space.start() : seen_.history()[state_.first].point), state_.shape};
    const LinearRows rows = frame.rows(space.polytope());
    if (seen_.failed().empty()) {
      add_stencil({seen_, frame, rows, Vector::Zero(n_), state_.resolution}, random_, batch_);
      return std::nullopt;
    }
    for (Index k = 0; k < 1000 && batch_.room() > 0; ++k) {
      Random random(problem_.settings.seed, k / 2);
      const double distance = std::array{0.3, 1.5, 5.0, 20.0, 0.7, 3.0, 0.05}[(k / 2) % 7] * std::sqrt(n_);
      batch_.add(frame.coordinates(project((k % 2 ? -distance : distance) * random_direction(n_, random), rows).x));
    }
    return std::nullopt;
  }

  const Observations& seen_;
  const ReducedProblem& problem_;
  State& state_;
  Batch& batch_;
  Random random_;
  Index n_;
  Index m_;
};

class Sqpdfo final : public Method {
 public:
  Sqpdfo(const Problem& problem, const Settings& settings)
      : problem_(problem, settings), label_("sqpdfo 1 " + std::to_string(problem_.fingerprint())) {}

  [[nodiscard]] Proposal propose(History history, std::string_view checkpoint, int wanted) const override {
    std::optional<State> stored = read_checkpoint<State>(label_, checkpoint);
    State state = stored && stored->fits(problem_, history) ? *stored : State::initial(problem_, 0);
    const Observations seen(problem_, history, state.first);
    Batch batch(seen, wanted);
    Round round(seen, state, batch);
    std::optional<Stop> stop;
    try {
      stop = round.run();
    } catch (const NumericalBreakdown&) {
      stop = Stop{StopReason::kStalled, "breakdown"};
    }
    if (!seen.pending().empty()) stop.reset();
    else if (!stop && batch.empty()) stop = Stop{StopReason::kStalled, "no new point"};
    if (stop && stop->reason != StopReason::kConverged && stop->explanation != "edge" && state.restarts < TUNE(restarts, 2) && problem_.dimension() > 0) {
      Random random(problem_.settings.seed, history.size());
      const Index n = problem_.dimension();
      const bool from_start = state.centre < 0 || (stop->reason == StopReason::kInfeasible && state.restarts % 2 == 0);
      const Vector origin = from_start ? *problem_.space.coordinates(problem_.space.start()) : seen.coordinates(state.centre);
      const double distance = stop->reason == StopReason::kInfeasible ? TUNE(restart_far, 1.0) * std::sqrt(n) * (1 + state.restarts) : TUNE(restart_near, 0.1);
      if (batch.add(origin + distance * random_direction(n, random))) {
        const int restarts = state.restarts + 1;
        state = State::initial(problem_, std::ssize(history));
        state.restarts = restarts;
        round.trace += " restart after " + stop->explanation;
        stop.reset();
      }
    }
    return {batch.points(), stop, write_checkpoint(label_, state), round.trace};
  }

 private:
  ReducedProblem problem_;
  std::string label_;
};

}  // namespace

std::unique_ptr<Method> make(const Problem& problem, const Settings& settings) {
  return std::make_unique<Sqpdfo>(problem, settings);
}

}  // namespace sextant::sqpdfo
