#include "server/slurm/options.h"

#include <fmt/format.h>
#include <re2/re2.h>

#include <cmath>

#include "common/spec/fields.h"
#include "common/text/strings.h"

namespace sextant::slurm {
namespace {

void add_resources(const v1::SlurmSpec& table, std::vector<Option>& options) {
  const v1::SlurmSpec slurm = with_defaults(table);
  const auto add_if = [&](bool given, std::string_view name, const auto& value) {
    if (given) options.push_back({fmt::format("--{}={}", name, value)});
  };
  const auto minutes = static_cast<std::int64_t>(std::ceil(slurm.time_seconds() / 60));
  add_if(slurm.has_time_seconds(), "time", fmt::format("{}:{:02}:00", minutes / 60, minutes % 60));
  add_if(!slurm.partition().empty(), "partition", slurm.partition());
  add_if(!slurm.account().empty(), "account", slurm.account());
  add_if(true, "nodes", slurm.nodes());
  // As tasks, so that a bare srun or mpirun uses them all.
  add_if(slurm.has_cpus(), "ntasks-per-node", slurm.cpus());
  add_if(!slurm.has_cpus() && slurm.slots() > 1, "mincpus", slurm.slots());
  add_if(slurm.gpus() > 0, "gres", fmt::format("gpu:{}", slurm.gpus()));
  add_if(!slurm.memory().empty(), "mem", slurm.memory());
}

/// As sbatch splits a line of a script: at blanks, up to a #, with quotes and backslashes.
Option words_of_directive(std::string_view text) {
  Option words;
  bool is_in_word = false;
  char quote = '\0';
  for (std::size_t i = 0; i < text.size() && (quote != '\0' || text[i] != '#'); ++i) {
    const char letter = text[i];
    if (quote == '\0' && (letter == ' ' || letter == '\t')) {
      is_in_word = false;
      continue;
    }
    if (!std::exchange(is_in_word, true)) words.emplace_back();
    if (letter == '\\' && i + 1 < text.size()) {
      words.back() += text[++i];
    } else if (quote == '\0' ? letter == '"' || letter == '\'' : letter == quote) {
      quote = quote == '\0' ? letter : '\0';
    } else {
      words.back() += letter;
    }
  }
  return words;
}

/// "--comment=a b" is one word, and "-A aero" is as sbatch would read it.
Option user_option(const std::string& text) {
  return RE2::FullMatch(text, R"(--[\w-]+=[^"'].*)") ? Option{text} : words_of_directive(text);
}

}  // namespace

std::vector<Option> options_for(const JobRequest& request) {
  std::vector<Option> options;
  add_resources(request.resources, options);
  for (const std::string& text : request.resources.options()) options.push_back(user_option(text));
  // The pool relies on these.
  std::string folder_pattern = request.pool.state_folder;
  RE2::GlobalReplace(&folder_pattern, "%", "%%");
  options.push_back({"--job-name=" + request.pool.name});
  options.push_back({"--output=" + PoolId{.state_folder = folder_pattern}.log_of("%j").string()});
  options.push_back({"--chdir=" + request.pool.state_folder.string()});
  options.push_back({"--no-requeue"});
  return options;
}

std::optional<double> warning_seconds(const v1::SlurmSpec& slurm) {
  constexpr double kDefaultSeconds = 60.0;
  std::optional<double> seconds;
  for (const std::string& option : slurm.options()) {
    // With B: the signal goes to the script, and not to the steps.
    std::string given;
    if (RE2::FullMatch(option, R"(\s*--signal[= ]\s*(?:R:)?\w+(?:@(\d+))?\s*)", &given))
      seconds = given.empty() ? kDefaultSeconds : std::stod(given.substr(0, 9));
  }
  return seconds;
}

std::string objection_to_options(const v1::SlurmSpec& slurm) {
  for (const std::string& option : slurm.options()) {
    if (RE2::PartialMatch(option,
                          R"(^(?:-[aMW]|--(?:array|clusters?|wait|wrap|test-only)(?:[= ]|$)))"))
      return fmt::format(
          "slurm.options: with {} the coordinator could not follow its jobs; leave it out",
          in_quotes(option));
  }
  // SLURM may send the signal a minute early.
  constexpr double kEarliest = 60.0;
  const std::optional<double> warning = warning_seconds(slurm);
  if (warning && slurm.has_time_seconds() && slurm.time_seconds() <= *warning + kEarliest)
    return "slurm.options: the signal of --signal may come as soon as a job starts, and what it "
           "cuts short is no result; raise `time`";
  return {};
}

}  // namespace sextant::slurm
