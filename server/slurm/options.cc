#include "server/slurm/options.h"

#include <fmt/format.h>
#include <re2/re2.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "common/spec/fields.h"
#include "common/text/job_warning.h"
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

/// "--mail-user=a b" is one word. "-A aero" and "--qos=long --hold" are as sbatch would read them.
Option user_option(const std::string& text) {
  const bool is_one_word =
      RE2::FullMatch(text, R"(--[\w-]+=[^"'].*)") &&
      (text.starts_with("--comment=") || !RE2::PartialMatch(text, R"(\s--?[A-Za-z])"));
  return is_one_word ? Option{text} : words_of_directive(text);
}

/// Those of the table. $SBATCH_SIGNAL counts among them, since the worker must know of it.
std::vector<Option> user_options(const v1::SlurmSpec& slurm) {
  std::vector<Option> options;
  if (const auto signal = environment_variable("SBATCH_SIGNAL"))
    options.push_back({"--signal=" + *signal});
  for (const std::string& text : slurm.options()) options.push_back(user_option(text));
  return options;
}

std::vector<std::string> user_words(const v1::SlurmSpec& slurm) {
  std::vector<std::string> words;
  for (const Option& each : user_options(slurm))
    words.insert(words.end(), each.begin(), each.end());
  return words;
}

/// Whether sbatch could read the word as that option. It takes any beginning of a long name, and
/// short names behind others that need no value, as in -Ha1-9.
bool is_option(std::string_view word, std::string_view name, char letter = '\0') {
  if (word.starts_with("--"))
    return word.size() > 2 && name.starts_with(word.substr(0, word.find('=')));
  const std::string_view letters =
      word.substr(0, std::min(word.find_first_not_of("HOQsv", 1), word.size()) + 1);
  return word.starts_with('-') && letters.ends_with(letter);
}

/// With these, one sbatch does not give one job that runs the worker, and that squeue then lists.
bool hides_job(const std::string& word) {
  constexpr auto kOptions = std::to_array<std::pair<std::string_view, char>>(
      {{"--array", 'a'}, {"--wait", 'W'}, {"--wrap", '\0'}, {"--test-only", '\0'}});
  return word == ":" || word == "--" || std::ranges::any_of(kOptions, [&](const auto& option) {
           return is_option(word, option.first, option.second);
         });
}

}  // namespace

std::vector<Option> options_for(const JobRequest& request) {
  std::vector<Option> options;
  add_resources(request.resources, options);
  std::ranges::move(user_options(request.resources), std::back_inserter(options));
  // The pool relies on these.
  std::string folder_pattern = request.pool.state_folder;
  RE2::GlobalReplace(&folder_pattern, "%", "%%");
  options.push_back({"--job-name=" + request.pool.name});
  options.push_back({"--output=" + PoolId{.state_folder = folder_pattern}.log_of("%j").string()});
  options.push_back({"--chdir=" + request.pool.state_folder.string()});
  options.push_back({"--no-requeue"});
  return options;
}

std::optional<Seconds> job_warning(const v1::SlurmSpec& slurm) {
  std::string signal;
  const std::vector<std::string> words = user_words(slurm);
  for (std::size_t i = 0; i < words.size(); ++i) {
    if (!is_option(words[i], "--signal")) continue;
    const std::size_t equals = words[i].find('=');
    signal = equals != std::string::npos ? words[i].substr(equals + 1)
                                         : words[std::min(i + 1, words.size() - 1)];
  }
  return job_warning_of(signal);
}

std::string objection_to_options(const v1::SlurmSpec& slurm) {
  for (const std::string& word : user_words(slurm)) {
    if (is_option(word, "--clusters", 'M'))
      return fmt::format(R"(slurm.options: squeue and scancel need {} too; write cluster = "NAME")"
                         " under [slurm] instead",
                         in_quotes(word));
    if (hides_job(word))
      return fmt::format(
          "slurm.options: with {} the coordinator could not follow its jobs; leave it out",
          in_quotes(word));
  }
  // SLURM may send the signal a minute early.
  constexpr double kEarliest = 60.0;
  const std::optional<Seconds> warning = job_warning(slurm);
  if (warning && slurm.has_time_seconds() && slurm.time_seconds() <= warning->count() + kEarliest)
    return "slurm.options: the signal of --signal or $SBATCH_SIGNAL may come as soon as a job "
           "starts, and what it cuts short is no result; raise `time`";
  return {};
}

}  // namespace sextant::slurm
