// Reads what a finished simulation reports.
#pragma once

#include <filesystem>
#include <functional>
#include <map>
#include <string>

#include "common/os/shell.h"
#include "sextant/formulation.h"

namespace sextant {
namespace v1 {
class CampaignSpec;
}

/// Where a simulation ran, and the files that hold what this attempt printed.
struct RunFiles {
  std::filesystem::path folder;
  std::filesystem::path standard_output;
  std::filesystem::path standard_error;
};

[[nodiscard]] RunFiles run_files_in(const std::filesystem::path& folder);

struct Results {
  /// Every output that was found, needed or not. All are finite, and their names are UTF-8.
  Outputs outputs;
  /// Where each was read, such as "stdout, line 12".
  std::map<std::string, std::string, std::less<>> origins;
  /// Why the evaluation has failed, in UTF-8; empty if every needed output is there, and none is
  /// a failure value.
  std::string failure;
};

/// For a command that exited with status 0. Its memory is bounded whatever the files' size, and
/// nothing that a simulation writes makes it throw.
[[nodiscard]] Results read_results(const v1::CampaignSpec& spec, const RunFiles& files);

/// The failure of a command that did not exit with status 0, with its diagnosis.
[[nodiscard]] std::string failure_of(const v1::CampaignSpec& spec, const CommandEnd& end);

/// What is probably wrong with the script of a command that exited with this status (no run bit,
/// CRLF line ends, not listed in `files`), as a sentence; empty if nothing is seen.
[[nodiscard]] std::string diagnose_exit(const v1::CampaignSpec& spec, int exit_status);

}  // namespace sextant
