#include "bench/solver/problem_variant.h"

#include <algorithm>
#include <bit>
#include <charconv>
#include <cmath>

namespace sextant::bench {
namespace {

/// These define the modes, as docs/benchmarks.md states them. The peers' stored results assume
/// them.
constexpr double kNoise = 1e-4;
constexpr double kRelativeNoise = 1e-3;
constexpr double kStep = 0.02;
constexpr double kFailingShare = 0.1;
constexpr int kRoundedDigits = 6;
constexpr double kUnitDecades = 6.0;
constexpr double kStockStep = 0.06;
constexpr std::array kHugeBounds = {1e10, 1e20, 1e30};

/// A random sequence that depends only on the numbers and the seed, so that a design always gets
/// the same noise.
Random random_for(const std::vector<double>& numbers, std::uint64_t seed) {
  for (const double number : numbers) {
    seed = (seed ^ std::bit_cast<std::uint64_t>(number)) * 0xFF51AFD7ED558CCD;
    seed ^= seed >> 33U;
  }
  return {seed, 1};
}

double rounded(double value) {
  std::array<char, 32> text{};
  const auto printed = std::to_chars(text.begin(), text.end(), value, std::chars_format::scientific,
                                     kRoundedDigits - 1);
  std::from_chars(text.begin(), printed.ptr, value);
  return value;
}

double stepped(double value) {
  const double step = std::log1p(kStep);
  return std::copysign(std::exp(step * std::round(std::log(std::abs(value)) / step)), value);
}

void restrict_to_stock_sizes(Variable& variable) {
  if (variable.lower <= 0.0 || std::isinf(variable.upper) || variable.lower == variable.upper)
    return;
  const auto size = [&](std::size_t step) {
    return variable.lower * std::pow(1.0 + kStockStep, step);
  };
  while (size(variable.values.size()) <= variable.upper)
    variable.values.push_back(size(variable.values.size()));
}

}  // namespace

ProblemVariant::ProblemVariant(const TestProblem& truth, Mode mode, const Settings& settings)
    : truth_(&truth),
      mode_(mode),
      seed_(settings.seed),
      problem_(truth.problem),
      variable_factors_(problem_.variables.size(), 1.0),
      output_factors_(1 + problem_.constraints.size(), 1.0) {
  Random random = random_for({truth.name.begin(), truth.name.end()}, seed_);
  if (mode == Mode::kUnits) change_units(settings, random);
  if (mode == Mode::kHugeBounds) fill_in_huge_bounds(random);
  if (mode == Mode::kTinyStart || mode == Mode::kOffset) shift_every_other_variable(random);
  if (mode == Mode::kStockSizes) std::ranges::for_each(problem_.variables, restrict_to_stock_sizes);
  add_choices();
  if (truth.outputs.empty()) return;
  ProblemStatement statement = truth.statement;
  statement.variables = problem_.variables;
  problem_ = formulation_.emplace(statement, Settings{}).problem();
}

void ProblemVariant::change_units(const Settings& settings, Random& random) {
  const auto draw = [&] { return std::pow(10.0, kUnitDecades * (2.0 * random.uniform() - 1.0)); };
  std::ranges::generate(variable_factors_, draw);
  std::ranges::generate(output_factors_, draw);
  for (std::size_t i = 0; i < problem_.variables.size(); ++i) {
    Variable& variable = problem_.variables[i];
    const double factor = variable_factors_[i];
    if (variable.start == 0.0 && std::isinf(variable.upper - variable.lower))
      variable.scale = factor;
    variable.start *= factor;
    variable.lower *= factor;
    variable.upper *= factor;
  }
  for (std::size_t i = 0; i < problem_.constraints.size(); ++i) {
    Constraint& constraint = problem_.constraints[i];
    const double factor = output_factors_[1 + i];
    const double limit = std::isfinite(constraint.lower) ? constraint.lower : constraint.upper;
    constraint.tolerance = factor * settings.feasibility * std::max(1.0, std::abs(limit));
    constraint.lower *= factor;
    constraint.upper *= factor;
  }
}

void ProblemVariant::fill_in_huge_bounds(Random& random) {
  const double huge = kHugeBounds.at(static_cast<std::size_t>(3.0 * random.uniform()));
  for (Variable& variable : problem_.variables) {
    if (std::isinf(variable.lower)) variable.lower = -huge;
    if (std::isinf(variable.upper)) variable.upper = huge;
  }
}

void ProblemVariant::shift_every_other_variable(Random& random) {
  for (std::size_t i = seed_ % 2; i < problem_.variables.size(); i += 2) {
    Variable& variable = problem_.variables[i];
    const double start = variable.start;
    variable.start =
        mode_ == Mode::kTinyStart
            ? std::pow(10.0, -std::floor(5.0 + 8.0 * random.uniform()))
            : start + std::pow(10.0, 2.0 + 2.0 * random.uniform()) * std::max(1.0, std::abs(start));
    variable.lower = variable.start + (variable.lower - start);
    variable.upper = variable.start + (variable.upper - start);
  }
}

/// The variables that a choice sets become constants, which tell the solver nothing.
void ProblemVariant::add_choices() {
  for (const TestChoice& choice : truth_->choices) {
    std::vector<Option> options;
    for (const std::vector<double>& values : choice.options) {
      Option& option = options.emplace_back("option" + std::to_string(options.size() + 1));
      for (std::size_t k = 0; k < values.size() && mode_ != Mode::kHiddenProperties; ++k)
        option.properties["p" + std::to_string(k + 1)] = values[k];
    }
    for (const std::size_t i : choice.variables) problem_.variables[i].is_constant = true;
    add_choice(problem_.variables, "choice" + std::to_string(choice.variables.at(0) + 1), options);
  }
}

Point ProblemVariant::true_point(Point shown) const {
  const std::size_t count = truth_->problem.variables.size();
  std::vector<std::size_t> options;
  for (std::size_t i = count; i < shown.size(); ++i) {
    if (problem_.variables[i].is_choice()) options.push_back(static_cast<std::size_t>(shown[i]));
  }
  shown.resize(count);
  for (std::size_t i = 0; i < shown.size(); ++i) {
    const Variable& original = truth_->problem.variables[i];
    const double start = problem_.variables[i].start;
    shown[i] =
        mode_ == Mode::kUnits || start == original.start
            ? shown[i] / variable_factors_[i]
            : std::clamp(original.start + (shown[i] - start), original.lower, original.upper);
    if (mode_ == Mode::kStepped && i % 3 == 0) shown[i] = stepped(shown[i]);
  }
  for (std::size_t c = 0; c < options.size(); ++c) {
    const TestChoice& choice = truth_->choices[c];
    for (std::size_t k = 0; k < choice.variables.size(); ++k)
      shown[choice.variables[k]] = choice.options[options[c]].at(k);
  }
  return shown;
}

double ProblemVariant::distorted(double value, double factor, Random& random) const {
  if (mode_ == Mode::kNoisy)
    value += kNoise * std::max(1.0, std::abs(value)) * (2.0 * random.uniform() - 1.0);
  if (mode_ == Mode::kRelativeNoise) value *= 1.0 + kRelativeNoise * (2.0 * random.uniform() - 1.0);
  return mode_ == Mode::kRounded ? rounded(value) : value * factor;
}

Evaluation ProblemVariant::shown(const Point& point, std::optional<Responses> responses) const {
  Random random = random_for(point, seed_);
  const bool is_start = std::ranges::equal(point, problem_.variables, {}, {}, &Variable::start);
  if (!responses || (mode_ == Mode::kFailing && !is_start && random.uniform() < kFailingShare)) {
    return {point, Outcome::kFailed};
  }
  if (formulation_) {
    const std::vector<double> values = truth_->simulate(true_point(point));
    Outputs outputs;
    for (std::size_t i = 0; i < values.size(); ++i)
      outputs[truth_->outputs[i]] = distorted(values[i], 1.0, random);
    auto computed = formulation_->responses(point, outputs);
    if (std::holds_alternative<Undefined>(computed)) return {point, Outcome::kFailed};
    return {point, Outcome::kSucceeded, std::get<Responses>(std::move(computed))};
  }
  responses->objective = distorted(responses->objective, output_factors_[0], random);
  for (std::size_t i = 0; i < responses->constraints.size(); ++i)
    responses->constraints[i] =
        distorted(responses->constraints[i], output_factors_[1 + i], random);
  if (problem_.has_second_objective)
    responses->second_objective = distorted(responses->second_objective, 1.0, random);
  return {point, Outcome::kSucceeded, std::move(*responses)};
}

}  // namespace sextant::bench
