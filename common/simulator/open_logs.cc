#include "common/simulator/open_logs.h"

#include <fcntl.h>
#include <fmt/format.h>

#include <utility>

namespace sextant {
namespace {

constexpr int kLogFlags = O_RDWR | O_CREAT | O_TRUNC | O_APPEND;

std::filesystem::path way_to(const std::filesystem::path& log, const Descriptor& file) {
  std::error_code unreachable;
  if (exists(log, unreachable)) return log;
  return fmt::format("/proc/self/fd/{}", file.number());
}

}  // namespace

OpenLogs::OpenLogs(RunFiles files)
    : files_(std::move(files)),
      output_(open_file(files_.standard_output, kLogFlags)),
      error_(open_file(files_.standard_error, kLogFlags)) {}

RunFiles OpenLogs::readable_files() const {
  RunFiles files = files_;
  files.standard_output = way_to(files_.standard_output, output_);
  files.standard_error = way_to(files_.standard_error, error_);
  return files;
}

}  // namespace sextant
