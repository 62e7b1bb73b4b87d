#include "server/campaign/search.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <random>

#include "common/text/strings.h"
#include "tests/harness/spec_from_toml.h"

namespace sextant {
namespace {

CampaignSearch search_with_pending(int count) {
  CampaignSearch search(std::make_shared<const Definition>(
      spec_from_toml(drag_campaign("[constraints]\nsafe = 'stress <= 2'", "true"))));
  v1::Evaluation pending;
  pending.add_point(0.0);
  pending.add_point(0.0);
  pending.set_round(1);
  for (int id = 1; id <= count; ++id) {
    pending.set_id(id);
    search.add(pending);
  }
  return search;
}

/// With few different values, so that ties are common.
v1::Evaluation random_result(EvaluationId id, std::mt19937& random) {
  v1::Evaluation result;
  result.set_id(id);
  result.mutable_point()->Resize(2, 0.0);
  result.set_status(random() % 4 == 0 ? v1::Evaluation::STATUS_FAILED : v1::Evaluation::STATUS_OK);
  (*result.mutable_outputs())["drag"] = static_cast<double>(random() % 6);
  (*result.mutable_outputs())["stress"] = static_cast<double>(random() % 8);
  return result;
}

std::vector<EvaluationId> improving_ids(const CampaignSearch& search) {
  std::vector<EvaluationId> ids;
  for (const auto& [id, standing] : search.evaluations().improvements()) ids.push_back(id);
  return ids;
}

TEST(Search, TheOrderInWhichResultsArriveChangesNothing) {
  constexpr int kPoints = 12;
  for (unsigned seed = 0; seed < 100; ++seed) {
    std::mt19937 random(seed);
    std::vector<v1::Evaluation> results;
    for (int id = 1; id <= kPoints; ++id) results.push_back(random_result(id, random));
    CampaignSearch in_order = search_with_pending(kPoints);
    for (const v1::Evaluation& result : results) in_order.settle(result);
    std::ranges::shuffle(results, random);
    CampaignSearch shuffled = search_with_pending(kPoints);
    for (const v1::Evaluation& result : results) shuffled.settle(result);

    ASSERT_EQ(improving_ids(shuffled), improving_ids(in_order)) << seed;
    ASSERT_EQ(shuffled.evaluations().failures(), in_order.evaluations().failures()) << seed;
    const Definition& definition = *shuffled.definition();
    ASSERT_EQ(shuffled.evaluations().best(),
              shuffled.evaluations().id_at(*best_of(definition.problem(), definition.settings,
                                                    *shuffled.evaluations().snapshot())));
  }
}

TEST(Search, ASnapshotStaysAsItWas) {
  std::mt19937 random(1);
  CampaignSearch search = search_with_pending(2);
  const auto snapshot = search.evaluations().snapshot();
  search.settle(random_result(1, random));
  search.driver().withdraw(2);
  EXPECT_EQ(snapshot->size(), 2);
  EXPECT_EQ(snapshot->front().outcome, Outcome::kPending);
  EXPECT_EQ(search.evaluations().totals().spent, 1);
  EXPECT_EQ(search.evaluations().totals().pending, 0);
}

TEST(Search, AResultThatComesWhileASnapshotIsReadCostsNoCopy) {
  std::mt19937 random(1);
  CampaignSearch search = search_with_pending(2);
  auto snapshot = search.evaluations().snapshot();
  const Evaluation* place = snapshot->data();
  search.settle(random_result(2, random));
  EXPECT_NE(search.evaluations().at(2).outcome, Outcome::kPending);
  snapshot = nullptr;
  EXPECT_EQ(search.evaluations().snapshot()->data(), place);
  EXPECT_EQ(search.evaluations().snapshot()->back().outcome, search.evaluations().at(2).outcome);
}

TEST(Search, OutputsThatGiveAFormulaNoValueAreAFailure) {
  std::mt19937 random(1);
  CampaignSearch search = search_with_pending(3);
  for (const EvaluationId id : {1, 3}) {
    v1::Evaluation result = random_result(id, random);
    result.set_status(v1::Evaluation::STATUS_OK);
    result.mutable_outputs()->erase("stress");
    search.settle(result);
  }
  EXPECT_EQ(search.evaluations().failures(), (std::set<EvaluationId>{1, 3}));
  EXPECT_FALSE(search.evaluations().best());
}

TEST(Search, APurposeAndASearchGoToTheDriverAndComeBack) {
  CampaignSearch search = search_with_pending(1);
  v1::Evaluation stored = search.as_stored(1);
  stored.set_id(2);
  stored.set_purpose(v1::Evaluation::PURPOSE_GEOMETRY);
  stored.set_search(3);
  search.add(stored);
  EXPECT_EQ(search.evaluations().at(2).provenance, (Provenance{Purpose::kGeometry, 3}));
  EXPECT_EQ(search.as_stored(2).SerializeAsString(), stored.SerializeAsString());
}

TEST(Search, TheApiNumbersThePurposesAsTheDriverDoes) {
  for (int number = 0; number < v1::Evaluation::Purpose_ARRAYSIZE; ++number) {
    EXPECT_EQ(
        lower_case(v1::Evaluation::Purpose_Name(static_cast<v1::Evaluation::Purpose>(number))),
        "purpose_" + std::string(to_string(static_cast<Purpose>(number))));
  }
  EXPECT_EQ(to_string(static_cast<Purpose>(v1::Evaluation::Purpose_ARRAYSIZE)), "unspecified");
}

}  // namespace
}  // namespace sextant
