// No campaign harms another of its coordinator, its store or its worker.

#include "tests/end_to_end/hs71.h"

namespace sextant {
namespace {

class Neighbours : public Hs71Test {
 public:
  /// Writes NAME.toml. Each simulation gives a list whose largest value is twice the first
  /// variable.
  void write_with_list(const std::string& name, int variables, int length,
                       const std::string& solver) {
    std::string text = "[variables]\n";
    for (int i = 0; i < variables; ++i)
      text += fmt::format("x{} = {{ start = 1, min = -5, max = 5 }}\n", i);
    write(name + ".toml", text + fmt::format(R"toml([objective]
minimize = "(x0 - 3)^2"
[constraints]
strength = "stress <= 4"
[outputs]
stress = {{ file = "out", column = 1, take = "all" }}
[simulation]
command = "awk -v x={{{{x0}}}} 'BEGIN {{ for (i = 1; i <= {0}; ++i) printf \"%.12g\\n\", 2 * x * i / {0} }}' >out"
keep = "none"
[solver]
{1}
)toml",
                                             length, solver));
  }

  /// Writes NAME.toml. Its input is the file `mesh`.
  void write_with_mesh(const std::string& name, int limit,
                       const std::string& solver = "max_evaluations = 1") {
    write(name + ".toml", fmt::format(R"toml([variables]
x = 1
[objective]
minimize = "sin(1e9 * f)"
[constraints]
c = "f >= -{}"
[simulation]
command = "cmp mesh \"$SEXTANT_CAMPAIGN_DIR/mesh\" && echo f = {{{{x}}}}"
files = ["mesh"]
keep = "none"
[solver]
{}
)toml",
                                      limit, solver));
  }

  [[nodiscard]] double store_megabytes() const {
    return 1e-6 * static_cast<double>(file_size(path() / "sextant-data/sextant.db"));
  }

  static int computing_threads(const Program& program) {
    int count = 0;
    for (const auto& task :
         std::filesystem::directory_iterator(fmt::format("/proc/{}/task", program.pid())))
      count +=
          read_file_if_present(task.path() / "stat").value_or("").find(") R ") != std::string::npos
              ? 1
              : 0;
    return count;
  }
};

