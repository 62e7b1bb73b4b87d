// The command line of `sextant`, to which each command adds itself.
#pragma once

#include <CLI/CLI.hpp>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "client/connection/connection.h"

namespace sextant {

/// The options that every command takes.
struct CommonOptions {
  Location location;
  bool json = false;

  /// A line for the user to run next, on the same state folder or coordinator.
  [[nodiscard]] std::string command_line(std::vector<std::string> words) const;
};

/// For a command that takes no arguments of its own.
struct NoArguments {};

/// For a command that takes only a campaign's name.
struct CampaignArguments {
  std::string name;
};

struct CommandHelp {
  std::string name;
  /// The heading under which `sextant --help` lists it.
  std::string group;
  std::string description;
  /// A whole command line.
  std::string example;
};

class Commands {
 public:
  /// A new command, and the arguments that its options are to be read into.
  template <typename Arguments>
  struct Added {
    CLI::App& command;
    Arguments& arguments;
  };

  Commands();

  /// The action returns the exit status, or throws as client/connection/errors.h says.
  template <typename Arguments>
  Added<Arguments> add(const CommandHelp& help,
                       int (*action)(const CommonOptions&, const Arguments&)) {
    const auto arguments = std::make_shared<Arguments>();
    CLI::App& command =
        add_action(help, [this, action, arguments] { return action(common_, *arguments); });
    return {command, *arguments};
  }

  /// Returns the exit status.
  int run(int argc, char** argv);

 private:
  CLI::App& add_action(const CommandHelp& help, std::function<int()> action);

  CLI::App app_;
  CommonOptions common_;
  std::function<int()> chosen_;
};

// Arguments that several commands have.

void add_name_argument(CLI::App& command, std::string& campaign);
void add_file_argument(CLI::App& command, std::string& campaign_file);
/// Adds --keep-results and --fresh.
void add_on_change_flags(CLI::App& command, v1::OnChange& on_change);
/// It sets '.' or ','.
void add_decimal_option(CLI::App& command, std::optional<char>& mark);
void add_workers_option(CLI::App& command, int& workers, const std::string& description);

}  // namespace sextant
