// Mesh adaptive direct search with quadratic models (Amaioua, Audet, Conn and Le Digabel, 2018).
#pragma once

#include <memory>

#include "sextant/method.h"

namespace sextant::mads {

[[nodiscard]] std::unique_ptr<Method> make(const Problem& problem, const Settings& settings);

}  // namespace sextant::mads
