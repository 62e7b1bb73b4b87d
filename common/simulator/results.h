// Reads what a finished simulation reports.
#pragma once

#include <string>

#include "common/os/shell.h"
#include "common/simulator/reading.h"
#include "common/simulator/result_files.h"
#include "sextant/formulation.h"

namespace sextant {

struct Results {
  /// Every output that was found, needed or not. All are finite, and their names are UTF-8.
  Outputs outputs;
  ListOutputs lists;
  /// Where each was read. It also has each needed output without a value, and what was passed over.
  Readings readings;
  /// Why the evaluation has failed, in UTF-8; empty if every needed output is there, and none is
  /// a failure value.
  std::string failure;
};

/// Whether the command's outputs are to be read. A Dakota driver need not exit with status 0.
[[nodiscard]] bool has_run_through(const Case& one, const CommandEnd& end);

/// For a command that has run through. Its memory is bounded whatever the files' size, and
/// nothing that a simulation writes makes it throw.
[[nodiscard]] Results read_results(const Case& one, const RunFiles& files);

/// The failure of a command that did not exit with status 0, with its diagnosis.
[[nodiscard]] std::string failure_of(const Case& one, const CommandEnd& end);

/// What is probably wrong with the script of a command that exited with this status (no run bit,
/// CRLF line ends, not listed in `files`), as a sentence; empty if nothing is seen.
[[nodiscard]] std::string diagnose_exit(const Case& one, int exit_status);

}  // namespace sextant
