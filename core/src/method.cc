#include "sextant/method.h"

#include <algorithm>
#include <array>

#include "core/src/classic/classic.h"
#include "core/src/dynamic_q/dynamic_q.h"
#include "core/src/fd_sqp/fd_sqp.h"
#include "core/src/mads/mads.h"
#include "core/src/sqpdfo/sqpdfo.h"

namespace sextant {
namespace {

struct NamedMethod {
  std::string_view name;
  std::unique_ptr<Method> (*make)(const Problem&, const Settings&);
};

constexpr std::array kMethods = {
    NamedMethod{"sqpdfo", sqpdfo::make},       NamedMethod{"sqpdfo-classic", classic::make_sqpdfo},
    NamedMethod{"ecdfo", classic::make_ecdfo}, NamedMethod{"fd-sqp", fd_sqp::make},
    NamedMethod{"dynamic-q", dynamic_q::make}, NamedMethod{"mads", mads::make},
};

}  // namespace

std::string_view to_string(StopReason reason) {
  switch (reason) {
    case StopReason::kConverged:
      return "converged";
    case StopReason::kInfeasible:
      return "infeasible";
    case StopReason::kBudget:
      return "budget";
    case StopReason::kSimulationFailing:
      return "simulation_failing";
    case StopReason::kStalled:
      break;
  }
  return "stalled";
}

std::vector<std::string> method_names() {
  std::vector<std::string> names;
  names.reserve(kMethods.size());
  for (const NamedMethod& method : kMethods) names.emplace_back(method.name);
  return names;
}

std::unique_ptr<Method> make_method(const Problem& problem, const Settings& settings) {
  validate(problem, settings);
  return std::ranges::find(kMethods, settings.method, &NamedMethod::name)->make(problem, settings);
}

}  // namespace sextant
