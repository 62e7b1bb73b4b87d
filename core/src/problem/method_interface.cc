#include "sextant/method_interface.h"

namespace sextant {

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

}  // namespace sextant