TEST_F(Neighbours, OneThatWouldNotFitIsRefusedByCheckAndPausesAloneAtItsFirstResult) {
  set_variable("SEXTANT_MEMORY", "100M");
  write_with_list("heavy", 100, 50'000, "batch = 101");
  const Finished check = run("sextant check heavy.toml --json");
  EXPECT_EQ(check.status, 2) << check;
  EXPECT_THAT(check.json()["lack_of_memory"].get<std::string>(), HasSubstr("100 MB are available"));

  start_coordinator();
  start_worker("--campaign heavy");
  start_worker("--campaign hs71 --slots 4");
  must("sextant submit hs71.toml && sextant submit heavy.toml");
  const Json heavy = await_end("heavy");
  EXPECT_EQ(heavy["state"], "paused");
  EXPECT_EQ(heavy["evaluations"], 1);
  EXPECT_THAT(heavy["explanation"].get<std::string>(),
              AllOf(HasSubstr("100 variables and 50000 values"), HasSubstr("fewer values")));
  expect_converged(await_end("hs71"));
  EXPECT_THAT(must("sextant best heavy | tr -s ' \\n' ' '"), HasSubstr("slopes are left out"));
  must("sextant cancel heavy && sextant delete heavy --yes");
}

TEST_F(Neighbours, OneWithTooManyVariablesPausesBeforeAnySimulationAndSaysWhy) {
  set_variable("SEXTANT_MEMORY", "100M");
  write_with_list("wide", 1000, 2, "");
  start_coordinator();
  for (const std::string command : {"submit wide.toml", "run wide.toml", "resume wide"}) {
    const Finished refused = run("sextant " + command);
    EXPECT_THAT(refused.output, HasSubstr("1000 variables")) << refused;
    EXPECT_THAT(refused.error, Not(HasSubstr("finished")));
    EXPECT_NE(refused.status, 0) << command;
  }
  EXPECT_EQ(query("SELECT count(*) FROM attempts"), "0");
}

TEST_F(Neighbours, AnAmountOfMemoryNeedsItsUnit) {
  expect_refusal("SEXTANT_MEMORY=16 sextant check hs71.toml", 2, "500M or 16G");
  expect_refusal("SEXTANT_MEMORY=lots sextant run hs71.toml", 1, "500M or 16G");
}

TEST_F(Neighbours, TheLimitOfTheProcessIsFound) {
  if (kIsSanitized) GTEST_SKIP() << "ASan reserves terabytes";
  write_with_list("heavy", 100, 50'000, "");
  EXPECT_THAT(run("prlimit --as=600000000 sextant check heavy.toml | tr -s ' \\n' ' '").output,
              HasSubstr("300 MB are available"));
}

TEST_F(Neighbours, ListsThatDoNotFitAreReadFromTheStore) {
  // 400 of them take 64 MB.
  constexpr int kLength = 20'000;
  write_with_list("long", 1, kLength, "batch = 2");
  must(fmt::format(R"(awk 'BEGIN {{ print "x0,stress"; for (k = 1; k <= 400; ++k) {{
    printf "%g,\"[", -k / 100; for (i = 1; i < {0}; ++i) printf "0,"; print "0]\"" }} }}' >earlier.csv)",
                   kLength));
  set_variable("SEXTANT_MEMORY", "70M");
  must("sextant import long.toml earlier.csv");
  const Json result = run("sextant run long.toml --json").json();
  EXPECT_EQ(result["reason"], "converged") << result["explanation"];
  EXPECT_NEAR(result["best"]["variables"]["x0"].get<double>(), 2.0, 1e-3);
}

TEST_F(Neighbours, OneThatCannotEvenBeLoadedIsShownCancelledAndDeleted) {
  campaign({.solver = "batch = 4\nmax_evaluations = 8"}, "small");
  run_out_of_budget("sextant run small.toml");
  hook(R"sh([ "$id" -lt 9 ] || await never)sh");
  Program& first = start_coordinator();
  start_worker();
  must("sextant submit hs71.toml");
  ASSERT_TRUE(eventually([&] { return status("hs71")["evaluations"] == 8; }));
  first.end_with(SIGKILL);

  set_variable("SEXTANT_MEMORY", "1K");
  start_coordinator();
  const Json paused = await_end("hs71");
  EXPECT_EQ(paused["state"], "paused");
  EXPECT_EQ(paused["evaluations"], 8);
  EXPECT_THAT(paused["notes"].dump(), HasSubstr("all are stored"));
  EXPECT_EQ(run("sextant list --json").json().size(), 2);
  for (const char* command : {"best hs71", "export hs71", "resume hs71", "submit hs71.toml"})
    expect_refusal(std::string("sextant ") + command, 2, "do not fit");
  must("sextant cancel hs71 && sextant delete hs71 --yes");
}

TEST_F(Neighbours, CancelEndsARoundThatWouldTakeMinutes) {
  constexpr int kVariables = 500;
  write_with_list("wide", kVariables, 2, "batch = 1");
  must(fmt::format(R"(awk 'BEGIN {{ for (i = 0; i < {0}; ++i) printf "x%d,", i; print "stress"
    for (k = 0; k < 4 * {0}; ++k) {{ for (i = 0; i < {0}; ++i) printf "%.3f,", rand()
      printf "\"[%g,%g]\"\n", rand(), rand() }} }}' >earlier.csv)",
                   kVariables));
  const Program& coordinator = start_coordinator();
  must("sextant import wide.toml earlier.csv");
  EXPECT_THAT(run("sextant submit wide.toml").error, HasSubstr("the method itself may take about"));
  // So that it is well into its models.
  const auto cpu_ticks = [&] {
    return std::stoi(must(fmt::format("cut -d' ' -f14 /proc/{}/stat", coordinator.pid())));
  };
  const int before = cpu_ticks();
  ASSERT_TRUE(eventually([&] { return cpu_ticks() > before + 100; }));
  must("sextant cancel wide");
  ASSERT_TRUE(eventually([&] { return computing_threads(coordinator) == 0; }));
  // A round that had run to its end would count here.
  EXPECT_EQ(status("wide")["method_seconds"], 0);
}

