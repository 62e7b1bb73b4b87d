// Gives a simulation its design: fills its folder, and says what to run there.
#pragma once

#include <cstdint>
#include <filesystem>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

#include "common/spec/cases.h"
#include "sextant/formulation.h"

namespace sextant {

/// What a case in `after` has left.
struct EarlierResult {
  std::string name;
  std::filesystem::path folder;
  Outputs outputs;
  ListOutputs lists;
};

struct AttemptInputs {
  std::int64_t evaluation = 0;
  int attempt = 1;
  Point point;
  std::filesystem::path folder;
  std::vector<EarlierResult> after = {};
};

struct Invocation {
  /// For `sh -c`, in the trial's folder.
  std::string command;
  /// To be added to the worker's own environment.
  std::vector<std::pair<std::string, std::string>> environment;
};

/// The inputs cannot be made for this design, on any worker: the evaluation has failed.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// A linked input cannot be reached, which on a cluster may be the fault of one node.
class UnreachableInput : public InputError {
 public:
  using InputError::InputError;
};

/// Makes the folder if need be and writes the inputs. In the folder of an earlier attempt, sent
/// files that are there stay as the simulation left them, and its results are set aside.
///
/// Throws InputError, or std::system_error where the file system refuses (a full disk, say),
/// which is the worker's trouble rather than the design's.
[[nodiscard]] Invocation prepare_run_folder(const Case& one, const AttemptInputs& inputs);

}  // namespace sextant
