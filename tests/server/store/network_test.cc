// The store on a file system that other hosts share.

#include <gmock/gmock.h>

#include <climits>

#include "common/access/launch.h"
#include "common/spec/check_spec.h"
#include "common/state_folder/paths.h"
#include "server/base/refusal.h"
#include "server/daemon/claim.h"
#include "server/daemon/open_store.h"
#include "server/engine/engine.h"
#include "tests/harness/sandbox.h"
#include "tests/harness/spec_from_toml.h"
#include "tests/server/store/faulty_file_system.h"

namespace sextant {
namespace {

using ::testing::HasSubstr;
using ::testing::ThrowsMessage;

class SharedStore : public ::testing::Test {
 public:
  SharedStore() {
    Store store(file, Sharing::kExclusive);
    CampaignRecord record{.name = "first"};
    store.campaigns().add(record);
    store.specs().add(record.id, record.revision, spec_from_toml(drag_campaign("", "true")));
    store.commit();
  }

  FaultyFileSystem file_system;
  ScratchFolder folder;
  std::filesystem::path file = store_file(folder.path());
  Interrupt never;
};

TEST_F(SharedStore, IsNotCalledDamagedWhileItsCoordinatorWrites) {
  std::optional<Claim> owner(std::in_place, folder.path(), [] {});
  file_system.tear_reads(2);
  EXPECT_EQ(StoreSnapshot(folder.path()).store().campaigns().all().size(), 1);

  file_system.tear_reads(INT_MAX);
  const auto look = [&] { StoreSnapshot snapshot(folder.path()); };
  EXPECT_THAT(look, ThrowsMessage<FolderOwned>(HasSubstr("while its coordinator, process")));
  owner.reset();
  EXPECT_THAT(look, ThrowsMessage<std::runtime_error>(HasSubstr("is damaged")));
}

TEST_F(SharedStore, IsOpenedAgainAfterItsLockIsLost) {
  Store store(file, Sharing::kExclusive);
  Effects effects;
  const ServerConfig config{.folder = folder.path()};
  Engine engine(store, effects, config, [] {});
  const CheckedSpec spec = check_spec(spec_from_toml(drag_campaign("", "true")));
  const auto submit = [&] {
    engine.call([&](Coordinator& coordinator) {
      coordinator.submit(spec, v1::ON_CHANGE_REFUSE, /*uses_pool=*/false);
    });
  };
  file_system.lose_locks();
  EXPECT_THROW(submit(), Refusal);
  EXPECT_NO_THROW(submit());
  EXPECT_EQ(
      engine.call([&](Coordinator& /*coordinator*/) { return store.campaigns().all().size(); }), 2);
}

TEST_F(SharedStore, IsWaitedForWhileADeadHostsLockLasts) {
  // More tries than SQLite itself makes in its two seconds.
  file_system.answer_locks(SQLITE_BUSY, 40);
  EXPECT_EQ(open_own_store(folder.path(), Sharing::kExclusive, never)->campaigns().all().size(), 1);

  file_system.answer_locks(SQLITE_BUSY, INT_MAX);
  EXPECT_THAT(
      [&] { std::ignore = open_own_store(folder.path(), Sharing::kExclusive, never, Seconds(0)); },
      ThrowsMessage<std::runtime_error>(HasSubstr("a new file has no lock, so run: cp -p")));
}

TEST_F(SharedStore, IsCopiedToAFileSystemWithoutLocks) {
  Store store(file, Sharing::kExclusive);
  const std::filesystem::path copy = folder.path() / "copy.db";
  file_system.answer_locks(SQLITE_IOERR_LOCK, INT_MAX);
  store.copy_to(copy);
  EXPECT_TRUE(is_backup(copy));
  EXPECT_EQ(Store(copy, Sharing::kReadOnly).campaigns().all().size(), 1);
}

}  // namespace
}  // namespace sextant
