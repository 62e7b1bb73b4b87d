// Small problems on which other optimizers have failed their users.
#pragma once

#include <ostream>

#include "tests/core/scenario.h"

namespace sextant::testing {

struct Case {
  std::string name;
  Scenario scenario;
  /// Empty where the test of the same name has more to say.
  Point answer;
};

inline void PrintTo(const Case& each, std::ostream* out) {
  *out << each.name;
}

inline Scenario fixed_variable(double upper) {
  return {"0.4*x1^2 + 0.6*x1*x2 + 0.85*x2^2 - 5*x2", {from(0, 0, upper), from(0)}};
}

inline Scenario logarithm(double start) {
  return {"x1 - log(x1) + (x2 - 1)^2", {from(start), from(3)}};
}

inline Scenario three_equalities(const std::string& last_limit) {
  return {kRosenbrock,
          {from(1), from(1)},
          {"x2 == 1", "2*x1 + 3*x2 == 1", "4*x1 + 5*x2 == " + last_limit}};
}

inline Scenario disc() {
  return {kRosenbrock, {from(0.5, 0, 1), from(0.5, 0, 1)}, {"x1^2 + x2^2 <= 0.8", "x1*x2 <= 2"}};
}

inline Scenario contradiction() {
  return {"x1^2 + x2^2", {from(0.3), from(0.6)}, {"x1 >= 1", "x1 <= 0"}};
}

inline Scenario badly_scaled() {
  return {"(1e4*x1*x2 - 1)^2 + (exp(-x1) + exp(-x2) - 1.0001)^2", {from(0), from(1)}};
}

inline Scenario kink() {
  return {"x1 + x2 + x3 + x4 + x5",
          std::vector(5, from(0)),
          {"min(x1, min(x2, min(x3, min(x4, x5)))) >= -20"}};
}

inline Scenario with_huge_value(Scenario scenario, double huge) {
  return scenario.distort([huge](const Point& x, std::optional<Responses>& responses) {
    if (x[1] > 0.54 || x[0] > 0.78) responses->objective = huge;
  });
}

inline std::vector<Case> cases_with_an_answer() {
  const Point on_disc = {0.7247018, 0.5242206};
  return {
      {"StartOutsideABound", {"(x1 - 1)^2", {from(10, -kInfinity, 0)}}, {0}},
      {"CrashOutsideTheBox",
       Scenario("1 - x1^2", {from(0.5, 0, 1)}).fail_where([](const Point& x) {
         return x[0] < 0 || x[0] > 1;
       }),
       {1}},
      {"CornerWithoutCurvature", {"x1 - x2", {from(-0.5, -2, 0), from(1.5, -2, 2)}}, {-2, 2}},
      {"FixedVariable", fixed_variable(0), {0, 50.0 / 17}},
      {"NearlyFixedVariable", fixed_variable(1e-8), {0, 50.0 / 17}},
      {"NarrowLinearBand",
       Scenario("(x1 - 0.9)^2 + (x2 - 0.7)^2", {from(0.49, 0, 1), from(0.491, 0, 1)})
           .keep(0, {-1, 1}, 0.05),
       {0.8, 0.8}},
      {"UndefinedRegion", logarithm(0.3), {1, 1}},
      {"StartInUndefinedRegion", logarithm(-0.05), {1, 1}},
      {"StartIsTheAnswer", {"(2 - cos(x1) + x2^2)^2", {from(0), from(0)}}, {0, 0}},
      {"RepeatedEquality",
       {"x1 + x2", {from(2), from(0)}, {"x1^2 + x2^2 == 2", "3*(x1^2 + x2^2) == 6"}},
       {-1, -1}},
      {"MoreEqualitiesThanVariables", three_equalities("1"), {-1, 1}},
      {"CurvedConstraints", disc(), on_disc},
      {"HugeRoundValue", with_huge_value(disc(), 1e30), on_disc},
      {"HugeComputedValue", with_huge_value(disc(), 1.2345678912345e17), on_disc},
  };
}

inline std::vector<Case> all_cases() {
  std::vector<Case> cases = cases_with_an_answer();
  cases.push_back({"AllFixed", {"x1 + x2", {from(0, 0, 0), from(2, 2, 2)}}});
  cases.push_back({"NeverDefined", {"log(-1 - x1^2)", {from(1)}}});
  cases.push_back({"BadlyScaled", badly_scaled()});
  cases.push_back({"Contradiction", contradiction()});
  cases.push_back({"ContradictoryEqualities", three_equalities("2")});
  cases.push_back({"Kink", kink()});
  return cases;
}

// These three have the minimum of constrained_bowl(), 0.5.

inline Scenario narrowed_bowl() {
  Scenario narrow = constrained_bowl();
  narrow.problem.variables[1].upper = 1.6;
  return narrow;
}

inline Scenario bowl_with_scattered_failures() {
  return constrained_bowl().fail_where(
      [](const Point& x) { return x[0] != 0.2 && jitter(x) > 0.8; });
}

inline Scenario bowl_with_linear_constraints() {
  return Scenario("(x1 - 1)^2 + (x2 - 2)^2 + (x3 - x1 - x2)^2", {from(3), from(3), from(0)})
      .keep(-kInfinity, {1, 1, 0}, 2)
      .keep(0, {1, 1, -1}, 0);
}

/// Some of them lie outside the bounds of narrowed_bowl().
inline std::vector<Evaluation> results_under_wider_limits() {
  Scenario wide = constrained_bowl();
  wide.problem.constraints[0].upper = 3;
  return wide.solve({}, {.max_evaluations = 12}).evaluations;
}

/// Keeps four designs running and finishes them in a scrambled order, for up to 800 evaluations.
/// Checks that the method stops exactly when it has nothing to propose and nothing is running.
inline void run_out_of_order(const Scenario& scenario, const Settings& settings,
                             std::vector<Evaluation>& history) {
  const auto method = make_method(scenario.problem, settings);
  std::vector<std::size_t> running;
  std::set<Point> distinct;
  Proposal proposal;
  while (!proposal.stop && history.size() < 800) {
    const int wanted = 4 - static_cast<int>(running.size());
    proposal = method->propose(history, proposal.checkpoint, wanted);
    ASSERT_LE(proposal.points.size(), wanted);
    for (const Point& point : proposal.points) {
      ASSERT_TRUE(distinct.insert(point).second);
      running.push_back(history.size());
      history.push_back({point});
    }
    ASSERT_EQ(proposal.stop.has_value(), running.empty());
    if (running.empty()) break;
    const auto done = running.begin() + (history.size() * 7) % running.size();
    const Point point = history[*done].point;
    history[*done] = {point, Outcome::kSucceeded, scenario.simulate(point).value()};
    running.erase(done);
  }
}

}  // namespace sextant::testing
