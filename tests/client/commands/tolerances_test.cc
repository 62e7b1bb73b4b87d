// A default tolerance that is a notable share of its limit is pointed out.
#include "tests/client/commands/campaigns.h"

namespace sextant {
namespace {

class LooseTolerance : public testing::Test, public Sandbox {
 public:
  /// What `run` says on stderr of one design, whose drag is 0.0057.
  std::string run_with(const std::string& constraint) {
    write("foil.toml",
          "[variables]\nx = 1\n[objective]\nminimize = 'mass'\n[solver]\nmax_evaluations = 1\n"
          "[simulation]\ncommand = 'echo mass = 1; echo drag = 0.0057; echo allowed = 0.00561'\n"
          "[constraints]\ncd = " +
              constraint);
    return run("sextant run foil.toml --fresh").error;
  }
};

TEST_F(LooseTolerance, IsNotedBeforeTheSearchAndWithItsResult) {
  const std::string cure = R"(cd = { require = "drag <= 0.00561", tolerance = 1e-06 })";
  EXPECT_THAT(run_with("'drag <= 0.00561'"),
              testing::AllOf(testing::HasSubstr("by 1.78%"), testing::HasSubstr(cure)));
  EXPECT_THAT(run("sextant check foil.toml --in .").error, testing::HasSubstr(cure));
  for (const std::string view : {"best foil", "status foil", "best foil --json",
                                 "status foil --json", "report foil -o r.html; cat r.html"})
    EXPECT_THAT(run("sextant " + view).output, testing::HasSubstr("best design misses")) << view;
}

TEST_F(LooseTolerance, IsNotedForEachFormOfLimit) {
  for (const char* constraint : {"'drag >= 0.00575'", "'drag == 0.00561'", "'0 <= drag <= 0.00561'",
                                 "'-drag >= -0.00561'", "'drag <= allowed'", "'allowed >= drag'"}) {
    run_with(constraint);
    EXPECT_THAT(status("foil")["notes"].dump(), testing::HasSubstr("`tolerance`")) << constraint;
  }
}

TEST_F(LooseTolerance, IsNotNotedWithAResultThatMeetsOrBreaksTheLimit) {
  for (const char* constraint : {"'drag <= 0.006'", "'drag <= 0.005699'", "'drag <= 0.005'",
                                 "'0 >= drag - 0.005699'", "'drag <= allowed + 0.000089'"}) {
    run_with(constraint);
    EXPECT_EQ(status("foil")["notes"], Json::array()) << constraint;
  }
}

TEST_F(LooseTolerance, IsSilencedByTheKey) {
  for (const char* constraint :
       {"{ require = 'drag <= 0.00561', tolerance = 1e-4 }", "'drag <= 0.5'"}) {
    EXPECT_THAT(run_with(constraint), testing::Not(testing::HasSubstr("tolerance"))) << constraint;
    EXPECT_EQ(status("foil")["notes"], Json::array());
  }
}

}  // namespace
}  // namespace sextant
