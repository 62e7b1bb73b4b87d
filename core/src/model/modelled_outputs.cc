#include "core/src/model/modelled_outputs.h"

namespace sextant {

ModelledOutputs::ModelledOutputs(const Observations& observations)
    : observations_(&observations), are_responses_(true) {
  for (Index j = 0; j <= observations.problem().constraint_count(); ++j) {
    sources_.push_back({.response = j});
    elements_.push_back({.source = j});
  }
}

ModelledOutputs::ModelledOutputs(const Observations& observations, std::vector<Source> sources,
                                 std::vector<Element> elements)
    : observations_(&observations), sources_(std::move(sources)), elements_(std::move(elements)) {}

/// `of_formula` gives a number for each element of a source, or none at all for zeros.
template <typename OfFormula>
Vector ModelledOutputs::gather(const Vector& of_responses, const OfFormula& of_formula) const {
  Vector gathered(size());
  std::vector<double> of_source;
  for (Index j = 0; j < size(); ++j) {
    const auto [index, position] = elements_[j];
    const Source& source = sources_[index];
    if (source.instructions.empty()) {
      gathered[j] = of_responses[source.response];
      continue;
    }
    if (j == 0 || elements_[j - 1].source != index) of_source = of_formula(source.instructions);
    gathered[j] = of_source.empty() ? 0.0 : of_source[position];
  }
  return gathered;
}

Vector ModelledOutputs::values(Index evaluation) const {
  const Responses& responses = observations_->history()[evaluation].responses;
  const auto raw = are_responses_ ? nullptr : responses.outputs->with_lists();
  return gather(observations_->outputs(evaluation), [&](Instructions instructions) {
    return observations_->problem().stated.formulas->evaluate(instructions, *raw).elements;
  });
}

Vector ModelledOutputs::stated_errors(Index evaluation) const {
  const Responses& responses = observations_->history()[evaluation].responses;
  const ReducedProblem& problem = observations_->problem();
  const bool are_stated = !are_responses_ && problem.stated.formulas->has_stated_errors();
  const auto raw = are_stated ? responses.outputs->with_lists() : nullptr;
  return gather(problem.stated_errors_of(responses), [&](Instructions instructions) {
    const auto errors =
        are_stated ? problem.stated.formulas->stated_errors(instructions, *raw) : std::nullopt;
    return errors.value_or(std::vector<double>());
  });
}

std::optional<Index> ModelledOutputs::response(Index output) const {
  const Source& source = sources_[elements_[output].source];
  return source.instructions.empty() ? std::optional(source.response) : std::nullopt;
}

OutputKind ModelledOutputs::kind(Index output) const {
  const std::optional<Index> own = response(output);
  return own ? observations_->output_kinds()[*own] : OutputKind::kSmooth;
}

std::string ModelledOutputs::name(Index output) const {
  const Instructions instructions = sources_[elements_[output].source].instructions;
  if (instructions.size() != 1) return "";
  const std::size_t place = instructions[0].name;
  const std::string& name = observations_->problem().stated.formulas->names[place];
  const Responses& any = observations_->history()[observations_->succeeded().front()].responses;
  if (!any.outputs->summaries.contains(place)) return name;
  return name + "[" + std::to_string(elements_[output].position) + "]";
}

}  // namespace sextant