TEST_F(Neighbours, InputsAreStoredOnceAndDeleteGivesTheirSpaceBack) {
  must("head -c 3000000 /dev/urandom >mesh");
  for (const int limit : {1, 2, 3}) {
    write_with_mesh("first", limit, fmt::format("max_evaluations = {}", limit));
    EXPECT_EQ(run("sextant run first.toml --json").json()["failed"], 0);
  }
  write_with_mesh("second", 1);
  must("sextant run second.toml");
  EXPECT_LT(store_megabytes(), 3.5);

  must("sextant delete first --yes");
  write_with_mesh("second", 1, "max_evaluations = 2");
  EXPECT_EQ(run("sextant run second.toml --json").json()["failed"], 0);
  must("sextant delete second --yes");
  EXPECT_LT(store_megabytes(), 0.5);
}

TEST_F(Neighbours, DeleteShrinksAStoreOfAnEarlierReleaseToo) {
  must("head -c 3000000 /dev/urandom >mesh");
  write_with_mesh("first", 1);
  must("sextant run first.toml");
  query("PRAGMA auto_vacuum = NONE; VACUUM");
  must("sextant delete first --yes");
  EXPECT_LT(store_megabytes(), 0.5);
}

TEST_F(Neighbours, AWorkerFetchesTheInputsOfEachOfManyCampaignsOnce) {
  constexpr int kCampaigns = 12;
  must("head -c 1000000 /dev/urandom >mesh");
  start_coordinator();
  for (int i = 0; i < kCampaigns; ++i) {
    write_with_mesh(fmt::format("c{}", i), 1, "batch = 1\nmax_evaluations = 6");
    must(fmt::format("sextant submit c{}.toml", i));
  }
  const Program& worker = start_worker(fmt::format("--slots {}", kCampaigns));
  for (int i = 0; i < kCampaigns; ++i) EXPECT_EQ(await_end(fmt::format("c{}", i))["failed"], 0);
  const std::string received = must(fmt::format(
      R"(ss -tinp | grep -A1 'pid={},' | grep -o 'bytes_received:[0-9]*' | cut -d: -f2)",
      worker.pid()));
  EXPECT_LT(std::stod(received), 1.1e6 * kCampaigns);
}

TEST_F(Neighbours, AWorkerOffersOnlyTheSlotsThatItsOpenFilesAllow) {
  std::string cases = "[cases]\n";
  for (int i = 0; i < 40; ++i) cases += fmt::format("c{} = {{}}\n", i);
  write("many.toml", R"toml([variables]
x = 1
[objective]
minimize = "max(f)"
[simulation]
command = "echo >>\"$SEXTANT_CAMPAIGN_DIR/ran.log\"; flock -s \"$SEXTANT_CAMPAIGN_DIR/gate\" echo f = {{x}}"
restartable = true
[solver]
max_evaluations = 1
)toml" + cases);
  Program& gate = start("flock -F gate sh -c 'touch closed; exec sleep 1000'");
  ASSERT_TRUE(await_file("closed"));
  start_coordinator();
  const Program& worker = start_worker("--slots 40", "prlimit --nofile=180");
  EXPECT_THAT(worker.error(), HasSubstr("offers only 20 of its 40 slots"));
  must("sextant submit many.toml");
  ASSERT_TRUE(await_runs(20));
  gate.end_with(SIGKILL);
  EXPECT_EQ(await_end("many")["failed"], 0);
  EXPECT_EQ(query("SELECT count(*), sum(outcome = 1) FROM attempts"), "40|40");
}

}  // namespace
}  // namespace sextant
