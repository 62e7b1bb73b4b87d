// The module sextant._core. python/sextant/_core.pyi declares the same for type checkers.
//
// Numbers cross as lists, so the module does not depend on the version of NumPy.

#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <algorithm>
#include <tuple>

#include "python/binding/background.h"
#include "python/binding/bound_driver.h"
#include "python/binding/box_model.h"
#include "python/binding/designs.h"
#include "python/binding/scatter.h"
#include "sextant/worthwhile.h"

namespace sextant::python {
namespace {

namespace py = pybind11;

void bind_problem(py::module_& module) {
  py::class_<Variable>(module, "Variable")
      .def(py::init<std::string, double, double, double, std::optional<double>, bool, bool,
                    std::vector<double>>())
      .def_readwrite("scatter", &Variable::scatter);
  using Options = std::vector<std::pair<std::string, std::map<std::string, double>>>;
  module.def("choice", [](const std::string& name, const Options& given, double start) {
    std::vector<Option> options;
    for (const auto& [option, properties] : given) options.push_back({option, properties});
    std::vector<Variable> variables;
    add_choice(variables, name, options);
    variables.front().start = start;
    return variables;
  });
  py::class_<Constraint>(module, "Constraint")
      .def(
          py::init([](std::string name, double lower, double upper, std::optional<double> tolerance,
                      std::optional<std::vector<double>> coefficients) {
            Constraint constraint{std::move(name), lower, upper, tolerance};
            if (coefficients) constraint.linear = LinearForm{std::move(*coefficients)};
            return constraint;
          }))
      .def_readonly("name", &Constraint::name)
      .def_readwrite("probability", &Constraint::probability);
  py::class_<Worthwhile>(module, "Worthwhile")
      .def(py::init<double, bool>())
      .def(py::init(&parse_worthwhile))
      .def_readonly("amount", &Worthwhile::amount)
      .def_readonly("is_share", &Worthwhile::is_share);
  py::class_<DriverOptions>(module, "DriverOptions")
      .def(py::init([](std::optional<std::int64_t> max_evaluations,
                       std::optional<std::int64_t> max_rounds, bool asynchronous) {
        return DriverOptions{.max_evaluations = max_evaluations,
                             .asynchronous = asynchronous,
                             .max_rounds = max_rounds};
      }));
  py::class_<Settings>(module, "Settings")
      .def(py::init())
      .def_readwrite("method", &Settings::method)
      .def_readwrite("tolerance", &Settings::tolerance)
      .def_readwrite("feasibility", &Settings::feasibility)
      .def_readwrite("noise", &Settings::noise)
      .def_readwrite("worthwhile", &Settings::worthwhile)
      .def_readwrite("seed", &Settings::seed)
      .def_readwrite("initial_radius", &Settings::initial_radius)
      .def_property(
          "is_global", [](const Settings& self) { return self.search == Search::kGlobal; },
          [](Settings& self, bool is_global) {
            self.search = is_global ? Search::kGlobal : Search::kLocal;
          })
      .def_readwrite("options", &Settings::options);

  module.def("method_names", method_names);
  module.def("option_names", [](const std::string& method) {
    std::vector<std::string> names;
    for (const MethodOption& option : method_options(method)) names.push_back(option.name);
    return names;
  });
  module.def("has_failure_value", [](const std::vector<double>& values) {
    return std::ranges::any_of(values, is_failure_value);
  });
}

void bind_results(py::module_& module) {
  py::class_<Stop>(module, "Stop")
      .def_property_readonly("reason", [](const Stop& stop) { return to_string(stop.reason); })
      .def_readonly("explanation", &Stop::explanation);
  py::class_<Standing>(module, "Standing")
      .def_readonly("objective", &Standing::objective)
      .def_readonly("violation", &Standing::violation)
      .def_property_readonly("feasible", &Standing::feasible);
  py::class_<FitStatistics>(module, "FitStatistics")
      .def_readonly("degrees_of_freedom", &FitStatistics::degrees_of_freedom)
      .def_readonly("standard_errors", &FitStatistics::standard_errors)
      .def_readonly("correlations", &FitStatistics::correlations)
      .def_readonly("at_limits", &FitStatistics::at_limits)
      .def_readonly("undetermined", &FitStatistics::undetermined);
  py::class_<InsightWithFit>(module, "Insight")
      .def_readonly("fit", &InsightWithFit::fit)
      .def_readonly("omissions", &InsightWithFit::omissions);
}

std::optional<std::pair<EvaluationId, Standing>> best_of(BoundDriver& self) {
  const EvaluationLog& log = self.driver().evaluations();
  const std::optional<EvaluationId> best = log.best();
  if (!best) return std::nullopt;
  return std::pair(*best, log.improvements().at(*best));
}

/// The id of each, and whether it has converged.
std::vector<std::pair<EvaluationId, bool>> optima_of(BoundDriver& self) {
  const Driver::Snapshot snapshot = self.driver().snapshot();
  std::vector<std::pair<EvaluationId, bool>> optima;
  for (const Optimum& each : run_interruptibly([snapshot] { return snapshot.optima(); }))
    optima.emplace_back(snapshot.id_at(each.index), each.is_converged);
  return optima;
}

std::vector<EvaluationId> front_ids_of(BoundDriver& self) {
  std::vector<EvaluationId> ids;
  for (const std::size_t index : self.driver().front())
    ids.push_back(self.driver().evaluations().id_at(index));
  return ids;
}

/// The name of the constraint, its limit, and the amount.
using NamedMiss = std::tuple<std::string, double, double>;

std::optional<std::pair<EvaluationId, std::vector<NamedMiss>>> named_nearly_feasible(
    BoundDriver& self) {
  const std::optional<NearlyFeasible> near = self.nearly_feasible();
  if (!near) return std::nullopt;
  std::vector<NamedMiss> misses;
  for (const MissedLimit& each : near->misses)
    misses.emplace_back(self.problem().constraints[each.constraint].name, each.limit, each.amount);
  return std::pair(self.driver().evaluations().id_at(near->index), std::move(misses));
}

void bind_driver(py::module_& module) {
  using State = std::tuple<std::string, EvaluationId, EvaluationId>;
  using PurposeAndSearch = std::pair<std::uint8_t, std::int64_t>;
  py::class_<BoundDriver>(module, "Driver")
      .def(py::init<std::vector<Variable>, std::vector<Constraint>, bool, bool, Settings,
                    const DriverOptions&, std::optional<double>, std::optional<ScatterOptions>>())
      .def("ask", &BoundDriver::ask)
      .def("tell", &BoundDriver::tell)
      .def("explain", &BoundDriver::explain)
      .def("scatter", &BoundDriver::scatter)
      .def("assess", [](BoundDriver& self) { self.driver().assess(); })
      .def("best", best_of)
      .def("optima", optima_of)
      .def("best_by_option", &BoundDriver::best_by_option)
      .def("front", front_ids_of)
      .def("nearly_feasible", named_nearly_feasible)
      .def("standing", &BoundDriver::standing)
      .def("method_seconds", &BoundDriver::method_seconds)
      .def("starting_point",
           [](BoundDriver& self) {
             return without_properties(self.problem().variables, starting_point(self.problem()));
           })
      .def("stop", [](BoundDriver& self) { return self.driver().stop(); })
      .def("resume", [](BoundDriver& self) { self.driver().resume(); })
      .def("budget", [](BoundDriver& self) { return self.driver().budget(); })
      .def("budget_stop", [](BoundDriver& self) { return self.driver().budget_stop(); })
      .def("budget_covers",
           [](BoundDriver& self, EvaluationId id, std::int64_t running) {
             return self.driver().budget_covers(id, running);
           })
      .def("provenance",
           [](BoundDriver& self, EvaluationId id) {
             const auto [purpose, search] = self.driver().evaluations().at(id).provenance;
             return PurposeAndSearch(static_cast<std::uint8_t>(purpose), search);
           })
      .def("restore",
           [](BoundDriver& self, EvaluationId id, const Point& x, std::int64_t round,
              std::optional<PurposeAndSearch> provenance) {
             Point point = design_of(self.problem().variables, x);
             if (!provenance) return self.driver().restore(id, std::move(point), round);
             self.driver().restore(id, std::move(point), round,
                                   {static_cast<Purpose>(provenance->first), provenance->second});
           })
      .def("state",
           [](BoundDriver& self) {
             const DriverState& state = self.driver().state();
             return State(state.checkpoint, state.forgiven_through, state.last_id);
           })
      .def("set_state", [](BoundDriver& self, State state) {
        self.driver().set_state(std::make_from_tuple<DriverState>(std::move(state)));
      });
}

}  // namespace
}  // namespace sextant::python

// NOLINTNEXTLINE(readability-identifier-naming): Python dictates the names.
PYBIND11_MODULE(_core, module) {
  module.attr("version") = SEXTANT_VERSION;
  sextant::python::bind_scatter(module);
  sextant::python::bind_problem(module);
  sextant::python::bind_results(module);
  sextant::python::bind_driver(module);
  sextant::python::bind_box_model(module);
}
