#include "server/store/schema.h"

#include <fmt/core.h>

#include <array>
#include <stdexcept>
#include <utility>

#include "common/state_folder/paths.h"

namespace sextant {
namespace {

/// "SXTN"
constexpr int kApplicationId = 0x5358544e;

// A released step never changes. Add one, and a sample of its store in tests/server/store/samples/.
// Enumerations are stored by their numbers in sextant.v1, and times in seconds since 1970 UTC.
constexpr std::array<std::string_view, 3> kMigrations = {R"sql(
CREATE TABLE campaigns (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  name TEXT NOT NULL UNIQUE,
  revision INTEGER NOT NULL,          -- of the spec in force
  state INTEGER NOT NULL,             -- 0 running, 1 paused, 2 finished
  reason TEXT NOT NULL,
  explanation TEXT NOT NULL,
  created_time REAL NOT NULL,
  ended_time REAL,
  budget INTEGER,                     -- given by `resume`, in place of the spec's
  forgiven_through INTEGER NOT NULL,  -- failures up to this evaluation cause no more pauses
  uses_pool INTEGER NOT NULL,
  pool_name TEXT NOT NULL,            -- the name of all its SLURM jobs
  may_have_jobs INTEGER NOT NULL,     -- set before sbatch runs
  pool_problem TEXT NOT NULL          -- why the pool is paused, if it is
);

CREATE TABLE specs (
  campaign INTEGER NOT NULL REFERENCES campaigns ON DELETE CASCADE,
  revision INTEGER NOT NULL,
  submitted_time REAL NOT NULL,
  spec BLOB NOT NULL,                 -- a CampaignSpec
  PRIMARY KEY (campaign, revision)
);

CREATE TABLE checkpoints (
  campaign INTEGER PRIMARY KEY REFERENCES campaigns ON DELETE CASCADE,
  checkpoint BLOB NOT NULL
);

CREATE TABLE evaluations (
  campaign INTEGER NOT NULL REFERENCES campaigns ON DELETE CASCADE,
  id INTEGER NOT NULL,
  round INTEGER NOT NULL,             -- 0 if imported
  status INTEGER NOT NULL,            -- 0 queued or running, 2 ok, 3 failed
  withdrawn INTEGER NOT NULL DEFAULT 0,        -- an edit ruled it out before it had a result
  attempt INTEGER NOT NULL DEFAULT 0,          -- that gave the result
  voided_attempts INTEGER NOT NULL DEFAULT 0,  -- made before the last `retry`
  seconds REAL,
  failure TEXT NOT NULL DEFAULT '',
  point BLOB NOT NULL,                -- an Evaluation with only its point
  outputs BLOB NOT NULL DEFAULT x'',  -- an Evaluation with only its outputs
  PRIMARY KEY (campaign, id)
);

-- Points as they were under a spec with other variables.
CREATE TABLE former_points (
  campaign INTEGER NOT NULL REFERENCES campaigns ON DELETE CASCADE,
  evaluation INTEGER NOT NULL,
  revision INTEGER NOT NULL,
  point BLOB NOT NULL,
  PRIMARY KEY (campaign, evaluation, revision)
);

CREATE TABLE workers (
  id INTEGER PRIMARY KEY,
  name TEXT NOT NULL,
  pool_name TEXT NOT NULL,
  job_id TEXT NOT NULL,
  slots INTEGER NOT NULL,
  busy_seconds REAL NOT NULL DEFAULT 0,
  results INTEGER NOT NULL DEFAULT 0,
  problem TEXT NOT NULL DEFAULT '',
  end_time REAL,
  hello BLOB NOT NULL                 -- a Hello without leases and reports
);
CREATE INDEX workers_by_job ON workers (pool_name, job_id);

CREATE TABLE attempts (
  campaign INTEGER NOT NULL REFERENCES campaigns ON DELETE CASCADE,
  evaluation INTEGER NOT NULL,
  number INTEGER NOT NULL,
  lease INTEGER NOT NULL,
  worker INTEGER NOT NULL REFERENCES workers,
  slot INTEGER NOT NULL,
  started_time REAL NOT NULL,
  ended_time REAL,
  outcome INTEGER NOT NULL DEFAULT 0,  -- 0 running, 1 ok, 2 failed, 3 lost, 4 interrupted
  cause TEXT NOT NULL DEFAULT '',
  folder TEXT NOT NULL DEFAULT '',
  PRIMARY KEY (campaign, evaluation, number)
) WITHOUT ROWID;
CREATE INDEX running_attempts ON attempts (worker) WHERE outcome = 0;

CREATE TABLE logs (
  campaign INTEGER NOT NULL REFERENCES campaigns ON DELETE CASCADE,
  evaluation INTEGER NOT NULL,
  attempt INTEGER NOT NULL,
  stdout_size INTEGER NOT NULL,
  stderr_size INTEGER NOT NULL,
  stdout_tail BLOB NOT NULL,
  stderr_tail BLOB NOT NULL,
  PRIMARY KEY (campaign, evaluation, attempt)
);

CREATE TABLE jobs (
  campaign INTEGER NOT NULL REFERENCES campaigns ON DELETE CASCADE,
  id TEXT NOT NULL,
  state TEXT NOT NULL,
  reason TEXT NOT NULL,
  nodes INTEGER NOT NULL,
  submitted_time REAL NOT NULL,
  started_time REAL,
  ended_time REAL,
  PRIMARY KEY (campaign, id)
);
)sql",
                                                         R"sql(
-- Those made under a simulation that has changed since, whose folders no later attempt goes on in.
ALTER TABLE evaluations ADD stale_attempts INTEGER NOT NULL DEFAULT 0;
UPDATE evaluations SET stale_attempts = voided_attempts WHERE voided_attempts > 0;

-- Run folders in which a campaign may still be at work, though it has given up its name.
CREATE TABLE contested_folders (
  name TEXT NOT NULL,
  evaluation INTEGER NOT NULL,
  campaign INTEGER NOT NULL,          -- the first that did so; it may have been deleted
  PRIMARY KEY (name, evaluation)
) WITHOUT ROWID;
)sql",
                                                         R"sql(
-- An Evaluation with only its lists. They may be long, and stand last so that they can be skipped.
ALTER TABLE evaluations ADD lists BLOB NOT NULL DEFAULT x'';
)sql"};

