#include "bench/solver/test_problem.h"

#include <algorithm>
#include <cmath>
#include <fstream>
#include <map>
#include <nlohmann/json.hpp>

#include "sextant/scatter.h"

namespace sextant::bench {
namespace {

double limit_of(const nlohmann::json& value, double otherwise) {
  return value.is_null() ? otherwise : value.get<double>();
}

Problem with_laws(Problem problem, const nlohmann::json& fields) {
  for (std::size_t i = 0; i < problem.variables.size(); ++i) {
    const nlohmann::json& given = fields["scatter"].at(i);
    int law = 0;
    for (const char* name : {"normal", "lognormal", "uniform"}) {
      if (const auto size = given.find(name); size != given.end()) {
        problem.variables[i].scatter = {
            static_cast<Scatter::Law>(law),
            size->is_string()
                ? parse_scatter_share(size->get<std::string>(), problem.variables[i].name)
                : size->get<double>(),
            size->is_string(), given.value("min", -kInfinity), given.value("max", kInfinity)};
      }
      ++law;
    }
  }
  for (Constraint& each : problem.constraints) each.probability = fields.at("probability");
  return problem;
}

std::string requirement_of(const nlohmann::json& constraint) {
  const nlohmann::json& lower = constraint.at("lower");
  const nlohmann::json& upper = constraint.at("upper");
  return (lower.is_null() ? "" : lower.dump() + " <= ") +
         constraint.at("formula").get<std::string>() +
         (upper.is_null() ? "" : " <= " + upper.dump());
}

}  // namespace

TestProblem::TestProblem(const std::string& json) {
  const auto fields = nlohmann::json::parse(json);
  name = fields.at("name");
  group = fields.at("group");
  total_indices = fields.value("total", total_indices);
  if (total_indices.empty()) best = fields.at("best");

  std::map<std::string, std::size_t> places;
  for (std::size_t i = 0; i < fields.at("start").size(); ++i) {
    problem.variables.push_back({"x" + std::to_string(i + 1), fields["start"][i],
                                 limit_of(fields.at("lower").at(i), -kInfinity),
                                 limit_of(fields.at("upper").at(i), kInfinity)});
    problem.variables.back().integer =
        fields.contains("integer") && fields["integer"].at(i) == true;
    places[problem.variables.back().name] = i;
  }
  for (const auto& each : fields.value("choices", nlohmann::json::array()))
    choices.push_back({each.at("variables"), each.at("options")});
  const auto place_of = [&](const std::string& used) {
    if (!places.contains(used)) throw std::runtime_error(used + " is not defined");
    return places[used];
  };
  const auto define = [&](const std::string& text) {
    Definition definition{Formula::parse(text)};
    for (const std::string& used : definition.formula.names())
      definition.places.push_back(place_of(used));
    definitions_.push_back(std::move(definition));
    return problem.variables.size() + definitions_.size() - 1;
  };
  for (const auto& pair : fields.at("let")) places[pair.at(0)] = define(pair.at(1));
  problem.has_second_objective = fields.contains("second_objective");
  if (problem.has_second_objective) {
    statement.second_objective = fields["second_objective"];
    define(statement.second_objective);
    corner = fields.at("corner");
    area = fields.at("area");
  }
  define(fields.at("objective"));
  problem.has_objective = !definitions_.back().places.empty();
  for (const auto& constraint : fields.at("constraints")) {
    define(constraint.at("formula"));
    problem.constraints.push_back({"c" + std::to_string(problem.constraints.size() + 1),
                                   limit_of(constraint.at("lower"), -kInfinity),
                                   limit_of(constraint.at("upper"), kInfinity)});
    statement.constraints.push_back({problem.constraints.back().name, requirement_of(constraint)});
  }
  statement.objective = fields.at("objective");
  best_at = fields.value("best_at", best_at);
  if (fields.contains("scatter")) with_scatter = with_laws(problem, fields);
  outputs = fields.value("outputs", outputs);
  for (const std::string& output : outputs) output_places_.push_back(place_of(output));
}

std::vector<double> TestProblem::all_values(const Point& point) const {
  std::vector<double> values = point;
  std::vector<double> arguments;
  for (const Definition& definition : definitions_) {
    arguments.clear();
    for (const std::size_t place : definition.places) arguments.push_back(values[place]);
    values.push_back(definition.formula.evaluate(arguments));
  }
  return values;
}

std::vector<double> TestProblem::simulate(const Point& point) const {
  const std::vector<double> values = all_values(point);
  std::vector<double> picked;
  picked.reserve(output_places_.size());
  for (const std::size_t place : output_places_) picked.push_back(values[place]);
  return picked;
}

std::optional<Responses> TestProblem::evaluate(const Point& point) const {
  const std::vector<double> values = all_values(point);
  const auto objective = values.end() - std::ssize(problem.constraints) - 1;
  const auto first = objective - (problem.has_second_objective ? 1 : 0);
  if (!std::all_of(first, values.end(), [](double value) { return std::isfinite(value); })) {
    return std::nullopt;
  }
  return Responses{.objective = *objective,
                   .constraints = {objective + 1, values.end()},
                   .second_objective = problem.has_second_objective ? *first : 0.0};
}

bool TestProblem::is_feasible(const Responses& responses, double allowed) const {
  for (std::size_t i = 0; i < problem.constraints.size(); ++i) {
    if (violation(problem.constraints[i], responses.constraints[i]) > allowed) return false;
  }
  return true;
}

bool TestProblem::is_feasible(const Responses& responses) const {
  for (std::size_t i = 0; i < problem.constraints.size(); ++i) {
    const double value = responses.constraints[i];
    if (violation(problem.constraints[i], value) >
        allowed_violation(problem.constraints[i], value, {}))
      return false;
  }
  return true;
}

double TestProblem::excess_of(double objective) const {
  return std::clamp((objective - best) / std::max(1.0, std::abs(best)), 0.0, 1.0);
}

bool TestProblem::is_solved_by(const Responses& responses, int level) const {
  const double accuracy = std::pow(10.0, -level);
  return is_feasible(responses, std::min(accuracy, 1e-3)) &&
         responses.objective <= best + accuracy * std::max(1.0, std::abs(best));
}

std::vector<TestProblem> read_problems(const std::filesystem::path& file) {
  std::ifstream input(file);
  if (!input) throw std::runtime_error("cannot read " + file.string() + "; check the path");
  std::vector<TestProblem> problems;
  int number = 1;
  for (std::string line; std::getline(input, line); ++number) {
    if (line.find_first_not_of(" \t\r") == std::string::npos) continue;
    try {
      problems.emplace_back(line);
    } catch (const std::exception& error) {
      throw std::runtime_error(file.string() + ":" + std::to_string(number) + ": " + error.what());
    }
  }
  return problems;
}

void link_originals(std::vector<TestProblem>& problems, const std::vector<TestProblem>& originals) {
  for (TestProblem& each : problems) {
    const std::string stem = each.name.substr(0, each.name.rfind('-'));
    const auto found = std::ranges::find(originals, stem, &TestProblem::name);
    if (stem != each.name && found != originals.end())
      each.original = std::make_shared<const TestProblem>(*found);
  }
}

}  // namespace sextant::bench
