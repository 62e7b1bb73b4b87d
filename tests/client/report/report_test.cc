#include "client/report/report.h"

#include <fmt/format.h>
#include <gmock/gmock.h>
#include <re2/re2.h>

#include "client/report/plot.h"
#include "common/os/shell.h"
#include "tests/client/sample_campaign.h"

namespace sextant {
namespace {

std::string report_of(const SampleCampaign& sample) {
  return report_page(sample.view, {}, sample.evaluations);
}

/// Opens the page in Chromium, and gives what the JavaScript expression says once it has loaded.
std::string ask_chromium(std::string page, const std::string& question,
                         const std::string& flags = "") {
  std::string nonce;
  EXPECT_TRUE(RE2::PartialMatch(page, "'nonce-(\\w+)'", &nonce));
  page += fmt::format(R"(<script nonce="{}">const all = (s) => [...document.querySelectorAll(s)];
                         document.documentElement.dataset.answer = {};</script>)",
                      nonce, question);
  ScratchFolder folder;
  folder.write("report.html", page);
  // It resolves no name, so that neither the page nor the browser reaches a network.
  const Captured browser = capture_shell(
      {.text = "HOME=$PWD chromium --headless --no-sandbox --disable-gpu --disable-dev-shm-usage "
               "--disable-background-networking --no-proxy-server --host-resolver-rules='MAP * "
               "~NOTFOUND' "
               "--user-data-dir=profile " +
               flags + " --dump-dom report.html | grep -m1 '<html'",
       .folder = folder.path(),
       .timeout = Seconds(300)});
  std::string answer;
  EXPECT_TRUE(RE2::PartialMatch(browser.output, "data-answer=\"([^\"]*)\"", &answer))
      << browser.error;
  return answer;
}

TEST(Report, ShowsMarkupInNamesAndLogsAsText) {
  const SampleCampaign sample(23, "</script></title></pre><!--\"'><blink x=1>&amp;");
  EXPECT_EQ(ask_chromium(report_of(sample), R"([
                all("blink, [src], [href]").length,
                ["h1", "aside", "figcaption", "summary", "details pre", "section > pre", "svg title", "#evaluations td"]
                    .filter((s) => !all(s).some((e) => e.textContent.includes("<blink x=1>&amp;"))).length,
            ])"),
            "0,0");
}

TEST(Report, SortsAndPagesTenThousandEvaluations) {
  const std::string page = report_of(SampleCampaign(10'000, "wing"));
  EXPECT_EQ(ask_chromium(page, R"((() => {
              const firstIdAfter = (button) => (button.click(), all("#evaluations td")[0].textContent);
              const objective = all("#evaluations th")[3];
              return [firstIdAfter(objective), firstIdAfter(objective), firstIdAfter(all("#next")[0]),
                      all("#evaluations tbody tr").length, all("#range")[0].textContent];
            })())"),
            "9998,1,28,25,26 to 50 of 10000.");
}

TEST(Report, DrawsEveryChartAndFollowsTheColourScheme) {
  const std::string page = report_of(SampleCampaign(23, "wing"));
  const std::string question =
      R"([all("svg").filter((s) => s.querySelector(".feasible").getBBox().width > 50).length,
      all(".bar.lost").length, getComputedStyle(document.body).backgroundColor])";
  // The objective twice, two variables, three constraints, the workers, and parallel coordinates.
  EXPECT_EQ(ask_chromium(page, question), "9,2,rgb(255, 255, 255)");
  EXPECT_EQ(ask_chromium(page, question, "--blink-settings=preferredColorScheme=0"),
            "9,2,rgb(18, 22, 28)");
}

TEST(Report, ADragAlongAnAxisKeepsItsRangeInThePictureAndTheTableAndAClickLetsGo) {
  EXPECT_EQ(ask_chromium(report_of(SampleCampaign(23, "wing")), R"((() => {
              const handle = all("#parallel .handle")[0];
              const box = handle.getBoundingClientRect();
              const drag = (from, to) => {
                for (const [type, share] of [["pointerdown", from], ["pointerup", to]])
                  handle.dispatchEvent(new PointerEvent(type, {bubbles: true, clientX: box.x, clientY: box.y + share * box.height}));
                return all("#evaluations tbody tr").map((row) => Number(row.cells[axes[0].column].textContent));
              };
              const lines = () => all("#parallel .hidden")[0].getAttribute("d") !== "";
              const upper = drag(0, 0.5);
              const middle = (axes[0].low + axes[0].high) / 2;
              const filtered = [lines(), upper.length === allRows.filter((row) => row[axes[0].column] > middle).length,
                                upper.length > 0 && upper.every((value) => value > middle)];
              return [...filtered, drag(0.3, 0.3).length, lines()];
            })())"),
            "true,true,true,23,false");
}

