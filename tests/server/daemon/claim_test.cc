#include "server/daemon/claim.h"

#include <gtest/gtest.h>

#include <atomic>
#include <future>
#include <latch>
#include <thread>

#include "common/access/launch.h"
#include "tests/harness/scratch_folder.h"

namespace sextant {
namespace {

TEST(Claim, OfManyAtOnceExactlyOneGetsTheFolder) {
  constexpr int kRivals = 8;
  const ScratchFolder folder;
  std::atomic<int> owners = 0;
  std::latch decided(kRivals);
  std::vector<std::jthread> rivals(kRivals);
  for (std::jthread& rival : rivals) {
    rival = std::jthread([&] {
      try {
        const Claim claim(folder.path(), [] { ADD_FAILURE() << "an owner lost its claim"; });
        ++owners;
        decided.arrive_and_wait();
      } catch (const FolderOwned&) {
        decided.count_down();
      }
    });
  }
  rivals.clear();
  EXPECT_EQ(owners, 1);
  EXPECT_NO_THROW(Claim(folder.path(), [] {}));
}

TEST(Claim, ASilentOwnerOnAnotherHostIsTakenOver) {
  ScratchFolder folder;
  folder.write("claims/7", "process 1 on far\nfar/boot/pid 1 1\n42\n/mounted/elsewhere");
  const Claim claim(
      folder.path(), [] {}, Seconds(0.1));
  EXPECT_TRUE(exists(folder.path() / "claims/8"));
  EXPECT_FALSE(exists(folder.path() / "claims/7"));
}

TEST(Claim, AnOwnerThatWasTakenOverFindsOut) {
  ScratchFolder folder;
  std::promise<void> loss;
  std::once_flag once;
  const Claim claim(
      folder.path(), [&] { std::call_once(once, [&] { loss.set_value(); }); }, Seconds(0.1));
  folder.write("claims/2", "process 1 on far\nfar/boot/pid 1 1\n0");
  EXPECT_EQ(loss.get_future().wait_for(std::chrono::minutes(4)), std::future_status::ready);
}

}  // namespace
}  // namespace sextant
