// The store's tables, as the steps that have made them.

#include <array>

#include "server/store/schema.h"

namespace sextant {
namespace {

// A released step never changes. Add one, and a sample of its store in tests/server/store/samples/.
// Enumerations are stored by their numbers in sextant.v1, and times in seconds since 1970 UTC.
constexpr std::array<std::string_view, 11> kMigrations = {R"sql(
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
)sql",
                                                          R"sql(
-- The results of a case hold for one version of it. An edit that changes the case begins another,
-- and one that undoes that edit finds the first again by its fingerprint.
CREATE TABLE case_versions (
  campaign INTEGER NOT NULL REFERENCES campaigns ON DELETE CASCADE,
  case_name TEXT NOT NULL,
  fingerprint TEXT NOT NULL,
  version INTEGER NOT NULL,           -- from 1 in each case
  is_current INTEGER NOT NULL,
  PRIMARY KEY (campaign, case_name, fingerprint)
) WITHOUT ROWID;

-- Which of the outputs that formulas name without a case each case has given.
CREATE TABLE case_outputs (
  campaign INTEGER NOT NULL REFERENCES campaigns ON DELETE CASCADE,
  case_name TEXT NOT NULL,
  output TEXT NOT NULL,               -- empty in the row which says that the case has succeeded
  PRIMARY KEY (campaign, case_name, output)
) WITHOUT ROWID;

-- The tasks that have ended, in campaigns with cases. An evaluation's result is made from these.
CREATE TABLE tasks (
  campaign INTEGER NOT NULL REFERENCES campaigns ON DELETE CASCADE,
  evaluation INTEGER NOT NULL,
  case_name TEXT NOT NULL,
  version INTEGER NOT NULL,
  attempt INTEGER NOT NULL,           -- that gave the result; 0 if imported
  seconds REAL,
  failure TEXT NOT NULL,              -- empty after success
  outputs BLOB NOT NULL,              -- an Evaluation with only its outputs and lists
  PRIMARY KEY (campaign, evaluation, case_name, version)
);

DROP INDEX running_attempts;
ALTER TABLE attempts RENAME TO old_attempts;
CREATE TABLE attempts (
  campaign INTEGER NOT NULL REFERENCES campaigns ON DELETE CASCADE,
  evaluation INTEGER NOT NULL,
  case_name TEXT NOT NULL,            -- empty without cases
  number INTEGER NOT NULL,
  version INTEGER NOT NULL,           -- of the case; 0 without cases
  lease INTEGER NOT NULL,
  worker INTEGER NOT NULL REFERENCES workers,
  slot INTEGER NOT NULL,
  started_time REAL NOT NULL,
  ended_time REAL,
  outcome INTEGER NOT NULL DEFAULT 0,  -- 0 running, 1 ok, 2 failed, 3 lost, 4 interrupted
  cause TEXT NOT NULL DEFAULT '',
  folder TEXT NOT NULL DEFAULT '',
  is_void INTEGER NOT NULL DEFAULT 0,   -- it counts towards neither retries nor max_attempts
  is_stale INTEGER NOT NULL DEFAULT 0,  -- no later attempt goes on in its folder
  PRIMARY KEY (campaign, evaluation, case_name, number)
) WITHOUT ROWID;
INSERT INTO attempts
  SELECT old.campaign, evaluation, '', number, 0, lease, worker, slot, started_time, ended_time,
         outcome, cause, folder, number <= voided_attempts, number <= stale_attempts
  FROM old_attempts AS old JOIN evaluations ON (evaluations.campaign, id) = (old.campaign, evaluation);
DROP TABLE old_attempts;
CREATE INDEX running_attempts ON attempts (worker) WHERE outcome = 0;
CREATE INDEX attempts_by_start ON attempts (campaign, evaluation, started_time)
  WHERE case_name != '';

ALTER TABLE logs RENAME TO old_logs;
CREATE TABLE logs (
  campaign INTEGER NOT NULL REFERENCES campaigns ON DELETE CASCADE,
  evaluation INTEGER NOT NULL,
  case_name TEXT NOT NULL,
  attempt INTEGER NOT NULL,
  stdout_size INTEGER NOT NULL,
  stderr_size INTEGER NOT NULL,
  stdout_tail BLOB NOT NULL,
  stderr_tail BLOB NOT NULL,
  PRIMARY KEY (campaign, evaluation, case_name, attempt)
);
INSERT INTO logs
  SELECT campaign, evaluation, '', attempt, stdout_size, stderr_size, stdout_tail, stderr_tail
  FROM old_logs;
DROP TABLE old_logs;

ALTER TABLE evaluations RENAME TO old_evaluations;
CREATE TABLE evaluations (
  campaign INTEGER NOT NULL REFERENCES campaigns ON DELETE CASCADE,
  id INTEGER NOT NULL,
  round INTEGER NOT NULL,             -- 0 if imported
  status INTEGER NOT NULL,            -- 0 queued or running, 2 ok, 3 failed, 4 incomplete
  withdrawn INTEGER NOT NULL DEFAULT 0,  -- an edit ruled it out before it had a result
  attempt INTEGER NOT NULL DEFAULT 0,    -- that gave the result; 0 with cases
  seconds REAL,
  failure TEXT NOT NULL DEFAULT '',
  failed_case TEXT NOT NULL DEFAULT '',
  point BLOB NOT NULL,                -- an Evaluation with only its point
  outputs BLOB NOT NULL DEFAULT x'',  -- an Evaluation with only its outputs
  lists BLOB NOT NULL DEFAULT x'',    -- the same with its lists, last so that they can be skipped
  PRIMARY KEY (campaign, id)
);
INSERT INTO evaluations
  SELECT campaign, id, round, status, withdrawn, attempt, seconds, failure, '', point, outputs, lists
  FROM old_evaluations;
DROP TABLE old_evaluations;

-- As Job.type.
ALTER TABLE jobs ADD type TEXT NOT NULL DEFAULT '';
)sql",
                                                          R"sql(
-- As in evaluations. In earlier rows, `outputs` holds the lists too.
ALTER TABLE tasks ADD lists BLOB NOT NULL DEFAULT x'';

-- A campaign without cases has one whose name is empty, and its results are tasks like any others.
INSERT INTO case_versions
  SELECT id, '', 'version 0', 0, 1 FROM campaigns
  WHERE id NOT IN (SELECT campaign FROM case_versions WHERE is_current);
INSERT INTO tasks
  SELECT campaign, id, '', 0, attempt, seconds, failure, outputs, lists FROM evaluations
  WHERE status IN (2, 3) AND campaign IN (SELECT campaign FROM case_versions WHERE case_name = '');
UPDATE evaluations SET failed_case = '', outputs = x'', lists = x''
  WHERE status IN (2, 3) AND campaign IN (SELECT campaign FROM case_versions WHERE case_name = '');

ALTER TABLE evaluations RENAME TO old_evaluations;
CREATE TABLE evaluations (
  campaign INTEGER NOT NULL REFERENCES campaigns ON DELETE CASCADE,
  id INTEGER NOT NULL,
  round INTEGER NOT NULL,             -- 0 if imported
  purpose INTEGER NOT NULL,
  search INTEGER NOT NULL,            -- from 1; 0 if no local search proposed it
  revision INTEGER NOT NULL,          -- its spec's place among the campaign's, from 1; 0 if unknown
  status INTEGER NOT NULL,            -- 0 queued or running, 2 ok, 3 failed, 4 incomplete
  withdrawn INTEGER NOT NULL DEFAULT 0,  -- an edit ruled it out before it had a result
  seconds REAL,
  failure TEXT NOT NULL DEFAULT '',
  failed_case TEXT NOT NULL DEFAULT '',
  point BLOB NOT NULL,                -- an Evaluation with only its point
  outputs BLOB NOT NULL DEFAULT x'',  -- an Evaluation with only the outputs joined from named cases
  lists BLOB NOT NULL DEFAULT x'',    -- the same with its lists, last so that they can be skipped
  PRIMARY KEY (campaign, id)
);
INSERT INTO evaluations
  SELECT campaign, id, round, round = 0, 0, 0, status, withdrawn, seconds, failure, failed_case,
         point, outputs, lists
  FROM old_evaluations;
DROP TABLE old_evaluations;

-- The first revision is known to have made all of a campaign that was never edited. Of another, it
-- made those up to the last that was started before the first edit.
UPDATE evaluations SET revision = 1
  WHERE campaign IN (SELECT campaign FROM specs GROUP BY campaign HAVING count(*) = 1);
CREATE TEMP TABLE edits AS
  SELECT campaign, min(submitted_time) AS first_time FROM specs
  WHERE rowid NOT IN (SELECT min(rowid) FROM specs GROUP BY campaign) GROUP BY campaign;
CREATE TEMP TABLE started AS
  SELECT campaign, max(evaluation) AS last_id FROM attempts JOIN edits USING (campaign)
  WHERE started_time < first_time GROUP BY campaign;
UPDATE evaluations SET revision = 1
  WHERE id <= (SELECT last_id FROM started WHERE started.campaign = evaluations.campaign);
DROP TABLE edits;
DROP TABLE started;
)sql",
                                                          R"sql(
