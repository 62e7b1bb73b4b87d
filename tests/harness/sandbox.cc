#include "tests/harness/sandbox.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <gtest/gtest.h>
#include <unistd.h>

#include <csignal>
#include <iostream>
#include <sstream>
#include <thread>

#include "common/os/shell.h"

namespace sextant {
namespace {

/// Several processes may write to it at once.
Descriptor make_log() {
  Descriptor log = make_memory_file();
  ::fcntl(log.number(), F_SETFL, O_APPEND);
  return log;
}

Launch writing_to(const Descriptor& output, const Descriptor& error, Launch launch) {
  launch.descriptors = {-1, output.number(), error.number()};
  return launch;
}

void await_words(Program& program, std::string_view words) {
  const auto has_said = [&] { return program.error().find(words) != std::string::npos; };
  if (!eventually([&] { return has_said() || !program.is_running(); }) || !has_said()) {
    throw std::runtime_error(
        fmt::format("`{}` did not start: {}", program.command(), program.error()));
  }
}

}  // namespace

bool eventually(const std::function<bool()>& condition) {
  const double deadline = steady_time() + kTestTimeout.count();
  for (Seconds pause(0.005); !condition(); pause = std::min(1.5 * pause, Seconds(0.25))) {
    if (steady_time() > deadline) return false;
    std::this_thread::sleep_for(pause);
  }
  return true;
}

bool wants_long_tests() {
  return environment_variable("SEXTANT_LONG_TESTS").has_value();
}

Json Finished::json() const {
  if (!Json::accept(output)) throw std::runtime_error("no JSON in: " + output + error);
  return Json::parse(output);
}

std::ostream& operator<<(std::ostream& stream, const Finished& finished) {
  return stream << "status " << finished.status << "\n" << finished.output << finished.error;
}

Program::Program(std::string command, Launch launch)
    : command_(std::move(command)),
      output_(make_log()),
      error_(make_log()),
      process_(writing_to(output_, error_, std::move(launch))) {}

std::string Program::output() const {
  return read_tail(output_, kAnySize);
}

std::string Program::error() const {
  return read_tail(error_, kAnySize);
}

Finished Program::wait(Seconds timeout) {
  const std::optional<Exit> exit = process_.wait_for(timeout);
  if (!exit) throw std::runtime_error(fmt::format("`{}` does not end: {}", command_, error()));
  return {.status = exit->status, .output = output(), .error = error()};
}

Finished Program::end_with(int signal) {
  send(signal);
  return wait();
}

Sandbox::Sandbox() : environment_(current_environment()), marker_(random_hex(8)) {
  std::erase_if(environment_, [](const auto& variable) {
    return variable.first.starts_with("SEXTANT_") || variable.first.starts_with("SLURM");
  });
  environment_["PATH"] = fmt::format("{}:{}:/usr/sbin", sibling_program("").parent_path().string(),
                                     environment_["PATH"]);
  environment_["TEST_SANDBOX"] = marker_;
  // No one may look at the exit status or the stderr of a program that a sanitizer ends.
  for (const char* name : {"ASAN_OPTIONS", "UBSAN_OPTIONS"}) {
    environment_[name] +=
        fmt::format(":handle_abort=1:log_path='{}/report'", sanitizer_reports_.path().string());
  }
}

Sandbox::~Sandbox() {
  if (::testing::Test::HasFailure() || std::uncaught_exceptions() > 0) {
    constexpr std::size_t kBytes = 3000;
    for (const Program& program : programs_) {
      const std::string said = program.error();
      std::cerr << "--- " << program.command() << "\n"
                << said.substr(said.size() - std::min(said.size(), kBytes));
    }
  }
  programs_.clear();
  std::ignore = eventually([this] {
    const std::vector<pid_t> left = processes();
    for (const pid_t pid : left) ::kill(pid, SIGKILL);
    return left.empty();
  });
  for (const auto& report : std::filesystem::directory_iterator(sanitizer_reports_.path())) {
    // A program that is killed during its search for leaks leaves nothing else.
    const std::string text = read_file(report.path());
    if (text.find("ERROR") != std::string::npos || text.find("runtime error") != std::string::npos)
      ADD_FAILURE() << text;
  }
}

Launch Sandbox::launch_of(const std::string& command) const {
  // So that nothing outlives a test that is itself killed.
  Launch launch{.arguments = {"setpriv", "--pdeathsig=KILL"}, .environment = environment_};
  if (namespaces_ != 0) {
    launch.arguments.insert(launch.arguments.end(), {"nsenter", "--net", "--mount", "--uts",
                                                     "--target", std::to_string(namespaces_)});
  }
  launch.arguments.insert(
      launch.arguments.end(),
      {"sh", "-c", fmt::format("cd {} || exit\n{}", shell_word(path().string()), command)});
  return launch;
}

Finished Sandbox::run(const std::string& command) {
  return Program(command, launch_of(command)).wait();
}

std::string Sandbox::must(const std::string& command) {
  Finished finished = run(command);
  if (finished.status != 0) {
    throw std::runtime_error(fmt::format("`{}` exited with {}: {}{}", command, finished.status,
                                         finished.output, finished.error));
  }
  return std::move(finished.output);
}

Finished Sandbox::run_out_of_budget(const std::string& command) {
  Finished finished = run(command + " --json");
  const Json result = finished.json();
  EXPECT_EQ(result["reason"], "budget") << finished;
  const bool is_feasible = !result["best"].is_null() && result["best"]["feasible"] == true;
  EXPECT_EQ(finished.status, is_feasible ? 0 : 3) << finished;
  return finished;
}

Program& Sandbox::start(const std::string& command) {
  return programs_.emplace_back(command, launch_of("exec " + command));
}

Program& Sandbox::start_coordinator(const std::string& options) {
  Program& coordinator = start("sextantd " + options);
  await_words(coordinator, " serves ");
  return coordinator;
}

Program& Sandbox::start_worker(const std::string& options, const std::string& prefix) {
  Program& worker = start(fmt::format("{} sextant-worker {}", prefix, options));
  await_words(worker, "connected to");
  return worker;
}

Json Sandbox::status(const std::string& campaign) {
  return run("sextant status --json " + shell_word(campaign)).json();
}

Json Sandbox::evaluations(const std::string& campaign) {
  return run("sextant export --format json " + shell_word(campaign)).json();
}

Json Sandbox::await_end(const std::string& campaign) {
  Json last;
  if (!eventually([&] { return (last = status(campaign))["state"] != "running"; })) {
    throw std::runtime_error("the campaign does not end: " + last.dump());
  }
  return last;
}

std::string Sandbox::query(const std::string& sql, const std::string& file) {
  std::string answer = must(shell_words({"sqlite3", "-cmd", ".timeout 60000", file, sql}));
  if (answer.ends_with('\n')) answer.pop_back();
  return answer;
}

std::vector<std::string> Sandbox::lines(const std::filesystem::path& name) const {
  std::istringstream text(read_file_if_present(path() / name).value_or(""));
  std::vector<std::string> found;
  for (std::string line; std::getline(text, line);) found.push_back(line);
  return found;
}

std::vector<pid_t> Sandbox::processes() const {
  std::vector<pid_t> pids;
  for (const auto& entry : std::filesystem::directory_iterator("/proc")) {
    const pid_t pid = std::atoi(entry.path().filename().c_str());
    try {
      if (pid > 0 && read_file(entry.path() / "environ").find(marker_) != std::string::npos) {
        pids.push_back(pid);
      }
    } catch (const std::system_error&) {
      continue;  // It has ended, or is another user's.
    }
  }
  return pids;
}

bool Sandbox::can_isolate() {
  return capture_shell({.text = "unshare --net --mount --uts true"}).end.succeeded();
}

pid_t Sandbox::start_namespaces() {
  Program& holder = start(
      "unshare --net --mount --uts sh -c 'ip link set lo up && echo ready >&2 && exec sleep 1d'");
  await_words(holder, "ready");
  return holder.pid();
}

void Sandbox::isolate() {
  if (namespaces_ == 0) namespaces_ = start_namespaces();
}

std::string Sandbox::add_host() {
  isolate();
  const pid_t host = start_namespaces();
  std::string prefix = fmt::format("nsenter --net --uts --target {}", host);
  must(fmt::format(
      "ip link add cable type veth peer name cable netns {0} &&"
      "ip address add 10.99.0.1/24 dev cable && ip link set cable up &&"
      "{1} sh -c 'ip address add 10.99.0.2/24 dev cable && ip link set cable up && hostname far'",
      host, prefix));
  return prefix;
}

}  // namespace sextant
