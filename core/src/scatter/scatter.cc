// ScatterStudy: the public face of a Study, and of Monte Carlo.
#include "sextant/scatter.h"

#include <algorithm>
#include <charconv>

#include "core/src/problem/text.h"
#include "core/src/scatter/moments.h"
#include "core/src/scatter/monte_carlo.h"
#include "core/src/scatter/study.h"
#include "sextant/given_designs.h"

namespace sextant::scatter {
namespace {

/// Of all outputs together. Each costs a model.
constexpr Index kMostOutputValues = 1000;

/// One quantity at some results: a row for each, and a column for each element.
struct Column {
  QuantityName name;
  bool is_list = false;
  Matrix values;
};

/// Those that all these results have, with one length. The names of the others go into `left_out`.
std::vector<Column> outputs_at_results(const BoxModel::OutputsAt& outputs_at,
                                       const Indices& results, std::vector<std::string>& left_out) {
  if (!outputs_at || results.empty()) return {};
  std::vector<Column> columns;
  Index room = kMostOutputValues;
  const auto add = [&](const std::string& name, bool is_list, Index length) {
    if (length == 0 || length > room) return left_out.push_back(name);
    room -= length;
    columns.push_back({{QuantityName::Kind::kOutput, name},
                       is_list,
                       Matrix::Constant(std::ssize(results), length, std::nan(""))});
  };
  const SimulationResult first = outputs_at(results[0]);
  for (const auto& [name, value] : first.numbers) add(name, false, 1);
  for (const auto& [name, list] : first.lists) add(name, true, std::ssize(list));
  for (Index k = 0; k < std::ssize(results); ++k) {
    const SimulationResult result = outputs_at(results[k]);
    for (auto& [of, is_list, values] : columns) {
      if (const auto found = result.numbers.find(of.name);
          !is_list && found != result.numbers.end())
        values(k, 0) = found->second;
      if (const auto found = result.lists.find(of.name);
          is_list && found != result.lists.end() && std::ssize(found->second) == values.cols())
        values.row(k) = Vector::Map(found->second.data(), values.cols());
    }
  }
  std::erase_if(columns, [&](const Column& each) {
    const bool is_whole = std::ranges::none_of(each.values.reshaped(), is_failure_value);
    if (!is_whole) left_out.push_back(each.name.name);
    return !is_whole;
  });
  return columns;
}

/// Where the limit scatters, the value is moved by as much the other way. It then breaks the
/// nominal limit as often as the constraint fails, and the limit has its share of the variance.
double against_nominal_limit(const LimitStates& states, std::size_t constraint,
                             const Evaluation& each) {
  const auto& scattered = states.formulas().formulas[1 + constraint].with_scattered_limit;
  if (!scattered) return each.responses.constraints[constraint];
  const auto& [formula, lower, upper] = *scattered;
  double excess = -kInfinity;
  for (const double value : states.formulas().evaluate(formula, *states.outputs_of(each)).elements)
    excess = std::max({excess, lower - value, value - upper});
  const Constraint& nominal = states.problem().constraints[constraint];
  return std::isfinite(nominal.upper) ? nominal.upper + excess : nominal.lower - excess;
}

/// The objective and the constraints, but for those that are figures of the scatter themselves.
std::vector<Column> formulas_at_results(const LimitStates& states, const Indices& results) {
  const Problem& problem = states.problem();
  std::vector<Column> columns;
  const auto add = [&](std::size_t formula, QuantityName name, const auto& value_of) {
    if (std::ranges::count(states.moments(), formula, &Moment::formula) > 0) return;
    Matrix values(results.size(), 1);
    for (Index k = 0; k < values.rows(); ++k) values(k, 0) = value_of(states.history()[results[k]]);
    columns.push_back({std::move(name), false, std::move(values)});
  };
  const auto stated = [](bool is_maximized, double value) { return is_maximized ? -value : value; };
  if (problem.has_objective)
    add(0, {}, [&](const Evaluation& each) {
      return stated(states.formulas().is_maximized, each.responses.objective);
    });
  if (problem.has_second_objective) {
    add(1 + problem.constraints.size(), {QuantityName::Kind::kSecondObjective},
        [&](const Evaluation& each) {
          return stated(states.formulas().is_second_maximized, each.responses.second_objective);
        });
  }
  for (std::size_t j = 0; j < problem.constraints.size(); ++j) {
    add(1 + j, {QuantityName::Kind::kConstraint, problem.constraints[j].name},
        [&](const Evaluation& each) { return against_nominal_limit(states, j, each); });
  }
  return columns;
}

std::vector<Column> quantities_at(const LimitStates& states, const BoxModel::OutputsAt& outputs_at,
                                  const Indices& results, std::vector<std::string>& left_out) {
  std::vector<Column> columns = formulas_at_results(states, results);
  std::ranges::move(outputs_at_results(outputs_at, results, left_out), std::back_inserter(columns));
  return columns;
}

/// An output that no formula uses may be noise, such as a run time. So it is worth simulations only
/// if there are no formulas.
StudyGoal goal_of(const LimitStates& states, const ScatterOptions& options,
                  const BoxModel::OutputsAt& outputs_at) {
  const auto further_fits = [&states, &outputs_at](const ScatterModel& model) {
    std::vector<std::string> left_out;
    std::vector<Column> columns = formulas_at_results(states, model.results());
    if (columns.empty() && states.moments().empty())
      columns = outputs_at_results(outputs_at, model.results(), left_out);
    std::vector<Fit> fits;
    for (const Column& each : columns) {
      if (each.name.kind != QuantityName::Kind::kConstraint)
        std::ranges::move(model.fit(each.values), std::back_inserter(fits));
    }
    return fits;
  };
  return {.most_simulations = options.most_simulations, .further_fits = further_fits};
}

void add_rates(const LimitStates& states, const Study& study, ScatterFigures& figures) {
  const Estimate failure = study.tails()->failure();
  figures.yield = {1.0 - failure.value, 1.0 - failure.high, 1.0 - failure.low};
  // The rule of three: so many successes leave room for this rate of failures at random.
  const auto successes = static_cast<double>(study.model()->results().size());
  figures.simulation_failure = {0.0, 0.0, std::min(1.0, 3.0 / successes)};
  std::vector<std::string> in_doubt;
  for (const Tail& tail : study.tails()->all()) {
    if (!tail.constraint) {
      figures.simulation_failure = tail.failure;
      continue;
    }
    figures.rates.push_back({*tail.constraint, tail.failure});
    const std::string& name = states.problem().constraints[*tail.constraint].name;
    if (!study.is_settled(tail)) in_doubt.push_back(name);
    if (tail.is_overruled)
      figures.notes.push_back(
          "The rate of " + name +
          " is that of Monte Carlo, which has found failures that the models miss.");
  }
  figures.results = std::ssize(study.model()->results());
  if (!figures.is_finished || in_doubt.empty()) return;
  figures.notes.push_back(
      "The study has had all its simulations, and the models still leave " + list_text(in_doubt) +
      " in doubt. Go by the interval, allow more simulations, or use Monte Carlo.");
}

/// Only the shares stay those of the models.
void count_moments(const std::vector<Column>& columns, ScatterFigures& figures) {
  const std::vector<QuantityScatter> modelled = std::exchange(figures.quantities, {});
  for (const Column& each : columns) {
    const auto found = std::ranges::find(modelled, each.name, &QuantityScatter::of);
    figures.quantities.push_back(
        found != modelled.end() ? *found : QuantityScatter{each.name, each.is_list});
    set_counted_moments(each.values, figures.quantities.back());
  }
}

void add_notes(const LimitStates& states, const Neighbourhood& around,
               const std::vector<std::string>& left_out, ScatterFigures& figures) {
  const Problem& problem = states.problem();
  std::vector<std::string> names;
  const auto note = [&](const std::string& before, const std::string& after) {
    if (!names.empty())
      figures.notes.push_back(before + list_text(std::exchange(names, {})) + after);
  };
  for (std::size_t j = 0; j < problem.constraints.size(); ++j) {
    const Constraint& each = problem.constraints[j];
    if (each.lower == each.upper && figures.results > 0 &&
        std::ranges::count(figures.rates, j, &FailureRate::constraint) == 0)
      names.push_back(each.name);
  }
  note("The yield leaves out ",
       ", since no equality holds under scatter. Give a range to have it counted.");
  for (std::size_t i = 0; i < problem.variables.size(); ++i) {
    if (problem.variables[i].scatter && std::ranges::count(figures.inputs, i) == 0)
      names.push_back(problem.variables[i].name + " = " + number_text(around.design()[i]));
  }
  note("Its law gives no scatter to ", ".");
  names = left_out;
  note("There are no figures for ",
       ", which some results lack, or which are too long or change their length.");
}

}  // namespace
}  // namespace sextant::scatter

