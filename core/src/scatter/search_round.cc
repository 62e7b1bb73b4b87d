#include "core/src/scatter/search_round.h"

#include <algorithm>

#include "core/src/model/parameters.h"
#include "core/src/problem/observations.h"
#include "core/src/problem/text.h"
#include "sextant/registry.h"

namespace sextant::scatter {
namespace {

/// Each costs its models in every round. Older ones only keep the search from going back.
constexpr Index kMostCentres = 5;
/// A round goes on to another design so often without a simulation.
constexpr int kMostPasses = 6;
/// Under a short budget.
constexpr Index kDesignsForOneCopy = 4;

bool has_purpose(const ProposalWithProvenance& proposal, Purpose purpose) {
  return std::ranges::count(proposal.provenances, purpose, &Provenance::purpose) > 0;
}

ProposalWithProvenance with_copies(ProposalWithProvenance proposal, std::vector<Point> copies,
                                   Index wanted) {
  for (Point& each : copies) {
    if (std::ssize(proposal.points) >= wanted) break;
    proposal.points.push_back(std::move(each));
    proposal.provenances.push_back({Purpose::kReliability});
  }
  if (!copies.empty()) proposal.trace += " scatter";
  return proposal;
}

}  // namespace

SearchRound::SearchRound(const LimitStates& states, const WarmStart& warm_start,
                         std::string_view checkpoint)
    : states_(states), warm_start_(warm_start), state_(SearchState::read(checkpoint, states)) {}

ProposalWithProvenance SearchRound::propose(Remaining remaining, Index wanted) {
  ProposalWithProvenance proposal = decide(remaining, wanted);
  proposal.checkpoint = state_.write(states_);
  // No round follows that could take in the last results.
  const bool is_over = remaining.evaluations == 0 || remaining.rounds == 0;
  if (is_over && !proposal.stop) centre_on_best();
  proposal.assessments = state_.assessments;
  return proposal;
}

ProposalWithProvenance SearchRound::decide(Remaining remaining, Index wanted) {
  const History history = states_.history();
  const Index pending = count_pending(history);
  std::vector<Point> copies = copies_beside_steps(remaining, wanted);
  for (int pass = 0; pass < kMostPasses; ++pass) {
    if (state_.studied) {
      if (pending > 0) return {};
      copies = study_of(*state_.studied).next_copies(wanted);
      if (!copies.empty()) return with_copies({}, std::move(copies), wanted);
      add_centre(*std::exchange(state_.studied, std::nullopt), /*may_restart=*/true);
    }
    if (std::ssize(copies) >= wanted) return with_copies({}, std::move(copies), wanted);

    ProposalWithProvenance proposal = ask_local_solver(remaining, wanted - std::ssize(copies));
    if (proposal.stop && pending > 0) return {};
    if (margins_->local.empty() && best() && pending == 0 &&
        !has_purpose(proposal, Purpose::kInitialSample)) {
      if (auto missing = first_copies(); !missing.empty())
        return with_copies({}, std::move(missing), wanted);
      make_first_margins();
    } else if (!doubts_margins(proposal, is_short(remaining, wanted))) {
      return accept(std::move(proposal), std::move(copies), wanted);
    }
  }
  return give_up();
}

/// The first sample may do for them. If it did not, only a study can.
void SearchRound::make_first_margins() {
  const Index design = best().value();
  if (state_.centres.empty()) return add_centre(design, /*may_restart=*/true);
  state_.studied = design;
}

bool SearchRound::doubts_margins(const ProposalWithProvenance& proposal, bool is_budget_short) {
  const std::optional<Index> design = best();
  // A verdict is not worth testing under margins that are yet to change.
  const bool is_testing = has_purpose(proposal, Purpose::kVerification) ||
                          has_purpose(proposal, Purpose::kDirectSearch);
  const bool nears_verdict = proposal.stop || (is_testing && !is_budget_short);
  if (margins_->local.empty() || !design || !nears_verdict) return false;
  if (!is_studied(*design) || has_unseen_copies()) {
    state_.studied = design;
    return true;
  }
  if (!proposal.stop) return false;
  if (is_refuted(*design)) {
    add_centre(*design, /*may_restart=*/true);
    return true;
  }
  state_.studied = rival_of(*design);
  return state_.studied.has_value();
}

ProposalWithProvenance SearchRound::accept(ProposalWithProvenance proposal,
                                           std::vector<Point> copies, Index wanted) {
  state_.checkpoint = std::move(proposal.checkpoint);
  if (!proposal.stop) return with_copies(std::move(proposal), std::move(copies), wanted);
  if (const std::optional<Index> design = best()) proposal.stop = verdict(*proposal.stop, *design);
  return proposal;
}

ProposalWithProvenance SearchRound::give_up() {
  state_.studied.reset();
  trust_centres_alone();
  return {
      {.stop = Stop{
           StopReason::kStalled,
           margins_->local.empty()
               ? "Too few scattered copies of the best design succeed for a model of its scatter."
               : "The models of the scatter around several designs disagree on which is best."}}};
}

ProposalWithProvenance SearchRound::ask_local_solver(Remaining remaining, Index wanted) {
  if (!robust_) update();
  Settings settings = states_.settings();
  const Parameters& parameters = parameters_of(settings);
  if (settings.tolerance == Settings().tolerance)
    settings.tolerance = parameters.tolerance_under_scatter;
  if (std::ranges::any_of(margins_->local, &LocalMargins::is_finished))
    settings.initial_radius = parameters.radius_after_study;
  return make_method(robust_->problem(), settings, warm_start_)
      ->propose_within(remaining, robust_->history(), state_.checkpoint, static_cast<int>(wanted));
}

bool SearchRound::is_short(Remaining remaining, Index wanted) const {
  const auto width = static_cast<double>(wanted + count_pending(states_.history()));
  const double full_round = std::max(width, static_cast<double>(states_.space().dimension() + 1));
  return std::min(static_cast<double>(remaining.evaluations),
                  static_cast<double>(remaining.rounds) * width) <=
         parameters_of(states_.settings()).short_rounds_under_scatter * full_round;
}

/// A short budget may end before any verdict, and has no rounds to spare for a study. So its
/// margins follow the latest step, and a share of all simulations tests them there.
std::vector<Point> SearchRound::copies_beside_steps(Remaining remaining, Index wanted) {
  const History history = states_.history();
  if (state_.studied) return {};
  if (state_.centres.empty()) {
    update();
    std::vector<Point> copies = first_copies();
    copies.resize(
        std::clamp<Index>(wanted - states_.space().dimension() - 1, 0, std::ssize(copies)));
    return copies;
  }
  if (!is_short(remaining, wanted)) return {};
  update();
  const std::optional<Index> step = latest_step();
  if (!step || is_studied(*step)) return {};
  const Index since = std::ssize(history) - state_.known + wanted - 1;
  const Index count = std::min(wanted, std::max(wanted, since) / kDesignsForOneCopy);
  if (count == 0 && wanted == 1) return {};
  add_centre(*step, /*may_restart=*/false);
  return study_of(*step).next_copies(
      std::min(count, std::max<Index>(1, wanted / kDesignsForOneCopy)), /*is_hurried=*/true);
}

/// Of the last round that has any, the one with the least objective that is about feasible, or else
/// the least infeasible.
std::optional<Index> SearchRound::latest_step() const {
  // In tolerances: about a standard deviation.
  constexpr double kAboutFeasible = 100.0;
  std::optional<Index> latest;
  Standing of_latest;
  for (Index k = std::ssize(robust_->history()) - 1; k >= 0; --k) {
    const Evaluation& each = robust_->history()[k];
    if (latest && each.round != states_.history()[*latest].round) break;
    if (each.outcome != Outcome::kSucceeded || each.provenance.purpose != Purpose::kStep) continue;
    Standing standing = standing_of(robust_->problem(), states_.settings(), each);
    standing.excess /= kAboutFeasible;
    if (latest && !standing.better_than(of_latest)) continue;
    latest = robust_->indices()[k];
    of_latest = standing;
  }
  return margins_->local.empty() ? std::nullopt : latest;
}

Study SearchRound::study_of(Index design) const {
  return {states_,
          states_.history()[design].point,
          std::ssize(states_.history()),
          {.is_for_search = true}};
}

void SearchRound::update() {
  margins_.emplace(states_, state_.centres, state_.known);
  update_problem();
}

void SearchRound::update_problem() {
  robust_.emplace(states_, *margins_,
                  state_.checkpoint.empty() ? std::vector<double>() : state_.tolerances);
  state_.tolerances = robust_->tolerances();
  state_.assessments = robust_->assessments();
}

void SearchRound::add_centre(Index design, bool may_restart) {
  if (!robust_) update();
  const History history = states_.history();
  const Neighbourhood around = states_.around(history[design].point);
  const auto distance_to = [&](const Centre& each) {
    const Point& point = history[each.design].point;
    return around.is_comparable(point) ? around.offset_of(point).norm() : kInfinity;
  };
  // Margins that have led the search far may do so again. Those of the first sample were a mere
  // guess.
  const double moved = std::ranges::any_of(margins_->local, &LocalMargins::is_finished)
                           ? distance_to(state_.centres.back())
                           : 0.0;
  std::erase_if(state_.centres, [&](const Centre& each) {
    const Point& point = history[each.design].point;
    const bool is_guess = !margins_->cover(point) || !margins_->nearest_to(point).is_finished;
    return distance_to(each) < (is_guess ? kInfinity : 0.5 * kLeastReach);
  });
  // Those with other options stay, since each is all that is known of its options.
  const auto is_comparable = [&](const Centre& each) { return std::isfinite(distance_to(each)); };
  if (std::ranges::count_if(state_.centres, is_comparable) == kMostCentres)
    state_.centres.erase(std::ranges::find_if(state_.centres, is_comparable));
  state_.centres.push_back(
      {design, std::max(kLeastReach, std::isfinite(moved) ? 1.5 * moved : 0.0)});
  state_.known = std::ssize(history);

  const auto values = [&] {
    const auto place =
        std::ranges::lower_bound(robust_->indices(), design) - robust_->indices().begin();
    return robust_->history()[place].responses;
  };
  const Responses before = values();
  update();
  // The local solver's verdict would be on the earlier margins.
  const Responses after = values();
  const auto& constraints = robust_->problem().constraints;
  bool is_same =
      before.constraints.size() == after.constraints.size() && !states_.problem().has_moments;
  for (std::size_t j = 0; is_same && j < after.constraints.size(); ++j) {
    const double tolerance =
        allowed_violation(constraints[j], after.constraints[j], states_.settings());
    const auto excess = [&](double value) {
      return std::max({constraints[j].lower - value, value - constraints[j].upper, -tolerance});
    };
    // Where a limit is missed by far, a fifth of that would not change the verdict.
    is_same = std::abs(excess(after.constraints[j]) - excess(before.constraints[j])) <=
              std::max(0.5 * tolerance, 0.2 * excess(before.constraints[j]));
  }
  if (is_same || !may_restart) return;
  state_.checkpoint.clear();
  update_problem();
}

void SearchRound::centre_on_best() {
  if (!robust_) update();
  for (int pass = 0; pass < kMostPasses; ++pass) {
    const std::optional<Index> design = best();
    if (!design) return;
    const Point& point = states_.history()[*design].point;
    if (!has_unseen_copies() && !margins_->local.empty() &&
        margins_->nearest_to(point).distance_to(point) <=
            parameters_of(states_.settings()).studied_distance)
      return;
    add_centre(*design, /*may_restart=*/true);
  }
  if (const auto design = best(); design && fails_too_often(*design)) trust_centres_alone();
}

void SearchRound::trust_centres_alone() {
  for (Index i = 0; i < std::ssize(state_.assessments); ++i) {
    if (std::ranges::count(state_.centres, i, &Centre::design) == 0) state_.assessments[i].reset();
  }
}

std::vector<std::shared_ptr<const Assessment>> SearchRound::assess() {
  const History later = states_.history().subspan(state_.assessments.size());
  const auto changes_them = [](const Evaluation& each) {
    return each.outcome == Outcome::kSucceeded &&
           (!is_copy(each.provenance.purpose) || each.provenance.purpose == Purpose::kReliability);
  };
  // While designs are pending, a round is yet to come.
  if (!state_.assessments.empty() && count_pending(later) > 0) return state_.assessments;
  if (std::ranges::any_of(later, changes_them) || (!later.empty() && has_failed_proof()))
    centre_on_best();
  return state_.assessments;
}

/// A user's study that merely moves a rate within its interval leaves the search's result alone.
bool SearchRound::has_failed_proof() const {
  std::optional<Index> design;
  for (Index i = 0; i < std::ssize(state_.assessments); ++i) {
    const auto& each = state_.assessments[i];
    if (each && (!design || each->standing.better_than(state_.assessments[*design]->standing)))
      design = i;
  }
  return design && has_unseen_copies() && fails_too_often(*design);
}

bool SearchRound::fails_too_often(Index design) const {
  const Study study = study_of(design);
  return study.tails() != nullptr &&
         std::ranges::any_of(study.tails()->all(), [](const Tail& each) {
           return each.failure.low > each.allowed.value_or(1.0);
         });
}

std::optional<Index> SearchRound::best() const {
  const auto found = best_of(robust_->problem(), states_.settings(), robust_->history());
  return found ? std::optional(robust_->indices()[*found]) : std::nullopt;
}

bool SearchRound::is_studied(Index design) const {
  const Point& point = states_.history()[design].point;
  const LocalMargins& nearest = margins_->nearest_to(point);
  return nearest.is_finished &&
         nearest.distance_to(point) <= parameters_of(states_.settings()).studied_distance;
}

/// Poor models may differ even between neighbours, and a user is shown those of the design itself.
bool SearchRound::is_refuted(Index design) const {
  const auto& assessment = state_.assessments[design];
  if (std::ranges::count(state_.centres, design, &Centre::design) > 0 || !assessment ||
      !assessment->standing.feasible())
    return false;
  const Study study = study_of(design);
  if (study.tails() == nullptr) return false;
  if (!states_.moments().empty()) {
    const LocalMargins own(states_, study, kLeastReach);
    const std::vector<Point> designs = {states_.history()[design].point};
    const Vector beyond = (own.at(designs) - margins_->at(designs)).cwiseAbs() - own.tolerances;
    const Index first = states_.moments().front().first;
    if (beyond.segment(first, states_.size() - first).maxCoeff() > 0.0) return true;
  }
  return std::ranges::any_of(study.tails()->all(), [](const Tail& each) {
    return each.failure.value > each.allowed.value_or(1.0);
  });
}

/// No small step leads to other whole numbers or options, so the margins there are a guess. This is
/// the best design with those that would win with less of its margins, and has had no study.
std::optional<Index> SearchRound::rival_of(Index best) const {
  constexpr double kShareOfMargins = 0.7;
  const History history = states_.history();
  if (!state_.assessments[best]) return std::nullopt;
  const auto& variables = states_.space().variables();
  std::vector<std::pair<double, Index>> rivals;
  for (const Index i : robust_->indices()) {
    const Point& point = history[i].point;
    const auto differs = [&](Index k) {
      return variables[k].is_discrete() && point[k] != history[best].point[k];
    };
    const bool is_feasible = state_.assessments[i] && state_.assessments[i]->standing.feasible();
    if (is_feasible || std::ranges::none_of(first_indices(std::ssize(point)), differs) ||
        history[i].outcome != Outcome::kSucceeded || is_studied(i))
      continue;
    const auto responses =
        robust_->responses_of(history[i], kShareOfMargins * margins_->at({point}));
    if (!responses) continue;
    const Standing standing =
        standing_of(robust_->problem(), states_.settings(), point, *responses);
    const Standing& of_best = state_.assessments[best]->standing;
    if (standing.feasible() && standing.better_than(of_best))
      rivals.emplace_back(standing.objective, i);
  }
  std::ranges::sort(rivals);
  for (const auto& [objective, i] : rivals) {
    if (!study_of(i).is_finished()) return i;
  }
  return std::nullopt;
}

bool SearchRound::has_unseen_copies() const {
  return std::ranges::any_of(states_.history().subspan(state_.known), [](const Evaluation& each) {
    return is_copy(each.provenance.purpose);
  });
}

/// The local solver's first sample shows the effect of each continuous variable. These show that of
/// the other inputs that scatter.
std::vector<Point> SearchRound::first_copies() const {
  const History history = states_.history();
  const std::optional<Index> design = best();
  const Neighbourhood around =
      states_.around(design ? history[*design].point : states_.space().start());
  std::vector<Point> copies;
  for (Index k = 0; k < around.scattered(); ++k) {
    const Index i = around.variable_of(k);
    const Variable& input = states_.space().variables()[i];
    const bool is_fixed = input.lower == input.upper && !input.is_property();
    const auto shows_it = [&](const Evaluation& each) {
      return is_fixed ? each.point[i] != input.lower
                      : is_copy(each.provenance.purpose) && !input.allows(each.point[i]);
    };
    if ((!is_fixed && !input.is_discrete()) || std::ranges::any_of(history, shows_it)) continue;
    Point copy = around.design();
    copy[i] = around.copy(2.0 * Vector::Unit(around.scattered(), k))[i];
    if (std::ranges::count(history, copy, &Evaluation::point) == 0)
      copies.push_back(std::move(copy));
  }
  return copies;
}

Stop SearchRound::verdict(Stop stop, Index best) const {
  const LocalMargins& margins = margins_->nearest_to(states_.history()[best].point);
  if (!margins.in_doubt.empty()) {
    return {StopReason::kStalled,
            "The models of the scatter leave " + list_text(margins.in_doubt) +
                " in doubt, so a better design may exist. Monte Carlo can check this one."};
  }
  if (!margins.is_verified) {
    return {StopReason::kStalled,
            "The most probable points of failure move with each simulation, so the rates are not "
            "confirmed. Monte Carlo can check them."};
  }
  if (stop.reason == StopReason::kConverged)
    stop.explanation += " Scattered copies of the design confirm its margins.";
  if (stop.reason == StopReason::kInfeasible)
    stop.explanation += " That includes the margins that the scatter needs.";
  return stop;
}

}  // namespace sextant::scatter
