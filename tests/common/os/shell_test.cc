#include "common/os/shell.h"

#include <gtest/gtest.h>

#include <csignal>
#include <random>
#include <string>

#include "common/os/shepherds.h"
#include "tests/harness/sandbox.h"

namespace sextant {
namespace {

bool exists(const std::string& pid) {
  return ::kill(std::stoi(pid), 0) == 0;
}

TEST(Shell, AWordStaysExactlyItsText) {
  std::mt19937 random(1);
  std::vector<std::string> words = {"printf", "%s\\0", "", "$(exit 1)", "it's", "~", "*", "a\nb"};
  for (int i = 0; i < 200; ++i) {
    std::string& word = words.emplace_back();
    for (auto length = random() % 12; length > 0; --length)
      word += static_cast<char>(1 + random() % 255);
  }
  std::string expected;
  for (std::size_t i = 2; i < words.size(); ++i) expected += words[i] + '\0';
  EXPECT_EQ(capture_shell({.text = shell_words(words)}).output, expected);
}

TEST(Shell, TellsHowACommandEnded) {
  EXPECT_EQ(capture_shell({.text = "exit 3"}).end.describe(), "exited with status 3");
  EXPECT_EQ(capture_shell({.text = "kill -KILL $$"}).end.exit.signal, SIGKILL);
  EXPECT_EQ(capture_shell({.text = "sleep 100", .timeout = Seconds(0.01)}).end.describe(),
            "timed out");
  const Interrupt interrupt;
  interrupt.raise();
  EXPECT_EQ(capture_shell({.text = "sleep 100"}, "", &interrupt).end.describe(), "was interrupted");
}

TEST(Shell, WhatOutlivesItsCommandIsEnded) {
  const Captured captured =
      capture_shell({.text = "trap '' TERM; setsid sleep 100 & echo $!", .grace = Seconds(0.05)});
  EXPECT_TRUE(captured.end.succeeded());
  EXPECT_FALSE(exists(captured.output));
}

TEST(Shell, AFilterOfItsOutputMayFinish) {
  const Captured captured = capture_shell({.text = R"sh(shell=$$; seq 3 |
      { while kill -0 $shell; do :; done 2>/dev/null; while read -r n; do env echo "$n"; done; } &)sh"});
  EXPECT_EQ(captured.output, "1\n2\n3\n");
}

/// The line that the command prints, without its end.
std::string said_under(Shepherds& shepherds, ShellCommand command) {
  const Descriptor output = make_memory_file();
  command.output = output.number();
  shepherds.run(command);
  const std::string said = read_tail(output, kAnySize);
  return said.substr(0, said.size() - 1);
}

TEST(Shepherds, AreKeptForTheNextCommandWhichInheritsNothing) {
  Shepherds shepherds;
  const std::string shepherd = said_under(shepherds, {.text = "echo $PPID",
                                                      .folder = "/usr",
                                                      .environment = {{"EARLIER", "yes"}},
                                                      .cpus = {usable_cpus().front()}});
  // A signal that finds it idle is not for the next command.
  ::kill(std::stoi(shepherd), SIGTERM);
  const std::string look = "echo \"$EARLIER\" $(pwd -P) $(nproc) $(ls /proc/self/fd)";
  EXPECT_EQ(said_under(shepherds, {.text = look}) + "\n", capture_shell({.text = look}).output);
  EXPECT_EQ(said_under(shepherds, {.text = "echo $PPID"}), shepherd);
  shepherds.end_those_idle_for(Seconds(0));
  EXPECT_FALSE(exists(shepherd));
}

TEST(Shepherds, OneThatIsKilledTakesItsCommandAlongAndIsReplaced) {
  Shepherds shepherds;
  // The command waits until the shepherd is watching it.
  const std::string child = said_under(shepherds, {.text = R"sh(sleep 1000 & echo $!
      until grep -q 'State:.S' /proc/$PPID/status; do :; done; kill -KILL $PPID; wait)sh"});
  EXPECT_TRUE(eventually(
      [&] { return read_file_if_present("/proc/" + child + "/cmdline").value_or("").empty(); }));
  EXPECT_EQ(said_under(shepherds, {.text = "echo again"}), "again");
}

TEST(Shepherds, SayWhyACommandCannotStart) {
  EXPECT_THROW(run_shell({.text = "true", .folder = "/no/such/folder"}), std::system_error);
}

TEST(Process, OnlyThisMachinesProcessesAreKnownToBeGone) {
  const std::string identity = process_identity();
  EXPECT_EQ(liveness_of(identity), Liveness::kAlive);
  EXPECT_EQ(liveness_of(identity + "0"), Liveness::kGone) << "a later process with the same id";
  EXPECT_EQ(liveness_of("other-" + identity + "0"), Liveness::kUnknown);
  EXPECT_EQ(liveness_of(""), Liveness::kUnknown);
}

}  // namespace
}  // namespace sextant