-- The table from which an output was first read, and each later one that differs from it.
CREATE TABLE readings (
  campaign INTEGER NOT NULL REFERENCES campaigns ON DELETE CASCADE,
  case_name TEXT NOT NULL,
  version INTEGER NOT NULL,
  output TEXT NOT NULL,
  keys TEXT NOT NULL,                 -- a digest of the output's entry, since other keys may mean another table
  evaluation INTEGER NOT NULL,
  description TEXT NOT NULL
);
CREATE INDEX readings_by_campaign ON readings (campaign);
)sql",
                                                          R"sql(
-- As `budget`.
ALTER TABLE campaigns ADD max_rounds INTEGER;
)sql",
                                                          R"sql(
-- The large parts of specs, each stored once however many revisions and campaigns have it.
CREATE TABLE contents (
  digest TEXT PRIMARY KEY,
  content BLOB NOT NULL
);
-- The parts that were taken out of a row of `specs`. Earlier rows are whole.
CREATE TABLE spec_contents (
  campaign INTEGER NOT NULL REFERENCES campaigns ON DELETE CASCADE,
  revision INTEGER NOT NULL,
  kind INTEGER NOT NULL,              -- 0 the content of an input file, 1 the Measurements of a fit
  position INTEGER NOT NULL,          -- among its kind, from 0; the cases' files follow the campaign's
  digest TEXT NOT NULL,
  PRIMARY KEY (campaign, revision, kind, position)
) WITHOUT ROWID;
)sql",
                                                          R"sql(
