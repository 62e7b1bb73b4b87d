// One attempt at one evaluation, from its folder to its verdict.
#pragma once

#include <variant>

#include "common/os/shepherds.h"
#include "sextant/v1/work.pb.h"
#include "worker/run_folders.h"
#include "worker/spec_cache.h"

namespace sextant {

/// What all attempts of a worker share. Safe to use from any thread.
struct Workbench {
  SpecCache specs;
  RunFolders folders;
  Shepherds shepherds;
  std::uint32_t slots = 1;
  Environment environment = current_environment();
  std::vector<int> cpus = usable_cpus();
};

/// A Report if the design has succeeded or failed; a Release if nothing was learnt about it.
using Verdict = std::variant<v1::Report, v1::Release>;

/// Blocks until none of the simulation's processes is left.
[[nodiscard]] Verdict make_attempt(const v1::Assignment& assignment, Workbench& bench,
                                   const Interrupt& interrupt);

}  // namespace sextant
