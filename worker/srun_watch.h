// Notices whether anything on this node has run srun, without a question to SLURM's controller.
#pragma once

#include "common/os/files.h"

namespace sextant {

/// It watches each srun in $PATH, which is where mpirun finds it too.
class SrunWatch {
 public:
  SrunWatch();

  /// Since the watch began. Also true if the watch does not work.
  [[nodiscard]] bool may_have_run() const;

 private:
  [[nodiscard]] bool has_event() const;

  Descriptor events_;
  bool works_ = false;
};

}  // namespace sextant
