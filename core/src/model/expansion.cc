#include "core/src/model/expansion.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <set>

#include "core/src/formula/graph_builder.h"

namespace sextant {
namespace {

const RawOutputs& raw_outputs_of(const Observations& observations, Index evaluation) {
  return *observations.history()[evaluation].responses.outputs;
}

/// Whether each success has raw outputs that belong to these formulas and to its own design.
bool have_raw_outputs(const Observations& observations, const KnownFormulas& known) {
  return std::ranges::all_of(observations.succeeded(), [&](Index i) {
    const Evaluation& each = observations.history()[i];
    const RawOutputs* raw = each.responses.outputs.get();
    return raw != nullptr && raw->fingerprint == known.fingerprint &&
           std::ranges::equal(each.point, std::span(raw->numbers).first(known.variable_count));
  });
}

/// The places of the lists whose length differs between designs.
std::set<std::size_t> varying_lists(const Observations& observations, const RawOutputs& at_centre) {
  std::set<std::size_t> varying;
  const auto compare = [&varying](const RawOutputs& one, const RawOutputs& other) {
    for (const auto& [place, list] : one.summaries) {
      const auto found = other.summaries.find(place);
      if (found == other.summaries.end() || found->second.length != list.length)
        varying.insert(place);
    }
  };
  for (const Index i : observations.succeeded()) {
    compare(at_centre, raw_outputs_of(observations, i));
    compare(raw_outputs_of(observations, i), at_centre);
  }
  return varying;
}

/// A value on the stack: a node for each element, and the instructions that computed it.
struct Term {
  std::vector<NodeId> nodes;
  bool is_list = false;
  /// A list whose length differs between designs. It has no nodes, since its elements do not
  /// correspond to each other.
  bool is_varying = false;
  const Instruction* begin = nullptr;
};

class Expander {
 public:
  Expander(const Observations& observations, Index centre, const LocalFrame& frame)
      : observations_(observations),
        problem_(observations.problem()),
        known_(*problem_.stated.formulas),
        frame_(frame),
        point_(observations.history()[centre].point),
        raw_(raw_outputs_of(observations, centre).with_lists()),
        varying_(varying_lists(observations, *raw_)) {}

  std::optional<Expansion> expand() && {
    std::vector<NodeId> roots;
    bool has_structure = false;
    for (Index j = 0; j <= problem_.constraint_count(); ++j) {
      const std::optional<NodeId> root = is_computable(j) ? root_of(j) : std::nullopt;
      roots.push_back(root ? *root : add_source({.response = j}, 1).front());
      has_structure = has_structure || root;
    }
    if (!has_structure) return std::nullopt;
    ExpressionGraph graph = builder_.finish(roots);
    std::vector<ModelledOutputs::Element> used;
    for (const Index each : graph.outputs) used.push_back(elements_[each]);
    graph.outputs = first_indices(std::ssize(used));
    return Expansion{std::move(graph), {observations_, std::move(sources_), std::move(used)}};
  }

 private:
  [[nodiscard]] std::size_t formula_of(Index response) const {
    return response == 0 ? 0 : 1 + problem_.simulated[response - 1];
  }

  [[nodiscard]] bool is_computable(Index response) const {
    const std::size_t formula = formula_of(response);
    if (formula >= known_.formulas.size() || !known_.has_structure(formula, *raw_)) return false;
    const bool is_as_computed = std::ranges::all_of(observations_.succeeded(), [&](Index i) {
      const Responses& responses = observations_.history()[i].responses;
      return responses.outputs->responses[known_.formulas[formula].response] ==
             (formula == 0 ? responses.objective : responses.constraints[formula - 1]);
    });
    if (!is_as_computed) return false;
    const OutputKind kind = observations_.output_kinds()[response];
    if (response == 0) return problem_.stated.has_objective;
    return kind == OutputKind::kSmooth || (is_clipped(kind) && !is_clipped_by_simulator(response));
  }

  /// Whether an output is the same wherever the constraint holds. It then has the kink in itself,
  /// which only the treatment of clipped constraints can meet.
  [[nodiscard]] bool is_clipped_by_simulator(Index response) const {
    Indices holding = observations_.succeeded();
    std::erase_if(holding, [&](Index i) {
      return violation(problem_.constraint(response - 1), observations_.outputs(i)[response]) > 0.0;
    });
    const auto is_constant = [&](const Instruction& each) {
      if (each.operation != Operation::kName || !known_.is_output(each.name)) return false;
      const auto largest = [&](Index i) {
        const RawOutputs& raw = raw_outputs_of(observations_, i);
        const auto list = raw.summaries.find(each.name);
        return list != raw.summaries.end() ? list->second.largest : raw.numbers[each.name];
      };
      return std::ranges::all_of(holding,
                                 [&](Index i) { return largest(i) == largest(holding[0]); });
    };
    return std::ranges::any_of(known_.formulas[formula_of(response)].instructions, is_constant);
  }

  std::optional<NodeId> root_of(Index response) {
    const Term term = run<Term>(known_.formulas[formula_of(response)].instructions,
                                [this](const Instruction& each, std::span<Term> operands) {
                                  Term result = term_of(each, operands);
                                  result.begin = operands.empty() ? &each : operands[0].begin;
                                  return result;
                                });
    if (term.is_varying) return std::nullopt;
    if (response == 0) return builder_.scale(term.nodes[0], known_.is_maximized ? -1.0 : 1.0);
    const Constraint& limits = problem_.constraint(response - 1);
    if (term.nodes.size() == 1 || std::isinf(limits.lower)) return builder_.max(term.nodes);
    if (std::isinf(limits.upper)) return builder_.min(term.nodes);
    return builder_.add(
        {.kind = NodeKind::kFarthest, .number = std::midpoint(limits.lower, limits.upper)},
        term.nodes);
  }

