// The service at the limits of its machine and of its messages.

#include "common/access/access_file.h"
#include "tests/end_to_end/hs71.h"

namespace sextant {
namespace {

using Limits = Hs71Test;

TEST_F(Limits, ACoordinatorWithFewDescriptorsSaysSoAndGoesOnAccepting) {
  Program& coordinator = start("sh -c 'ulimit -n 64 && exec sextantd'");
  ASSERT_TRUE(await_file("sextant-data/client.access"));
  const std::string address =
      read_access(path() / "sextant-data/client.access").value().addresses(0);
  set_variable("PORT", address.substr(address.find(':') + 1));
  Program& crowd = start(
      "bash -c 'for _ in $(seq 100); do exec {socket}<>/dev/tcp/127.0.0.1/$PORT; done; exec sleep "
      "1000'");
  ASSERT_TRUE(
      eventually([&] { return coordinator.error().find("ulimit -n") != std::string::npos; }));
  crowd.end_with(SIGKILL);

  for (int i = 0; i < 20; ++i) start("sextant-worker");
  ASSERT_TRUE(eventually(
      [&] { return coordinator.error().find("workers are turned away") != std::string::npos; }));
  must("sextant submit hs71.toml");
  expect_converged(await_end("hs71"));
}

TEST_F(Limits, AnImportMayBeLargerAsMessagesThanAsAFile) {
  constexpr int kOutputs = 100;
  constexpr int kRows = 7000;
  std::string table = "id,round,status,a,b,c,d,f,product,squares";
  std::string ones;
  for (int i = 0; i < kOutputs; ++i) {
    table += fmt::format(",{:n<200}", fmt::format("name{}", i));
    ones += ",1";
  }
  table += ",objective,violation\n";
  for (int row = 0; row < kRows; ++row)
    table += fmt::format("1,1,ok,{},2,2,2,1,1,1{},1,0\n", 1 + 1e-4 * row, ones);
  write("wide.csv", table);
  EXPECT_EQ(run("sextant import hs71.toml wide.csv --json").json()["added"], kRows);
  EXPECT_EQ(must("sextant export hs71 | wc -l"), fmt::format("{}\n", kRows + 1));
}

TEST_F(Limits, AStateFoldersPathNeedNotBeUtf8) {
  set_variable("SEXTANT_DIR", path() / "W\xE4rme");
  Program& coordinator = start("sextantd");
  start("sextant-worker --slots 4");
  for (const char* command :
       {"submit hs71.toml --wait", "submit hs71.toml --wait --fresh", "status hs71.1",
        "export hs71.1 --format json", "logs hs71.1 1", "report hs71 -o page.html",
        "backup copy.db", "delete hs71.1 --yes", "stop"}) {
    const Finished finished = run(std::string("sextant ") + command);
    EXPECT_EQ(finished.status, 0) << command << ": " << finished;
    EXPECT_THAT(finished.error,
                Not(::testing::AnyOf(HasSubstr("UTF-8"), HasSubstr("was not deleted"))))
        << command;
  }
  EXPECT_EQ(coordinator.wait().status, 0);
}

TEST_F(Limits, ALineToDevStderrLosesNoEarlierOne) {
  campaign({.simulation = "fail_if = ['diverged']", .solver = "max_evaluations = 1"});
  hook("echo diverged >&2; echo done >/dev/stderr; echo first; echo second >/dev/stdout");
  EXPECT_EQ(run("sextant run hs71.toml --json").json()["failed"], 1);
  EXPECT_EQ(must("cat sextant-data/runs/hs71/1/stderr.log"), "diverged\ndone\n");
  EXPECT_THAT(must("cat sextant-data/runs/hs71/1/stdout.log"),
              ::testing::StartsWith("first\nsecond\nf = "));
}

}  // namespace
}  // namespace sextant
