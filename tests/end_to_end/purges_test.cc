// A scratch disk that loses the files of an earlier case costs a run of that case, and no design.

#include "tests/end_to_end/hs71.h"

namespace sextant {
namespace {

class Purges : public Hs71Test {
 public:
  /// The solver takes a mesh that it cannot read for one of 0, unless `before` ends it.
  void write_campaign(int load, const std::string& before = "",
                      const std::string& more_cases = "") {
    write("solve.sh", R"(home=$SEXTANT_CAMPAIGN_DIR
)" + before + "\necho f = $(($1 + $(cat mesh/parts/m || echo 0)))\n");
    write("part.toml", fmt::format(R"toml([variables]
x = 1
[objective]
minimize = "solve.f"
[solver]
max_evaluations = 1
[cases]
mesh = {{ simulation = {{ command = "mkdir parts; echo 100 >parts/m; touch spare" }} }}
solve = {{ load = {}, after = "mesh", simulation = {{ command = "sh solve.sh {{{{load}}}}", files = ["solve.sh"] }} }}
{})toml",
                                   load, more_cases));
  }

  Json objective() { return run("sextant run part.toml --json").json()["best"]["objective"]; }
  std::string meshes() { return query("SELECT count(*) FROM attempts WHERE case_name = 'mesh'"); }
};

TEST_F(Purges, AFolderThatHasLostFilesIsMadeAgainEachTime) {
  write_campaign(1);
  EXPECT_EQ(objective(), 101);
  must("find sextant-data/runs/part/*/ -type f -delete");
  write_campaign(2);
  EXPECT_EQ(objective(), 102);
  must("rm sextant-data/runs/part/1/mesh.2/parts/m");
  write_campaign(3);
  EXPECT_EQ(objective(), 103);
  EXPECT_EQ(meshes(), "3");
}

TEST_F(Purges, AFolderThatGoesWhileItIsUsedIsMadeAgain) {
  write_campaign(1, R"([ "$SEXTANT_ATTEMPT" != 1 ] || { rm -r ../mesh.1; exit 1; })");
  EXPECT_EQ(objective(), 101);
  EXPECT_EQ(meshes(), "2");
}

TEST_F(Purges, ASolverThatRemovesAFileAndFailsIsBlamedTheSecondTime) {
  write_campaign(1, "rm mesh/spare; exit 7");
  EXPECT_EQ(run("sextant run part.toml --json").json()["failed"], 1);
  EXPECT_THAT(evaluations("part")[0]["failure"].get<std::string>(), HasSubstr("status 7"));
  EXPECT_EQ(meshes(), "2");
}

TEST_F(Purges, AFileThatASuccessHasUsedUpIsNotMissed) {
  write_campaign(1, "rm mesh/spare",
                 R"(plot = { after = ["mesh", "solve"], simulation = { command = "true" } })");
  EXPECT_EQ(objective(), 101);
  EXPECT_EQ(meshes(), "1");
}

TEST_F(Purges, SeveralFoldersAreMadeAgainAtOnce) {
  // A case is made up for only if it has outputs.
  const auto with_plot = [&](const std::string& command) {
    write_campaign(1, "",
                   R"(plot = { after = ["mesh", "solve"], simulation = { command = ")" + command +
                       " && echo g = 0\" } }\n[constraints]\nplotted = 'plot.g <= 1'");
  };
  with_plot("true");
  EXPECT_EQ(objective(), 101);
  must("find sextant-data/runs/part/*/ -type f -delete");
  with_plot("test -e solve/params.json -a -e mesh/spare");
  EXPECT_EQ(objective(), 101);
  EXPECT_EQ(query("SELECT group_concat(outcome) FROM attempts WHERE case_name = 'plot'"), "1,4,1");
}

}  // namespace
}  // namespace sextant
