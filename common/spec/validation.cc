#include "common/spec/validation.h"

#include <fmt/format.h>
#include <re2/re2.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "common/spec/conversion.h"
#include "common/spec/limits.h"
#include "common/spec/output_sources.h"
#include "common/spec/output_syntax.h"
#include "common/spec/text_template.h"
#include "common/text/encoding.h"
#include "common/text/strings.h"
#include "sextant/method.h"
#include "sextant/v1/campaign.pb.h"

namespace sextant {
namespace {

using Key = std::vector<std::string>;

/// A century: longer than any wait, and short enough for every clock's arithmetic.
constexpr double kLongestDuration = 100 * 365 * 86400.0;
/// Of jobs, nodes, slots and tries, so that their products stay within 64 bits.
constexpr std::uint32_t kLargestCount = 1'000'000;

void require(bool holds, const Key& key, const std::string& message) {
  if (!holds) throw InvalidSpec(key, message);
}

/// Runs a parser, and blames the key for what it refuses.
template <typename Parse>
void require_parses(const Key& key, const Parse& parse, const std::string& prefix = "") {
  try {
    parse();
  } catch (const std::invalid_argument& error) {
    throw InvalidSpec(key, prefix + error.what());
  }
}

void require_at_most(std::int64_t count, int most, const Key& key, std::string_view unit = "") {
  require(
      count <= most, key,
      fmt::format("there are {}{}{}; the limit is {}", count, unit.empty() ? "" : " ", unit, most));
}

void require_count(bool is_given, std::uint32_t count, std::uint32_t most, const Key& key) {
  require(!is_given || (count >= 1 && count <= most), key,
          fmt::format("it is {}; give a number from 1 to {}", count, most));
}

void require_duration(bool is_given, double seconds, const Key& key) {
  require(!is_given || (seconds > 0 && seconds <= kLongestDuration), key,
          "give a time above zero and under a century, such as \"90s\" or \"1h30m\"");
}

bool is_one_line(std::string_view text) {
  return printable(text) == text && text.find_first_of("\t\n") == std::string_view::npos;
}

void require_inside_run_folder(const std::string& path, const Key& key) {
  const auto is_name = [](std::string_view part) {
    return !part.empty() && part != "." && part != ".." && part.size() <= 255;
  };
  require(is_one_line(path) && std::ranges::all_of(split(path, '/'), is_name), key,
          fmt::format("{} is no path inside the run folder; give a relative one, without '..'",
                      in_quotes(path)));
  require_at_most(std::ssize(path), kMaxPathBytes, key, "bytes in a path");
}

void validate_name(const std::string& name) {
  require(!name.empty() && name.size() <= kMaxNameBytes, {"name"},
          fmt::format("give the campaign a name of 1 to {} bytes", kMaxNameBytes));
  require(is_one_line(name) && name.find_first_of("/\\") == std::string::npos &&
              !name.starts_with('.') && !name.starts_with('-') && trim(name) == name,
          {"name"},
          fmt::format("{} cannot name a folder; give a name with no slash or control character, "
                      "that does not begin with '.', '-' or a space",
                      in_quotes(name)));
}

void validate_sizes(const v1::CampaignSpec& spec) {
  require_at_most(spec.variables_size(), kMaxVariables, {"variables"});
  require_at_most(spec.constraints_size(), kMaxConstraints, {"constraints"});
  require_at_most(spec.outputs_size(), kMaxOutputs, {"outputs"});
  require_at_most(spec.files_size(), kMaxInputFiles, {"simulation", "files"});
  require(spec.ByteSizeLong() <= kMaxSpecBytes, {"simulation", "files"},
          fmt::format("they come to more than {} MiB; move the large ones to `links`",
                      kMaxSpecBytes >> 20U));
}

Key key_of(const InvalidProblem& error) {
  Key key;
  switch (error.part()) {
    case InvalidProblem::Part::kVariable:
      key = {"variables"};
      break;
    case InvalidProblem::Part::kObjective:
      return {"objective"};
    case InvalidProblem::Part::kConstraint:
      key = {"constraints"};
      break;
    case InvalidProblem::Part::kSetting:
      key = {"solver"};
      break;
  }
  if (!error.name().empty()) key.push_back(error.name());
  return key;
}

void validate_problem(const v1::CampaignSpec& spec) {
  require(!spec.variables().empty(), {"variables"},
          "there are none; add a line such as x = { start = 1.0, min = 0, max = 2 }");
  require(!spec.objective().formula().empty() || !spec.constraints().empty(), {"objective"},
          "there is nothing to look for; add an [objective] with minimize or maximize, or "
          "[constraints]");
  for (const v1::ConstraintSpec& constraint : spec.constraints()) {
    require(!constraint.name().empty() && is_one_line(constraint.name()),
            {"constraints", constraint.name()}, "give the constraint a name on one line");
  }
  try {
    static_cast<void>(make_method(to_formulation(spec).problem(), to_settings(spec)));
  } catch (const InvalidProblem& error) {
    Key key = key_of(error);
    if (key.front() == "objective") {
      key.emplace_back(spec.objective().maximize() ? "maximize" : "minimize");
    }
    throw InvalidSpec(key, error.what());
  }
  const v1::SolverSpec& solver = spec.solver();
  require_count(solver.has_batch(), solver.batch(), kMaxBatch, {"solver", "batch"});
  require_count(solver.has_max_evaluations(), solver.max_evaluations(), kMaxEvaluations,
                {"solver", "max_evaluations"});
}

/// An option that its method would ignore is most likely a mistake.
void validate_method_options(const v1::CampaignSpec& spec) {
  const v1::SolverSpec& solver = spec.solver();
  const bool interpolates = solver.method() == "sqpdfo-classic" || solver.method() == "ecdfo";
  const std::string for_classic =
      R"(it is for method = "sqpdfo-classic" or "ecdfo"; set one of those, or remove it)";
  require(interpolates || !solver.resample(), {"solver", "resample"}, for_classic);
  require(interpolates || solver.multipliers().empty(), {"solver", "multipliers"}, for_classic);
  const bool is_mads = solver.method() == "mads";
  const std::string for_mads = R"(it is for method = "mads"; set that, or remove it)";
  require(is_mads || !solver.has_model_search(), {"solver", "model_search"}, for_mads);
  require(is_mads || solver.subproblem_solver().empty(), {"solver", "subproblem_solver"}, for_mads);
}

void validate_start(const v1::CampaignSpec& spec) {
  if (!spec.has_start()) return;
  const std::string& first = spec.start().from();
  require(!first.empty() && first != spec.name() && is_one_line(first), {"start", "from"},
          "give the name of another campaign, on a cheaper model");
  require(!spec.start().drop_inactive() || !spec.objective().formula().empty(),
          {"start", "drop_inactive"},
          "without an [objective], the constraints are all that is looked for; remove it");
}

void require_template(const std::string& text, const std::vector<std::string>& variables,
                      const Key& key, const std::string& prefix = "") {
  require_parses(
      key, [&] { return TextTemplate(text, variables); }, prefix);
}

void validate_responses(const v1::CampaignSpec& spec) {
  const v1::SimulationSpec& simulation = spec.simulation();
  const Key key = {"simulation", "responses"};
  if (simulation.protocol() == v1::SimulationSpec::PROTOCOL_SEXTANT) {
    require(simulation.responses().empty(), key,
            R"(it is for protocol = "dakota" or "nomad"; set one of those, or remove it)");
    return;
  }
  std::set<std::string> known;
  for (const std::string& name : driver_responses(spec)) {
    require(is_valid_name(name) && known.insert(name).second, key,
            fmt::format("{} is repeated or is no name; give each output its own", in_quotes(name)));
  }
  for (const v1::OutputSpec& output : spec.outputs()) {
    if (has_own_source(output)) known.insert(output.name());
  }
  for (const std::string& name : needed_outputs(spec)) {
    require(known.contains(name), key,
            fmt::format("it lacks {}; list all outputs in the driver's order", in_quotes(name)));
  }
}

void validate_simulation(const v1::CampaignSpec& spec, const std::vector<std::string>& variables) {
  const v1::SimulationSpec& simulation = spec.simulation();
  const std::string& command = simulation.command();
  require(!trim(command).empty() && command.find('\0') == std::string::npos,
          {"simulation", "command"}, R"(give the command to run, such as "./simulate.sh")");
  require_at_most(std::ssize(command), kMaxCommandBytes, {"simulation", "command"}, "bytes");
  require_template(command, variables, {"simulation", "command"});
  require_duration(simulation.has_timeout_seconds(), simulation.timeout_seconds(),
                   {"simulation", "timeout"});
  require_count(simulation.retries() > 0, simulation.retries(), kLargestCount,
                {"simulation", "retries"});
  require_count(simulation.max_attempts() > 0, simulation.max_attempts(), kLargestCount,
                {"simulation", "max_attempts"});
  require(v1::SimulationSpec::Protocol_IsValid(simulation.protocol()) &&
              v1::SimulationSpec::Keep_IsValid(simulation.keep()),
          {"simulation"}, "this release does not know its `protocol` or its `keep`");
  for (const v1::EnvironmentVariable& variable : simulation.env()) {
    const Key key = {"simulation", "env", variable.name()};
    require(RE2::FullMatch(variable.name(), "[A-Za-z_][A-Za-z0-9_]*") &&
                variable.value().find('\0') == std::string::npos,
            key, "name an environment variable with letters, digits and '_', and give it text");
    require_at_most(std::ssize(variable.value()), kMaxCommandBytes, key, "bytes");
    require_template(variable.value(), variables, key);
  }
  for (const v1::FailurePattern& failure : simulation.fail_if()) {
    const Key key = {"simulation", "fail_if"};
    require_parses(key, [&] { return compile_pattern(failure.pattern()); });
    require(!RE2::FullMatch("", failure.pattern()), key,
            fmt::format("{} matches anything; give the words of a failure",
                        in_quotes(failure.pattern())));
    if (!failure.file().empty()) require_inside_run_folder(failure.file(), key);
  }
  validate_responses(spec);
}

void validate_output(const v1::OutputSpec& output, const std::vector<std::string>& variables) {
  const auto key = [&](const char* last) { return Key{"outputs", output.name(), last}; };
  require(is_valid_name(output.name()), {"outputs", output.name()},
          "a formula could not use this name; use letters, digits and '_', with a letter first");
  require(std::ranges::find(variables, output.name()) == variables.end(),
          {"outputs", output.name()}, "a variable has this name; give the output another");
  require(!output.has_noise() || (std::isfinite(output.noise()) && output.noise() >= 0),
          key("noise"), "give the output's absolute error, zero or more");
  require(v1::OutputSpec::Take_IsValid(output.take()), key("take"), "give one that is known");
  if (!output.file().empty()) require_inside_run_folder(output.file(), key("file"));
  if (output.has_pattern()) {
    int groups = 0;
    require_parses(key("pattern"),
                   [&] { groups = compile_pattern(output.pattern())->NumberOfCapturingGroups(); });
    require(groups == 1, key("pattern"),
            fmt::format(R"(it has {}; put one around the number, as in 'drag\s+(\S+)', and )"
                        "write any others as (?:...)",
                        counted(groups, "group")));
  }
  if (output.has_json_path()) {
    require_parses(key("json"), [&] { return parse_json_path(output.json_path()); });
  }
  require(!output.has_column_name() || !output.column_name().empty(), key("column"),
          "give the column's heading, or its number from 1");
  require_count(output.has_column_number(), output.column_number(), kLargestCount, key("column"));
}

void validate_files(const v1::CampaignSpec& spec, const std::vector<std::string>& variables) {
  const auto key_for = [](const v1::InputFile& file) {
    return Key{"simulation", file.kind() == v1::InputFile::KIND_TEMPLATE ? "templates" : "files"};
  };
  const std::set<std::string_view> taken = own_files(spec);
  std::set<std::string_view> paths;
  for (const v1::InputFile& file : spec.files()) {
    const Key key = key_for(file);
    require_inside_run_folder(file.path(), key);
    require(v1::InputFile::Kind_IsValid(file.kind()), key, "a file is of no known kind");
    require(paths.insert(file.path()).second, key,
            fmt::format("{} would be written twice; rename one", in_quotes(file.path())));
    const std::string_view top = split(file.path(), '/').front();
    require(!taken.contains(top), key,
            fmt::format("{} would be written twice, since Sextant writes it too; rename yours",
                        in_quotes(top)));
    if (file.kind() == v1::InputFile::KIND_TEMPLATE) {
      require_template(file.content(), variables, key,
                       fmt::format("the template for {}: ", in_quotes(file.path())));
    }
    require(file.kind() != v1::InputFile::KIND_LINK ||
                (file.link().path().starts_with('/') && is_one_line(file.link().path())),
            key, fmt::format("the link {} needs an absolute target", in_quotes(file.path())));
  }
  // Written through a link, a file would land outside the run folder.
  for (const v1::InputFile& file : spec.files()) {
    const std::string folder = file.path() + "/";
    const auto inner = paths.lower_bound(folder);
    if (inner != paths.end() && inner->starts_with(folder)) {
      require(file.kind() == v1::InputFile::KIND_FOLDER, key_for(file),
              fmt::format("{} would lie inside the link or file {}; send that folder in `files`",
                          in_quotes(*inner), in_quotes(file.path())));
    }
  }
}

void validate_result_files(const v1::CampaignSpec& spec) {
  const std::set<std::string> results = result_files(spec);
  for (const v1::InputFile& file : spec.files()) {
    require(file.kind() == v1::InputFile::KIND_FOLDER || !results.contains(file.path()),
            {"simulation"},
            fmt::format("{} is an input, so results could not be told from what was sent; have "
                        "the simulation write them to another file",
                        in_quotes(file.path())));
    const auto inner = results.lower_bound(file.path() + "/");
    if (inner != results.end() && inner->starts_with(file.path() + "/")) {
      require(file.kind() != v1::InputFile::KIND_LINK, {"simulation", "links"},
              fmt::format("all simulations would share {}, which lies in a linked folder; send "
                          "that folder in `files`",
                          in_quotes(*inner)));
    }
  }
}

void validate_slurm(const v1::SlurmSpec& slurm) {
  require_count(slurm.has_max_jobs(), slurm.max_jobs(), kMaxBatch, {"slurm", "max_jobs"});
  require_count(slurm.has_nodes(), slurm.nodes(), kLargestCount, {"slurm", "nodes"});
  require_count(slurm.has_slots(), slurm.slots(), kMaxBatch, {"slurm", "slots"});
  require_count(slurm.has_cpus(), slurm.cpus(), kLargestCount, {"slurm", "cpus"});
  require_count(slurm.gpus() > 0, slurm.gpus(), kLargestCount, {"slurm", "gpus"});
  require_duration(slurm.has_time_seconds(), slurm.time_seconds(), {"slurm", "time"});
  require_duration(slurm.has_idle_timeout_seconds(), slurm.idle_timeout_seconds(),
                   {"slurm", "idle_timeout"});
  require(!slurm.has_max_node_hours() || slurm.max_node_hours() > 0, {"slurm", "max_node_hours"},
          "give a number above zero");
  require(slurm.memory().empty() || RE2::FullMatch(slurm.memory(), R"(\d+(?i:[KMGT]B?)?)"),
          {"slurm", "memory"}, R"(give a whole amount as sbatch takes it, such as "64G")");
  const std::string on_one_line = "give it on one line";
  require(is_one_line(slurm.partition()), {"slurm", "partition"}, on_one_line);
  require(is_one_line(slurm.account()), {"slurm", "account"}, on_one_line);
  require(is_one_line(slurm.run_dir()), {"slurm", "run_dir"}, on_one_line);
  for (const std::string& option : slurm.options()) {
    require(option.starts_with('-') && is_one_line(option), {"slurm", "options"},
            fmt::format(R"({} is no option of sbatch; write each as in "--qos=long")",
                        in_quotes(option)));
  }
}

}  // namespace

std::string InvalidSpec::with_key() const {
  if (key_.empty()) return what();
  return fmt::format("{}: {}", printable(fmt::format("{}", fmt::join(key_, "."))), what());
}

void validate_spec(const v1::CampaignSpec& spec) {
  validate_name(spec.name());
  validate_sizes(spec);
  validate_problem(spec);
  validate_method_options(spec);
  validate_start(spec);
  const std::vector<std::string> variables = variable_names(spec);
  validate_simulation(spec, variables);
  for (const v1::OutputSpec& output : spec.outputs()) validate_output(output, variables);
  validate_files(spec, variables);
  validate_result_files(spec);
  validate_slurm(spec.slurm());
}

}  // namespace sextant