struct Inspection {
  std::int64_t version = 0;
  bool is_ours = true;
  std::string damage;
};

Inspection read_condition(const std::filesystem::path& file) {
  try {
    Database database(file, Sharing::kReadOnly);
    Rows check = database.query("PRAGMA quick_check(1)");
    const std::string result = check.next() ? check.text() : "no result";
    return {.version = database.integer("PRAGMA user_version"),
            .is_ours = database.integer("PRAGMA application_id") == kApplicationId ||
                       database.integer("SELECT count(*) FROM sqlite_schema") == 0,
            .damage = result == "ok" ? "" : result};
  } catch (const std::runtime_error& error) {
    // A file server that is away says nothing about the file.
    if (is_io_error(error)) {
      throw std::runtime_error(
          fmt::format("{} cannot be read ({}), and was left untouched; try again once its disk or "
                      "file server works",
                      file.string(), error.what()));
    }
    return {.damage = error.what()};
  }
}

bool has_contents(const std::filesystem::path& path) {
  return exists(path) && !is_empty(path);
}

/// SQLite would delete a log that has lost its database, and apply one to whichever is there.
void refuse_stray_log(const std::filesystem::path& file) {
  if (!has_contents(file.string() + "-wal") || (has_contents(file) && !is_backup(file))) return;
  throw std::runtime_error(
      fmt::format("{0}-wal is left from another store than {0}, and both were left untouched; put "
                  "that store back, or move the files ending in -wal and -shm away",
                  file.string()));
}

}  // namespace

Migrations schema_migrations() {
  return kMigrations;
}

int inspect_store(const std::filesystem::path& file, Migrations migrations) {
  refuse_stray_log(file);
  // A crash may leave a new store empty, but not one that has been served.
  const std::filesystem::path folder = file.parent_path();
  const bool was_emptied = exists(file) && (exists(access_file(folder, Role::kClient)) ||
                                            has_contents(runs_folder(folder)));
  if (!has_contents(file) && !was_emptied) return 0;
  const Inspection found =
      has_contents(file) ? read_condition(file) : Inspection{.damage = "it is empty"};
  if (!found.damage.empty()) {
    throw std::runtime_error(
        fmt::format("{} is damaged or unreadable ({}), and was left untouched; move it away with "
                    "its -wal and -shm files, and put a copy made by `sextant backup` in its "
                    "place, or try `.recover` in sqlite3 on a copy",
                    file.string(), found.damage));
  }
  if (!found.is_ours) {
    throw std::runtime_error(fmt::format(
        "{} is another program's database, and was left untouched; choose another --dir",
        file.string()));
  }
  if (std::cmp_greater(found.version, migrations.size())) {
    throw std::runtime_error(
        fmt::format("{} was written by a newer Sextant (schema {}; this one knows {}), and was "
                    "left untouched; use that release",
                    file.string(), found.version, migrations.size()));
  }
  return static_cast<int>(found.version);
}

void migrate(Database& database, Migrations migrations) {
  const auto version = static_cast<std::size_t>(database.integer("PRAGMA user_version"));
  if (version >= migrations.size()) return;
  try {
    for (const std::string_view step : migrations.subspan(version)) {
      database.run_script(std::string(step));
    }
    database.run_script(fmt::format("PRAGMA application_id = {}; PRAGMA user_version = {}",
                                    kApplicationId, migrations.size()));
    database.commit();
  } catch (...) {
    database.roll_back();
    throw;
  }
}

}  // namespace sextant
