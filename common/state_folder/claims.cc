#include "common/state_folder/claims.h"

#include <algorithm>
#include <cstdlib>
#include <system_error>

#include "common/os/files.h"
#include "common/os/process.h"
#include "common/state_folder/copies.h"
#include "common/text/strings.h"

namespace sextant {

std::filesystem::path claims_folder(const std::filesystem::path& state_folder) {
  return state_folder / "claims";
}

std::int64_t highest_claim(const std::filesystem::path& claims) {
  std::int64_t highest = 0;
  for (const auto& entry : std::filesystem::directory_iterator(claims)) {
    highest = std::max<std::int64_t>(highest, std::atoll(entry.path().filename().c_str()));
  }
  return highest;
}

std::optional<ClaimHolder> holder_of(std::string_view claim,
                                     const std::filesystem::path& state_folder) {
  // A claim that its owner has given up is empty.
  enum Line : std::uint8_t { kOwner, kIdentity, kRenewals, kFolder, kLines };
  const std::vector<std::string_view> lines = split(claim, '\n');
  if (lines.size() < kLines || is_copy_of(state_folder, lines[kFolder])) return std::nullopt;
  return ClaimHolder{std::string(lines[kOwner]), std::string(lines[kIdentity])};
}

std::string apparent_owner(const std::filesystem::path& state_folder) {
  // NFS may show a file's time a minute late, and the hosts' clocks may differ.
  constexpr std::chrono::minutes kRecently{2};
  try {
    const std::filesystem::path claims = claims_folder(state_folder);
    const std::filesystem::path file = claims / std::to_string(highest_claim(claims));
    const std::optional<ClaimHolder> holder = holder_of(read_file(file), state_folder);
    if (!holder) return {};
    const Liveness liveness = liveness_of(holder->process);
    const bool is_recent = std::chrono::file_clock::now() - last_write_time(file) < kRecently;
    const bool lives = liveness == Liveness::kUnknown ? is_recent : liveness == Liveness::kAlive;
    return lives ? holder->owner : "";
  } catch (const std::system_error&) {
    return {};
  }
}

}  // namespace sextant
