// A table that a full disk has cut short is never stored.

#include "tests/end_to_end/hs71.h"

namespace sextant {
namespace {

/// The true stress is 200000, in a table of 1.3 MB. seq fails as an unchecked fprintf would.
class FullDisk : public Hs71Test {
 public:
  void SetUp() override {
    if (!can_isolate()) GTEST_SKIP() << "needs root";
    isolate();
    must("mkdir scratch && mount -t tmpfs -o size=8m,nr_inodes=200 small scratch");
    start_coordinator();
  }

  void leave_free(int kibibytes) {
    must(fmt::format("head -c {}k /dev/zero >scratch/ballast", 8192 - kibibytes));
  }

  void submit(const std::string& script, const std::string& more_lines = "") {
    write("table.toml", fmt::format(R"toml([variables]
x = 1
[objective]
minimize = "max(stress)"
[outputs]
stress = {{ file = "out.txt", column = 1, take = "all", last = 1 }}
[solver]
max_evaluations = 1
[simulation]
command = '''await() {{ until [ -e "$SEXTANT_CAMPAIGN_DIR/$1" ]; do sleep 0.01; done; }}
tell() {{ touch "$SEXTANT_CAMPAIGN_DIR/$1"; }}
exec 2>/dev/null; echo solving
{}
echo done'''
keep = "none"
{})toml",
                                    script, more_lines));
    must("sextant submit table.toml");
  }

  /// Waits until it has ended.
  std::string first_outcome(const std::string& case_name = "") {
    const std::string sql = fmt::format(
        "SELECT CASE outcome WHEN 1 THEN 'ok' WHEN 4 THEN 'interrupted' ELSE outcome END"
        " FROM attempts WHERE number = 1 AND outcome != 0 AND case_name = '{}'",
        case_name);
    return eventually([&] { return !query(sql).empty(); }) ? query(sql) : "";
  }

  void expect_whole_table_once_there_is_room() {
    must("rm -rf scratch/ballast");
    EXPECT_EQ(await_end("table")["best"]["objective"], 200000);
  }

  std::string failure() {
    EXPECT_EQ(await_end("table")["failed"], 1);
    return evaluations("table")[0]["failure"].dump();
  }
};

TEST_F(FullDisk, AQuickTaskIsQueuedAgain) {
  leave_free(800);
  start_worker("--run-dir scratch");
  submit("seq 200000 >out.txt");
  EXPECT_EQ(first_outcome(), "interrupted");
  expect_whole_table_once_there_is_room();
}

TEST_F(FullDisk, RoomThatANeighbourLeavesHidesNothing) {
  leave_free(800);
  start_worker("--run-dir scratch --slots 2");
  submit(R"(if [ $SEXTANT_CASE = a ]; then seq 90000 >out.txt; tell a; await b; fi
if [ $SEXTANT_CASE = b ]; then await a; fi
seq 200000 >>out.txt; tell $SEXTANT_CASE
if [ $SEXTANT_CASE = b ]; then await gate; fi)",
         "[cases]\na = {}\nb = {}");
  EXPECT_EQ(first_outcome("a"), "interrupted");
  must("rm scratch/ballast && touch gate");
  EXPECT_EQ(first_outcome("b"), "interrupted");
  expect_whole_table_once_there_is_room();
  EXPECT_EQ(evaluations("table")[0]["outputs"]["b.stress"], Json::array({200000}));
}

TEST_F(FullDisk, TasksThatFitOnlyOneByOneRunSo) {
  leave_free(2000);
  start_worker("--run-dir scratch --slots 2");
  submit("seq 200000 >all; sleep 1; tail -n1 all >out.txt; rm all", "[cases]\na = {}\nb = {}");
  EXPECT_EQ(await_end("table")["best"]["objective"], 200000);
}

TEST_F(FullDisk, ScratchFilesThatAreRemovedHideNothing) {
  leave_free(2000);
  start_worker("--run-dir scratch");
  submit("head -c 1200k /dev/zero >work; seq 200000 >out.txt; rm work");
  EXPECT_EQ(first_outcome(), "interrupted");
  expect_whole_table_once_there_is_room();
}

TEST_F(FullDisk, NorDoesATableThatGoesOnAfterThem) {
  leave_free(2000);
  start_worker("--run-dir scratch");
  // The solver computes for a while, and leaves a table without a sign of the cut.
  submit("head -c 1200k /dev/zero >work; seq 200000 >out.txt; sleep 1; rm work; echo >>out.txt");
  EXPECT_EQ(first_outcome(), "interrupted");
  expect_whole_table_once_there_is_room();
}

TEST_F(FullDisk, ALackOfInodesCountsToo) {
  must("mkdir scratch/ballast && cd scratch/ballast && seq 180 | xargs touch");
  start_worker("--run-dir scratch");
  submit(
      "for i in $(seq 20); do echo ${i}0000 >part$((100 + i)); done"
      "\nsleep 1; last=$(cat part* | tail -n1); rm part*; echo $last >out.txt");
  EXPECT_EQ(first_outcome(), "interrupted");
  expect_whole_table_once_there_is_room();
}

TEST_F(FullDisk, ARestartDoesNotGoOnFromACutTable) {
  leave_free(800);
  start_worker("--run-dir scratch");
  submit("[ -e finished ] || seq 200000 >history; touch finished; ln history out.txt",
         "restartable = true");
  EXPECT_EQ(first_outcome(), "interrupted");
  expect_whole_table_once_there_is_room();
}

TEST_F(FullDisk, OneThatIsOnlyNearlyFullServes) {
  leave_free(48);
  start_worker("--run-dir scratch");
  submit("echo 200000 >out.txt; sleep 0.6");
  EXPECT_EQ(first_outcome(), "ok");
}

TEST_F(FullDisk, ATableThatEndsWithABlockIsDoubtedButNotForEver) {
  leave_free(800);
  start_worker("--run-dir scratch");
  submit("yes 0200000 | head -c 4096 >out.txt");
  EXPECT_EQ(first_outcome(), "interrupted");
  EXPECT_EQ(await_end("table")["best"]["objective"], 200000);
}

TEST_F(FullDisk, ScratchFilesThatAlwaysFillItFailTheDesign) {
  start_worker("--run-dir scratch");
  submit("cat /dev/zero >work; seq 200000 >out.txt; sleep 1; rm work", "max_attempts = 2");
  EXPECT_EQ(first_outcome(), "interrupted");
  EXPECT_THAT(failure(), HasSubstr("full only while it ran"));
}

TEST_F(FullDisk, AFileAtTheSizeLimitGoesToAnotherWorker) {
  Program& limited = start_worker("--run-dir scratch", "prlimit --fsize=500000");
  submit("seq 200000 >out.txt", "max_attempts = 100");
  EXPECT_EQ(first_outcome(), "interrupted");
  limited.end_with(SIGTERM);
  start_worker("--run-dir scratch");
  expect_whole_table_once_there_is_room();
}

TEST_F(FullDisk, AFileThatIsAlwaysAtTheSizeLimitFailsTheDesign) {
  start_worker("--run-dir scratch", "prlimit --fsize=500000");
  submit("seq 200000 >out.txt", "max_attempts = 2");
  EXPECT_THAT(failure(), AllOf(HasSubstr("out.txt"), HasSubstr("ulimit -f")));
}

}  // namespace
}  // namespace sextant
