// Tasks of cases, with workers that are lost or late at the worst moments.

#include "common/spec/spec_version.h"
#include "tests/server/engine/scripted_workers.h"

namespace sextant {
namespace {

class CaseLeases : public Leases {
 public:
  void submit(const std::string& cases) {
    const CheckedSpec submitted = check_spec(spec_from_toml(
        "[variables]\nx = 1\n[objective]\nminimize = 'max(drag)'\n[simulation]\ncommand = 'true'\n"
        "max_attempts = 1\n[solver]\nbatch = 1\n[cases]\n" +
        cases));
    engine().call([&](Coordinator& coordinator) {
      coordinator.submit(submitted, v1::ON_CHANGE_REFUSE, /*uses_pool=*/false);
    });
  }

  Session connect_new(WorkerId id) { return connect(id, {}, kSpecVersion); }
};

TEST_F(CaseLeases, AWorkerThatKnowsNoCasesGetsNone) {
  submit("a = {}\nb = {}");
  connect(1, {}, /*spec_version=*/2)->await(v1::CoordinatorMessage::kWelcome);
  const v1::Lease lease = connect_new(2)->await_lease();
  EXPECT_EQ(lease.evaluation(), 1);
  EXPECT_EQ(lease.case_name(), "a");
}

TEST_F(CaseLeases, AWorkerThatFillsInNoValuesGetsNoneThatHavePlaceholders) {
  submit("a = { load = '{{2 + 1}}' }\nb = {}");
  connect(1, {}, /*spec_version=*/3)->await(v1::CoordinatorMessage::kWelcome);
  EXPECT_EQ(connect_new(2)->await_lease().case_name(), "a");
}

TEST_F(CaseLeases, AResultForTheCaseAsItWasIsNotTaken) {
  submit("a = { load = 1 }\nb = { load = 2 }");
  const Session worker = connect_new(1);
  const v1::Lease before = worker->await_lease();
  submit("a = { load = 5 }\nb = { load = 2 }");
  EXPECT_EQ(worker->await(v1::CoordinatorMessage::kRevocation).revocation().id(), before.id());
  report(worker, before, 100.0);

  const v1::Lease again = worker->await_lease();
  EXPECT_EQ(again.case_name(), "a");
  EXPECT_EQ(again.attempt(), 2);
  report(worker, again, 5.0);
  report(worker, worker->await_lease(), 2.0);
  EXPECT_EQ(first().objective(), 5.0);
}

TEST_F(CaseLeases, ALateResultRevivesADesignWhoseCaseWasGivenUp) {
  submit("a = {}\nb = {}");
  const v1::Lease early = connect_new(1)->await_lease();
  let_leases_run_out();
  ASSERT_EQ(first().failed_case(), "a");

  const Session worker = connect_new(1);
  report(worker, early, 7.0);
  EXPECT_NE(first().status(), v1::Evaluation::STATUS_FAILED);
  // The worker may first have got a task of the next design.
  while (first().status() != v1::Evaluation::STATUS_OK) report(worker, worker->await_lease(), 1.0);
  EXPECT_EQ(first().objective(), 7.0);
}

}  // namespace
}  // namespace sextant
