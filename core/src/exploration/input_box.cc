#include "core/src/exploration/input_box.h"

#include <algorithm>
#include <cmath>

#include "core/src/problem/allowed_values.h"
#include "core/src/problem/text.h"

namespace sextant {
namespace {

double on_axis(const Variable& variable, double value) {
  return variable.logarithmic ? std::log(std::max(value, 1e-300)) : value;
}

/// Results from before an edit of the bounds still help, up to a whole range beyond them. All
/// values of a variable that was fixed since do.
bool is_near_bounds(const Variable& variable, double value) {
  if (variable.is_choice() || variable.is_property()) return true;
  if (variable.logarithmic && value <= 0.0) return false;
  const double lower = on_axis(variable, variable.lower);
  const double upper = on_axis(variable, variable.upper);
  return lower == upper ||
         violation({.lower = lower, .upper = upper}, on_axis(variable, value)) <= upper - lower;
}

bool meets_equalities(const Problem& problem, const Point& design) {
  return std::ranges::all_of(problem.constraints, [&](const Constraint& each) {
    if (!each.linear || each.lower != each.upper) return true;
    const double value = each.linear->value_at(design);
    return violation(each, value) <= allowed_violation(each, value, {});
  });
}

Indices results_near(const Problem& problem, const SearchSpace& space, History history) {
  Indices results;
  for (Index i = 0; i < std::ssize(history); ++i) {
    const auto places_it = [&](const OptionAxes& each) {
      return each.coordinates(history[i].point).has_value();
    };
    if (history[i].outcome == Outcome::kSucceeded &&
        std::ranges::all_of(space.choices(), places_it) &&
        meets_equalities(problem, history[i].point) &&
        std::ranges::equal(space.variables(), history[i].point, is_near_bounds))
      results.push_back(i);
  }
  return results;
}

}  // namespace

void check_size(const Problem& problem, const Point& design) {
  if (design.size() == problem.variables.size() &&
      std::ranges::all_of(design, [](double value) { return std::isfinite(value); }))
    return;
  throw InvalidProblem(InvalidProblem::Part::kVariable, "",
                       "a design has " + std::to_string(design.size()) +
                           " values; give a finite one for each of the " +
                           std::to_string(problem.variables.size()) + " variables");
}

double value_at_share(const Variable& variable, double share) {
  if (variable.lower == variable.upper) return variable.lower;
  if (!variable.values.empty())
    return variable
        .values[static_cast<std::size_t>(share * static_cast<double>(variable.values.size()))];
  // Each whole number stands for the values that round to it, also at the ends.
  const bool is_whole = variable.integer || variable.is_choice();
  const double margin = is_whole ? 0.5 : 0.0;
  const double along = std::lerp(on_axis(variable, variable.lower - margin),
                                 on_axis(variable, variable.upper + margin), share);
  const double value = variable.logarithmic ? std::exp(along) : along;
  // The sum turns -0 into 0.
  return std::clamp(is_whole ? std::round(value) + 0.0 : value, variable.lower, variable.upper);
}

InputBox::InputBox(const Problem& problem, History history) {
  const SearchSpace space(problem);
  const std::vector<Variable>& variables = space.variables();
  results_ = results_near(problem, space, history);
  std::vector<bool> is_searched(variables.size());
  for (Index k = 0; k < space.dimension(); ++k) is_searched[space.variable_of(k)] = true;
  std::vector<std::string> unbounded;
  std::vector<std::string> dependent;
  for (std::size_t j = 0; j < variables.size() && !results_.empty(); ++j) {
    Input input{j, variables[j]};
    Variable& own = input.variable;
    if (own.is_choice() || own.is_property()) continue;
    if (!is_searched[j] && own.lower < own.upper) {
      dependent.push_back(own.name);
      continue;
    }
    for (const Index i : results_) {
      input.least = std::min(input.least, history[i].point[j]);
      input.greatest = std::max(input.greatest, history[i].point[j]);
    }
    const bool lacks_lower = !std::isfinite(own.lower) || (own.logarithmic && own.lower <= 0.0);
    if (lacks_lower || !std::isfinite(own.upper)) unbounded.push_back(own.name);
    if (lacks_lower) own.lower = std::min(input.least, own.upper);
    if (!std::isfinite(own.upper)) own.upper = std::max(input.greatest, own.lower);
    input.first = dimension_;
    dimension_ += input.low() < input.high() ? 1 : 0;
    (input.low() < input.high() ? inputs_ : constants_).push_back(std::move(input));
  }
  for (const OptionAxes& each : space.choices())
    add_choice(each, variables[each.choice()], history);
  add_notes(problem, unbounded, dependent);
}

void InputBox::add_choice(const OptionAxes& axes, const Variable& choice, History history) {
  if (axes.dimension() == 0) return;
  Input input{.index = static_cast<std::size_t>(axes.choice()),
              .variable = choice,
              .first = dimension_,
              .options = axes,
              .is_seen = std::vector<bool>(choice.options.size())};
  for (const Index i : results_) {
    const double option = history[i].point[input.index];
    if (choice.allows(option)) input.is_seen[static_cast<std::size_t>(option)] = true;
  }
  // More simulations would not help with an option that has failed this often, and never worked.
  constexpr std::ptrdiff_t kLeastFailures = 3;
  for (std::size_t k = 0; k < choice.options.size(); ++k) {
    const auto has_failed_with_it = [&](const Evaluation& each) {
      return each.outcome == Outcome::kFailed && each.point[input.index] == static_cast<double>(k);
    };
    if (input.is_seen[k] || std::ranges::count(input.is_seen, true) == 0 ||
        std::ranges::count_if(history, has_failed_with_it) < kLeastFailures) {
      input.variable.values.push_back(static_cast<double>(k));
    } else {
      notes_.push_back("The shares leave out " + choice.name + " = " + choice.options[k] +
                       ", with which every simulation has failed.");
    }
  }
  dimension_ += axes.dimension();
  inputs_.push_back(std::move(input));
}

Vector InputBox::Input::scaled(const Vector& of_options) const {
  const Vector lowest = options->positions().rowwise().minCoeff();
  const Vector highest = options->positions().rowwise().maxCoeff();
  return (2.0 * of_options - lowest - highest).cwiseQuotient(highest - lowest);
}

std::vector<std::string> InputBox::unknown_options(Index input) const {
  const Input& own = inputs_[input];
  Indices seen = first_indices(std::ssize(own.is_seen));
  std::erase_if(seen, [&](Index k) { return !own.is_seen[k]; });
  std::vector<std::string> names;
  for (Index k = 0; k < std::ssize(own.is_seen); ++k) {
    if (!own.is_seen[k] && std::ranges::count(own.variable.values, static_cast<double>(k)) > 0 &&
        !own.options->is_spanned(k, seen))
      names.push_back(own.variable.options[k]);
  }
  return names;
}

void InputBox::add_notes(const Problem& problem, const std::vector<std::string>& unbounded,
                         const std::vector<std::string>& dependent) {
  if (!unbounded.empty()) {
    notes_.push_back("For want of a min or a max, the range of the results stands in for that of " +
                     list_text(unbounded) + ".");
  }
  if (!dependent.empty()) {
    notes_.push_back("Linear equalities give " + list_text(dependent) +
                     " from the other variables, whose effects include that.");
  }
  if (std::ranges::any_of(problem.constraints,
                          [](const Constraint& each) { return each.linear.has_value(); })) {
    notes_.emplace_back(
        "The shares are over the whole of the bounds, also where a linear constraint allows no "
        "simulation.");
  }
}

Vector InputBox::coordinates(Index input, double value) const {
  const Input& own = inputs_[input];
  if (own.options) return own.scaled(own.options->positions().col(static_cast<Index>(value)));
  const double low = on_axis(own.variable, own.low());
  return Vector::Constant(
      1,
      2.0 * (on_axis(own.variable, value) - low) / (on_axis(own.variable, own.high()) - low) - 1.0);
}

bool InputBox::has_position(const Point& design) const {
  return std::ranges::all_of(inputs_, [&](const Input& each) {
    return !each.options || each.options->coordinates(design);
  });
}

Vector InputBox::position(const Point& design) const {
  Vector found(dimension());
  for (Index k = 0; k < input_count(); ++k) {
    const Input& own = inputs_[k];
    const Vector part = own.options ? own.scaled(own.options->coordinates(design).value())
                                    : coordinates(k, design[own.index]);
    found.segment(own.first, part.size()) = part;
  }
  return found;
}

Matrix InputBox::positions_at(const Matrix& shares) const {
  Matrix positions(dimension(), shares.cols());
  for (Index k = 0; k < input_count(); ++k) {
    for (Index j = 0; j < shares.cols(); ++j) {
      const Vector part = coordinates(k, value_at_share(variable(k), shares(k, j)));
      positions.col(j).segment(inputs_[k].first, part.size()) = part;
    }
  }
  return positions;
}

std::vector<double> InputBox::levels(Index input, Index most) const {
  const Variable& own = variable(input);
  auto count = static_cast<double>(varies(input) ? most : 1);
  if (own.is_choice()) {
    count = static_cast<double>(own.values.size());
  } else if (!own.values.empty()) {
    count = std::min(count, static_cast<double>(own.values.size()));
  } else if (own.integer && !own.logarithmic) {
    count = std::min(count, own.upper - own.lower + 1.0);
  }
  std::vector<double> values(static_cast<std::size_t>(count));
  for (int k = 0; k < count; ++k) values[k] = value_at_share(own, (k + 0.5) / count);
  return values;
}

Vector InputBox::growths() const {
  Vector all = Vector::Zero(dimension());
  for (const Input& own : inputs_) {
    // A bound that only keeps a variable from 0 is no sign that its logarithm matters.
    if (!own.variable.logarithmic && own.low() > 1e-4 * own.high())
      all[own.first] = (own.high() - own.low()) / (own.high() + own.low());
  }
  return all;
}

bool InputBox::has_unknown_effect(const Point& design) const {
  const auto differs = [&](const Input& own) {
    return own.least == own.greatest && design[own.index] != own.least;
  };
  return std::ranges::any_of(inputs_, differs) || std::ranges::any_of(constants_, differs);
}

std::vector<std::string> InputBox::extrapolations(const Point& design) const {
  // A sample does not quite reach the bounds.
  constexpr double kReach = 0.2;
  std::vector<std::string> sentences;
  const auto add = [&](const Input& own) {
    sentences.push_back(own.variable.name + " = " + number_text(design[own.index]) +
                        " lies outside the results, which have " +
                        (own.least == own.greatest ? "only " : number_text(own.least) + " to ") +
                        number_text(own.greatest) + ".");
  };
  for (Index k = 0; k < input_count(); ++k) {
    const Input& own = inputs_[k];
    if (own.options) {
      const auto option = static_cast<std::size_t>(design[own.index]);
      const std::string& name = own.variable.options[option];
      if (own.is_seen[option]) continue;
      if (std::ranges::count(own.variable.values, design[own.index]) == 0) {
        sentences.push_back("Every simulation with " + own.variable.name + " = " + name +
                            " has failed.");
        continue;
      }
      sentences.push_back("No result has " + own.variable.name + " = " + name +
                          (std::ranges::count(unknown_options(k), name) > 0
                               ? ", and the other options do not show what it does."
                               : ", so it is predicted from its properties alone."));
      continue;
    }
    const double at = coordinates(k, design[own.index])[0];
    if (at < std::max(-1.0, coordinates(k, own.least)[0] - kReach) ||
        at > std::min(1.0, coordinates(k, own.greatest)[0] + kReach) ||
        (own.least == own.greatest && design[own.index] != own.least))
      add(own);
  }
  for (const Input& own : constants_) {
    if (design[own.index] != own.least) add(own);
  }
  return sentences;
}

}  // namespace sextant
