#include "server/pool/forecast.h"

#include <gtest/gtest.h>

#include "tests/harness/spec_from_toml.h"

namespace sextant {
namespace {

using RoundsAndDesigns = std::pair<std::int64_t, std::int64_t>;

RoundsAndDesigns fitting(const std::string& tables, const RoundPlan& plan, Allowance allowance) {
  const Remaining left =
      what_fits(Definition(spec_from_toml(drag_campaign(tables, "true"))), plan, allowance);
  return {left.rounds, left.evaluations};
}

TEST(Forecast, ARoundThatIsWiderThanThePoolTakesTurns) {
  const std::vector seconds = {100.0};
  const std::string pool = "[slurm]\nmax_jobs = 2\nslots = 2";
  EXPECT_EQ(fitting(pool, {4, seconds, 100}, {.seconds = 350}), RoundsAndDesigns(3, 14));
  EXPECT_EQ(fitting(pool, {5, seconds, 100}, {.seconds = 350}), RoundsAndDesigns(1, 8));
  EXPECT_EQ(fitting(pool, {5, seconds, 100, /*speedup=*/2}, {.seconds = 350}),
            RoundsAndDesigns(3, 17));
  EXPECT_EQ(fitting(pool, {4, seconds, 100}, {.seconds = -5}), RoundsAndDesigns(0, 0));
}

TEST(Forecast, NodeHoursCountWholeJobsAndTheEarlierLimitDecides) {
  const std::vector seconds = {100.0};
  const std::string pool = "[slurm]\nmax_jobs = 9\nslots = 4";
  EXPECT_EQ(fitting(pool, {5, seconds, 100}, {.node_seconds = 1000}), RoundsAndDesigns(5, 25));
  EXPECT_EQ(fitting(pool, {5, seconds, 100}, {.seconds = 200, .node_seconds = 1000}),
            RoundsAndDesigns(2, 10));
}

TEST(Forecast, EachCaseCostsItsOwnJob) {
  const std::vector seconds = {100.0, 300.0};
  const std::string tables =
      "[slurm]\nmax_jobs = 4\n[cases.a]\n[cases.b]\nafter = 'a'\nslurm = { nodes = 3 }";
  EXPECT_EQ(fitting(tables, {2, seconds, 400}, {.node_seconds = 4000}), RoundsAndDesigns(2, 4));
  EXPECT_EQ(fitting(tables, {2, seconds, 400}, {.seconds = 1200}), RoundsAndDesigns(3, 6));
}

}  // namespace
}  // namespace sextant
