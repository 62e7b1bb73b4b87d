#include "client/commands/command_line.h"

#include <algorithm>
#include <cstdio>
#include <map>

#include "common/os/shell.h"
#include "common/state_folder/paths.h"
#include "common/text/command_line.h"

namespace sextant {
namespace {

void add_common_options(CLI::App& command, CommonOptions& common) {
  add_folder_option(command, common.location.folder);
  add_access_option(command, common.location.access, "client.access");
  command.add_flag("--json", common.json, "Print the result as JSON");
}

/// For a first word that is neither a command nor an option. Otherwise it is empty.
std::string hint_for(CLI::App& app, const std::string& word) {
  std::vector<std::string> names;
  for (const CLI::App* each : app.get_subcommands({})) names.push_back(each->get_name());
  if (word.starts_with('-') || std::ranges::count(names, word) > 0) return "";
  // What other programs call them.
  static const std::map<std::string, std::string> kMeant = {{"doe", "sample"},
                                                            {"lhs", "sample"},
                                                            {"sensitivity", "effects"},
                                                            {"sobol", "effects"},
                                                            {"optimize", "run"}};
  const auto known = kMeant.find(lower_case(word));
  const std::optional<std::string> meant =
      known != kMeant.end() ? known->second : nearest_word(word, names);
  return meant ? fmt::format("did you mean `sextant {}`?", *meant) : "`sextant --help` lists them";
}

}  // namespace

std::string CommonOptions::command_line(std::vector<std::string> words) const {
  words.insert(words.begin(), "sextant");
  std::ranges::copy(location.options(), std::back_inserter(words));
  return shell_words(words);
}

Commands::Commands()
    : app_("Finds the best design for an expensive simulation, under constraints.", "sextant") {
  app_.require_subcommand(0, 1);
  app_.footer("Example:\n  sextant init && sextant run campaign.toml");
  add_common_options(app_, common_);
}

CLI::App& Commands::add_action(const CommandHelp& help, std::function<int()> action) {
  CLI::App& command = *app_.add_subcommand(help.name, help.description);
  command.group(help.group)->footer("Example:\n  " + help.example);
  command.callback([this, action = std::move(action)] { chosen_ = action; });
  add_common_options(command, common_);
  return command;
}

int Commands::run(int argc, char** argv) {
  if (const std::string hint = argc > 1 ? hint_for(app_, argv[1]) : ""; !hint.empty()) {
    std::fputs(fmt::format("error: there is no command {}; {}\n", in_quotes(argv[1]), hint).c_str(),
               stderr);
    return kExitInvalid;
  }
  return run_program(app_, argc, argv, [this] {
    if (!chosen_) {
      std::fputs(app_.help().c_str(), stderr);
      return kExitInvalid;
    }
    common_.location.folder = state_folder(common_.location.folder);
    try {
      return chosen_();
    } catch (const std::invalid_argument& error) {
      throw std::invalid_argument(common_.location.in_commands_of(error.what()));
    } catch (const std::runtime_error& error) {
      throw std::runtime_error(common_.location.in_commands_of(error.what()));
    }
  });
}

void add_name_argument(CLI::App& command, std::string& campaign) {
  command.add_option("NAME", campaign, "The campaign's name")->required();
}

void add_file_argument(CLI::App& command, std::string& campaign_file) {
  command.add_option("FILE", campaign_file, "The campaign file, or - for standard input")
      ->required();
}

void add_on_change_flags(CLI::App& command, v1::OnChange& on_change) {
  CLI::Option* keep = command.add_flag_callback(
      "--keep-results", [&on_change] { on_change = v1::ON_CHANGE_KEEP_RESULTS; },
      "Keep the stored results, if an edit has not changed what the simulation computes");
  command
      .add_flag_callback(
          "--fresh", [&on_change] { on_change = v1::ON_CHANGE_START_FRESH; },
          "Start again with no results; the stored campaign is kept as NAME.1")
      ->excludes(keep);
}

void add_decimal_option(CLI::App& command, std::optional<char>& mark) {
  command
      .add_option_function<std::string>(
          "--decimal", [&mark](const std::string& word) { mark = word == "comma" ? ',' : '.'; },
          "The decimal mark, if the numbers could be read both ways")
      ->check(CLI::IsMember({"point", "comma"}));
}

void add_workers_option(CLI::App& command, int& workers, const std::string& description) {
  constexpr int kMaxWorkers = 10'000;  // As many slots as sextant-worker takes.
  command.add_option("--workers", workers, description)
      ->type_name("N")
      ->check(CLI::Range(1, kMaxWorkers).description(""));
}

}  // namespace sextant
