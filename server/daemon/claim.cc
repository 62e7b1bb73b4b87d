#include "server/daemon/claim.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <system_error>
#include <thread>
#include <utility>

#include "common/access/launch.h"
#include "common/os/files.h"
#include "common/os/log.h"
#include "common/os/process.h"
#include "common/state_folder/claims.h"
#include "server/base/config.h"

namespace sextant {
namespace {

constexpr int kRenewalsPerTimeout = 10;
/// An owner on this machine that was killed just now needs a moment to go.
constexpr double kSecondsToDie = 1.0;

}  // namespace

Claim::Claim(const std::filesystem::path& state_folder, std::function<void()> on_loss,
             Seconds timeout)
    : folder_(claims_folder(state_folder)), on_loss_(std::move(on_loss)), timeout_(timeout) {
  std::filesystem::create_directories(folder_);
  do {
    const std::int64_t last = highest_claim(folder_);
    await_end_of(last);
    number_ = last + 1;
  } while (!try_to_make(number_) || highest_claim(folder_) != number_);

  std::error_code harmless;
  std::filesystem::remove(file_of(number_ - 1), harmless);
  renewed_at_ = steady_time();
  const auto renew_in_turn = [this] {
    const std::scoped_lock lock(mutex_);
    renew();
  };
  renewer_.emplace(
      EventLoop::Hooks{.tick = renew_in_turn, .tick_interval = timeout_ / kRenewalsPerTimeout});
}

Claim::~Claim() {
  renewer_.reset();
  std::error_code harmless;  // The next one then finds this process gone, or waits.
  std::filesystem::resize_file(file_of(number_), 0, harmless);
}

std::filesystem::path Claim::file_of(std::int64_t number) const {
  return folder_ / std::to_string(number);
}

/// Always of one length, so that it can be rewritten in place on a full disk.
std::string Claim::contents() const {
  return fmt::format("process {} on {}\n{}\n{:020}\n{}", ::getpid(), host_name(),
                     process_identity(), renewals_, folder_.parent_path().string());
}

void Claim::await_end_of(std::int64_t number) const {
  const auto read = [&] { return read_file_if_present(file_of(number)).value_or(""); };
  const std::string first = read();
  const std::optional<ClaimHolder> claim = holder_of(first, folder_.parent_path());
  if (!claim) return;
  const std::string& identity = claim->process;
  if (liveness_of(identity) == Liveness::kUnknown) {
    logging::info("waiting to see whether the last coordinator, {}, still runs", claim->owner);
  }

  for (const double began = steady_time();; std::this_thread::sleep_for(Seconds(0.02))) {
    const Liveness liveness = liveness_of(identity);
    const std::string now = read();
    const double waited = steady_time() - began;
    if (liveness == Liveness::kGone || now.empty()) return;
    if (liveness == Liveness::kAlive ? waited > kSecondsToDie : now != first) break;
    if (liveness == Liveness::kUnknown && waited > timeout_.count()) return;
  }
  throw FolderOwned(fmt::format(
      "{} is owned by another coordinator, {}; use that one, end it with `sextant stop`, or choose "
      "another --dir",
      folder_.parent_path().string(), claim->owner));
}

bool Claim::try_to_make(std::int64_t number) const {
  const std::filesystem::path draft = folder_ / ("draft-" + random_hex(8));
  try {
    replace_file(draft, contents(), kOwnerOnly);
  } catch (const std::system_error& error) {
    throw std::runtime_error(fmt::format("cannot write in {} ({}); {}",
                                         folder_.parent_path().string(), error.code().message(),
                                         kCureForAFullDisk));
  }
  const int error = ::link(draft.c_str(), file_of(number).c_str()) == 0 ? 0 : errno;
  // NFS may report a failure although the link was made, so the count of links decides.
  const bool is_made = error == 0 || std::filesystem::hard_link_count(draft) == 2;
  std::filesystem::remove(draft);
  if (is_made || error == EEXIST) return is_made;

  // Some file systems have no hard links. Those make files exclusively.
  const Descriptor file(
      ::open(file_of(number).c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, kOwnerOnly));
  if (!file.is_open() && errno != EEXIST) throw_errno("cannot claim " + folder_.string());
  if (file.is_open()) write_all(file, contents());
  return file.is_open();
}

void Claim::confirm() {
  const std::scoped_lock lock(mutex_);
  if (steady_time() - renewed_at_ > timeout_.count() / 2) renew();
}

void Claim::renew() {
  try {
    const double began = steady_time();
    if (highest_claim(folder_) > number_) return on_loss_();
    ++renewals_;
    // Closing is what makes NFS show it to other hosts.
    write_all(open_file(file_of(number_), O_WRONLY), contents());
    renewed_at_ = began;
  } catch (const std::system_error& error) {
    if (error.code().value() == ENOENT) return on_loss_();
    logging::debug("the claim cannot be renewed: {}", error.what());
  }
}

}  // namespace sextant
