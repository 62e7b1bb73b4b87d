// The files to which a simulation prints.
#pragma once

#include "common/os/files.h"
#include "common/simulator/result_files.h"

namespace sextant {

class OpenLogs {
 public:
  /// Empties them. Throws std::system_error.
  explicit OpenLogs(RunFiles files);

  [[nodiscard]] const Descriptor& output() const { return output_; }
  [[nodiscard]] const Descriptor& error() const { return error_; }

  /// Where to read them while this lives, even if the simulation has removed them.
  [[nodiscard]] RunFiles readable_files() const;

 private:
  RunFiles files_;
  Descriptor output_;
  Descriptor error_;
};

}  // namespace sextant
