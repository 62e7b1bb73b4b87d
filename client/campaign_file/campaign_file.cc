#include "client/campaign_file/campaign_file.h"

#include <fmt/core.h>

#include <cmath>

#include "client/campaign_file/input_files.h"
#include "client/campaign_file/toml_parser.h"
#include "common/spec/validation.h"
#include "common/text/strings.h"
#include "common/text/text_file.h"
#include "sextant/v1/campaign.pb.h"

namespace sextant {
namespace {

/// Room for the most variables and constraints that a spec may have.
constexpr std::size_t kLargestCampaignFile = std::size_t{16} << 20U;

/// The one of these keys that a table has; null if it has none.
const Entry* one_of(const Entry& table, const std::vector<std::string>& names) {
  const Entry* found = nullptr;
  for (const std::string& name : names) {
    const Entry* member = table.find(name);
    if (member != nullptr && found != nullptr) {
      member->refuse(fmt::format("`{}` is given too; keep one of them", found->name()));
    }
    if (member != nullptr) found = member;
  }
  return found;
}

void read_variable(const Entry& entry, v1::VariableSpec& variable) {
  variable.set_name(entry.name());
  if (!entry.is_table()) return variable.set_start(entry.number());
  entry.allow_only({"start", "min", "max", "scale", "log"});
  if (const Entry* min = entry.find("min")) variable.set_min(min->number());
  if (const Entry* max = entry.find("max")) variable.set_max(max->number());
  if (const Entry* scale = entry.find("scale")) variable.set_scale(scale->number());
  if (const Entry* log = entry.find("log")) variable.set_log(log->flag());
  const bool has_range =
      variable.has_min() && variable.has_max() && std::isfinite(variable.max() - variable.min());
  if (entry.find("start") != nullptr || !has_range) {
    variable.set_start(entry.require("start", "start = 1.0, or both min and max").number());
  } else if (variable.log() && variable.min() > 0 && variable.max() > 0) {
    variable.set_start(std::sqrt(variable.min()) * std::sqrt(variable.max()));
  } else {
    variable.set_start(variable.min() + (variable.max() - variable.min()) / 2);
  }
}

void read_objective(const Entry& table, v1::ObjectiveSpec& objective) {
  table.allow_only({"minimize", "maximize"});
  const Entry* goal = one_of(table, {"minimize", "maximize"});
  if (goal == nullptr) table.refuse(R"(it is empty; add a line such as minimize = "drag")");
  if (trim(goal->text()).empty()) goal->refuse("it is empty; give an output or a formula");
  objective.set_formula(composed(goal->text()));
  objective.set_maximize(goal->name() == "maximize");
}

void read_constraint(const Entry& entry, v1::ConstraintSpec& constraint) {
  constraint.set_name(entry.name());
  if (!entry.is_table()) return constraint.set_require(composed(entry.text()));
  entry.allow_only({"require", "tolerance"});
  constraint.set_require(composed(entry.require("require", R"(require = "stress <= 100")").text()));
  if (const Entry* tolerance = entry.find("tolerance"))
    constraint.set_tolerance(tolerance->number());
}

void read_failure_pattern(const Entry& entry, v1::FailurePattern& failure) {
  if (!entry.is_table()) return failure.set_pattern(entry.text());
  entry.allow_only({"pattern", "file"});
  failure.set_pattern(entry.require("pattern", "pattern = 'diverged'").text());
  if (const Entry* file = entry.find("file")) failure.set_file(file->text());
}

void read_environment_variable(const Entry& entry, v1::EnvironmentVariable& variable) {
  variable.set_name(entry.name());
  variable.set_value(entry.is_text() ? entry.text() : fmt::format("{}", entry.number()));
}

void read_simulation(const Entry& table, v1::SimulationSpec& simulation) {
  table.allow_only({"command", "files", "templates", "links", "env", "timeout", "retries",
                    "max_attempts", "restartable", "keep", "fail_if", "protocol", "responses"});
  simulation.set_command(table.require("command", R"(command = "./simulate.sh")").text());
  if (const Entry* timeout = table.find("timeout"))
    simulation.set_timeout_seconds(timeout->seconds());
  if (const Entry* retries = table.find("retries")) simulation.set_retries(retries->count());
  if (const Entry* most = table.find("max_attempts")) simulation.set_max_attempts(most->count());
  if (const Entry* restartable = table.find("restartable")) {
    simulation.set_restartable(restartable->flag());
  }
  // The words are in the order of the API's enumerations.
  if (const Entry* keep = table.find("keep")) {
    simulation.set_keep(v1::SimulationSpec::Keep(keep->choice({"all", "failed", "best", "none"})));
  }
  if (const Entry* protocol = table.find("protocol")) {
    simulation.set_protocol(
        v1::SimulationSpec::Protocol(protocol->choice({"sextant", "dakota", "nomad"})));
  }
  if (const Entry* responses = table.find("responses")) {
    for (const Entry* name : responses->elements())
      simulation.add_responses(composed(name->text()));
  }
  if (const Entry* env = table.find("env")) {
    for (const Entry& entry : env->members())
      read_environment_variable(entry, *simulation.add_env());
  }
  if (const Entry* signs = table.find("fail_if")) {
    for (const Entry* sign : signs->elements())
      read_failure_pattern(*sign, *simulation.add_fail_if());
  }
}

void read_output(const Entry& table, v1::OutputSpec& output) {
  output.set_name(table.name());
  table.allow_only({"file", "pattern", "column", "json", "take", "noise"});
  if (const Entry* file = table.find("file")) {
    output.set_file(std::filesystem::path(file->text()).lexically_normal());
  }
  if (const Entry* noise = table.find("noise")) output.set_noise(noise->number());
  if (const Entry* take = table.find("take")) {
    output.set_take(v1::OutputSpec::Take(take->choice({"last", "first", "max", "min"})));
  }
  const Entry* where = one_of(table, {"pattern", "column", "json"});
  if (where == nullptr) return;
  if (where->name() == "pattern") {
    output.set_pattern(where->text());
  } else if (where->name() == "json") {
    output.set_json_path(where->text());
  } else if (where->is_text()) {
    output.set_column_name(where->text());
  } else {
    output.set_column_number(where->count());
  }
}

void read_method_options(const Entry& table, v1::SolverSpec& solver) {
  if (const Entry* radius = table.find("initial_radius"))
    solver.set_initial_radius(radius->number());
  if (const Entry* resample = table.find("resample")) solver.set_resample(resample->flag());
  if (const Entry* search = table.find("model_search")) solver.set_model_search(search->flag());
  if (const Entry* name = table.find("subproblem_solver"))
    solver.set_subproblem_solver(name->text());
  if (const Entry* multipliers = table.find("multipliers")) {
    for (const Entry& entry : multipliers->members()) {
      v1::Multiplier& multiplier = *solver.add_multipliers();
      multiplier.set_constraint(entry.name());
      multiplier.set_value(entry.number());
    }
  }
}

void read_solver(const Entry& table, v1::SolverSpec& solver) {
  table.allow_only({"method", "batch", "max_evaluations", "tolerance", "feasibility", "noise",
                    "seed", "asynchronous", "initial_radius", "resample", "multipliers",
                    "model_search", "subproblem_solver"});
  if (const Entry* method = table.find("method")) solver.set_method(method->text());
  if (const Entry* batch = table.find("batch")) solver.set_batch(batch->count());
  if (const Entry* most = table.find("max_evaluations")) solver.set_max_evaluations(most->count());
  if (const Entry* tolerance = table.find("tolerance")) solver.set_tolerance(tolerance->number());
  if (const Entry* slack = table.find("feasibility")) solver.set_feasibility(slack->number());
  if (const Entry* noise = table.find("noise")) solver.set_noise(noise->number());
  if (const Entry* seed = table.find("seed")) solver.set_seed(seed->whole_number());
  if (const Entry* mode = table.find("asynchronous")) solver.set_asynchronous(mode->flag());
  read_method_options(table, solver);
}

void read_start(const Entry& table, v1::StartSpec& start) {
  table.allow_only({"from", "drop_inactive"});
  start.set_from(table.require("from", R"(from = "coarse")").text());
  if (const Entry* drop = table.find("drop_inactive")) start.set_drop_inactive(drop->flag());
}

void read_slurm(const Entry& table, v1::SlurmSpec& slurm) {
  table.allow_only({"max_jobs", "time", "partition", "account", "nodes", "slots", "cpus", "gpus",
                    "memory", "options", "setup", "run_dir", "idle_timeout", "max_node_hours",
                    "deadline"});
  if (const Entry* jobs = table.find("max_jobs")) slurm.set_max_jobs(jobs->count());
  if (const Entry* time = table.find("time")) slurm.set_time_seconds(time->seconds());
  if (const Entry* partition = table.find("partition")) slurm.set_partition(partition->text());
  if (const Entry* account = table.find("account")) slurm.set_account(account->text());
  if (const Entry* nodes = table.find("nodes")) slurm.set_nodes(nodes->count());
  if (const Entry* slots = table.find("slots")) slurm.set_slots(slots->count());
  if (const Entry* cpus = table.find("cpus")) slurm.set_cpus(cpus->count());
  if (const Entry* gpus = table.find("gpus")) slurm.set_gpus(gpus->count());
  if (const Entry* memory = table.find("memory")) slurm.set_memory(memory->text());
  if (const Entry* folder = table.find("run_dir")) slurm.set_run_dir(folder->text());
  if (const Entry* idle = table.find("idle_timeout"))
    slurm.set_idle_timeout_seconds(idle->seconds());
  if (const Entry* hours = table.find("max_node_hours")) slurm.set_max_node_hours(hours->number());
  if (const Entry* end = table.find("deadline")) slurm.set_deadline_unix_seconds(end->moment());
  if (const Entry* options = table.find("options")) {
    for (const Entry* option : options->elements()) slurm.add_options(option->text());
  }
  if (const Entry* setup = table.find("setup")) {
    for (const Entry* line : setup->elements()) {
      slurm.set_setup(slurm.setup().empty() ? line->text() : slurm.setup() + "\n" + line->text());
    }
  }
}

void read_document(const Entry& document, const std::filesystem::path& file,
                   v1::CampaignSpec& spec) {
  document.allow_only({"name", "variables", "objective", "constraints", "simulation", "outputs",
                       "solver", "start", "slurm", "notify"});
  const Entry* name = document.find("name");
  const auto named_by_file = file.extension() == ".toml" ? file.stem() : file.filename();
  spec.set_name(name != nullptr ? name->text() : to_utf8(named_by_file.string()));
  for (const Entry& entry : document.require("variables", "a table [variables]").members()) {
    read_variable(entry, *spec.add_variables());
  }
  if (const Entry* table = document.find("objective"))
    read_objective(*table, *spec.mutable_objective());
  if (const Entry* table = document.find("constraints")) {
    for (const Entry& entry : table->members()) read_constraint(entry, *spec.add_constraints());
  }
  const Entry& simulation = document.require("simulation", "a table [simulation] with a command");
  read_simulation(simulation, *spec.mutable_simulation());
  if (const Entry* table = document.find("outputs")) {
    for (const Entry& entry : table->members()) read_output(entry, *spec.add_outputs());
  }
  if (const Entry* table = document.find("solver")) read_solver(*table, *spec.mutable_solver());
  if (const Entry* table = document.find("start")) read_start(*table, *spec.mutable_start());
  if (const Entry* table = document.find("slurm")) read_slurm(*table, *spec.mutable_slurm());
  if (const Entry* table = document.find("notify")) {
    table->allow_only({"command"});
    spec.mutable_notify()->set_command(
        table->require("command", R"(command = "./mail.sh")").text());
  }
  add_input_files(simulation, file, spec);
}

v1::CampaignSource read_source(const std::filesystem::path& file) {
  v1::CampaignSource source;
  source.set_text(read_text_file(file, kLargestCampaignFile));
  source.set_folder(std::filesystem::canonical(std::filesystem::absolute(file).parent_path()));
  source.set_file_name(to_utf8(file.filename().string()));
  if (!is_utf8(source.folder())) {
    throw std::system_error(std::make_error_code(std::errc::illegal_byte_sequence));
  }
  return source;
}

}  // namespace

v1::CampaignSpec read_campaign_file(const std::filesystem::path& file) {
  const std::string shown = printable(file.string());
  v1::CampaignSpec spec;
  try {
    *spec.mutable_source() = read_source(file);
  } catch (const std::system_error& error) {
    throw CampaignFileError(fmt::format(
        "{}: {}; give the path of a campaign file of at most {} MiB (`sextant init` writes one)",
        shown, error.code().message(), kLargestCampaignFile >> 20U));
  }
  try {
    const Entry document = parse_toml(spec.source().text());
    try {
      read_document(document, spec.source().folder() / file.filename(), spec);
      validate_spec(spec);
    } catch (const InvalidSpec& error) {
      throw TomlError(document.line_of(error.key()), error.with_key());
    }
  } catch (const TomlError& error) {
    throw CampaignFileError(fmt::format("{}:{}: {}", shown, error.line(), error.what()));
  }
  return spec;
}

}  // namespace sextant
