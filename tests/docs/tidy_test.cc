// tools/tidy.py skips only what has passed as it is now.

#include <fmt/format.h>
#include <gmock/gmock.h>

#include "common/os/shell.h"
#include "tests/harness/checkout.h"
#include "tests/harness/sandbox.h"

namespace sextant {
namespace {

class Tidy : public testing::Test, protected Sandbox {
 protected:
  Tidy() {
    set_variable("XDG_CACHE_HOME", path() / "cache");
    write("bin/clang-tidy-19", R"(#!/bin/sh
[ "$1" = --version ] || echo >>../runs
exec /usr/bin/clang-tidy-19 "$@")");
  }

  /// Lints a project of one header.
  Finished lint(const std::string& checkout, const std::string& header,
                const std::string& check = "modernize-use-nullptr") {
    const std::string root = path() / checkout;
    const std::string unit = root + "/build/Unity/unity.cxx";
    write(checkout + "/a.h", header);
    write(
        checkout + "/.clang-tidy",
        fmt::format("{{Checks: '-*,{}', WarningsAsErrors: '*', HeaderFilterRegex: '.*'}}", check));
    write(unit, "#include \"" + root + "/a.h\"\n");
    const Json entry = {{"directory", root + "/build"},
                        {"file", unit},
                        {"command", "c++ -o unity.o -c " + shell_word(unit)}};
    write(checkout + "/build/compile_commands.json", Json::array({entry}).dump());
    return run(fmt::format(R"(PATH="$PWD/bin:$PATH"; cd {} && {} build)", checkout,
                           shell_word(source_path("tools/tidy.py"))));
  }
};

TEST_F(Tidy, APassHoldsInAnotherCheckout) {
  EXPECT_EQ(lint("first", "int* none = nullptr;").status, 0);
  EXPECT_EQ(lint("second", "int* none = nullptr;").status, 0);
  EXPECT_EQ(lines("runs").size(), 1);
}

TEST_F(Tidy, AnEditOfAHeaderOrOfTheChecksIsJudgedAndAFindingIsRepeated) {
  EXPECT_EQ(lint("first", "int* none = 0;  // NOLINT").status, 0);
  EXPECT_EQ(lint("first", "int* none = 0;", "modernize-use-using").status, 0);
  for (int time = 0; time < 2; ++time) {
    const Finished finished = lint("first", "int* none = 0;");
    EXPECT_EQ(finished.status, 1);
    EXPECT_THAT(finished.output, testing::HasSubstr("use nullptr"));
  }
}

}  // namespace
}  // namespace sextant
