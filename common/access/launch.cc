#include "common/access/launch.h"

#include <poll.h>

#include <cstdio>

#include "common/access/access_file.h"

namespace sextant {
namespace {

std::vector<std::string> daemon_command(std::vector<std::string> options) {
  options.insert(options.begin(), {sibling_program("sextantd"), "--launched"});
  return options;
}

}  // namespace

LaunchedCoordinator::LaunchedCoordinator(const std::vector<std::string>& options)
    : process_({.arguments = daemon_command(options),
                .descriptors = {-1, -1, errors_.number(), ready_.writer.number()}}) {
  ready_.writer.close();
  // Longer than it waits for the last coordinator's claim to lapse.
  constexpr Seconds kUsualStart{15.0};
  if (pollfd ready{.fd = ready_.reader.number(), .events = POLLIN};
      !poll_for({&ready, 1}, kUsualStart))
    std::fputs(
        "note: sextantd is slow to start; logs/sextantd.log in the state folder may say why\n",
        stderr);
  const std::string json = read_to_end(ready_.reader);
  if (!json.empty()) {
    access_ = parse_access(json, "what sextantd has sent");
    return;
  }
  if (process_.wait().status == kExitFolderOwned) throw FolderOwned(error_message());
  throw std::runtime_error(error_message());
}

std::string LaunchedCoordinator::error_message() {
  constexpr std::size_t kBytes = 4096;
  constexpr std::string_view kPrefix = "error: ";
  const Exit exit = process_.wait();
  std::string words = read_tail(errors_, kBytes);
  if (words.ends_with('\n')) words.pop_back();
  if (words.starts_with(kPrefix)) return words.substr(kPrefix.size());
  return "sextantd " + exit.describe() + (words.empty() ? "" : ": " + words);
}

}  // namespace sextant