-- Evaluations of round 0 may have been requested, as their purpose says. While a campaign runs only
-- for those, it has a row here with what it then returns to.
CREATE TABLE earlier_states (
  campaign INTEGER PRIMARY KEY REFERENCES campaigns ON DELETE CASCADE,
  state INTEGER NOT NULL,
  reason TEXT NOT NULL,
  explanation TEXT NOT NULL,
  uses_pool INTEGER NOT NULL
);
)sql",
                                                          R"sql(
-- Evaluations may be scattered copies, as their purpose says. While a study of scatter has more of
-- them to ask for, its campaign has a row here.
CREATE TABLE open_studies (
  campaign INTEGER PRIMARY KEY REFERENCES campaigns ON DELETE CASCADE,
  evaluation INTEGER NOT NULL,        -- the nominal design
  most_simulations INTEGER            -- NULL for the default
);
)sql",
                                                          R"sql(
-- How a campaign stood when the next revision replaced this one. Earlier releases kept no such row.
CREATE TABLE revision_ends (
  campaign INTEGER NOT NULL REFERENCES campaigns ON DELETE CASCADE,
  number INTEGER NOT NULL,            -- as evaluations.revision
  reason TEXT NOT NULL,
  explanation TEXT NOT NULL,
  were_results_kept INTEGER NOT NULL, -- although the next revision changed the simulation
  best_id INTEGER NOT NULL,           -- 0 if there was none
  best BLOB NOT NULL,                 -- an Evaluation, as the API showed it
  PRIMARY KEY (campaign, number)
);

CREATE TABLE tags (
  campaign INTEGER NOT NULL REFERENCES campaigns ON DELETE CASCADE,
  label TEXT NOT NULL,
  evaluation INTEGER NOT NULL,
  time REAL NOT NULL,
  PRIMARY KEY (campaign, label)
);
CREATE INDEX tags_by_evaluation ON tags (campaign, evaluation);

-- The tasks that were simulated before their case was changed.
CREATE TABLE earlier_results (
  campaign INTEGER NOT NULL REFERENCES campaigns ON DELETE CASCADE,
  evaluation INTEGER NOT NULL,
  case_name TEXT NOT NULL,
  version INTEGER NOT NULL,
  fingerprint TEXT NOT NULL,          -- of the case at that time; empty if it is not known
  PRIMARY KEY (campaign, evaluation, case_name, version)
) WITHOUT ROWID;
CREATE INDEX earlier_results_by_model ON earlier_results (campaign, case_name, version, fingerprint);
-- A version of a named case that has had only one fingerprint was set aside and came back.
INSERT INTO earlier_results
  SELECT campaign, evaluation, case_name, tasks.version, ''
  FROM tasks JOIN attempts USING (campaign, evaluation, case_name)
  WHERE number = attempt AND is_stale AND failure = '' AND (case_name = '' OR
    (SELECT count(*) FROM case_versions AS v
     WHERE (v.campaign, v.case_name, v.version) = (tasks.campaign, tasks.case_name, tasks.version)) > 1);

-- The rows of `tasks` that were taken out so that their designs would be simulated again.
CREATE TABLE replaced_tasks (
  campaign INTEGER NOT NULL REFERENCES campaigns ON DELETE CASCADE,
  evaluation INTEGER NOT NULL,
  case_name TEXT NOT NULL,
  version INTEGER NOT NULL,
  attempt INTEGER NOT NULL,
  seconds REAL,
  failure TEXT NOT NULL,
  outputs BLOB NOT NULL,
  lists BLOB NOT NULL,
  revision INTEGER NOT NULL,          -- that the evaluation had
  fingerprint TEXT,                   -- as in earlier_results; NULL if it had no row there
  was_best INTEGER NOT NULL
);
CREATE INDEX replaced_tasks_by_evaluation ON replaced_tasks (campaign, evaluation);

-- Where the revision is not known, it is the one under which the first simulation started.
UPDATE evaluations SET revision = (
  SELECT count(*) FROM specs WHERE specs.campaign = evaluations.campaign AND submitted_time <=
    (SELECT min(started_time) FROM attempts
     WHERE attempts.campaign = evaluations.campaign AND evaluation = evaluations.id))
  WHERE revision = 0;
)sql"};

}  // namespace

Migrations schema_migrations() {
  return kMigrations;
}

}  // namespace sextant
