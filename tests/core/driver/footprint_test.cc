// Long lists: what they are estimated to cost, and that the method needs few of them at a time.
#include "sextant/footprint.h"

#include <gmock/gmock.h>

#include <cmath>
#include <numeric>

#include "core/src/numerics/linalg.h"
#include "sextant/driver.h"
#include "sextant/formulation.h"

namespace sextant::testing {
namespace {

/// A tapered beam, whose stress is known at so many places along it.
class BeamWithList {
 public:
  explicit BeamWithList(int length, const std::string& requirement = "stress <= 1")
      : formulation({.variables = {{"root", 3.0, 0.1, 10.0}, {"tip", 3.0, 0.1, 10.0}},
                     .objective = "root + tip",
                     .constraints = {{"strength", requirement}}},
                    {}),
        length_(length) {}

  [[nodiscard]] Responses simulate(const Point& point) const {
    std::vector<double> stress(length_);
    std::vector<double> places(length_);
    for (int i = 0; i < length_; ++i) {
      places[i] = static_cast<double>(i) / (length_ - 1);
      stress[i] = (4.0 - 3.0 * places[i]) / square(std::lerp(point[0], point[1], places[i]));
    }
    return std::get<Responses>(
        formulation.responses(point, {}, {{"stress", stress}, {"place", places}}));
  }

  /// The designs of a whole search.
  std::vector<Point> search(bool releases_lists) {
    Driver driver(formulation.problem());
    std::vector<Point> points;
    while (!driver.stop()) {
      for (const Candidate& each : driver.ask(3)) {
        Responses responses = simulate(each.point);
        if (releases_lists) release_lists(responses, [this, each] { return simulate(each.point); });
        most_bytes = std::max(most_bytes, bytes_of(each.point, responses));
        driver.tell(each.id, responses);
        points.push_back(each.point);
      }
    }
    EXPECT_EQ(driver.stop()->reason, StopReason::kConverged);
    best = driver.evaluations().at(*driver.evaluations().best()).responses.objective;
    return points;
  }

  Formulation formulation;
  double most_bytes = 0.0;
  double best = 0.0;

 private:
  int length_;
};

TEST(Footprint, ListsThatAreReleasedChangeNoDesign) {
  // It is long enough to be modelled in blocks.
  BeamWithList released(2500);
  BeamWithList kept(2500);
  EXPECT_EQ(released.search(true), kept.search(false));
  EXPECT_LT(released.most_bytes, 1000);
  EXPECT_GT(kept.most_bytes, 2500 * sizeof(double));
  // The best line is the tangent to sqrt(4 - 3 place) in the middle.
  EXPECT_NEAR(released.best, 2.0 * std::sqrt(2.5), 1e-3);
}

TEST(Footprint, AListThatComesBackChangedIsAnError) {
  const BeamWithList beam(10);
  Driver driver(beam.formulation.problem());
  for (const Candidate& each : driver.ask(3)) {
    Responses responses = beam.simulate(each.point);
    release_lists(responses, [&] { return beam.simulate({9.0, 9.0}); });
    driver.tell(each.id, responses);
  }
  EXPECT_THROW(std::ignore = driver.ask(3), std::runtime_error);
}

TEST(Footprint, OnlyTheValuesThatAreModelledCount) {
  const auto values_of = [](const std::string& requirement, int second_length,
                            const std::string& method = "sqpdfo") {
    const BeamWithList beam(500, requirement);
    const std::vector results = {beam.simulate({1.0, 1.0}),
                                 BeamWithList(second_length, requirement).simulate({1.0, 1.0})};
    return estimate_round_cost(beam.formulation.problem(), {.method = method}, results).values;
  };
  EXPECT_EQ(values_of("stress <= 1", 500), 500);
  EXPECT_EQ(values_of("max(stress * place) + sum(stress) <= 1", 500), 1000);
  EXPECT_EQ(values_of("stress[0] <= 1", 500), 2);
  EXPECT_EQ(values_of("interp(0.5, place, stress) <= 1", 500), 2);
  EXPECT_EQ(values_of("max(stress) <= 1", 501), 2);
  EXPECT_EQ(values_of("stress <= 1", 500, "mads"), 2);
}

TEST(Footprint, AQueryGivesUpWhenItIsAbandoned) {
  const BeamWithList beam(10);
  Driver driver(beam.formulation.problem());
  std::atomic<bool> is_abandoned = false;
  bool abandons = true;
  for (const Candidate& each : driver.ask(3)) {
    Responses responses = beam.simulate(each.point);
    // So it is abandoned in the middle of its work.
    release_lists(responses, [&, each] {
      is_abandoned = abandons;
      return beam.simulate(each.point);
    });
    driver.tell(each.id, responses);
  }
  EXPECT_FALSE(driver.prepare(3)->compute_unless(is_abandoned));
  is_abandoned = abandons = false;
  Driver::Query query = *driver.prepare(3);
  ASSERT_TRUE(query.compute_unless(is_abandoned));
  EXPECT_EQ(driver.accept(query).size(), 3);
}

}  // namespace
}  // namespace sextant::testing
