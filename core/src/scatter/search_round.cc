#include "core/src/scatter/search_round.h"

#include <algorithm>

#include "core/src/model/parameters.h"
#include "core/src/problem/observations.h"
#include "core/src/problem/text.h"
#include "sextant/registry.h"

namespace sextant::scatter {
namespace {

/// Each costs its models in every round. Older ones only keep the search from going back.
constexpr std::size_t kMostCentres = 5;
/// A round goes on to another design so often without a simulation.
constexpr int kMostPasses = 6;
/// A study leaves the local solver so many rounds, of at least a gradient's worth each.
constexpr double kRoundsAfterStudy = 2.0;

bool has_purpose(const ProposalWithProvenance& proposal, Purpose purpose) {
  return std::ranges::count(proposal.provenances, purpose, &Provenance::purpose) > 0;
}

void add_copies(std::vector<Point> copies, Index wanted, ProposalWithProvenance& proposal) {
  for (Point& each : copies) {
    if (std::ssize(proposal.points) >= wanted) return;
    proposal.points.push_back(std::move(each));
    proposal.provenances.push_back({Purpose::kReliability});
  }
}

ProposalWithProvenance round_of_copies(std::vector<Point> copies, Index wanted) {
  ProposalWithProvenance proposal{{.trace = "scatter"}};
  add_copies(std::move(copies), wanted, proposal);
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
  const auto width = static_cast<double>(wanted + pending);
  const double full_round = std::max(width, static_cast<double>(states_.space().dimension() + 1));
  const double rounds_left = std::min(static_cast<double>(remaining.evaluations),
                                      static_cast<double>(remaining.rounds) * width) /
                             full_round;
  const bool is_last_round = rounds_left <= kRoundsAfterStudy + 1.0;
  bool has_stopped = false;

  for (int pass = 0; pass < kMostPasses; ++pass) {
    if (state_.studied) {
      if (pending > 0) return {};
      const Study study(states_, history[*state_.studied].point, std::ssize(history),
                        {.is_for_search = true});
      if (rounds_left > kRoundsAfterStudy || has_stopped) {
        state_.has_had_last_round = is_last_round;
        if (auto copies = study.next_copies(wanted, is_last_round); !copies.empty())
          return round_of_copies(std::move(copies), wanted);
      }
      add_centre(*std::exchange(state_.studied, std::nullopt));
    }
    if (!robust_) update();
    ProposalWithProvenance proposal =
        make_method(robust_->problem(), states_.settings(), warm_start_)
            ->propose_within(remaining, robust_->history(), state_.checkpoint,
                             static_cast<int>(wanted));
    has_stopped = proposal.stop.has_value();
    if (has_stopped && pending > 0) return {};
    const std::optional<Index> design = best();

    if (margins_->local.empty()) {
      const bool is_beginning =
          !design || pending > 0 || has_purpose(proposal, Purpose::kInitialSample);
      if (!is_beginning) {
        if (auto copies = first_copies(); !copies.empty())
          return round_of_copies(std::move(copies), wanted);
        // The first sample may do for first margins. If it did not, only a study can.
        if (state_.centres.empty()) {
          add_centre(*design);
        } else {
          state_.studied = design;
        }
        continue;
      }
      if (!has_stopped && has_purpose(proposal, Purpose::kInitialSample))
        add_copies(first_copies(), wanted, proposal);
    } else if (design) {
      const bool is_due = has_stopped || (rounds_left > kRoundsAfterStudy &&
                                          (has_purpose(proposal, Purpose::kVerification) ||
                                           (is_last_round && !state_.has_had_last_round)));
      if (is_due && (!is_studied(*design) || has_unseen_copies())) {
        state_.studied = design;
        continue;
      }
      if (has_stopped) proposal.stop = verdict(*proposal.stop, *design);
    }
    state_.checkpoint = std::move(proposal.checkpoint);
    return proposal;
  }
  state_.studied.reset();
  return {
      {.stop = Stop{
           StopReason::kStalled,
           margins_->local.empty()
               ? "Too few scattered copies of the best design succeed for a model of its scatter."
               : "The models of the scatter around several designs disagree on which is best."}}};
}

void SearchRound::update() {
  margins_.emplace(states_, state_.centres, state_.known);
  robust_.emplace(states_, *margins_);
  state_.assessments = robust_->assessments();
}

void SearchRound::add_centre(Index design) {
  const History history = states_.history();
  const Neighbourhood around = states_.around(history[design].point);
  const auto distance_to = [&](const Centre& each) {
    const Point& point = history[each.design].point;
    return around.is_comparable(point) ? around.offset_of(point).norm() : kInfinity;
  };
  // Margins that have led the search far may do so again. Those of the first sample were a mere
  // guess.
  const double moved = state_.centres.size() > 1 ? distance_to(state_.centres.back()) : 0.0;
  std::erase_if(state_.centres,
                [&](const Centre& each) { return distance_to(each) < 0.5 * kLeastReach; });
  if (state_.centres.size() == kMostCentres) state_.centres.erase(state_.centres.begin());
  state_.centres.push_back(
      {design, std::max(kLeastReach, std::isfinite(moved) ? 1.5 * moved : 0.0)});
  state_.known = std::ssize(history);

  const auto values = [&] {
    const auto place =
        std::ranges::lower_bound(robust_->indices(), design) - robust_->indices().begin();
    return robust_->history()[place].responses;
  };
  if (!robust_) update();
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
    is_same =
        std::abs(excess(after.constraints[j]) - excess(before.constraints[j])) <= 0.5 * tolerance;
  }
  if (!is_same) state_.checkpoint.clear();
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
    add_centre(*design);
  }
}

std::vector<std::shared_ptr<const Assessment>> SearchRound::assess() {
  const History later = states_.history().subspan(state_.assessments.size());
  const auto changes_them = [](const Evaluation& each) {
    return each.outcome == Outcome::kSucceeded &&
           (!is_copy(each.provenance.purpose) || each.provenance.purpose == Purpose::kReliability);
  };
  // While designs are pending, a round is yet to come.
  if ((state_.assessments.empty() || count_pending(later) == 0) &&
      std::ranges::any_of(later, changes_them))
    centre_on_best();
  return state_.assessments;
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
    const auto shows_it = [&](const Evaluation& each) {
      return is_copy(each.provenance.purpose) && !input.allows(each.point[i]);
    };
    const bool is_fixed = input.lower == input.upper && !input.is_property();
    if ((!is_fixed && !input.is_discrete()) ||
        std::ranges::any_of(history, [&](const Evaluation& each) {
          return is_fixed ? each.point[i] != input.lower : shows_it(each);
        }))
      continue;
    Point copy = around.design();
    copy[i] = around.copy(2.0 * Vector::Unit(around.scattered(), k))[i];
    if (std::ranges::count(history, copy, &Evaluation::point) == 0)
      copies.push_back(std::move(copy));
  }
  return copies;
}

Stop SearchRound::verdict(Stop stop, Index best) const {
  const LocalMargins& margins = margins_->nearest_to(states_.history()[best].point);
  std::vector<std::string> names;
  for (const std::optional<std::size_t>& each : margins.in_doubt)
    names.push_back(each ? states_.problem().constraints[*each].name
                         : "where the simulation fails");
  if (!names.empty()) {
    return {StopReason::kStalled, "The models of the scatter leave " + list_text(names) +
                                      " in doubt, so the search has kept a wider margin than may "
                                      "be needed. Monte Carlo can tell how much."};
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
