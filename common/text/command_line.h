// What the command lines of the three programs have in common. CLI11 is slow to compile, so this
// is all inline, and each program includes it in few places.
#pragma once

#include <fmt/format.h>

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <filesystem>
#include <functional>
#include <optional>
#include <stdexcept>
#include <string>

#include "common/os/exit_status.h"
#include "common/os/preload.h"
#include "common/os/system.h"
#include "common/text/duration.h"
#include "common/text/encoding.h"
#include "common/text/strings.h"

namespace sextant {

inline void add_folder_option(CLI::App& app, std::filesystem::path& folder) {
  app.add_option_function<std::string>(
         "--dir", [&folder](const std::string& text) { folder = text; },
         "The state folder [default: $SEXTANT_DIR, else ./sextant-data]")
      ->type_name("DIR");
}

inline void add_access_option(CLI::App& app, std::filesystem::path& file, const std::string& name) {
  app.add_option_function<std::string>(
         "--access", [&file](const std::string& text) { file = text; },
         fmt::format("A copy of {}, if this machine cannot read the state folder", name))
      ->type_name("FILE")
      ->check(CLI::Validator(CLI::ExistingFile).description(""));
}

inline void add_duration_option(CLI::App& app, const std::string& name,
                                std::optional<Seconds>& duration, const std::string& description) {
  const auto read = [name, &duration](const std::string& text) {
    const std::optional<double> seconds = parse_duration(text);
    if (!seconds || *seconds <= 0) {
      throw CLI::ValidationError(
          name, in_quotes(text) + " is no time above zero; give one such as 90s or 1h30m");
    }
    duration = Seconds(*seconds);
  };
  app.add_option_function<std::string>(name, read, description)->type_name("DURATION");
}

/// Reads the command line, runs the program, and turns what it throws into a message and a status:
/// kExitInvalid for std::invalid_argument, else kExitBroken.
inline int run_program(CLI::App& app, int argc, char** argv, const std::function<int()>& program) {
  restore_preloads();
  try {
    app.set_version_flag("--version", fmt::format("{} {}", app.get_name(), version()));
    app.parse(argc, argv);
    return program();
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? kExitDone : kExitInvalid;
  } catch (const std::exception& error) {
    std::fputs(fmt::format("error: {}\n", printable(error.what())).c_str(), stderr);
    return dynamic_cast<const std::invalid_argument*>(&error) != nullptr ? kExitInvalid
                                                                         : kExitBroken;
  }
}

}  // namespace sextant
