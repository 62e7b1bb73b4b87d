#include <gmock/gmock.h>

#include <cmath>

#include "client/data/csv_export.h"
#include "client/data/csv_import.h"
#include "tests/harness/mangling.h"
#include "tests/harness/spec_from_toml.h"

namespace sextant {
namespace {

/// x, y and, unless the simulation failed, drag.
using ImportedRows = std::vector<std::vector<double>>;

ImportedRows rows_in(const std::string& bytes, const ImportOptions& options = {}) {
  static const v1::CampaignSpec kSpec = spec_from_toml(drag_campaign());
  ImportedRows rows;
  for (const auto& evaluation :
       read_earlier_results(kSpec, decode_text(bytes), options).evaluations) {
    rows.push_back({evaluation.point(0), evaluation.point(1)});
    if (evaluation.failure().empty()) rows.back().push_back(evaluation.outputs().at("drag"));
  }
  return rows;
}

TEST(Import, ReadsATableHoweverItWasSaved) {
  const std::string clean = "x,y,drag\n1.5,-2,1250.5\n3,4,0.001\n";
  const std::vector<std::string> forms = {
      clean,
      "\xEF\xBB\xBF" + with_crlf(clean),
      as_utf16("x\ty\tdrag\r\n1,5\t-2\t1250,5\r\n3\t4\t1E-03\r\n"),
      "sep=;\nx;y;drag\n1,5;-2;1.250,5\n3;4;0,001",
      "x y drag, M\xE4rz\n\nDRAG, Y ,X,note\n\"1,250.5\",-2,1.5,\"a,\nb\"\n,,,\n1e-3,4,3\n",
      ",x (m),y [deg],Drag\n,m,deg,m^2\n0,1.5,−2,1 250.5\n1,3,4,.001\nTotal,4,2,9\nby me\n",
      clean + clean,
      "x,y,drag\n1.5,-2,1250.5\n\ndrag,x,y\n0.001,3,4\n",
      "x,y,drag\n1.5,-2,1250.5\n3,4,0.001\n\nrank,time\n0,12.5\n",
      "case,x,y,drag,note\n#1,1.5,-2,1250.5\nbest,3,4,0.001\n",
      "Run no.   x   y   drag (N)\n1 (1.5 -2) 1250.5\nWARNING: 2 skew\n2 (3 4) 0.001\nTook 2 s\n",
      "%eval_id interface x y drag \n1 NO_ID 1.5 -2 1250.5 \n2 NO_ID 3 4 1.0D-03\n"};
  for (const std::string& form : forms) {
    EXPECT_EQ(rows_in(form), (ImportedRows{{1.5, -2, 1250.5}, {3, 4, 0.001}})) << form;
  }
}

TEST(Import, RefusesWhatIsAmbiguousWithRowAndCause) {
  const std::vector<std::pair<std::string, std::string>> cases = {
      {"x;y;drag\n1;2;1.250\n", "row 2: drag: '1.250' is ambiguous"},
      {"x,y,drag\n1.5,2,\"1,250\"\n", "row 2: drag: '1,250' is ambiguous"},
      {"x;y;drag\n1,5;2;3\n2.5;2;3\n", "row 3 has a decimal point and row 2 a decimal comma"},
      {"x,y,drag\n1,5,2,3\n", "row 2: it has 4 cells"},
      {"x y note drag\n1 2 3\n", "row 2: it has 3 cells"},
      {"x,y,drag\n1,2,3\n1,2,4\n", "row 3: row 2 has the same design"},
      {"x,y,drag\n1,2,\n", "row 2: drag: the value is empty"},
      {"x,y,drag\n1,2,#DIV/0!\n", "row 2: drag: '#DIV/0!' is not a number"},
      {"x,y,drag\n1,2,5%\n", "row 2: drag: '5%' is more than a number"},
      {"x,y,drag\nNaN,2,3\n", "row 2: x: 'NaN' is not finite"},
      {"x,y,drag\n1,2,\"3\n", "row 2: a quote is never closed"},
      {"x,y,drag,drag\n1,2,3,4\n", "row 1: columns 3 and 4"},
      {"x,y,darg\n1,2,3\n", "--column drag='darg'"},
      {"x\ty\tdrag\n1\t2\t(5)\n", "row 2: drag: '(5)' is not a number"},
      {"x,y,drag\n1,2,3\na,b,c\n7,8,9\n", "row 3: it may be a remark, or the heading"},
      {"x y drag\n1 2 1.2500e+03\n3 4 1.25", "row 3: the row '3 4 1.25' is cut short"},
      {"x y drag\n1 2 1.2345e-03\n3 4 1.2345", "row 3: the row '3 4 1.2345' has no line end"},
      {"1,2,3\n", "no row has the headings"},
      {"x,y,drag\n", "no results"}};
  for (const auto& [table, message] : cases) {
    EXPECT_THAT([&] { rows_in(table); },
                testing::ThrowsMessage<ImportError>(testing::HasSubstr(message)));
  }
}

TEST(Import, OptionsSettleWhatIsAmbiguous) {
  const std::string table = "x;y;obj_fn\n1;2;1.250\n";
  EXPECT_EQ(rows_in(table, {{{"drag", "obj_fn"}}, ','}), (ImportedRows{{1, 2, 1250}}));
  EXPECT_EQ(rows_in(table, {{{"drag", "obj_fn"}}, '.'}), (ImportedRows{{1, 2, 1.25}}));
}

TEST(Import, KeepsFailuresAsFailures) {
  EXPECT_EQ(rows_in("x,y,drag,Status\n1,1,nan,\n2,2,7,Failed\n3,3,,running\n4,4,5,done\n"),
            (ImportedRows{{1, 1}, {2, 2}, {4, 4, 5}}));
}

TEST(Export, ReadsBackExactlyEvenWithNamesOfItsOwnColumns) {
  const v1::CampaignSpec spec = spec_from_toml(
      "variables.round = 1\nobjective.minimize = '2 * objective'\nsimulation.command = 'true'");
  std::vector<v1::Evaluation> evaluations(2);
  evaluations[0].set_status(v1::Evaluation::STATUS_OK);
  evaluations[0].add_point(0.1 + 0.2);
  evaluations[0].mutable_outputs()->insert({{"objective", -1e-300 / 3}, {"spare", 1.125}});
  evaluations[0].set_worker("=cmd|calc");
  evaluations[1].set_status(v1::Evaluation::STATUS_FAILED);
  evaluations[1].add_point(5);
  evaluations[1].set_failure("it said \"no\", twice");

  const std::string csv = evaluations_csv(spec, evaluations);
  EXPECT_THAT(csv, testing::StartsWith("id,round,status,round (value),objective (value),spare,"
                                       "objective,violation,worker,seconds,failure\n"));
  EXPECT_THAT(csv, testing::HasSubstr(",'=cmd|calc,"));
  const auto imported = read_earlier_results(spec, csv, {}).evaluations;
  ASSERT_EQ(imported.size(), 2);
  EXPECT_EQ(imported[0].point(0), 0.1 + 0.2);
  EXPECT_EQ(imported[0].outputs().at("objective"), -1e-300 / 3);
  EXPECT_EQ(imported[0].outputs().at("spare"), 1.125);
  EXPECT_EQ(imported[1].failure(), evaluations[1].failure());
}

TEST(Import, ASemicolonInACellDoesNotHideTheCure) {
  const auto refusal_of = [](const std::string& cell) -> std::string {
    try {
      rows_in("x,y,drag\n1,2,3\n4,\"" + cell + "\",5\n");
    } catch (const std::exception& error) {
      return error.what();
    }
    return "";
  };
  std::string with_semicolon = refusal_of("a;b");
  ASSERT_THAT(with_semicolon, testing::HasSubstr("'a;b' is not a number;"));
  with_semicolon.replace(with_semicolon.find("a;b"), 3, "a-b");
  EXPECT_EQ(with_semicolon, refusal_of("a-b"));
}

}  // namespace
}  // namespace sextant
