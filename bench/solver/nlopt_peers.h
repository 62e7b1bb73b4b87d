// NLopt's COBYLA, and its SLSQP on forward differences, run under the benchmark's rules.
#pragma once

#include <array>
#include <string_view>

#include "bench/solver/cost_counter.h"

namespace sextant::bench {

inline constexpr std::array<std::string_view, 2> kNloptPeers = {"nlopt-cobyla", "nlopt-slsqp"};

[[nodiscard]] bool is_nlopt_peer(std::string_view method);

void run_nlopt_peer(const RunOptions& options, CostCounter& counter);

}  // namespace sextant::bench