namespace sextant {

ScatterStudy::ScatterStudy(const Problem& problem, const Settings& settings, History history,
                           Point design, ScatterOptions options, BoxModel::OutputsAt outputs_at)
    : problem_(problem),
      settings_(settings),
      history_(history),
      design_(std::move(design)),
      options_(options),
      outputs_at_(std::move(outputs_at)) {
  const auto refuse = [](const std::string& message) {
    throw InvalidProblem(InvalidProblem::Part::kScatter, "", message);
  };
  if (design_.size() != problem.variables.size()) check_design(problem, design_);
  if (!problem.has_scatter()) refuse("no input scatters; give the laws under [scatter]");
  if (scatter::LimitStates(problem, settings, {}).around(design_).scattered() == 0)
    refuse(
        "no input scatters at this design, since a share of 0 is nothing; give the size as a "
        "number");
  for (std::size_t i = 0; i < design_.size(); ++i) {
    const auto& law = problem.variables[i].scatter;
    if (law && (design_[i] < law->lower || design_[i] > law->upper))
      refuse("this design has " + problem.variables[i].name + " = " + number_text(design_[i]) +
             ", which lies outside the min and max of its scatter; widen those");
  }
  if (options.monte_carlo < 0 || options.monte_carlo > kMostGivenDesigns)
    refuse("Monte Carlo takes 1 to " + std::to_string(kMostGivenDesigns) + " simulations");
  if (options.most_simulations.value_or(1) < 1) refuse("a study needs at least one simulation");
}

double ScatterStudy::bytes_for(const Problem& problem) {
  // The matrices of all covariances at 800 results, and three values of each constraint at each
  // point of the sample.
  const double results =
      std::clamp(20.0 * static_cast<double>(problem.variables.size() + 1), 200.0, 800.0);
  return 6e7 + 400.0 * square(results) + 3e5 * static_cast<double>(problem.constraints.size());
}

double parse_scatter_share(std::string_view text, const std::string& input) {
  double percent = 0.0;
  const auto [end, error] = std::from_chars(text.begin(), text.end(), percent);
  if (error == std::errc() && std::string_view(end, text.end()) == "%") return percent / 100.0;
  throw InvalidProblem(
      InvalidProblem::Part::kScatter, input,
      "the scatter of " + input + " is \"" + std::string(text) +
          R"("; give a share as in "2%", with a decimal point and no space or sign, or a )"
          "number in the input's units, without quotes");
}

