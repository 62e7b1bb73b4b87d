// Who may submit, read and work.

#include "client/campaign_file/campaign_file.h"
#include "client/connection/connection.h"
#include "tests/end_to_end/hs71.h"

namespace sextant {
namespace {

class Access : public Hs71Test {
 public:
  Json access(const std::string& role, const std::string& folder = "sextant-data") {
    return Json::parse(read_file(path() / folder / (role + ".access")));
  }

  /// The access file of a role, with one field replaced.
  void forge(const std::string& role, const std::string& field, const Json& value) {
    Json forged = access(role);
    forged[field] = value;
    write("forged.access", forged.dump());
  }
};

TEST_F(Access, WithoutItsOwnTokenNeitherAClientNorAWorkerGetsIn) {
  start_coordinator();
  must("sextant submit hs71.toml");
  const std::string wrong(64, '0');
  for (const Json& token : {Json(""), Json(wrong), access("worker")["token"]}) {
    forge("client", "token", token);
    for (const char* command :
         {"list", "submit hs71.toml", "cancel hs71", "backup copy.db", "stop"}) {
      expect_refusal(fmt::format("sextant {} --access forged.access", command), 1,
                     "refuses this token");
    }
  }
  for (const Json& token : {Json(""), Json(wrong), access("client")["token"]}) {
    forge("worker", "token", token);
    expect_refusal("sextant-worker --access forged.access", 1, "refuses this token");
  }
  EXPECT_EQ(runs(), 0);
  EXPECT_FALSE(has("copy.db"));
  EXPECT_EQ(status("hs71")["state"], "running");
}

TEST_F(Access, BothCheckTheCertificate) {
  start_coordinator();
  start_coordinator("--dir other");
  forge("client", "certificate", access("client", "other")["certificate"]);
  expect_refusal("sextant list --access forged.access", 1, "certificate");
  forge("worker", "certificate", access("worker", "other")["certificate"]);
  expect_refusal("sextant-worker --access forged.access --connect-timeout 3s", 1, "no coordinator");
  write("forged.access", "{ \"token\": \"secret");
  expect_refusal("sextant-worker --access forged.access", 1, "no access file");
}

TEST_F(Access, SecretsAreOnlyInFilesOfTheirOwner) {
  hook(R"sh(env >"$home/environment"; cat /proc/$PPID/cmdline >"$home/parent")sh");
  must("umask 0 && sextantd --detach --verbose");
  Program& worker = start_worker("--slots 4");
  must("sextant submit hs71.toml --wait >said 2>&1");
  for (const pid_t pid : processes()) must(fmt::format("cat /proc/{}/cmdline >>said || true", pid));
  write("worker.log", worker.error());
  EXPECT_EQ(must("cd sextant-data && stat -c %a . *.access *.key sextant.db"),
            "700\n600\n600\n600\n600\n");
  for (const std::string role : {"client", "worker"}) {
    EXPECT_EQ(must(fmt::format("grep -rlF {} .", access(role)["token"].dump())),
              fmt::format("./sextant-data/{}.access\n", role));
  }
}

TEST_F(Access, SecretsThatWereOpenedToOthersAreClosedWithAWarning) {
  must("sextant run hs71.toml && cp sextant-data/client.access . && chmod -R a+r sextant-data");
  EXPECT_THAT(start_coordinator().error(),
              AllOf(HasSubstr("coordinator.key was open"), HasSubstr("rotate-tokens")));
  EXPECT_EQ(must("cd sextant-data && stat -c %a *.access *.key"), "600\n600\n600\n");
  EXPECT_EQ(access("client")["token"], access("client", ".")["token"]);
}

TEST_F(Access, WhatAStrangerHasPutInTheStateFolderIsNotUsed) {
  if (::geteuid() != 0) GTEST_SKIP() << "needs root";
  // The build may lie where other users cannot reach it.
  must(R"sh(sextant run hs71.toml && mkdir bin &&
      for name in "" d -worker -shepherd; do cp "$(command -v sextant$name)" bin; done)sh");
  const auto expect_refused = [&](const std::string& planted, const std::string& program) {
    must(
        fmt::format("rm -rf open && mkdir open && install -o 4001 sextant-data/{} open &&"
                    "chmod -R a+rwX .",
                    planted));
    expect_refusal(fmt::format("setpriv --reuid 4002 bin/{} --dir open", program), 1,
                   planted + " belongs to another user");
  };
  for (const char* planted : {"sextant.db", "coordinator.key", "client.access", "worker.access"}) {
    expect_refused(planted, "sextantd");
  }
  expect_refused("worker.access", "sextant-worker");
  expect_refused("client.access", "sextant submit hs71.toml");
}

TEST_F(Access, RotationLocksOutCopiesAndDisturbsNoSimulation) {
  start_coordinator();
  must("cp sextant-data/client.access sextant-data/worker.access .");
  start_worker("--slots 4");
  hook("await gate");
  must("sextant submit hs71.toml --access client.access");
  ASSERT_TRUE(await_runs(4));
  Program& stranger = start_worker("--dir elsewhere --access worker.access");

  must("sextant rotate-tokens");
  expect_refusal("sextant status hs71 --access client.access", 1, "refuses this token");
  EXPECT_EQ(stranger.wait().status, 1);
  write("gate", "");
  expect_each_point_simulated_once(await_end("hs71"));
}

TEST_F(Access, WhatComesThroughTheApiCannotLeaveItsFolder) {
  start_coordinator();
  Connection connection({.folder = path() / "sextant-data"}, Need::kRunningCoordinator);
  const auto expect_refused = [&](const std::function<void(v1::CampaignSpec&)>& spoil) {
    v1::SubmitRequest request;
    *request.mutable_spec() = read_campaign_file(path() / "hs71.toml").spec;
    spoil(*request.mutable_spec());
    EXPECT_THROW(connection.call(request), std::invalid_argument);
  };
  for (const char* escape : {"..", "../out", "/out", "a/../../out", ""}) {
    expect_refused([&](v1::CampaignSpec& spec) { spec.set_name(escape); });
    expect_refused([&](v1::CampaignSpec& spec) { spec.mutable_files(0)->set_path(escape); });
    EXPECT_THROW(connection.call(about<v1::DeleteRequest>(escape)), std::invalid_argument);
  }
  expect_refused(
      [](v1::CampaignSpec& spec) { spec.mutable_files(0)->mutable_content()->resize(100 << 20); });
  expect_refused([](v1::CampaignSpec& spec) {
    spec.mutable_objective()->set_formula(std::string(100'000, '('));
  });
  EXPECT_TRUE(connection.call(v1::ListCampaignsRequest()).campaigns().empty());

  v1::ImportEvaluationsRequest short_point;
  *short_point.mutable_spec() = read_campaign_file(path() / "hs71.toml").spec;
  short_point.add_evaluations()->add_point(1.0);
  EXPECT_THROW(connection.call(short_point), std::invalid_argument);
}

TEST_F(Access, CopiedAccessFilesOutlastARestart) {
  // In a network of its own, no other test can take the port in between.
  if (!can_isolate()) GTEST_SKIP() << "needs root";
  isolate();
  Program& first = start_coordinator();
  must("cp sextant-data/client.access .");
  EXPECT_EQ(first.end_with(SIGTERM).status, 0);
  must("sextant run hs71.toml");
  Program& second = start_coordinator();
  must("sextant status hs71 --dir nowhere --access client.access");

  // Only if its port is taken does it go to another.
  const std::string address = access("client")["addresses"][0];
  second.end_with(SIGTERM);
  start_coordinator("--dir other --listen " + address);
  start_coordinator();
  EXPECT_EQ(status("hs71")["live"], true);
}

TEST_F(Access, TheAccessFileListsEveryAddressOrTheAdvertisedOnes) {
  if (!can_isolate()) GTEST_SKIP() << "needs root";
  add_host();
  start_coordinator("--listen 0.0.0.0:7070");
  EXPECT_EQ(access("worker")["addresses"], Json::array({"10.99.0.1:7070", "127.0.0.1:7070"}));
  start_coordinator(
      "--dir other --listen 0.0.0.0:7071 --advertise 10.99.0.2:1 --advertise 10.99.0.1");
  EXPECT_EQ(access("worker", "other")["addresses"], Json::array({"10.99.0.2:1", "10.99.0.1:7071"}));
  must("sextant submit hs71.toml --dir other");
}

}  // namespace
}  // namespace sextant
