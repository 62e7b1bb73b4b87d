#include "common/state_folder/spool.h"

#include <fmt/format.h>

#include <chrono>
#include <system_error>

#include "common/os/files.h"

namespace sextant {
namespace {

constexpr std::string_view kReportSuffix = ".report";

/// Nothing for a file that a power loss has cut short, since its size is written before it.
std::optional<v1::Report> read_report(const std::filesystem::path& file) {
  try {
    v1::WorkerMessage message;
    if (message.ParseFromString(read_file(file)) && message.has_report()) return message.report();
  } catch (const std::system_error&) {
    // There is none, or it has just been acknowledged.
    return std::nullopt;
  }
  return std::nullopt;
}

}  // namespace

std::filesystem::path Spool::file_of(const v1::Lease& lease) const {
  return folder_ / fmt::format("{:x}{}", lease.id(), kReportSuffix);
}

void Spool::put(const v1::Report& report) const {
  // A shorter simulation is sooner repeated than a busy file server has synced.
  constexpr double kWorthASync = 1.0;
  v1::WorkerMessage message;
  *message.mutable_report() = report;
  std::filesystem::create_directories(folder_);
  replace_file(file_of(report.lease()), message.SerializeAsString(), kOwnerOnly,
               report.seconds() < kWorthASync ? Survives::kProcessCrash : Survives::kPowerLoss);
}

void Spool::remove(const v1::Lease& lease) const {
  std::error_code harmless;  // A report that stays is reported again.
  std::filesystem::remove(file_of(lease), harmless);
}

void Spool::remove_if_abandoned(const v1::Lease& lease) const {
  constexpr std::chrono::days kLongestAbsence{90};
  std::error_code is_gone;
  const auto written = std::filesystem::last_write_time(file_of(lease), is_gone);
  if (!is_gone && std::chrono::file_clock::now() - written > kLongestAbsence) remove(lease);
}

std::optional<v1::Report> Spool::find(const v1::Lease& lease) const {
  return read_report(file_of(lease));
}

std::vector<v1::Report> Spool::all() const {
  std::vector<v1::Report> reports;
  std::error_code no_folder;
  for (const auto& entry : std::filesystem::directory_iterator(folder_, no_folder)) {
    if (entry.path().extension() != kReportSuffix) continue;
    if (auto report = read_report(entry.path())) reports.push_back(std::move(*report));
  }
  return reports;
}

}  // namespace sextant
