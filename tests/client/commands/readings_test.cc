// What the commands show of where an output was read, and of what was passed over.
#include "tests/client/commands/campaigns.h"

namespace sextant {
namespace {

using testing::AllOf;
using testing::HasSubstr;

void write_table_campaign(Sandbox& sandbox, const std::string& cost_column) {
  sandbox.write("table.tmpl", "step sum cost\n1 9 99\n2 {{x + y}} {{x^2 + 2*y^2}}\nElapsed 3 s\n");
  sandbox.write("bowl.toml",
                bowl_campaign("command = 'cp table out'\ntemplates = ['table.tmpl']\n[outputs]\n"
                              "sum = { file = 'out', column = 2 }\n"
                              "cost = { file = 'out', column = '" +
                              cost_column + "' }"));
}

TEST(Readings, AreShownByCheckInTheirContext) {
  Sandbox sandbox;
  write_table_campaign(sandbox, "cost");
  EXPECT_THAT(sandbox.must("sextant check bowl.toml --in ."),
              HasSubstr("  cost = 48.0 from out, line 3, column 3 (cost): the last of 2 values\n"
                        "  1 | step sum cost\n"
                        "  2 | 1 9 99\n"
                        "  3 | 2 8.0 48.0\n"
                        "    |       ^^^^\n"));
  const Json reading =
      sandbox.run("sextant check bowl.toml --in . --json").json()["readings"]["sum"];
  EXPECT_EQ(reading["file"], "out");
  EXPECT_EQ(reading["line"], 3);
  EXPECT_EQ(reading["cell"], "column 2 (sum)");
}

TEST(Readings, ArePinnedByKeysThatCanBePasted) {
  Sandbox sandbox;
  write_table_campaign(sandbox, "COST");
  sandbox.write("table.tmpl",
                "Costs at time 0.5\nstep sum cost\n1 {{x + y}} {{x^2 + 2*y^2}}\nTotal 9 99\n");
  const std::string entry =
      R"({ file = "out", column = "sum", table = "Costs at time", separator = "blanks" })";
  EXPECT_THAT(sandbox.must("sextant check bowl.toml --in ."),
              AllOf(HasSubstr("sum = " + entry), HasSubstr("taken for no row: out, line 4")));
  const Json checked = sandbox.run("sextant check bowl.toml --in . --json").json();
  sandbox.write(
      "bowl.toml",
      bowl_campaign("command = 'cp table out'\ntemplates = ['table.tmpl']\n[outputs]\nsum = " +
                    entry + "\ncost = " + checked["pinned"]["cost"].get<std::string>()));
  EXPECT_EQ(sandbox.run("sextant check bowl.toml --in . --json").json()["outputs"],
            checked["outputs"]);
}

TEST(Readings, OfSeveralLoadCasesAreNotPinnedToTheWorst) {
  Sandbox sandbox;
  const auto write_table = [&](int first) {
    const std::string table = "\n\n S T R E S S E S\n\n node cost\n 1 ";
    sandbox.write("out", " SUBCASE 1" + table + std::to_string(first) + "\n 2 1\n\n SUBCASE 2" +
                             table + "5\n 2 1\n");
  };
  const auto check = [&](const std::string& entry) {
    sandbox.write("bowl.toml", bowl_campaign("command = 'echo sum = 1; cat out'\nfiles = ['out']\n"
                                             "[outputs]\ncost = " +
                                             entry));
    return sandbox.run("sextant check bowl.toml --in . --json").json();
  };
  write_table(3);
  const std::string entry = check("{ column = 'cost', take = 'max' }")["pinned"]["cost"];
  write_table(7);
  EXPECT_EQ(check(entry)["outputs"]["cost"], 7) << entry;
}

/// Each case titles its stresses with its own name.
std::string cases_campaign(const std::string& more_outputs) {
  return R"(variables.x = 1
objective.minimize = 'cruise.drag'
constraints.strength = 'stress <= 9'
cases = { cruise = { load = 2 }, gust = { load = 5 } }
[simulation]
command = """
printf 'Forces\\n\\nstep drag\\n1 {{x}}\\n' > forces
printf 'Stress in %s\\n\\nnode stress\\n1 {{load}}\\n' $SEXTANT_CASE"""
[outputs]
)" + more_outputs;
}

TEST(Readings, ArePinnedForEachCaseUnlessAllCasesAgree) {
  Sandbox sandbox;
  sandbox.write("wing.toml",
                cases_campaign("drag = { file = 'forces', column = 2 }\nstress = { column = 2 }"));
  const auto printed = [&](const std::string& options) {
    return sandbox.must("sextant check wing.toml --in . " + options + " | grep ' = { '");
  };
  const std::string keys = printed("");
  EXPECT_THAT(keys, AllOf(HasSubstr(" drag = {"), HasSubstr(R"("gust.stress" = {)")));
  EXPECT_THAT(printed("--case gust"), HasSubstr(R"("gust.drag" = {)"));
  sandbox.write("pinned.toml", cases_campaign(keys));
  EXPECT_EQ(sandbox.run("sextant check pinned.toml --in . --json").json()["outputs"],
            sandbox.run("sextant check wing.toml --in . --json").json()["outputs"]);

  sandbox.write("both.toml", cases_campaign("gust.stress = { column = 1 }\n" + keys));
  EXPECT_THAT(sandbox.must("! sextant check both.toml --in . 2>&1"), HasSubstr("given twice"));
}

TEST(Readings, ThatChangeAreFlaggedInEveryView) {
  Sandbox sandbox;
  write_table_campaign(sandbox, "cost");
  // Only the start has the column `sum` in second place.
  sandbox.write("table.tmpl", "Time = {{x}}\nstep sum cost\n1 {{x + y}} {{x^2 + 2*y^2}}\n");
  sandbox.must(
      R"(sed -i "s|cp table out|cp table out; [ \$SEXTANT_EVALUATION = 1 ] \|\| sed -i s/sum/flux/ out|" bowl.toml)");
  // With one worker, the start is sure to be the first success.
  const Finished run = sandbox.run("sextant run bowl.toml --workers 1");
  const std::string flag = "reading of sum has changed";
  EXPECT_THAT(run.output, HasSubstr(flag));
  for (const char* view : {"status bowl", "best bowl", "status bowl --json", "best bowl --json",
                           "export bowl", "logs bowl 2"})
    EXPECT_THAT(sandbox.run(std::string("sextant ") + view).output, HasSubstr(flag)) << view;
  EXPECT_THAT(sandbox.must("sextant report bowl -o r.html && cat r.html"), HasSubstr(flag));
  EXPECT_THAT(sandbox.must("sextant list"), HasSubstr("its reading has changed"));
  const Json evaluations = sandbox.evaluations("bowl");
  EXPECT_EQ(evaluations[0]["warnings"], Json::array());
  EXPECT_THAT(evaluations[1]["warnings"].dump(),
              AllOf(HasSubstr("column 2 (sum)"), HasSubstr("column 2 (flux)")));
}

TEST(Readings, OfTheSameTableAtAnotherTimeAreNotFlagged) {
  Sandbox sandbox;
  write_table_campaign(sandbox, "cost");
  sandbox.write("table.tmpl", "Costs at time {{x}}\nstep sum cost\n1 {{x + y}} {{x^2 + 2*y^2}}\n");
  const Finished run = sandbox.run("sextant run bowl.toml --json");
  expect_bowl_solved(run);
  EXPECT_EQ(run.json()["notes"], Json::array());
}

TEST(Readings, ThatAreMissingAreShownWithTheNearestThing) {
  Sandbox sandbox;
  write_table_campaign(sandbox, "cots");
  const Finished check = sandbox.run("sextant check bowl.toml --in .");
  EXPECT_EQ(check.status, 1);
  EXPECT_THAT(check.output,
              AllOf(HasSubstr("did you mean 'cost'"), HasSubstr("  2 | 1 9 99\n    |     ^^\n")));
}

TEST(Readings, OfADateArePassedOverAndOfAnOddNameAreStored) {
  Sandbox sandbox;
  sandbox.write("results.json.tmpl",
                R"({"cost": {{x^2 + 2*y^2}}, "sum": {{x + y}}, "-dT": 4, "day": "4 March 2024" })");
  sandbox.write(
      "bowl.toml",
      bowl_campaign("command = 'cp in/* .; echo date = 4 March 2024'\ntemplates = ['in/*']"));
  sandbox.must("mkdir in && mv results.json.tmpl in");
  EXPECT_THAT(sandbox.must("sextant check bowl.toml --in ."),
              testing::ContainsRegex("Passed over\n +date .*\n +day "));
  expect_bowl_solved(sandbox.run("sextant run bowl.toml --json"));
  const Json outputs = sandbox.evaluations("bowl")[0]["outputs"];
  EXPECT_EQ(outputs, Json({{"cost", 48}, {"sum", 8}, {"-dT", 4}}));

  sandbox.must("sextant export bowl > bowl.csv && sextant import bowl.toml bowl.csv --dir again");
  EXPECT_THAT(sandbox.lines("bowl.csv")[0], HasSubstr("-dT"));
  EXPECT_EQ(
      Json::parse(sandbox.must("sextant export bowl --dir again --format json"))[0]["outputs"],
      outputs);
}

}  // namespace
}  // namespace sextant
