// A case's text reaches the simulation as it is, or the campaign is refused.

#include "common/simulator/run_folder.h"
#include "common/spec/check_spec.h"
#include "common/spec/invalid_spec.h"
#include "common/spec/spec_version.h"
#include "tests/common/simulator/read_outputs.h"

namespace sextant {
namespace {

/// Each @ in the command is the placeholder.
v1::CampaignSpec spec_with_text(std::string command, const std::string& text) {
  for (std::size_t at = 0; (at = command.find('@', at)) != std::string::npos;)
    command.replace(at, 1, "{{label}}");
  v1::CampaignSpec spec = spec_from_toml(drag_campaign("[cases]\na = { label = '' }"));
  spec.mutable_simulation()->set_command(command);
  spec.mutable_cases(0)->mutable_values(0)->set_text(text);
  return spec;
}

std::string printed_with_text(const std::string& script, const std::string& text) {
  const ScratchFolder folder;
  const v1::CampaignSpec spec = check_spec(spec_with_text(script, text)).spec;
  const Invocation invocation =
      prepare_run_folder(first_case(spec), {.point = {1, 2}, .folder = folder.path()});
  ShellCommand command{.text = invocation.command, .folder = folder.path()};
  for (const auto& [name, value] : invocation.environment) command.environment[name] = value;
  const Captured captured = capture_shell(command);
  EXPECT_FALSE(exists(folder.path() / "x")) << script;
  return captured.output + captured.error;
}

TEST(CaseText, ArrivesAsItIsWhereverItStands) {
  for (const char* script : {
           "# the solver's input\nprintf '%s\\n' @",
           "true # a \" and a ( and @\nprintf '%s\\n' \"@\"",
           "true a#'\n'; : $# ${#a}; printf '%s\\n' @",
           "cat <<EOF\n@\nEOF",
           "cat <<-EOF | cat\n\t@\n\tEOF",
           "cat >/dev/null <<'A'; cat <<B\nit's\nA\n$(printf %s @)\nB",
           "cat >/dev/null <<EOF\nit's \"\nEOF\nprintf '%s\\n' @",
           "cat <<EOF\n${unset:-@}\nEOF",
           "printf '%s\\n' \"$(case a in a) printf %s @;; esac)\"",
           "printf '%s\\n' \"`printf %s @`\"",
           "printf '%s\\n' \"${unset:-@}\"",
           "printf '%s\\n' ${unset:-'@'}",
           ": $((1 << 2))\nprintf '%s\\n' @",
           R"(bash -c 'printf "%s\n" @')",
           R"(bash -c 'printf "%s\n" "@"')",
           R"(sh -c "printf '%s\n' '@'")",
           R"(env -i timeout 60 /bin/bash -euo pipefail -c "printf '%s\n' @")",
           R"(sh -c 'printf "%s\n" "$1"' name @)",
           R"(sh -c "bash -c 'printf \"%s\n\" @'")",
           R"(sh -c 'printf "%s\n" "`printf %s @`"')",
           "bash -c 'cat <<EOF\n@\nEOF'",
           "bash -c 'cat <<<@'",
           "bash <<EOF\nprintf '%s\\n' @\nEOF",
           "bash <<'EOF'\nprintf '%s\\n' '@'\nEOF",
           "cat <<EOF | sh\nprintf '%s\\n' @\nEOF",
           "cat >job <<EOF\nprintf '%s\\n' @\nEOF\nsh job",
           "cat >job <<'EOF'\n#!/bin/sh\nprintf '%s\\n' @\nEOF\nchmod +x job; timeout 60 ./job",
           "echo cat >job.sh; sh job.sh <<EOF\n@\nEOF",
       }) {
    for (const std::string text :
         {"wing (rev B).inp", "",
          R"sh(a  b'; touch x; "$(touch x)" `touch x` \\ \n * é $HOME } #\)sh"})
      EXPECT_EQ(printed_with_text(script, text), text + "\n") << script;
  }
}

TEST(CaseText, ArrivesAfterEvalIfItsQuotesHoldIt) {
  EXPECT_EQ(printed_with_text(R"(eval "printf %s '@'")", "hot  day"), "hot  day");
  EXPECT_EQ(printed_with_text("printf %s ssh @", "hot  day"), "sshhot  day");
  EXPECT_EQ(printed_with_text("eval printf %s @; cat <<'EOF'\n@\nEOF", "a.inp"), "a.inpa.inp\n");
}

TEST(CaseText, IsRefusedWithTheCureWhereItCouldNotArrive) {
  const auto is_refused = testing::ThrowsMessage<InvalidSpec>(
      testing::HasSubstr(R"(pass it as env = { TEXT = "{{label}}" })"));
  for (const char* script :
       {"cat <<'EOF'\n@\nEOF", "cat <<\\EOF\n@\nEOF", "eval run @", "eval \"run '@'\"",
        "ssh node run @", "echo run @ | sh", "echo run @ >job.sh", "tcsh -c 'run @'",
        "sbatch --wrap 'run @'", "run \\@", "run \"$@\"", "run $((@))", "cat <<@\n", "sh -c '# @'",
        "sh <<EOF\ncat <<END\n@\nEND\nEOF"}) {
    EXPECT_THAT([&] { return check_spec(spec_with_text(script, "it's\nEND")); }, is_refused)
        << script;
  }
}

TEST(CaseText, IsCheckedInEachCase) {
  EXPECT_THAT(
      [] {
        return spec_from_toml(
            drag_campaign("[cases]\na = { t = 'one' }\nb = { t = 'two words' }", "eval run {{t}}"));
      },
      testing::ThrowsMessage<std::exception>(testing::HasSubstr("cases.b")));
}

TEST(CaseText, ThatIsAWholeScriptIsRun) {
  for (const char* script : {"sh -c \"@\"", "bash -c @", "eval @"})
    EXPECT_EQ(printed_with_text(script, "echo hot day"), "hot day\n") << script;
}

TEST(CaseText, NeedsANewerWorkerOnlyWhereAnOlderOneMayChangeIt) {
  EXPECT_EQ(version_needed_by(spec_with_text("run @ '@' \"@\" >log", "hot day")), 3);
  EXPECT_EQ(version_needed_by(spec_with_text("cat <<EOF\n@\nEOF", "hot")), 3);
  for (const char* script : {"cat <<EOF\n@\nEOF", "# it's\nrun @", "sh -c 'run @'", "eval run @"})
    EXPECT_EQ(version_needed_by(spec_with_text(script, "hot day")), 4) << script;
}

TEST(CaseText, SurvivesAnyNesting) {
  std::string script;
  for (int i = 0; i < 10'000; ++i) script += "\"$(${a:-";
  EXPECT_THROW((void)check_spec(spec_with_text(script + "@", "hot day")), InvalidSpec);
}

}  // namespace
}  // namespace sextant
