#include "python/binding/box_model.h"

#include <pybind11/stl.h>

#include "python/binding/background.h"
#include "python/binding/designs.h"
#include "sextant/box_model.h"
#include "sextant/given_designs.h"

namespace sextant::python {
namespace {

namespace py = pybind11;

/// The numbers and the lists of a simulation, unless it failed.
using RawResult = std::optional<std::pair<Outputs, ListOutputs>>;

BoxModel model_of(std::vector<Variable> variables, std::vector<Constraint> constraints,
                  std::vector<Point> designs, std::vector<RawResult> results) {
  return run_interruptibly(
      [problem = Problem{std::move(variables), std::move(constraints), /*has_objective=*/false},
       designs = std::move(designs), results = std::move(results)] {
        std::vector<Evaluation> history;
        history.reserve(designs.size());
        for (std::size_t k = 0; k < designs.size(); ++k)
          history.push_back({design_of(problem.variables, designs[k]),
                             results.at(k) ? Outcome::kSucceeded : Outcome::kFailed});
        return BoxModel(problem, history, [&](std::size_t k) {
          return SimulationResult{results[k]->first, results[k]->second};
        });
      });
}

void bind_effects(py::module_& module) {
  py::class_<InputEffect>(module, "InputEffect")
      .def_readonly("variable", &InputEffect::variable)
      .def_readonly("first", &InputEffect::first)
      .def_readonly("total", &InputEffect::total)
      .def_readonly("total_error", &InputEffect::total_error)
      .def_readonly("is_negligible", &InputEffect::is_negligible)
      .def_readonly("values", &InputEffect::values)
      .def_readonly("means", &InputEffect::means);
  py::class_<Interaction>(module, "Interaction")
      .def_readonly("first_variable", &Interaction::first_variable)
      .def_readonly("second_variable", &Interaction::second_variable)
      .def_readonly("share", &Interaction::share);
  py::class_<QuantityEffects>(module, "QuantityEffects")
      .def_property_readonly("name", [](const QuantityEffects& self) { return self.of.name; })
      .def_readonly("r2", &QuantityEffects::r2)
      .def_readonly("why_not_ranked", &QuantityEffects::why_not_ranked)
      .def_readonly("more_simulations", &QuantityEffects::more_simulations)
      .def_readonly("inputs", &QuantityEffects::inputs)
      .def_readonly("interactions", &QuantityEffects::interactions);
  py::class_<FailureRegion::Side>(module, "Side")
      .def_readonly("variable", &FailureRegion::Side::variable)
      .def_readonly("is_above", &FailureRegion::Side::is_above)
      .def_readonly("threshold", &FailureRegion::Side::threshold)
      .def_readonly("is_option", &FailureRegion::Side::is_option);
  py::class_<FailureRegion>(module, "FailureRegion")
      .def_readonly("sides", &FailureRegion::sides)
      .def_readonly("failed_inside", &FailureRegion::failed_inside)
      .def_readonly("inside", &FailureRegion::inside)
      .def_readonly("failed", &FailureRegion::failed)
      .def_readonly("finished", &FailureRegion::finished);
  py::class_<BoxEffects>(module, "BoxEffects")
      .def_readonly("quantities", &BoxEffects::quantities)
      .def_readonly("negligible", &BoxEffects::negligible)
      .def_readonly("failures", &BoxEffects::failures)
      .def_readonly("notes", &BoxEffects::notes);
}

}  // namespace

void bind_box_model(py::module_& module) {
  bind_effects(module);
  py::class_<PredictedQuantity>(module, "PredictedQuantity")
      .def_property_readonly("name", [](const PredictedQuantity& self) { return self.of.name; })
      .def_readonly("is_list", &PredictedQuantity::is_list)
      .def_readonly("values", &PredictedQuantity::values)
      .def_readonly("errors", &PredictedQuantity::errors);
  py::class_<PredictedDesign>(module, "PredictedDesign")
      .def_readonly("quantities", &PredictedDesign::quantities)
      .def_readonly("warnings", &PredictedDesign::warnings);
  py::class_<BoxModel>(module, "BoxModel")
      .def(py::init(&model_of))
      .def(
          "effects",
          [](const BoxModel& self) { return run_interruptibly([self] { return self.effects(); }); })
      .def("predict", [](const BoxModel& self, const std::vector<Variable>& variables,
                         const Point& x) { return self.predict(design_of(variables, x)); });
  module.def("sample_box", [](std::vector<Variable> variables, std::vector<Constraint> constraints,
                              std::int64_t count, std::uint64_t seed) {
    return run_interruptibly(
        [problem = Problem{std::move(variables), std::move(constraints)}, count, seed] {
          std::vector<Point> designs = sample_box(problem, count, seed);
          for (Point& each : designs) each = without_properties(problem.variables, each);
          return designs;
        });
  });
}

}  // namespace sextant::python
