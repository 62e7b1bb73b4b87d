#include "worker/earlier_folders.h"

#include <fmt/format.h>

#include <optional>
#include <system_error>

#include "common/spec/list_outputs.h"
#include "common/spec/output_sources.h"
#include "common/text/encoding.h"
#include "common/text/strings.h"

namespace sextant {
namespace {

/// Has the relative paths, each ended by a zero.
constexpr const char* kListOfFiles = ".sextant-files";
/// Each costs every later case a call to the file server, and a purge spares few of so many.
constexpr int kMostListedFiles = 2000;

std::optional<std::string> lost_file_of(const std::filesystem::path& folder) {
  // The list itself may be purged, and earlier releases made none.
  const std::string list =
      read_file_if_present(folder / kListOfFiles).value_or(std::string(kParametersJson));
  for (const std::string_view name : split(list, '\0')) {
    std::error_code absent;
    if (!name.empty() && !exists(symlink_status(folder / name, absent))) return std::string(name);
  }
  return std::nullopt;
}

}  // namespace

void record_files_of(const std::filesystem::path& folder) {
  try {
    std::string list;
    int count = 0;
    for (const auto& entry : std::filesystem::recursive_directory_iterator(
             folder, std::filesystem::directory_options::skip_permission_denied)) {
      // NFS makes such names for files that were removed while open.
      const std::string name = entry.path().filename();
      if (name.starts_with(".nfs") || name.starts_with(".sextant")) continue;
      list += entry.path().lexically_relative(folder).string() + '\0';
      if (++count == kMostListedFiles) break;
    }
    replace_file(folder / kListOfFiles, list, kByUmask, Survives::kProcessCrash);
  } catch (const std::system_error&) {  // NOLINT(bugprone-empty-catch)
    // The result is worth more than the list.
  }
}

std::string EarlierFolders::find_missing(v1::Report& report) const {
  std::string first;
  for (const v1::EarlierCase& earlier : assignment_.after()) {
    const std::optional<std::filesystem::path> folder = folders_.find(assignment_, earlier);
    const auto lost = folder && !earlier.was_remade() ? lost_file_of(*folder) : std::nullopt;
    if (folder && !lost) continue;
    if (!first.empty()) {
      report.add_further_missing_folders(earlier.folder());
      continue;
    }
    report.set_missing_folder(earlier.folder());
    first = lost ? fmt::format("the folder of the case {} has lost {}", earlier.name(),
                               in_quotes(*lost))
                 : fmt::format(
                       "the folder of the case {} is not on this worker's host; with `after`, keep "
                       "run folders such as {} on a file system that all workers share",
                       earlier.name(), earlier.folder());
  }
  return first;
}

std::vector<EarlierResult> EarlierFolders::results(v1::Report& report) const {
  if (const std::string cause = find_missing(report); !cause.empty()) throw InputError(cause);
  std::vector<EarlierResult> all;
  for (const v1::EarlierCase& earlier : assignment_.after()) {
    all.push_back({earlier.name(), folders_.find(assignment_, earlier).value_or(earlier.folder()),
                   Outputs(earlier.outputs().begin(), earlier.outputs().end()),
                   to_lists(earlier.lists())});
  }
  return all;
}

void EarlierFolders::check_after_simulation(v1::Report& report) const {
  if (!report.failure().empty()) {
    if (const std::string cause = find_missing(report); !cause.empty())
      report.set_failure(to_utf8(fmt::format("{}; by then {}", report.failure(), cause)));
    return;
  }
  for (const v1::EarlierCase& earlier : assignment_.after()) {
    const std::optional<std::filesystem::path> folder = folders_.find(assignment_, earlier);
    if (folder && lost_file_of(*folder)) record_files_of(*folder);
  }
}

}  // namespace sextant