std::vector<Point> ScatterStudy::next_copies(std::int64_t count) const {
  using namespace scatter;
  const LimitStates states(problem_, settings_, history_);
  if (options_.monte_carlo > 0)
    return MonteCarlo(states, history_, states.around(design_), options_.monte_carlo).missing;
  return Study(states, design_, std::ssize(history_), goal_of(states, options_, outputs_at_))
      .next_copies(count);
}

ScatterFigures ScatterStudy::figures() const {
  using namespace scatter;
  const LimitStates states(problem_, settings_, history_);
  const Study study(states, design_, std::ssize(history_), goal_of(states, options_, outputs_at_));
  ScatterFigures figures;
  for (Index k = 0; k < study.around().scattered(); ++k)
    figures.inputs.push_back(study.around().variable_of(k));
  std::vector<std::string> left_out;
  if (const ScatterModel* model = study.model()) {
    for (const Column& each : quantities_at(states, outputs_at_, model->results(), left_out)) {
      QuantityScatter& found = figures.quantities.emplace_back(
          scatter_by_models(model->fit(each.values), study.around()));
      found.of = each.name;
      found.is_list = each.is_list;
      if (each.is_list) found.histogram = {};
    }
  }
  const MonteCarlo counted(states, history_, study.around(), options_.monte_carlo);
  const std::span near = std::span(study.results().all).first(study.results().near);
  const auto is_of_study = [&](Index i) {
    return history_[i].provenance.purpose == Purpose::kScatter;
  };
  if (options_.monte_carlo > 0 ||
      (counted.succeeded.size() > 1 && std::ranges::none_of(near, is_of_study))) {
    left_out.clear();
    counted.count_failures(states, figures);
    count_moments(counted.succeeded.size() < 2
                      ? std::vector<Column>()
                      : quantities_at(states, outputs_at_, counted.succeeded, left_out),
                  figures);
  } else {
    figures.is_finished = study.is_finished();
    figures.failed = std::ranges::count_if(
        near, [&](Index i) { return history_[i].outcome == Outcome::kFailed; });
    if (study.tails() != nullptr) add_rates(states, study, figures);
    if (figures.is_finished && !study.is_verified()) {
      figures.notes.emplace_back(
          study.model() == nullptr
              ? "Too few simulations have succeeded near this design for any figure."
              : "The simulations have run out before the models were tested everywhere, so the "
                "intervals may miss a region of failure.");
    }
  }
  add_notes(states, study.around(), left_out, figures);
  return figures;
}

}  // namespace sextant
