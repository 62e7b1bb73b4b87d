#include "core/src/exploration/quantity_models.h"

#include <algorithm>
#include <cmath>
#include <map>

#include "core/src/formula/known_formulas.h"
#include "core/src/problem/text.h"

namespace sextant {
namespace {

/// In floating-point operations, of which a core does about 1e10 in a second: for all components,
/// and for one.
constexpr double kAllWork = 1e11;
constexpr double kWorkOfOne = 3e10;
/// With more, each would get too little of that work.
constexpr std::size_t kMostComponents = 200;
constexpr Index kMostComponentsOfList = 12;
/// Of all lists and results together: 160 MB.
constexpr std::size_t kMostListElements = 20'000'000;

/// The results of one quantity.
struct Observed {
  QuantityName name;
  bool is_list = false;
  std::size_t length = 1;
  bool has_one_length = true;
  /// Places among the chosen results, and `length` values for each.
  Indices rows = {};
  std::vector<double> values = {};

  void add(Index row, std::span<const double> elements) {
    has_one_length = has_one_length && elements.size() == length;
    if (!has_one_length || std::ranges::any_of(elements, is_failure_value)) return;
    rows.push_back(row);
    values.insert(values.end(), elements.begin(), elements.end());
  }
};

std::vector<Observed> observe_formulas(const Problem& problem, History history,
                                       const Indices& results) {
  using Kind = QuantityName::Kind;
  std::vector<Observed> all;
  const auto observe = [&](const QuantityName& name, bool is_negated, const auto& value_of) {
    Observed& own = all.emplace_back(Observed{name});
    for (Index row = 0; row < std::ssize(results); ++row) {
      const double value = value_of(history[results[row]].responses);
      own.add(row, std::vector{is_negated ? 0.0 - value : value});
    }
  };
  const KnownFormulas* known = problem.formulas.get();
  if (problem.has_objective)
    observe({Kind::kObjective}, known != nullptr && known->is_maximized,
            std::mem_fn(&Responses::objective));
  if (problem.has_second_objective) {
    observe({Kind::kSecondObjective}, known != nullptr && known->is_second_maximized,
            std::mem_fn(&Responses::second_objective));
  }
  for (std::size_t j = 0; j < problem.constraints.size(); ++j) {
    if (problem.constraints[j].linear) continue;
    observe({Kind::kConstraint, problem.constraints[j].name}, false,
            [j](const Responses& each) { return each.constraints[j]; });
  }
  return all;
}

/// Those that formulas use come first.
std::vector<Observed> observe_outputs(const Problem& problem, const BoxModel::OutputsAt& outputs_at,
                                      const Indices& results) {
  std::map<std::string, Observed> by_name;
  std::size_t list_elements = 0;
  const auto observe = [&](const std::string& name, bool is_list, Index row,
                           std::span<const double> values) {
    by_name.try_emplace(name, Observed{{QuantityName::Kind::kOutput, name}, is_list, values.size()})
        .first->second.add(row, values);
  };
  for (Index row = 0; row < std::ssize(results); ++row) {
    const SimulationResult result = outputs_at(results[row]);
    for (const auto& [name, value] : result.numbers) observe(name, false, row, {&value, 1});
    for (const auto& [name, list] : result.lists) {
      const bool is_long = std::ssize(list) > kMostComponentsOfList;
      list_elements += is_long ? list.size() : 0;
      if (is_long && list_elements > kMostListElements && row > 0) continue;
      observe(name, true, row, list);
    }
  }
  std::vector<Observed> all;
  for (const std::string& name :
       problem.formulas ? problem.formulas->names : std::vector<std::string>()) {
    if (auto used = by_name.extract(name)) all.push_back(std::move(used.mapped()));
  }
  for (auto& [name, each] : by_name) all.push_back(std::move(each));
  return all;
}

/// These two fill in all of the model but its components, and give a row of values for each of
/// those.
Matrix split_into_elements(const MatrixView& values, QuantityModel& model) {
  model.constants = values.col(0);
  Indices varying;
  for (Index i = 0; i < values.rows(); ++i) {
    if (values.row(i).minCoeff() < values.row(i).maxCoeff()) varying.push_back(i);
  }
  model.constants(varying).setZero();
  model.loadings = Matrix::Identity(values.rows(), values.rows())(kAll, varying);
  model.left_over = Vector::Zero(values.rows());
  return values(varying, kAll);
}

Matrix split_into_principal_components(Eigen::Map<Matrix> values, QuantityModel& model) {
  // A weaker one changes no figure that is shown.
  constexpr double kLeastShare = 1e-9;
  // So many results show the shapes that a list takes.
  constexpr Index kMostCompared = 300;
  const Vector first = values.col(0);
  values.colwise() -= first;  // So that equal values leave exactly 0.
  const Vector mean = values.rowwise().mean();
  values.colwise() -= mean;
  model.constants = first + mean;
  const auto compared = values.leftCols(std::min(values.cols(), kMostCompared));
  const Eigensystem shapes = symmetric_eigensystem(inner(compared));
  const Index count =
      std::min({kMostComponentsOfList, (values.cols() + 1) / 2,
                (shapes.values.array() > kLeastShare * shapes.values.sum()).count()});
  model.loadings = product(compared, shapes.vectors.rightCols(count)).colwise().normalized();
  Matrix scores = inner(model.loadings, values);
  values.noalias() -= model.loadings * scores;
  // The components were fitted to these very results, so others leave more.
  const auto rows = static_cast<double>(values.cols());
  model.left_over = values.rowwise().squaredNorm() * rows /
                    square(std::max(rows - static_cast<double>(count) - 1.0, 1.0));
  return scores;
}

}  // namespace

QuantityModels::QuantityModels(const Problem& problem, History history,
                               const BoxModel::OutputsAt& outputs_at, const Indices& results,
                               const BoxData& points, const Indices& heads, const Matrix& probes) {
  std::vector<Observed> observed = observe_formulas(problem, history, results);
  if (outputs_at)
    std::ranges::move(observe_outputs(problem, outputs_at, results), std::back_inserter(observed));

  std::map<std::pair<Indices, std::vector<double>>, Index> distinct;
  std::vector<std::string> uneven;
  std::vector<std::string> surplus;
  for (Observed& each : observed) {
    if (!each.has_one_length) uneven.push_back(each.name.name);
    if (!each.has_one_length || each.values.empty()) continue;
    if (distinct.size() >= kMostComponents) {
      surplus.push_back(each.name.name);
      continue;
    }
    std::vector<double> elements = std::move(each.values);
    const Eigen::Map<Matrix> values(elements.data(), static_cast<Index>(each.length),
                                    std::ssize(each.rows));
    QuantityModel& model = quantities.emplace_back(QuantityModel{each.name, each.is_list});
    const Matrix parts = values.rows() > kMostComponentsOfList
                             ? split_into_principal_components(values, model)
                             : split_into_elements(values, model);
    for (const auto& part : parts.rowwise()) {
      model.components.push_back(
          distinct.try_emplace({each.rows, {part.begin(), part.end()}}, std::ssize(distinct))
              .first->second);
    }
  }
  if (!uneven.empty())
    notes.push_back("A list whose length changes has no model: " + list_text(uneven) + ".");
  if (!surplus.empty())
    notes.push_back("There are too many quantities to model, so these are left out: " +
                    list_text(surplus) + ".");

  const double work = std::min(
      kWorkOfOne, kAllWork / static_cast<double>(std::max<std::size_t>(distinct.size(), 1)));
  const Index most = most_results_for(points.points.rows(), work);
  std::vector<const std::pair<Indices, std::vector<double>>*> in_order(distinct.size());
  for (const auto& [part, place] : distinct) in_order[place] = &part;
  for (const auto* part : in_order) {
    const Index count = std::min(most, std::ssize(part->first));
    const Indices rows(part->first.begin(), part->first.begin() + count);
    Indices own_heads;
    for (const Index row : rows) own_heads.push_back(heads[row]);
    components.push_back(
        ValidatedModel::of({points.points(kAll, rows),
                            Eigen::Map<const Vector>(part->second.data(), count), points.growths},
                           own_heads, probes, work));
  }
}

}  // namespace sextant
