#include "common/simulator/results.h"

#include <gmock/gmock.h>

#include <cmath>

#include "tests/common/simulator/read_outputs.h"
#include "tests/harness/mangling.h"

namespace sextant {
namespace {

using testing::HasSubstr;

Results printed(const std::string& text) {
  return results_of("", {{"stdout", text}});
}

Results in_json(const std::string& text) {
  return results_of("", {{"results.json", text}});
}

TEST(PrintedLines, TheLastOfANameCountsAmongOtherText) {
  const Results results =
      printed("drag = 9\n\xFF\xFE noise\ndrag=1.5D0 N\nmax drag = 7\nlift = 2\nx = 1");
  EXPECT_EQ(results.outputs, (Outputs{{"drag", 1.5}, {"lift", 2}}));
  EXPECT_EQ(results.readings.at("drag").origin.describe(), "stdout, line 3");
}

TEST(PrintedLines, SurviveWindowsColoursAndProgressBars) {
  EXPECT_THAT(printed(as_utf16(with_crlf("solving\ndrag = 1.5\n"))), has_drag(1.5));
  EXPECT_THAT(printed("drag = 9\n\x1B[1;32mdrag = 1.5\x1B[0m\n"), has_drag(1.5));
  EXPECT_THAT(printed("10%\r99%\rdrag = 1.5"), has_drag(1.5));
  EXPECT_THAT(printed(std::string(5 << 20, '.') + "\ndrag = 1.5"), has_drag(1.5));
}

TEST(PrintedLines, ABadLastValueIsNotReplacedByAnEarlierOne) {
  EXPECT_THAT(printed("drag = 1\ndrag = NaN"), fails_with("line 2: 'NaN' is not finite"));
  EXPECT_THAT(printed("drag = 1\ndrag = ********"), fails_with("too wide"));
  EXPECT_THAT(printed("drag = 1\ndrag = 1,250.5"), fails_with("ambiguous"));
  EXPECT_THAT(printed("drag = 1\nlift = NaN"), has_drag(1));
}

TEST(PrintedLines, AMissingOutputNamesItsNearMiss) {
  EXPECT_THAT(printed("Drag = 1"), fails_with("'drag' is missing: did you mean 'Drag'"));
}

TEST(PrintedLines, AMissingOutputNamesTheNearestLine) {
  EXPECT_THAT(printed("Drag: 1.5\ndrag done\n"),
              fails_with("nearest is 'Drag: 1.5', in stdout, line 1"));
  EXPECT_THAT(located(R"(pattern = 'MISES\s+(\S+)')", "a\nMises: 3\n"),
              fails_with("'Mises: 3', in out.dat, line 2"));
  EXPECT_THAT(located("json = 'loads.stres'", R"({"loads": {"stress": 1}})"),
              fails_with("did you mean 'stress'"));
}

TEST(PrintedLines, TakeNoLastValueThatIsCutShort) {
  EXPECT_THAT(printed("drag = 1.250e-03\ndrag = 1.2"), fails_with("cut short"));
  EXPECT_THAT(located(R"(pattern = 'CD (\S+)')", "CD 0.0410\nCD 0.03"), fails_with("cut short"));
  EXPECT_THAT(printed("drag = 1.25\ndrag = 1.2"), has_drag(1.2));
}

TEST(PrintedLines, PassOverDatesAndOtherTextThatBeginsWithADigit) {
  for (const std::string text : {"4 March 2024", "4th of May", "4. März 2024", "04-Mar-24", "3 PM",
                                 "2 min 30 s", "1h30m", "3 million", "4f3a9c1", "2nd"}) {
    EXPECT_EQ(printed("drag = 1\nnote = " + text).outputs, (Outputs{{"drag", 1}})) << text;
    EXPECT_EQ(in_json(R"({"drag": 1, "note": ")" + text + "\"}").outputs, (Outputs{{"drag", 1}}))
        << text;
  }
  for (const std::string text :
       {"4 m2", "4 min", "4 MPa after 12 steps", "4 nm", "4 pm", "4 decibels", "4 margin", "4cm3"})
    EXPECT_THAT(printed("drag = " + text), has_drag(4)) << text;
}

TEST(PrintedLines, NamesMatchHoweverTheirAccentsAreEncoded) {
  const Results results = results_of("[constraints]\nc = 'he\u0301 <= h\u00E9 + 1'",
                                     {{"stdout", "drag = 1\nhe\u0301 = 2"}});
  EXPECT_THAT(results, has_drag(1));
  EXPECT_EQ(results.outputs.at("h\u00E9"), 2);
}

TEST(PrintedLines, AFloodOfNamesLosesNoNeededOne) {
  std::string log;
  for (int i = 0; i < 10'000; ++i) log += "r" + std::to_string(i) + " = 1\n";
  const Results results = printed(log + "drag = 1.5");
  EXPECT_THAT(results, has_drag(1.5));
  EXPECT_LT(results.outputs.size(), 3000);
}

TEST(ResultsJson, IsReadAsSimulationsWriteIt) {
  const Results results = results_of(
      "", {{"stdout", "drag = 9"},
           {"results.json",
            "\xEF\xBB\xBF{\"drag\": 1.5D+00, \"a\": NaN, \"b\": -Infinity, // note\r\n"
            R"("c": {"d": "2"}, "ok": true, "mesh": "a, \"b\"", "e": [1], "f": null,})"}});
  EXPECT_EQ(results.outputs, (Outputs{{"drag", 1.5}, {"c.d", 2}, {"ok", 1}}));
}

TEST(ResultsJson, KeepsANameThatNoFormulaCouldUse) {
  const Results results = in_json("{\"drag\": 1,\n \"-dT\": 4}");
  EXPECT_EQ(results.outputs, (Outputs{{"drag", 1}, {"-dT", 4}}));
  EXPECT_EQ(results.readings.at("-dT").origin.describe(), "results.json, line 2");
}

TEST(ResultsJson, GivesTheCauseOfAFailure) {
  EXPECT_THAT(in_json(R"({"drag": NaN})"), fails_with("'NaN' is not finite"));
  EXPECT_THAT(in_json(R"({"drag": null})"), fails_with("not a number"));
  EXPECT_THAT(in_json("{\n\"drag\": 1,250.5}"), fails_with("line 2 is not valid JSON"));
  EXPECT_THAT(in_json(R"({"drag": 1.2)"), fails_with("cut off"));
  EXPECT_THAT(in_json(""), fails_with("is empty"));
  EXPECT_THAT(in_json(std::string(100'000, '[') + std::string(100'000, ']')),
              fails_with("no object"));
}

TEST(JsonPaths, LeadThroughObjectsAndArrays) {
  const std::string json = R"({"cases": [{"c d": 3}, {"c d": 5}, {"c d": 4}], "list": [7, 8]})";
  EXPECT_THAT(located("json = 'cases[0].c d'", json), has_drag(3));
  EXPECT_THAT(located(R"(json = '$.cases[-1]["c d"]')", json), has_drag(4));
  EXPECT_THAT(located("json = 'cases[*].c d', take = 'max'", json), has_drag(5));
  EXPECT_THAT(located("json = '/list'", json), has_drag(8));
  EXPECT_THAT(located("json = 'cases[3]'", json), fails_with("no such value"));
}

TEST(Patterns, TakeTheFirstLastLargestOrSmallestMatch) {
  const std::string log = with_crlf("CD 2\nCD 9\nCD -1\nCD 3\n");
  const std::string pattern = R"(pattern = '^CD (\S+)$')";
  EXPECT_THAT(located(pattern, log), has_drag(3));
  EXPECT_THAT(located(pattern + ", take = 'first'", log), has_drag(2));
  EXPECT_THAT(located(pattern + ", take = 'max'", log), has_drag(9));
  EXPECT_THAT(located(pattern + ", take = 'min'", log), has_drag(-1));
  EXPECT_THAT(located(pattern + ", take = 'max'", "CD ****\n" + log), fails_with("line 1"));
  EXPECT_THAT(located(pattern, "nothing"), fails_with("out.dat has no match"));
}

TEST(Patterns, ThatCutANumberAreRefused) {
  const std::vector<std::pair<std::string, std::string>> cuts = {
      {R"(CD ([\d.]+))", "CD 1.5E+08"}, {R"(CD ([\d.e+-]+))", "CD 1.5D+08"},
      {R"(CD (\d+))", "CD 1.5"},        {R"(CD ([\d.]+))", "CD 1,250.5"},
      {R"(CD\D*([\d.]+))", "CD -1.5"},  {R"(CD.*(\d+\.\d+))", "CD 12.5"}};
  for (const auto& [pattern, line] : cuts) {
    EXPECT_THAT(located("pattern = '" + pattern + "'", line), fails_with("takes only")) << pattern;
  }
  EXPECT_THAT(located("pattern = '^.{4}(.{4})'", "1.252.503.75"), has_drag(2.5));
  EXPECT_THAT(located("pattern = 'CD,([^,]+)'", "CD,1.5,2"), has_drag(1.5));
}

TEST(Patterns, SpanLinesAnywhereInALargeFile) {
  std::string log;
  constexpr int kSteps = 60'000;
  for (int i = 1; i <= kSteps; ++i)
    log += std::string(80, '-') + "\nstep\n" + std::to_string(1'000'000 + i) + "\n";
  const Results last = located(R"(pattern = '^step\n(\S+)')", log);
  EXPECT_THAT(last, has_drag(1'000'000 + kSteps));
  EXPECT_EQ(last.readings.at("drag").origin.describe(),
            "out.dat, line " + std::to_string(3 * kSteps));
  // A number that the end of a window had cut would be the smallest.
  EXPECT_THAT(located(R"(pattern = '^step\n(\S+)', take = 'min')", log), has_drag(1'000'001));
}

TEST(FailIf, CatchesASimulatorThatExitsWithZero) {
  const std::string signs = "fail_if = ['(?i)diverged', { file = 'log', pattern = '^ERROR' }]";
  EXPECT_THAT(results_of(signs, {{"stdout", "drag = 1"}, {"stderr", "a\nrun DIVERGED at 3\n"}}),
              fails_with("stderr, line 2: 'run DIVERGED at 3'"));
  EXPECT_THAT(results_of(signs, {{"log", "ERROR 5"}}), fails_with("log, line 1"));
  EXPECT_THAT(results_of(signs, {{"stdout", "drag = 1"}, {"log", "no ERROR"}}), has_drag(1));
}

TEST(DakotaResults, GoByOrderOrByLabel) {
  const auto dakota = [](const std::string& text) {
    return results_of("protocol = 'dakota'\n[constraints]\nup = 'lift >= 1'",
                      {{"results.out", text}});
  };
  EXPECT_EQ(dakota("1.5 obj_fn\n2\n[ 0 1 ]").outputs, (Outputs{{"drag", 1.5}, {"lift", 2}}));
  EXPECT_THAT(dakota("2 lift\n1.5 drag\n"), has_drag(1.5));
  EXPECT_THAT(dakota("2 lift\n1.5\n"), fails_with("contradict"));
  EXPECT_THAT(dakota("FAIL\n"), fails_with("the driver wrote 'FAIL'"));
  EXPECT_THAT(dakota("1.5\n"), fails_with("fewer values"));
  EXPECT_THAT(dakota("1 2 3\n"), fails_with("more values"));
  EXPECT_THAT(results_of("protocol = 'dakota'", {}), fails_with("did not write results.out"));
}

TEST(NomadOutput, IsOneNumberForEachResponse) {
  const auto nomad = [](const std::string& text) {
    return results_of("protocol = 'nomad'\nresponses = ['lift', 'drag']", {{"stdout", text}});
  };
  EXPECT_THAT(nomad("2 1.5\r\n"), has_drag(1.5));
  EXPECT_THAT(nomad("2\n"), fails_with("fewer values"));
  EXPECT_THAT(nomad("2 1.5 0\n"), fails_with("more values"));
  EXPECT_THAT(nomad("2 inf\n"), fails_with("not finite"));
  EXPECT_THAT(nomad("error 1.5\n"), fails_with("'error' is not a number"));
}

TEST(Diagnosis, NamesWhatIsWrongWithAScript) {
  ScratchFolder folder;
  const auto diagnosis = [&](const std::string& command, int exit_status) {
    return diagnose_exit(
        first_case(spec_from_toml(folder, drag_campaign("files = ['run.sh']", command))),
        exit_status);
  };
  folder.write("run.sh", "echo drag = 1\n");
  EXPECT_THAT(diagnosis("./run.sh", 126), HasSubstr("chmod +x"));
  EXPECT_THAT(diagnosis("./other.sh", 127), HasSubstr("list it in `files`"));
  EXPECT_THAT(diagnosis("run.sh", 127), HasSubstr("write ./run.sh"));
  EXPECT_EQ(diagnosis("sh run.sh", 1), "");
  folder.write("run.sh", with_crlf("#!/bin/sh\necho drag = 1\n"));
  EXPECT_THAT(diagnosis("./run.sh", 127), HasSubstr("CRLF"));
}

}  // namespace
}  // namespace sextant
