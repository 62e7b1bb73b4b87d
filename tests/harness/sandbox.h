// Runs the real programs as a user would, in a folder of their own, and leaves nothing behind.
#pragma once

#include <deque>
#include <functional>
#include <nlohmann/json.hpp>
#include <string>
#include <vector>

#include "common/os/process.h"
#include "tests/harness/scratch_folder.h"

namespace sextant {

using Json = nlohmann::json;

#ifdef __SANITIZE_ADDRESS__
inline constexpr bool kIsSanitized = true;
#else
inline constexpr bool kIsSanitized = false;
#endif

/// Far more than anything takes, so that a loaded machine fails no test.
inline constexpr Seconds kTestTimeout{kIsSanitized ? 1500.0 : 240.0};

/// Whether the condition comes to hold within kTestTimeout.
[[nodiscard]] bool eventually(const std::function<bool()>& condition);

/// Tests that take minutes run only under `./dev long`.
[[nodiscard]] bool wants_long_tests();

struct Finished {
  int status = 0;
  std::string output;
  std::string error;

  [[nodiscard]] Json json() const;
};
std::ostream& operator<<(std::ostream& stream, const Finished& finished);

/// A program that runs beside the test.
class Program {
 public:
  Program(std::string command, Launch launch);

  [[nodiscard]] pid_t pid() const { return process_.pid(); }
  [[nodiscard]] bool is_running() { return !process_.wait_for(Seconds(0)); }
  [[nodiscard]] std::string output() const;
  [[nodiscard]] std::string error() const;
  [[nodiscard]] const std::string& command() const { return command_; }

  void send(int signal) const { process_.send(signal); }
  /// Throws if it does not end in time.
  Finished wait(Seconds timeout = kTestTimeout);
  Finished end_with(int signal);

 private:
  std::string command_;
  Descriptor output_;
  Descriptor error_;
  Process process_;
};

/// Commands run by sh in its folder, with the built programs first on $PATH. The state folder is
/// the default one. If the test fails, the ends of what the programs said are shown.
class Sandbox : public ScratchFolder {
 public:
  Sandbox();
  ~Sandbox();

  Finished run(const std::string& command);
  /// Its stdout. Throws unless it exits with 0.
  std::string must(const std::string& command);
  /// For a command that follows a campaign, such as `sextant run FILE`. Expects that the campaign
  /// stops as `budget`, with the exit status that goes with its best design.
  Finished run_out_of_budget(const std::string& command);
  /// The command must be a single one, since the shell becomes it.
  Program& start(const std::string& command);

  /// Returns once it serves.
  Program& start_coordinator(const std::string& options = "");
  /// Returns once it is connected. `prefix` comes before the command, as that of add_host() does.
  Program& start_worker(const std::string& options = "", const std::string& prefix = "");

  Json status(const std::string& campaign);
  Json evaluations(const std::string& campaign);
  /// The status once the campaign no longer runs.
  Json await_end(const std::string& campaign);
  /// What sqlite3 prints for a query of the store, without the last newline.
  std::string query(const std::string& sql, const std::string& file = "sextant-data/sextant.db");

  [[nodiscard]] bool has(const std::filesystem::path& name) const { return exists(path() / name); }
  /// None if there is no such file.
  [[nodiscard]] std::vector<std::string> lines(const std::filesystem::path& name) const;
  /// All that descend from this sandbox's commands, wherever they have gone.
  [[nodiscard]] std::vector<pid_t> processes() const;

  void set_variable(const std::string& name, const std::string& value) {
    environment_[name] = value;
  }

  /// Whether the next two can work here. They take root.
  [[nodiscard]] static bool can_isolate();
  /// From now on, commands have a network, mounts and a host name of their own.
  void isolate();
  /// A second isolated host. Its address is 10.99.0.2 and ours 10.99.0.1, both on a device named
  /// `cable`. Returns what to put before a command that is to run there.
  std::string add_host();

 private:
  [[nodiscard]] Launch launch_of(const std::string& command) const;
  pid_t start_namespaces();

  ScratchFolder sanitizer_reports_;
  Environment environment_;
  std::string marker_;
  pid_t namespaces_ = 0;
  std::deque<Program> programs_;
};

}  // namespace sextant
