// The run folders of the cases for which a task has waited, and whether they are still whole. Sites
// purge scratch disks file by file, and leave the folders.
#pragma once

#include <vector>

#include "common/simulator/run_folder.h"
#include "sextant/v1/work.pb.h"
#include "worker/run_folders.h"

namespace sextant {

/// For a case that others wait for, once it has succeeded: notes which files its folder has.
void record_files_of(const std::filesystem::path& folder);

class EarlierFolders {
 public:
  EarlierFolders(const v1::Assignment& assignment, const RunFolders& folders)
      : assignment_(assignment), folders_(folders) {}

  /// Throws InputError if any is gone or has lost files, and names those in the report.
  [[nodiscard]] std::vector<EarlierResult> results(v1::Report& report) const;
  /// After a failure, names them so too. After a success, the files that are gone are taken to have
  /// been used up by the simulation.
  void check_after_simulation(v1::Report& report) const;

 private:
  /// Names them in the report, and says what the first lacks. Empty if all are whole.
  std::string find_missing(v1::Report& report) const;

  const v1::Assignment& assignment_;
  const RunFolders& folders_;
};

}  // namespace sextant
