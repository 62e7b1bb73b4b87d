// To add a key, give it a field in campaign.proto, and declare it here. CONTRIBUTING.md has an
// example.

#include "common/spec/keys.h"

#include <algorithm>

#include "common/spec/limits.h"
#include "common/spec/rules.h"
#include "sextant/problem.h"

namespace sextant {
namespace {

using enum KeyType;

std::vector<Key> both(std::vector<Key> first, const std::vector<Key>& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

/// Adds the two keys that say how something is shown.
std::vector<Key> with_label_keys(std::vector<Key> keys) {
  return both(std::move(keys),
              {{.name = "unit",
                .rule = rules::label(),
                .help = "Its [unit](handing-over.md#units-and-labels), to be shown."},
               {.name = "label", .rule = rules::label(), .help = "What a reader would call it."}});
}

std::vector<Key> variable_keys() {
  return {
      {.name = "start",
       .type = kNumber,
       .default_in_words = "The middle of `min` and `max`, or of `values`",
       .help = "The value in the first design. A start that breaks a bound or a linear constraint, "
               "or is no allowed value, is moved, and a note says so."},
      {.name = "min",
       .type = kNumber,
       .help = "The lower bound. No simulated design goes below it."},
      {.name = "max",
       .type = kNumber,
       .help = "The upper bound. If it equals `min`, the variable is fixed."},
      {.name = "scale",
       .type = kNumber,
       .default_in_words = "Guessed, and then [measured](methods.md#units)",
       .rule = rules::checked_by_core("above 0"),
       .help = "A change of the variable that makes a meaningful difference, such as 5 for an "
               "angle in degrees. Giving it can save a simulation or two."},
      {.name = "log",
       .type = kFlag,
       .help = "Search in the logarithm of the variable. Use it for a positive value that spans "
               "decades, such as a capacitance."},
      {.name = "integer",
       .type = kFlag,
       .help = "Allow only [whole numbers](searches.md#whole-numbers), such as a count of plies. "
               "The simulation gets them without a decimal point."},
      {.name = "values",
       .type = kNumber,
       .default_in_words = "Any value",
       .help = "Allow only these numbers, such as stock gauges: `[1, 1.2, 1.5, 2]`. Their order "
               "does not matter, and those outside `min` and `max` are left out."},
  };
}

std::vector<Key> objective_keys() {
  return {
      {.name = "minimize",
       .type = kObjectives,
       .field = "formula",
       .help = "The formula to make as small as possible, or a list of "
               "[two](searches.md#two-objectives)."},
      {.name = "maximize",
       .type = kObjectives,
       .field = "formula",
       .help = "The formula to make as large as possible, or a list of two."},
  };
}

std::vector<Key> constraint_keys() {
  return {
      {.name = "require",
       .type = kFormula,
       .required_as = R"(require = "stress <= 100")",
       .help = "The comparison that must hold."},
      {.name = "tolerance",
       .type = kNumber,
       .default_in_words = "`feasibility` × max(1, \\|limit\\|)",
       .rule = rules::checked_by_core("above 0"),
       .help = "The violation that still counts as feasible, in the constraint's own units."},
      {.name = "probability",
       .type = kNumber,
       .default_in_words = "Only the nominal design counts",
       .rule = rules::checked_by_core("from 0.5 to 0.999999999"),
       .help = "With which it must hold while the inputs "
               "[scatter](scatter.md#searching-under-scatter). On a list, all elements must "
               "hold together."},
  };
}

std::vector<Key> scatter_keys() {
  const auto law = [](const std::string& name, const std::string& help) {
    return Key{.name = name,
               .type = kTextOrNumber,
               .field = name + "_share",
               .field_for_number = name + "_amount",
               .help = help};
  };
  return {
      law("normal",
          R"(The standard deviation of a normal law: a share of the nominal value such as `"2%"`, or a number.)"),
      law("lognormal", "The same for a lognormal law, whose mean is the nominal value."),
      law("uniform", "The same for the half-width of a uniform law."),
      {.name = "min", .type = kNumber, .help = "The law is truncated, so that no value is lower."},
      {.name = "max", .type = kNumber, .help = "The law is truncated, so that no value is higher."},
  };
}

std::vector<Key> failure_pattern_keys() {
  return {
      {.name = "pattern",
       .required_as = "pattern = 'diverged'",
       .rule = rules::failure_pattern(),
       .help = "A regular expression. If it matches anywhere, the simulation has failed."},
      {.name = "file",
       .default_in_words = "stdout and stderr",
       .rule = rules::inside_run_folder(),
       .help = R"(Where to look: `"stdout"`, `"stderr"`, or a path in the run folder, which may )"
               "have `*` in it."},
  };
}

/// The keys of [simulation] that say what runs, and with which inputs.
std::vector<Key> command_keys() {
  return {
      {.name = "command",
       .required_as = R"(command = "./simulate.sh")",
       .rule = rules::command(),
       .help = "The command that simulates one design. `sh` runs it in the run folder, after its "
               "`{{placeholders}}` are filled in."},
      {.name = "files",
       .type = kInputFiles,
       .help =
           "Files and folders that are stored with the campaign, and copied into each run folder."},
      {.name = "templates",
       .type = kInputFiles,
       .help = "Files that are written into each run folder with their placeholders filled in."},
      {.name = "links",
       .type = kInputFiles,
       .help = "Large files and folders, to which each run folder gets a symbolic link."},
      {.name = "env",
       .type = kNamedTexts,
       .rule = rules::environment_value(),
       .name_rule = rules::matches("[A-Za-z_][A-Za-z0-9_]*",
                                   "name an environment variable with letters, digits and '_'"),
       .help = R"(Environment variables, as in `{ OMP_NUM_THREADS = 4, MACH = "{{mach}}" }`.)"},
      {.name = "protocol",
       .type = kChoice,
       .help = "How the command gets its design and gives its outputs. All but the first run an "
               "existing [Dakota or NOMAD driver](simulations.md#dakota-and-nomad-drivers)."},
      {.name = "responses",
       .type = kFormula,
       .default_in_words = "The order in which the formulas use them",
       .help = "The names of the outputs of a Dakota or NOMAD driver, in the order in which it "
               "gives them."},
      {.name = "reads",
       .type = kFormula,
       .default_in_words = "Those that its inputs [name](choices.md#what-the-simulation-reads)",
       .help = "Further constants and properties that the simulation takes from `params.json`, "
               "so that a new value needs new simulations."},
  };
}

/// The keys of [simulation] that say when it has failed, and what happens after it.
std::vector<Key> attempt_keys() {
  return {
      {.name = "timeout",
       .type = kDuration,
       .field = "timeout_seconds",
       .rule = rules::duration(),
       .help = "A simulation that runs longer is ended, and has failed."},
      {.name = "fail_if",
       .type = kTable,
       .help =
           "Text that marks a simulation as failed, whatever its exit status. See the next table.",
       .short_form = "pattern",
       .keys = failure_pattern_keys()},
      {.name = "retries",
       .type = kWholeNumber,
       .default_value = 0,
       .rule = rules::from_to(0, kMaxCount),
       .help = "How many more times a simulation that fails is run, before its design counts as "
               "failed."},
      // One node that fails or reboots is chance. Three under one design are that design's doing.
      {.name = "max_attempts",
       .type = kWholeNumber,
       .default_value = 3,
       .rule = rules::from_to(0, kMaxCount),
       .help = "A design counts as failed once so many workers have died while simulating it, for "
               "example for lack of memory. 0 means never."},
      {.name = "restartable",
       .type = kFlag,
       .help = "Start a later attempt in the run folder of the earlier one, so that the solver can "
               "go on from its restart files. That includes an attempt after `sextant retry`, "
               "unless the simulation has changed."},
      {.name = "keep",
       .type = kChoice,
       .help = "Which run folders stay on disk after their evaluations have ended."},
  };
}

// Outputs and fits share these three.

Key table_key() {
  return {.name = "table",
          .type = kTextOrWholeNumber,
          .field = "table_title",
          .field_for_number = "table_number",
          .default_in_words = "All, unless that is [ambiguous](outputs.md#several-tables)",
          .rule = rules::table(),
          .help = R"(Which table counts, if several have the column: its number from 1, `"last"`, )"
                  R"(`"all"`, or words from its title.)"};
}

Key separator_key() {
  return {.name = "separator",
          .type = kChoice,
          .help = "What sets the cells of the table apart. Give it only if an error asks for it."};
}

Key totals_key() {
  return {.name = "totals",
          .type = kChoice,
          .help =
              "Whether rows with a label such as `Total` or `max` count. Give it only if an "
              "error or a note asks for it."};
}

std::vector<Key> output_keys() {
  return {
      {.name = "file",
       .type = kPath,
       .default_in_words = "stdout; with `json`, `results.json`",
       .rule = rules::inside_run_folder(),
       .help = R"(Where the output is: a path in the run folder, `"stdout"` or `"stderr"`. With )"
               "`*` in it, all [matches](outputs.md#several-files) count as one file."},
      {.name = "pattern",
       .rule = rules::output_pattern(),
       .help = "A regular expression with one group around the number."},
      {.name = "column",
       .type = kTextOrWholeNumber,
       .field = "column_name",
       .field_for_number = "column_number",
       .rule = rules::column(),
       .help = "A column of a table, by its heading or by its number from 1."},
      {.name = "json",
       .field = "json_path",
       .rule = rules::json_path(),
       .help = R"(A path into a JSON file, such as `"cases[2].stress"`.)"},
      {.name = "take",
       .type = kChoice,
       .help =
           R"(Which value counts, if the file has several. `"all"` makes a [list](lists.md) of them.)"},
      {.name = "last",
       .type = kTextOrWholeNumber,
       .field = "last_share",
       .field_for_number = "last_count",
       .default_in_words = "All values",
       .rule = rules::count_or_share(),
       .help =
           R"(Before `take`, keep only so many values at the end, or a share such as `"20%"`.)"},
      table_key(),
      separator_key(),
      {.name = "empty",
       .type = kChoice,
       .help = "Whether an empty cell of the column fails the evaluation, or is passed over."},
      totals_key(),
      {.name = "noise",
       .type = kNumber,
       .default_in_words = "Estimated",
       .rule = rules::zero_or_more(),
       .help = "The output's error, in its own units. `sextant check --repeat` measures it."},
      {.name = "absent_in",
       .type = kFormula,
       .help =
           "The cases that are not meant to give this output, so that no note asks about them."},
      {.name = "labels", .rule = rules::label(), .help = "A name for each element of a list."},
  };
}

std::vector<Key> fit_keys() {
  return {
      {.name = "data",
       .required_as = R"(data = "test.csv")",
       .help = "The [file with the measurements](fitting.md#the-data-file): a table. Its "
               "numbers are stored with the campaign."},
      {.name = "column",
       .type = kTextOrWholeNumber,
       .field_for_number = "column_number",
       .default_in_words = "The fit's name",
       .rule = rules::column(),
       .help = "The column of the measured values, by its heading or by its number from 1."},
      {.name = "sigma",
       .type = kTextOrNumber,
       .field = "sigma_column",
       .field_for_number = "sigma_value",
       .default_in_words = "Estimated from the residuals",
       .help =
           "The standard deviation of the measurements: a heading, or one number above 0 for all."},
      {.name = "x",
       .type = kTextOrWholeNumber,
       .field_for_number = "x_number",
       .default_in_words = "Rows go with the output's elements, in order",
       .rule = rules::column(),
       .help = "The column of the measured abscissae, such as times. It needs `simulated_x`."},
      {.name = "x_min", .type = kNumber, .help = "Only the rows whose `x` is at least this count."},
      {.name = "x_max", .type = kNumber, .help = "Only the rows whose `x` is at most this count."},
      {.name = "where",
       .type = kNamedTexts,
       .help = R"(Only the rows with these cells count, as in `{ species = "A" }`.)"},
      {.name = "simulated_x",
       .type = kFormula,
       .rule = rules::output_name(),
       .help = "The list output with the simulated abscissae. The simulated values are "
               "interpolated linearly to `x`."},
      {.name = "output",
       .type = kFormula,
       .default_in_words = "The fit's name",
       .rule = rules::output_name(),
       .help = "The list output with the simulated values. Give it to compare one output with "
               "several experiments."},
      {.name = "decimal",
       .type = kChoice,
       .help = "The decimal mark in the data file. Give it only if an error asks for it."},
      table_key(),
      separator_key(),
      totals_key(),
  };
}

std::vector<Key> solver_keys() {
  const Settings defaults;
  return {
      {.name = "method",
       .default_value = defaults.method,
       .help = "The method that chooses the designs. See [which to "
               "pick](other-methods.md#which-method-to-pick)."},
      {.name = "search",
       .type = kChoice,
       .help = "A local search finds one optimum, from the start. A global one looks for "
               "[all optima](searches.md#several-optima) within the bounds, which every variable "
               "must then have."},
      {.name = "batch",
       .type = kWholeNumber,
       .default_in_words =
           "As many as fill the slots at hand; with `max_rounds`, at least variables + 1",
       .rule = rules::from_to(1, kMaxBatch),
       .help = "The most designs in a round. Set it if the campaign must give the same designs on "
               "any number of workers."},
      {.name = "max_evaluations",
       .type = kWholeNumber,
       .default_in_words =
           "100 × (variables + 1), and [more under scatter](scatter.md#searching-under-scatter); "
           "with `max_rounds`, no limit",
       .rule = rules::from_to(1, kMaxEvaluations),
       .help = "The budget: the most designs that are ever simulated, including failed ones and "
               "those of earlier runs of this campaign."},
      {.name = "max_rounds",
       .type = kWholeNumber,
       .rule = rules::from_to(1, kMaxEvaluations),
       .help =
           "The most rounds, including those of earlier runs. The method [plans "
           "for](concepts.md#a-budget-of-rounds) this or `max_evaluations`, whichever ends first."},
      {.name = "worthwhile",
       .type = kTextOrNumber,
       .field = "worthwhile_share",
       .field_for_number = "worthwhile_amount",
       .help = "Stop as `converged` once less than this is left to gain: a share of the objective "
               R"(such as `"0.5%"`, or a number above 0 in its units. For the default method, )"
               "with one objective."},
      {.name = "tolerance",
       .type = kNumber,
       .default_value = defaults.tolerance,
       .rule = rules::checked_by_core("above 0"),
       .help = "How near to an optimum a design must be for the campaign to stop as `converged`. "
               "[The method's page](methods.md#why-it-stops) gives the test."},
      {.name = "feasibility",
       .type = kNumber,
       .default_value = defaults.feasibility,
       .rule = rules::checked_by_core("above 0"),
       .help = "The violation that still counts as feasible, as a share of max(1, \\|limit\\|). A "
               "constraint's own `tolerance` replaces it."},
      {.name = "noise",
       .type = kNumber,
       .default_in_words = "Estimated",
       .rule = rules::checked_by_core("of 0 or more"),
       .help = "The error of every output, as a share of max(1, \\|its value\\|)."},
      {.name = "asynchronous",
       .type = kFlag,
       .help = "Propose a new design whenever a slot is free, without waiting for the round to "
               "end. Use it if some simulations take much longer than others."},
      {.name = "seed",
       .type = kWholeNumber,
       .default_value = 0,
       .help = "The seed of the method's random choices."},
      {.name = "initial_radius",
       .type = kNumber,
       .default_in_words = "The method's own",
       .rule = rules::checked_by_core("above 0"),
       .help = "The length of the first steps, as a multiple of each variable's `scale`."},
  };
}

std::vector<Key> start_keys() {
  return {
      {.name = "from",
       .required_as = R"(from = "coarse")",
       .help = "The name of a campaign on a cheaper model. This campaign waits until that one has "
               "finished."},
      {.name = "drop_inactive",
       .type = kFlag,
       .help = "Leave out the constraints that stayed far from their limits in that campaign."},
  };
}

/// The keys of [slurm] that limit the pool as a whole.
std::vector<Key> pool_keys() {
  return {
      {.name = "max_jobs",
       .type = kWholeNumber,
       .default_value = 1,
       .rule = rules::from_to(1, kMaxBatch),
       .help = "The most jobs that are pending or running at a time."},
      {.name = "cluster",
       .default_in_words = "That of `$SLURM_CLUSTERS` or `$SBATCH_CLUSTERS`, else the local one",
       .rule = rules::matches(R"([\w.][\w.-]*)", "give the name of one cluster"),
       .help = "As `sbatch -M`, for sites with several clusters."},
      // One failure may be a bad node, and two bad luck.
      {.name = "max_failed_jobs",
       .type = kWholeNumber,
       .default_value = 3,
       .rule = rules::from_to(1, kMaxCount),
       .help = "The pool [pauses](clusters.md#when-it-goes-wrong) once so many jobs in a row have "
               "failed."},
      // Longer than most rounds wait for their slowest design, and shorter than most waits in
      // SLURM's queue.
      {.name = "idle_timeout",
       .type = kDuration,
       .field = "idle_timeout_seconds",
       .default_value = 300.0,
       .rule = rules::duration(),
       .help = "A worker that has had nothing to simulate for so long ends its job."},
      {.name = "max_node_hours",
       .type = kNumber,
       .rule = rules::above_zero(),
       .help = "The campaign stops before its jobs have used more node-hours."},
      {.name = "deadline",
       .type = kTime,
       .field = "deadline_unix_seconds",
       .help = "The campaign stops by this time: `2031-05-17T18:00:00`, or a duration from the "
               "submission."},
  };
}

/// Any other key of a case is one of its values.
std::vector<Key> case_keys() {
  return {
      {.name = "after",
       .type = kFormula,
       .help = "The cases of the same design for which this one [waits](cases.md#one-case-after-"
               "another). It gets their run folders and their outputs."},
      {.name = "simulation",
       .type = kTable,
       .help = "Keys of [`[simulation]`](#simulation) that differ in this case. Its `files`, "
               "`templates`, `links`, `env` and `fail_if` add to the campaign's."},
      {.name = "slurm",
       .type = kTable,
       .help = "Keys of [`[slurm]`](#slurm) that differ in this case, which then has [jobs of its "
               "own](cases.md#on-a-cluster). Its `options` add to the campaign's."},
  };
}

std::vector<Key> notify_keys() {
  return {
      {.name = "command",
       .required_as = R"(command = "./mail.sh")",
       .help = "`sh` runs it on the coordinator's host, in the campaign file's folder, when the "
               "campaign finishes or pauses."},
  };
}

std::vector<Key> report_keys() {
  return {
      {.name = "images",
       .type = kPath,
       .rule = rules::inside_run_folder(),
       .help = "The [pictures](handing-over.md#the-report) to show from the run folders of the "
               "start and the best design."},
  };
}

}  // namespace

std::vector<Key> job_keys() {
  return {
      {.name = "time",
       .type = kDuration,
       .field = "time_seconds",
       .default_in_words = "The partition's default",
       .rule = rules::duration(),
       .help = "The wall time of each job."},
      {.name = "partition", .rule = rules::one_line(), .help = "As `sbatch --partition`."},
      {.name = "account", .rule = rules::one_line(), .help = "As `sbatch --account`."},
      {.name = "nodes",
       .type = kWholeNumber,
       .default_value = 1,
       .rule = rules::from_to(1, kMaxCount),
       .help = "The nodes of each job. The command can use them all with `srun` or `mpirun`."},
      {.name = "slots",
       .type = kWholeNumber,
       .default_value = 1,
       .rule = rules::from_to(1, kMaxBatch),
       .help =
           "How many simulations each job runs at a time. They share its CPUs, GPUs and memory."},
      {.name = "cpus",
       .type = kWholeNumber,
       .rule = rules::from_to(1, kMaxCount),
       .help = "The CPUs of a job on each of its nodes."},
      {.name = "gpus",
       .type = kWholeNumber,
       .rule = rules::from_to(0, kMaxCount),
       .help = "The GPUs of a job on each of its nodes."},
      {.name = "memory",
       .rule = rules::matches(R"(\d+(?i:[KMGT]B?)?)",
                              R"(give a whole amount as sbatch takes it, such as "64G")"),
       .help = R"(The memory of a job on each of its nodes, such as `"64G"`.)"},
      {.name = "options",
       .rule = rules::sbatch_option(),
       .help = R"(Further arguments of `sbatch`, such as `["--qos=long"]`.)"},
      {.name = "setup",
       .type = kLines,
       .help =
           R"(Shell lines that run in the job before its worker starts, such as `"module load openfoam"`.)"},
      {.name = "run_dir",
       .default_in_words = "`runs/` in the state folder",
       .rule = rules::one_line(),
       .help =
           R"(Where run folders go, such as `"$TMPDIR"`. Environment variables are expanded in the job.)"},
  };
}

const std::vector<Key>& campaign_keys() {
  static const std::vector<Key> kKeys = {
      {.name = "name",
       .default_in_words = "The file's name without `.toml`",
       .rule = rules::campaign_name(),
       .help = "The name by which commands refer to the campaign. It is also the name of a folder, "
               "so it has no slash."},
      {.name = "variables",
       .type = kNamedTables,
       .required_as = "a table [variables]",
       .help = "The numbers that Sextant may change. A file with `[choices]` may do without.",
       .short_form = "start",
       .keys = with_label_keys(variable_keys())},
      {.name = "choices",
       .type = kNamedTables,
       .help = "The things without an order, such as materials, among which Sextant may choose."},
      {.name = "constants",
       .type = kNamedTables,
       .help = "Numbers with names, which no search changes.",
       .short_form = "value",
       .keys = with_label_keys({{.name = "value",
                                 .type = kNumber,
                                 .required_as = "value = 1.5",
                                 .help = "The number."}})},
      {.name = "scatter",
       .type = kNamedTables,
       .help = "How the real values of variables and constants scatter around their nominal ones.",
       .keys = scatter_keys()},
      {.name = "objective",
       .type = kTable,
       .help = "What makes one design better than another.",
       .keys = with_label_keys(objective_keys())},
      {.name = "constraints",
       .type = kNamedTables,
       .name_rule = rules::constraint_name(),
       .help = "The limits that a design must keep.",
       .short_form = "require",
       .keys = with_label_keys(constraint_keys())},
      {.name = "simulation",
       .type = kTable,
       .required_as = "a table [simulation] with a command",
       .help = "How to simulate one design.",
       .keys = both(command_keys(), attempt_keys())},
      {.name = "outputs",
       .type = kNamedTables,
       .name_rule = rules::output_name(),
       .help = "Where to find outputs in a simulator's own files.",
       .keys = with_label_keys(output_keys())},
      {.name = "fit",
       .type = kNamedTables,
       .name_rule = rules::output_name(),
       .help = "Measurements that list outputs are to reproduce.",
       .keys = fit_keys()},
      {.name = "solver",
       .type = kTable,
       .help = "The method, the budget and the tolerances.",
       .keys = solver_keys()},
      {.name = "start",
       .type = kTable,
       .help = "A warm start from another campaign.",
       .keys = start_keys()},
      {.name = "slurm",
       .type = kTable,
       .help = "A pool of SLURM jobs.",
       .keys = both(job_keys(), pool_keys())},
      {.name = "cases",
       .type = kNamedTables,
       .name_rule = rules::case_name(),
       .help = "The conditions in each of which every design is simulated.",
       .keys = case_keys()},
      {.name = "notify",
       .type = kTable,
       .help = "A command that tells you when the campaign stops.",
       .keys = notify_keys()},
      {.name = "report", .type = kTable, .help = "What the report shows.", .keys = report_keys()},
  };
  return kKeys;
}

const std::vector<Key>& keys_of_table(std::string_view name) {
  return std::ranges::find(campaign_keys(), name, &Key::name)->keys;
}

}  // namespace sextant