TEST(Report, DrawsEffectsAndSweepsWithTheirNamesAsText) {
  const std::string name = "<blink>&amp;";
  SampleCampaign sample(23, "wing");
  sample.view.status.set_requested(3);
  for (int k = 0; k < 3; ++k) {
    sample.evaluations[k].set_purpose(v1::Evaluation::PURPOSE_SWEEP);
    sample.evaluations[k].set_point(1, 0.5);
  }
  v1::BoxEffects effects;
  v1::QuantityEffects& ranked = *effects.add_quantities();
  ranked.mutable_of()->set_kind(v1::Quantity::KIND_OUTPUT);
  ranked.mutable_of()->set_name(name);
  ranked.set_r2(0.97);
  v1::InputEffect& input = *ranked.add_inputs();
  input.set_variable(sample.view.spec.variables(0).name());
  input.set_total(0.62);
  input.set_total_error(0.013);
  for (const double value : {1.0, 2.0, 4.0}) {
    for (auto* each : {input.mutable_values(), input.mutable_means(), ranked.mutable_simulated(),
                       ranked.mutable_predicted()})
      each->Add(value);
  }
  v1::QuantityEffects& poor = *effects.add_quantities();
  poor.set_why_not_ranked("too few");
  poor.set_more_simulations(30);
  poor.mutable_of()->set_kind(v1::Quantity::KIND_OUTPUT);
  poor.mutable_of()->set_name("other");
  EXPECT_EQ(ask_chromium(report_page(sample.view, {}, sample.evaluations, effects), R"([
                all("blink").length, all(".shares td")[1].textContent.startsWith("62%"), all(".shares th").length,
                all(".tiny .best, .tiny .measured").filter((e) => e.getBBox().height > 100).length,
                all(".tiny .line0.dots").length > 0,
                all("aside").some((e) => e.textContent.includes("About 30 more")),
                ["h3", ".shares th"]
                    .every((s) => all(s).some((e) => e.textContent.includes("<blink>&amp;")))])"),
            "0,true,2,2,true,true,true");
}

TEST(Axes, HaveAFewTicksWhateverTheValues) {
  const std::vector<std::vector<double>> samples = {{},
                                                    {0},
                                                    {5, 5},
                                                    {1, 1 + 1e-15},
                                                    {-1e308, 1e308},
                                                    {5e-324, 0},
                                                    {1e-200, 1e200},
                                                    {-kInfinity, 3}};
  for (const auto kind : {Axis::Kind::kLinear, Axis::Kind::kLogarithmic}) {
    for (const std::vector<double>& values : samples) {
      const Axis axis = axis_around(values, kind, true);
      EXPECT_THAT(axis.ticks(5).size(), testing::AllOf(testing::Ge(1), testing::Le(7)));
      for (const double value : values) EXPECT_NEAR(axis.fraction(value), 0.5, 0.5);
    }
  }
}

TEST(Axes, AreNotFlattenedByAPenaltyValue) {
  EXPECT_LT(axis_around({1, 2, 3, 4, 5, 6, 7, 8, 9, 1e30}, Axis::Kind::kLinear, true).high, 100);
  EXPECT_LT(axis_around({-3, -2, 1e10, 1e10, 1e10}, Axis::Kind::kLinear, true).high, 100);
}

TEST(Report, IsNotFlattenedByABoundThatStandsForNone) {
  SampleCampaign sample(23, "wing");
  sample.view.spec.mutable_variables(0)->set_max(1e20);
  EXPECT_EQ(
      ask_chromium(report_of(sample), R"(all(".small svg .feasible")[0].getBBox().height > 30)"),
      "true");
}

TEST(Report, DrawsFailuresAboveAllResults) {
  EXPECT_EQ(ask_chromium(report_of(SampleCampaign(23, "wing")),
                         R"(all(".large svg .failed")[0].getBBox().y <
                            all(".large svg .feasible")[0].getBBox().y)"),
            "true");
}

TEST(Report, NeverScrollsSidewaysAndBeginsWithTheAnswer) {
  SampleCampaign sample(23, std::string(150, 'w'));
  sample.view.spec.mutable_objective()->set_formula("drag" + std::string(100, ' ') +
                                                    "+ 0.000000000000000000000000000000001 * drag");
  sample.view.spec.mutable_objective()->add_label(std::string(190, 'W'));
  sample.view.labels = Labels(sample.view.spec);
  for (const char* width : {"500", "1200"}) {
    EXPECT_EQ(
        ask_chromium(
            report_of(sample),
            R"([document.documentElement.scrollWidth <= innerWidth, all("header h2")[1].textContent, all("header svg").length])",
            fmt::format("--window-size={},900", width)),
        "true,What holds it back,0")
        << width;
  }
}

TEST(Report, KeepsEachTilesNumberOnOneLine) {
  SampleCampaign sample(23, "wing");
  sample.view.status.mutable_best()->set_objective(-3.371234e-107);
  sample.view.status.set_evaluations(100'000);
  sample.view.status.set_max_evaluations(1'000'000);
  EXPECT_EQ(ask_chromium(report_of(sample), R"(all(".tiles dd").filter(
                (e) => e.offsetHeight > 40 || e.scrollWidth > e.clientWidth).length)"),
            "0");
}

}  // namespace

}  // namespace sextant
