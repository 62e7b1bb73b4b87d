#include "python/binding/scatter.h"

#include <pybind11/stl.h>

#include "sextant/scatter.h"

namespace sextant::python {

void bind_scatter(pybind11::module_& module) {
  namespace py = pybind11;
  py::class_<Scatter>(module, "Scatter")
      .def(py::init([](std::uint8_t law, double size, bool is_share, double lower, double upper) {
        return Scatter{static_cast<Scatter::Law>(law), size, is_share, lower, upper};
      }));
  module.def("parse_scatter_share", parse_scatter_share);
  py::class_<ScatterOptions>(module, "ScatterOptions")
      .def(py::init<std::int64_t, std::optional<std::int64_t>>());
  py::class_<Estimate>(module, "Estimate")
      .def_readonly("value", &Estimate::value)
      .def_property_readonly("interval",
                             [](const Estimate& self) { return std::pair(self.low, self.high); });
  py::class_<FailureRate>(module, "FailureRate")
      .def_readonly("constraint", &FailureRate::constraint)
      .def_readonly("failure", &FailureRate::failure);
  py::class_<QuantityScatter>(module, "QuantityScatter")
      .def_property_readonly("name", [](const QuantityScatter& self) { return self.of.name; })
      .def_readonly("means", &QuantityScatter::means)
      .def_readonly("deviations", &QuantityScatter::deviations)
      .def_readonly("shares", &QuantityScatter::shares);
  py::class_<ScatterFigures>(module, "ScatterFigures")
      .def_readonly("inputs", &ScatterFigures::inputs)
      .def_readonly("share_passing", &ScatterFigures::yield)
      .def_readonly("rates", &ScatterFigures::rates)
      .def_readonly("simulation_failure", &ScatterFigures::simulation_failure)
      .def_readonly("quantities", &ScatterFigures::quantities)
      .def_readonly("results", &ScatterFigures::results)
      .def_readonly("failed", &ScatterFigures::failed)
      .def_readonly("is_finished", &ScatterFigures::is_finished)
      .def_readonly("is_monte_carlo", &ScatterFigures::is_monte_carlo)
      .def_readonly("notes", &ScatterFigures::notes);
}

}  // namespace sextant::python
