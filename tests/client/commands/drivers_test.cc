// Drivers written as for Dakota and NOMAD. Each fails, in its tool's way, at its third point.
#include "tests/client/commands/campaigns.h"

namespace sextant {
namespace {

void expect_driver_solves(const std::string& protocol, const std::string& driver,
                          const std::string& failure) {
  Sandbox sandbox;
  sandbox.write("driver", driver);
  sandbox.write(
      "bowl.toml",
      bowl_campaign("command = './driver'\nfiles = ['driver']\nprotocol = '" + protocol + "'"));
  expect_bowl_solved(sandbox.run("sextant run bowl.toml --json"));
  EXPECT_EQ(sandbox.status("bowl")["failed"], 1);
  EXPECT_THAT(sandbox.evaluations("bowl")[2]["failure"].get<std::string>(),
              testing::HasSubstr(failure));
}

TEST(Drivers, OfDakotaRunACampaign) {
  expect_driver_solves("dakota", R"(#!/bin/sh
test "$1 $2" = "$DAKOTA_PARAMETERS_FILE $DAKOTA_RESULTS_FILE" || exit 1
awk '{ value[$2] = $1 }
     END { x = value["x"]; y = value["y"]
           if (value["eval_id"] == 3) print "Fail"
           else printf "%.15e obj_fn\n%.15e nln_ineq_con_1\n", x*x + 2*y*y, x + y }' $1 > $2
)",
                       "the driver wrote 'Fail'");
}

TEST(Drivers, OfNomadRunACampaign) {
  expect_driver_solves("nomad", R"(#!/bin/sh
test "$SEXTANT_EVALUATION" = 3 && exec echo 1e20
awk '{ printf "%.15g %.15g\n", $1*$1 + 2*$2*$2, $1 + $2 }' $1
)",
                       "fewer values");
}

}  // namespace
}  // namespace sextant
