#include "common/state_folder/campaign_folder.h"

#include <fcntl.h>
#include <fmt/format.h>

#include <algorithm>
#include <optional>
#include <system_error>

#include "common/os/files.h"
#include "common/os/log.h"
#include "common/spec/output_sources.h"
#include "common/text/encoding.h"

namespace sextant {
namespace {

constexpr const char* kMarkFile = ".sextant-campaign";

/// Empty if it has none.
std::string mark_in(const std::filesystem::path& folder) {
  try {
    return read_file_if_present(folder / kMarkFile).value_or("");
  } catch (const std::system_error&) {
    return {};  // What is wrong with the folder shows when it is used.
  }
}

/// From the offset, or without one from near the end.
v1::LogChunk read_chunk(const std::filesystem::path& log, std::optional<std::uint64_t> offset) {
  constexpr std::uint64_t kFirstChunk = 16 << 10;
  // A reader that falls further behind skips ahead, so that following costs bounded memory.
  constexpr std::uint64_t kLargestChunk = 1 << 20;
  v1::LogChunk chunk;
  chunk.set_offset(offset.value_or(0));
  try {
    const Descriptor file = open_file(log, O_RDONLY);
    const std::uint64_t size = size_of(file);
    const std::uint64_t earliest = size - std::min(size, offset ? kLargestChunk : kFirstChunk);
    chunk.set_offset(std::clamp(chunk.offset(), earliest, size));
    chunk.set_data(read_at(file, chunk.offset(), size - chunk.offset()));
  } catch (const std::system_error&) {
    chunk.clear_data();
  }
  return chunk;
}

}  // namespace

CampaignFolder::CampaignFolder(const std::filesystem::path& runs_folder, const std::string& name,
                               std::uint32_t mark)
    : mark_(fmt::format("{:08x}", mark)), path_(runs_folder / name) {
  const std::string found = mark_in(path_);
  is_marked_ = found == mark_;
  if (is_marked_) return;
  const std::filesystem::path beside = runs_folder / fmt::format("{}-{}", name, mark_);
  std::error_code unreachable;
  if (!found.empty() || exists(beside, unreachable)) path_ = beside;
}

void CampaignFolder::occupy() const {
  if (is_marked_ || mark_in(path_) == mark_) return;
  std::filesystem::create_directories(path_);
  write_file(path_ / kMarkFile, mark_);
}

v1::Logs read_logs(const std::filesystem::path& folder, const v1::LogsQuery& query) {
  const auto given = [](bool is_given, std::uint64_t offset) {
    return is_given ? std::optional(offset) : std::nullopt;
  };
  v1::Logs logs;
  logs.set_query_id(query.id());
  logs.set_folder(to_utf8(folder.string()));
  *logs.mutable_stdout_chunk() =
      read_chunk(folder / kOutputLog, given(query.has_stdout_offset(), query.stdout_offset()));
  *logs.mutable_stderr_chunk() =
      read_chunk(folder / kErrorLog, given(query.has_stderr_offset(), query.stderr_offset()));
  return logs;
}

void remove_folders(const std::filesystem::path& runs_folder, const v1::Discard& discard) {
  if (discard.folders().empty()) return;
  const CampaignFolder home(runs_folder, discard.campaign(), discard.mark());
  for (const std::string& name : discard.folders()) {
    const std::filesystem::path folder = home.path() / name;
    std::error_code error;
    std::filesystem::remove_all(folder, error);
    if (error) logging::warning("cannot remove {}: {}", folder.string(), error.message());
    // The folder that holds the cases of a design goes with the last of them.
    if (folder.parent_path() != home.path()) std::filesystem::remove(folder.parent_path(), error);
  }
}

}  // namespace sextant