  Term term_of(const Instruction& instruction, std::span<const Term> operands) {
    if (instruction.operation == Operation::kNumber)
      return {{builder_.constant(instruction.number)}};
    if (instruction.operation == Operation::kName) {
      auto [entry, is_new] = by_place_.try_emplace(instruction.name);
      if (is_new) entry->second = named_term(instruction);
      return entry->second;
    }
    const bool is_varying = std::ranges::any_of(operands, &Term::is_varying);
    // The points of a curve may move along it from design to design, but its value at an abscissa
    // is smooth.
    if (instruction.operation == Operation::kInterpolate ? !operands[0].is_varying
                                                         : is_varying && instruction.is_reduction())
      return modelled({operands[0].begin, &instruction + 1});
    // Which element a quantile is changes from design to design.
    if (instruction.operation == Operation::kQuantile)
      return modelled({operands[0].begin, &instruction + 1});
    if (is_varying) return {.is_list = true, .is_varying = true};
    if (instruction.is_reduction()) return {{reduced(instruction, operands[0].nodes)}};
    return element_by_element(instruction, operands);
  }

  Term named_term(const Instruction& instruction) {
    const std::size_t place = instruction.name;
    if (place < known_.variable_count) return {{variable(static_cast<Index>(place))}};
    if (varying_.contains(place)) return {.is_list = true, .is_varying = true};
    if (known_.is_output(place)) return modelled({&instruction, 1});
    Term term{.is_list = true};
    for (const double each : known_.data.at(place)) term.nodes.push_back(builder_.constant(each));
    return term;
  }

  NodeId variable(Index index) {
    const Vector slopes =
        problem_.space.gradient_of_variable(index, point_).cwiseProduct(frame_.units);
    std::vector<NodeId> terms;
    for (Index k = 0; k < slopes.size(); ++k) {
      if (slopes[k] != 0.0)
        terms.push_back(builder_.scale(builder_.input(NodeKind::kCoordinate, k), slopes[k]));
    }
    const NodeId change = builder_.sum(terms);
    const double value = point_[index];
    if (terms.empty() || !problem_.space.axis(index).is_logarithmic())
      return builder_.shift(change, value);
    return builder_.scale(builder_.function(exponential(), builder_.scale(change, 1.0 / value)),
                          value);
  }

  Term modelled(Instructions instructions) {
    const NumberOrList at_centre = known_.evaluate(instructions, *raw_);
    return {add_source({instructions}, std::ssize(at_centre.elements)), at_centre.is_list};
  }

  std::vector<NodeId> add_source(ModelledOutputs::Source source, Index length) {
    std::vector<NodeId> nodes;
    for (Index position = 0; position < length; ++position) {
      nodes.push_back(builder_.input(NodeKind::kOutput, std::ssize(elements_)));
      elements_.push_back({std::ssize(sources_), position});
    }
    sources_.push_back(source);
    return nodes;
  }

  Term element_by_element(const Instruction& instruction, std::span<const Term> operands) {
    const auto list = std::ranges::find_if(operands, &Term::is_list);
    Term result{.is_list = list != operands.end()};
    std::vector<NodeId> elements(operands.size());
    for (std::size_t i = 0; i < (result.is_list ? list->nodes.size() : 1); ++i) {
      for (std::size_t k = 0; k < operands.size(); ++k)
        elements[k] = operands[k].nodes[operands[k].is_list ? i : 0];
      result.nodes.push_back(builder_.apply(instruction, elements));
    }
    return result;
  }

  NodeId reduced(const Instruction& instruction, std::vector<NodeId> list) {
    const Operation operation = instruction.operation;
    if (operation == Operation::kElement) return list[position_of(instruction.number, list.size())];
    if (operation == Operation::kMin) return builder_.min(list);
    if (operation == Operation::kMax) return builder_.max(list);
    if (operation == Operation::kSum) return builder_.sum(list);
    if (operation == Operation::kStd) {
      const NodeId less_mean = builder_.scale(reduced({Operation::kMean, 1}, list), -1.0);
      for (NodeId& each : list) each = builder_.sum({{each, less_mean}});
      return reduced({Operation::kRms, 1}, std::move(list));
    }
    if (operation == Operation::kRms) {
      for (NodeId& each : list) each = builder_.constant_power(each, 2.0);
    }
    const NodeId mean = builder_.scale(builder_.sum(list), 1.0 / static_cast<double>(list.size()));
    return operation == Operation::kRms ? builder_.function(square_root(), mean) : mean;
  }

  const Observations& observations_;
  const ReducedProblem& problem_;
  const KnownFormulas& known_;
  const LocalFrame& frame_;
  const Point& point_;
  std::shared_ptr<const RawOutputs> raw_;
  std::set<std::size_t> varying_;
  GraphBuilder builder_;
  std::map<std::size_t, Term> by_place_;
  std::vector<ModelledOutputs::Source> sources_;
  std::vector<ModelledOutputs::Element> elements_;
};

}  // namespace

std::optional<Expansion> expand_formulas(const Observations& observations, Index centre,
                                         const LocalFrame& frame) {
  const KnownFormulas* known = observations.problem().stated.formulas.get();
  if (known == nullptr || !have_raw_outputs(observations, *known)) return std::nullopt;
  return Expander(observations, centre, frame).expand();
}

bool is_least_squares(const Observations& observations) {
  const Index any = observations.succeeded().front();
  const Vector coordinates = observations.coordinates(any);
  const std::optional<Expansion> expansion =
      expand_formulas(observations, any, {coordinates, Vector::Ones(coordinates.size())});
  return expansion && expansion->graph.nodes[expansion->graph.roots[0]].is_squares;
}

}  // namespace sextant
