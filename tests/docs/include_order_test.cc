// tools/check_includes.py holds the code to the order that docs/architecture.md states.

#include "common/os/shell.h"
#include "tests/client/commands/campaigns.h"
#include "tests/harness/checkout.h"

namespace sextant {
namespace {

class IncludeOrder : public testing::Test, protected Sandbox {
 protected:
  IncludeOrder() {
    write("docs/architecture.md", read_file(source_path("docs/architecture.md")));
    write("core/include/sextant/driver.h", "");
    write("core/src/driver/driver.cc", "#include \"sextant/driver.h\"\n");
  }

  /// Checks a tree in which one file includes one other.
  Finished check(const std::string& file, const std::string& included) {
    write(file, "#include \"" + included + "\"\n");
    Finished finished = run(shell_word(source_path("tools/check_includes.py")) + " .");
    remove(path() / file);
    return finished;
  }
};

TEST_F(IncludeOrder, AllowsIncludesDownwards) {
  EXPECT_EQ(check("server/api/a.cc", "server/store/b.h").status, 0);
  EXPECT_EQ(check("client/view/a.cc", "common/os/b.h").status, 0);
  EXPECT_EQ(check("common/os/a.cc", "sextant/driver.h").status, 0);
  EXPECT_EQ(check("core/src/methods/mads/a.cc", "core/src/methods/mads/b.h").status, 0);
}

TEST_F(IncludeOrder, RefusesIncludesUpwardsAndSideways) {
  EXPECT_THAT(check("server/api/a.cc", "server/daemon/b.h"),
              exits_saying(1, "server/api/a.cc:1: .*server/daemon"));
  EXPECT_THAT(check("client/view/a.cc", "worker/b.h"), exits_saying(1, "may not include worker"));
  EXPECT_THAT(check("core/src/model/a.cc", "sextant/driver.h"),
              exits_saying(1, "may not include core/src/driver"));
  EXPECT_THAT(check("core/src/methods/mads/a.cc", "core/src/methods/sqpdfo/b.h"),
              exits_saying(1, "may not include"));
  EXPECT_THAT(check("core/src/model/a.cc", "sextant/v1/work.pb.h"),
              exits_saying(1, "may not include proto"));
  EXPECT_THAT(check("common/os/a.cc", "core/src/model/b.h"), exits_saying(1, "public headers"));
}

TEST_F(IncludeOrder, RefusesAFolderThatTheOrderDoesNotName) {
  EXPECT_THAT(check("server/misc/a.cc", "common/os/b.h"),
              exits_saying(1, "server/misc .*docs/architecture.md"));
}

}  // namespace
}  // namespace sextant
