// The command line, to which each group of commands adds its own.
#pragma once

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <functional>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "client/connection.h"

namespace sextant {

/// The options that every command takes.
struct Common {
  Location location;
  bool json = false;

  /// A line for the user to run next, on the same state folder or coordinator.
  [[nodiscard]] std::string command_line(std::vector<std::string> words) const;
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

  /// The action returns the exit status, or throws as client/errors.h says.
  template <typename Arguments>
  Added<Arguments> add(const CommandHelp& help, int (*action)(const Common&, const Arguments&)) {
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
  Common common_;
  std::function<int()> chosen_;
};

/// Adds --keep-results and --fresh.
void add_on_change_flags(CLI::App& command, v1::OnChange& on_change);

void add_setup_commands(Commands& commands);
void add_run_commands(Commands& commands);
void add_tune_command(Commands& commands);
void add_result_commands(Commands& commands);
void add_steering_commands(Commands& commands);
void add_service_commands(Commands& commands);

}  // namespace sextant
