#include "server/store/store.h"

#include <gtest/gtest.h>

#include <array>
#include <csignal>

#include "server/store/schema.h"
#include "tests/harness/scratch_folder.h"

namespace sextant {
namespace {

constexpr std::array<std::string_view, 3> kSteps = {"CREATE TABLE t (x); INSERT INTO t VALUES (1)",
                                                    "ALTER TABLE t ADD y DEFAULT 2",
                                                    "DELETE FROM t; SELECT no_such_column FROM t"};

TEST(Migration, TakesTheMissingStepsAllOrNone) {
  const ScratchFolder folder;
  const std::filesystem::path file = folder.path() / "store.db";
  const auto migrate_to = [&](std::size_t version) {
    Database database(file, Sharing::kWithReaders);
    migrate(database, Migrations(kSteps).first(version));
    return database.integer("SELECT sum(x) FROM t");
  };
  migrate_to(1);
  EXPECT_THROW(migrate_to(3), std::runtime_error);
  EXPECT_EQ(inspect_store(file, kSteps), 1);
  EXPECT_EQ(migrate_to(2), 1);
  EXPECT_EQ(inspect_store(file, kSteps), 2);
  EXPECT_THROW(inspect_store(file, Migrations(kSteps).first(1)), std::runtime_error);
}

/// Commits one campaign, and is killed within the transaction of a second.
void crash_in_a_transaction(const std::filesystem::path& file, Sharing sharing) {
  Store store(file, sharing);
  CampaignRecord committed{.name = "committed"};
  store.campaigns().add(committed);
  store.commit();
  CampaignRecord open{.name = "open"};
  store.campaigns().add(open);
  // More than SQLite keeps in memory, so that a part of it reaches the disk.
  store.campaigns().set_checkpoint(open.id, std::string(8 << 20, 'x'));
  std::raise(SIGKILL);
}

TEST(StoreDeathTest, AfterACrashWhatWasCommittedIsThereAndNothingElse) {
  for (const Sharing sharing : {Sharing::kWithReaders, Sharing::kExclusive, Sharing::kUnlocked}) {
    const ScratchFolder folder;
    const std::filesystem::path file = folder.path() / "odd?name#%.db";
    EXPECT_EXIT(crash_in_a_transaction(file, sharing), ::testing::KilledBySignal(SIGKILL), "");
    EXPECT_GT(std::filesystem::file_size(file.string() + "-wal"), 1 << 20);
    EXPECT_EQ(std::filesystem::exists(file.string() + "-shm"), sharing == Sharing::kWithReaders);
    for (const Sharing reopened : {Sharing::kReadOnly, sharing}) {
      const std::vector<CampaignRecord> found = Store(file, reopened).campaigns().all();
      ASSERT_EQ(found.size(), 1);
      EXPECT_EQ(found[0].name, "committed");
    }
  }
}

}  // namespace
}  // namespace sextant
