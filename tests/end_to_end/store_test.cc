// The state folder: its one owner, its readers, its copies, and its damage.

#include "tests/end_to_end/hs71.h"
#include "tests/harness/checkout.h"

namespace sextant {
namespace {

class StateFolder : public Hs71Test {
 protected:
  /// Makes the store from a dump, which is given by its path under tests/.
  void open_sample(const std::string& dump) {
    write("sample.sql", read_file(source_path("tests/" + dump)));
    must("mkdir sextant-data && sqlite3 sextant-data/sextant.db <sample.sql");
  }

  /// One key of each evaluation.
  Json column(const std::string& name, const std::string& key) {
    Json values = Json::array();
    for (const Json& each : evaluations(name)) values.push_back(each.at(key));
    return values;
  }
};

TEST_F(StateFolder, ASecondCoordinatorIsRefusedUntilTheFirstIsDead) {
  Program& first = start_coordinator();
  expect_refusal("sextantd", 1, fmt::format("process {} on {}", first.pid(), host_name()));
  expect_refusal(
      "sextantd --dir other --listen $(grep -o '127.0.0.1:[0-9]*' sextant-data/worker.access)", 1,
      "cannot listen");
  first.end_with(SIGKILL);
  start_coordinator();
  must("sextant submit hs71.toml");
}

TEST_F(StateFolder, ACoordinatorThatListensOnlyOnAnotherHostIsNamed) {
  if (!can_isolate()) GTEST_SKIP() << "needs root";
  const std::string far = add_host();
  Program& coordinator = start(far + " sextantd");
  ASSERT_TRUE(eventually([&] { return run(far + " sextant submit hs71.toml").status == 0; }));
  EXPECT_THAT(must("sextant status hs71"), HasSubstr(fmt::format("{} on far", coordinator.pid())));
  coordinator.end_with(SIGTERM);
  EXPECT_THAT(must("sextant status hs71"), HasSubstr("No coordinator runs"));
}

TEST_F(StateFolder, APowerLossTakesNoAcknowledgedResult) {
  if (!can_isolate()) GTEST_SKIP() << "needs root";
  isolate();
  const std::string mount = "mount -o loop disk.img disk";
  if (run("mkdir disk && mkfs.ext4 -q disk.img 64M && " + mount).status != 0) {
    GTEST_SKIP() << "needs a loop device";
  }
  set_variable("SEXTANT_DIR", path() / "disk/state");
  hook(R"sh([ "$id" -le 8 ] || await gate)sh");
  Program& coordinator = start_coordinator();
  Program& worker = start_worker("--slots 4");
  must("sextant submit hs71.toml");
  ASSERT_TRUE(await_runs(9));
  const Json acknowledged = evaluations("hs71");

  // EXT4_IOC_SHUTDOWN with NOLOGFLUSH drops all that has not reached the disk.
  must(R"py(python3 -c 'import fcntl, os, struct
fcntl.ioctl(os.open("disk", os.O_RDONLY), 0x8004587d, struct.pack("I", 2))')py");
  coordinator.end_with(SIGKILL);
  worker.end_with(SIGKILL);
  ASSERT_TRUE(eventually([&] { return run("umount disk").status == 0; }));
  must(mount);

  write("gate", "");
  expect_converged(run("sextant run hs71.toml --json").json());
  const Json stored = evaluations("hs71");
  for (int i = 0; i < 8; ++i) EXPECT_EQ(stored[i], acknowledged[i]);
  EXPECT_EQ(query("PRAGMA integrity_check", "disk/state/sextant.db"), "ok");
}

TEST_F(StateFolder, NothingThatIsDoneToACopyReachesTheOriginal) {
  start_coordinator();
  must("sextant submit hs71.toml && cp -a sextant-data copy");
  Program& worker = start("sextant-worker --dir copy --slots 4");
  ASSERT_TRUE(eventually([&] { return worker.error().find("this copy of") != std::string::npos; }));
  must("sextant cancel hs71 --dir copy");
  EXPECT_EQ(status("hs71")["state"], "running");

  start_coordinator("--dir copy");
  expect_converged(run("sextant submit hs71.toml --dir copy --wait --json").json());
  EXPECT_EQ(status("hs71")["evaluations"], 0);
  EXPECT_NE(run("cmp copy/coordinator.key sextant-data/coordinator.key").status, 0);
}

TEST_F(StateFolder, AMovedFolderKeepsItsSecretsAndFindsItsRunFolders) {
  campaign({.solver = "batch = 4\nmax_evaluations = 4"});
  run_out_of_budget("sextant run hs71.toml");
  const std::string key = must("cat sextant-data/coordinator.key");
  must("mv sextant-data moved");
  set_variable("SEXTANT_DIR", path() / "moved");
  start_coordinator();
  EXPECT_EQ(evaluations("hs71")[0]["folder"], (path() / "moved/runs/hs71/1").string());
  EXPECT_EQ(must("cat moved/coordinator.key"), key);
}

TEST_F(StateFolder, TwoMountsOfOneFolderHaveOneOwner) {
  if (!can_isolate()) GTEST_SKIP() << "needs root";
  isolate();
  start_coordinator();
  // Like a second mount of a network folder, an overlay has a device number of its own.
  if (run("mkdir empty work second && mount -t overlay second second"
          " -o lowerdir=empty,upperdir=sextant-data,workdir=work")
          .status != 0) {
    GTEST_SKIP() << "needs an overlay file system";
  }
  expect_refusal("sextantd --dir second", 1, "owned by another coordinator");
}

TEST_F(StateFolder, AStoreThatWasEmptiedIsRefusedThoughNothingHasRun) {
  start_coordinator().end_with(SIGTERM);
  must("truncate -s 0 sextant-data/sextant.db");
  expect_refusal("sextant run hs71.toml", 1, "it is empty");
}

TEST_F(StateFolder, AReaderNeverStopsTheWriter) {
  start_coordinator();
  must("sextant submit hs71.toml");
  write("reader.sql", "BEGIN; SELECT count(*) FROM campaigns;\n.shell touch reading; sleep 1000\n");
  start("sqlite3 sextant-data/sextant.db <reader.sql");
  ASSERT_TRUE(await_file("reading"));
  start_worker("--slots 4");
  expect_converged(await_end("hs71"));
}

TEST_F(StateFolder, OnAFileSystemThatIsNotKnownToBeLocalNoMemoryIsShared) {
  if (!can_isolate()) GTEST_SKIP() << "needs root";
  isolate();
  must("mkdir sextant-data && mount -t ramfs unknown sextant-data");
  hook(R"sh([ "$id" -lt 5 ] || await gate)sh");
  Program& coordinator = start_coordinator();
  start_worker("--slots 4");
  must("sextant submit hs71.toml");
  ASSERT_TRUE(await_runs(5));
  EXPECT_THAT(must("ls sextant-data"), AllOf(HasSubstr("db-wal"), Not(HasSubstr("db-shm"))));
  expect_refusal("sqlite3 sextant-data/sextant.db 'SELECT * FROM jobs'", 5, "locked");
  must("sextant backup copy.db");
  EXPECT_EQ(query("SELECT count(*) FROM logs", "copy.db"), "4");

  coordinator.end_with(SIGKILL);
  EXPECT_EQ(status("hs71")["evaluations"], 4);
  write("gate", "");
  start_coordinator();
  expect_converged(await_end("hs71"));
}

TEST_F(StateFolder, ABackupOfALiveStoreCarriesOnElsewhere) {
  hook(R"sh([ "$id" -lt 9 ] || await never)sh");
  start_coordinator();
  start_worker("--slots 4");
  must("sextant submit hs71.toml");
  ASSERT_TRUE(await_runs(9));
  expect_refusal("sextant backup sextant-data/sextant.db", 2, "name a file");
  expect_refusal("sextant backup hs71.toml", 2, "no earlier backup");
  must("sextant backup copy.db && sextant backup copy.db");
  must("mkdir restored && sextant backup restored/sextant.db && sextant cancel hs71");
  EXPECT_EQ(query("PRAGMA integrity_check", "restored/sextant.db"), "ok");
  EXPECT_EQ(must("stat -c %a restored/sextant.db"), "600\n");

  hook("");
  start_coordinator("--dir restored --lease 1s");
  expect_converged(run("sextant run hs71.toml --dir restored --json").json());
  EXPECT_EQ(runs_of(8), 1);
}

TEST_F(StateFolder, ADamagedOrNewerStoreIsRefusedUntouched) {
  must("sextant run hs71.toml && cp sextant-data/sextant.db sound.db");
  const auto expect_untouched = [&](const std::string& spoil, const std::string& words) {
    must("cp sound.db sextant-data/sextant.db && cd sextant-data && " + spoil);
    const std::string before = must("sha256sum sextant-data/sextant.db*");
    for (const char* command : {"sextantd", "sextant run hs71.toml", "sextant status hs71"}) {
      expect_refusal(command, 1, words);
    }
    EXPECT_EQ(must("sha256sum sextant-data/sextant.db*"), before);
  };
  expect_untouched("sqlite3 sextant.db 'PRAGMA user_version = 999'", "newer Sextant");
  expect_untouched("yes | dd of=sextant.db bs=4096 seek=6 count=3 conv=notrunc", "damaged");
  expect_untouched("truncate -s 20000 sextant.db", "damaged");
  expect_untouched("truncate -s 0 sextant.db", "it is empty");
  expect_untouched("echo some text >sextant.db", "damaged");
  expect_untouched("rm sextant.db && sqlite3 sextant.db 'CREATE TABLE t (x)'", "another program");
}

TEST_F(StateFolder, ABackupIsNotMixedWithTheLogOfTheStoreThatItReplaces) {
  Program& coordinator = start_coordinator();
  must("sextant submit hs71.toml && sextant backup copy.db && sextant cancel hs71");
  coordinator.end_with(SIGKILL);
  must("cp copy.db sextant-data/sextant.db");
  expect_refusal("sextant run hs71.toml", 1, "left from another store");
  must("rm sextant-data/sextant.db-*");
  EXPECT_EQ(status("hs71")["state"], "running");
}

/// tests/server/store/samples has a campaign in mid-course for each version of the schema.
TEST_F(StateFolder, EveryReleasedStoreGoesOn) {
  int stores = 0;
  for (const auto& sample :
       std::filesystem::directory_iterator(source_path("tests/server/store/samples"))) {
    write("sample.sql", read_file(sample.path()));
    must("rm -rf sextant-data ran.log && mkdir sextant-data");
    must("sqlite3 sextant-data/sextant.db <sample.sql");
    const std::string unread = must("sha256sum sextant-data/*");
    EXPECT_EQ(status("hs71")["evaluations"], 8);
    EXPECT_EQ(must("sha256sum sextant-data/*"), unread);
    const Json result = run("sextant run hs71.toml --keep-results --json").json();
    expect_converged(result);
    EXPECT_EQ(result["evaluations"], runs() + 8) << sample;
    ++stores;
  }
  EXPECT_EQ(std::to_string(stores), query("PRAGMA user_version"));
}

TEST_F(StateFolder, TheReleasedStoreKeepsItsAttemptsAndLogs) {
  open_sample("server/store/samples/2.sql");
  query("UPDATE evaluations SET voided_attempts = 1, stale_attempts = id % 2 WHERE id > 10");
  const auto contents = [&](const std::string& evaluations) {
    return query(
        "SELECT campaign, evaluation, number, lease, worker, slot, started_time, ended_time,"
        " outcome, cause, folder FROM attempts ORDER BY 1, 2, 3;"
        "SELECT campaign, evaluation, attempt, stdout_size, hex(stdout_tail), stderr_size,"
        " hex(stderr_tail) FROM logs ORDER BY 1, 2, 3;"
        "SELECT campaign, id, round, status, withdrawn, attempt, seconds, failure,"
        " hex(point), hex(outputs) FROM " +
        evaluations + " ORDER BY 1, 2");
  };
  const std::string before = contents("evaluations");
  start_coordinator().end_with(SIGTERM);
  EXPECT_EQ(
      contents("(SELECT e.campaign, id, round, status, withdrawn, coalesce(attempt, 0) AS attempt,"
               " e.seconds, e.failure, point, t.outputs FROM evaluations AS e"
               " LEFT JOIN tasks AS t ON (t.campaign, evaluation) = (e.campaign, id))"),
      before);
  EXPECT_EQ(query("SELECT evaluation, is_stale FROM attempts WHERE is_void"), "11|1\n12|0");
  EXPECT_THAT(must("sextant logs hs71 1"), HasSubstr("squares = 52"));
}

TEST_F(StateFolder, TheSampleStoreWithCasesGoesOn) {
  open_sample("server/store/samples/4.sql");
  const Json before = evaluations("bowl");
  EXPECT_EQ(before[0]["outputs"]["right.height"], 4);
  EXPECT_EQ(status("bowl")["incomplete"], 2);
  start_coordinator();
  start_worker("--campaign bowl");
  must("sextant resume bowl --max-evaluations 100");
  // The largest of (x + 3)^2, x^2 and (x - 1)^2 is least at -1.
  EXPECT_NEAR(await_end("bowl")["best"]["objective"].get<double>(), 4, 1e-3);
  EXPECT_EQ(evaluations("bowl")[0], before[0]);
}

TEST_F(StateFolder, UndoingAnEditFindsTheVersionInAReleasedStore) {
  open_sample("server/store/samples/4.sql");
  const Json before = evaluations("bowl");
  const auto submit_with_left_at = [&](int centre) {
    write("bowl.toml", R"toml([variables]
x = { start = 3 }
[objective]
minimize = "max(height)"
[simulation]
command = "awk -v x={{x}} -v c={{centre}} 'BEGIN { printf \"height = %.17g\\n\", (x - c)^2 }'"
[solver]
max_evaluations = 5
[cases]
left.centre = )toml" + std::to_string(centre) +
                           "\nright.centre = 1\nmiddle.centre = 0");
    must("sextant submit bowl.toml");
  };
  start_coordinator();
  submit_with_left_at(-4);
  EXPECT_FALSE(evaluations("bowl")[0]["outputs"].contains("left.height"));
  submit_with_left_at(-3);
  EXPECT_EQ(evaluations("bowl")[0], before[0]);
}

TEST_F(StateFolder, AReleasedStoreGetsThePurposesAndRevisionsThatItShows) {
  open_sample("server/store/samples/4.sql");
  query("UPDATE evaluations SET round = 0 WHERE id = 2");
  // The last design of bowl has then been simulated after its edit.
  query(
      "UPDATE attempts SET started_time = started_time + 60 WHERE campaign = 2 AND evaluation = 5");
  EXPECT_EQ(column("bowl", "revision"), Json::parse("[1, 1, 1, 1, 2]"));
  EXPECT_THAT(column("hs71", "revision"), Each(1));
  EXPECT_THAT(column("hs71", "search"), Each(nullptr));
  EXPECT_EQ(column("bowl", "purpose"),
            Json::array({"unspecified", "import", "unspecified", "unspecified", "unspecified"}));
}

TEST_F(StateFolder, AReleasedStoreShowsTheHistoryThatItHolds) {
  open_sample("server/store/samples/4.sql");
  const Json history = Json::parse(must("sextant history bowl --json"));
  ASSERT_EQ(history.size(), 2);
  EXPECT_EQ(history[0]["reconstructed"], true);
  EXPECT_EQ(history[0]["reason"], nullptr);
  EXPECT_EQ(history[0]["best"]["id"], 4);
  EXPECT_NEAR(history[0]["best"]["objective"].get<double>(), 4, 1e-6);
  EXPECT_FALSE(history[0]["best"]["outputs"].contains("middle.height"));
  EXPECT_EQ(history[1]["changes"], Json::array({"added the case middle: centre 0"}));
  must("sextant checkout bowl first --revision 1");
  EXPECT_THAT(must("cat first/bowl.toml"), AllOf(HasSubstr("right"), Not(HasSubstr("middle"))));
}

TEST_F(StateFolder, AReleasedStoreShowsWhichResultsWereKept) {
  open_sample("server/store/samples/2.sql");
  query("UPDATE evaluations SET voided_attempts = 1, stale_attempts = 1 WHERE id = 1");
  const Json marks = column("hs71", "earlier_model");
  EXPECT_EQ(marks[0], true);
  EXPECT_EQ(marks[1], false);
}

TEST_F(StateFolder, EachEvaluationKeepsItsPurposeSearchAndRevision) {
  open_sample("server/store/samples/5.sql");
  campaign({.solver = "batch = 4\nmax_evaluations = 14"});
  run_out_of_budget("sextant run hs71.toml --keep-results");
  edit("hs71.toml", "s/max_evaluations = 14/max_evaluations = 15/");
  write("earlier.csv", "a,b,c,d,f,product,squares\n2,2,2,2,26,16,16\n");
  must("sextant import hs71.toml earlier.csv");
  EXPECT_EQ(column("hs71", "revision"), Json::parse("[1,1,1,1,1,1,1,1,1,1,1,1,2,2,3]"));
  const Json all = evaluations("hs71");
  EXPECT_EQ(all[0]["purpose"], "initial_sample");
  // It was pending in the sample.
  EXPECT_EQ(all[8]["purpose"], "step");
  EXPECT_EQ(all[8]["search"], 1);
  EXPECT_EQ(all[14]["purpose"], "import");
  EXPECT_EQ(all[14]["search"], nullptr);
}

TEST_F(StateFolder, TheSampleStoreThatWasExploringGoesOnWithoutASearch) {
  open_sample("server/store/samples/9.sql");
  start_coordinator();
  start_worker("--campaign plane");
  must("sextant resume plane");
  const Json ended = await_end("plane");
  EXPECT_EQ(ended["requested"], 4);
  EXPECT_EQ(ended["explanation"], "no search has been started");
}

TEST_F(StateFolder, WithoutCasesAResultIsATaskAndIsStoredOnce) {
  campaign({.solver = "batch = 4\nmax_evaluations = 6"});
  run_out_of_budget("sextant run hs71.toml");
  EXPECT_EQ(query("SELECT count(*) FROM tasks WHERE length(outputs) > 0"), "6");
  EXPECT_EQ(query("SELECT sum(length(outputs) + length(lists)) FROM evaluations"), "0");
  EXPECT_EQ(evaluations("hs71")[0]["outputs"]["squares"], 52);
}

TEST_F(StateFolder, AKilledRunThatStoredAFailureValueAsASuccessGoesOn) {
  open_sample("end_to_end/killed-run.sql");
  EXPECT_EQ(status("hs71")["failed"], 1);
  EXPECT_GT(status("hs71")["best"]["objective"], 0);
  EXPECT_THAT(evaluations("hs71")[5]["failure"].get<std::string>(), HasSubstr("f is -1e+20"));

  // Its worker was on another host, so only the end of the lease shows that it is gone.
  start_coordinator("--lease 2s");
  const Json result = run("sextant run hs71.toml --keep-results --json").json();
  expect_converged(result);
  EXPECT_EQ(result["evaluations"], runs() + 12);
  must("sextant retry hs71");
  EXPECT_EQ(run("sextant run hs71.toml --json").json()["failed"], 0);
  EXPECT_EQ(runs_of(6), 1);
}

TEST_F(StateFolder, ACheckpointThatDoesNotFitLosesNoResult) {
  campaign({.solver = "batch = 4\nmax_evaluations = 12"});
  run_out_of_budget("sextant run hs71.toml");
  query("UPDATE checkpoints SET checkpoint = 'of another release'");
  must("sextant resume hs71 --max-evaluations 200");
  expect_each_point_simulated_once(run("sextant run hs71.toml --json").json());
}

}  // namespace
}  // namespace sextant
