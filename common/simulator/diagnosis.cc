#include <fmt/format.h>
#include <re2/re2.h>

#include <algorithm>

#include "common/simulator/results.h"
#include "common/spec/output_sources.h"
#include "common/text/duration.h"
#include "common/text/strings.h"
#include "sextant/v1/campaign.pb.h"

namespace sextant {
namespace {

// The statuses with which sh says that it could not start a program.
constexpr int kNotExecutable = 126;
constexpr int kNotFound = 127;

bool is_script(const v1::InputFile& file) {
  return file.path().ends_with(".sh") || file.content().starts_with("#!");
}

bool is_run_directly(const v1::InputFile& file, const std::string& command) {
  const std::string path = RE2::QuoteMeta(file.path());
  return RE2::PartialMatch(command, R"((?:^|[;&|(\n])\s*(?:exec\s+)?["']?(?:\./)?["']?)" + path);
}

std::string defect_of(const v1::InputFile& file, const std::string& command, int exit_status) {
  const std::string name = in_quotes(file.path());
  const std::string& content = file.content();
  if (exit_status == kNotExecutable && !file.executable() &&
      file.kind() != v1::InputFile::KIND_LINK && command.find(file.path()) != std::string::npos &&
      (is_script(file) || is_run_directly(file, command))) {
    return fmt::format("{} is not executable: it has no run bit; give it one with chmod +x", name);
  }
  // Python and Perl take CRLF in their stride, except in the #! line, which they do not read.
  const bool needs_unix_lines =
      file.path().ends_with(".sh") || RE2::PartialMatch(content, R"(^#![^\n]*sh\b)") ||
      (is_script(file) && (exit_status == kNotFound || is_run_directly(file, command)));
  if (needs_unix_lines && content.find("\r\n") != std::string::npos) {
    return fmt::format("{} has Windows line ends (CRLF); convert it with dos2unix", name);
  }
  if (content.starts_with("\uFEFF#!") && is_run_directly(file, command)) {
    return fmt::format("{} has a byte-order mark before its #! line; save it without one", name);
  }
  return {};
}

std::string program_not_at_hand(const Case& one) {
  std::string program;
  if (!RE2::PartialMatch(one.simulation.command(), R"(^\s*([^\s"'$;&|]+)(?:\s|$))", &program)) {
    return {};
  }
  if (program == "module" || program == "ml") {
    return "`module` is a function of bash, and the command runs in sh; load modules in the "
           "[slurm] "
           "table's `setup`, or in a script that begins with #!/bin/bash";
  }
  const bool is_local = program.starts_with("./");
  const std::string path = is_local ? program.substr(2) : program;
  const bool is_sent = std::ranges::any_of(one.files, [&](const v1::InputFile* file) {
    return path == file->path() || path.starts_with(file->path() + "/");
  });
  if (is_local && !is_sent) {
    return fmt::format("{} is not in the run folder; list it in `files`", in_quotes(path));
  }
  if (is_sent && program.find('/') == std::string::npos) {
    return fmt::format("sh does not look for programs in the run folder; write ./{}", path);
  }
  return {};
}

}  // namespace

bool has_run_through(const Case& one, const CommandEnd& end) {
  // Dakota heeds only 255 and death by a signal, which sh gives as a status from 129 on.
  constexpr int kLeastOfSignal = 129;
  return end.succeeded() ||
         (is_dakota_driver(one.simulation) && end.cause == CommandEnd::Cause::kByItself &&
          end.exit.status < kLeastOfSignal);
}

std::string failure_of(const Case& one, const CommandEnd& end) {
  if (end.cause == CommandEnd::Cause::kTimeout) {
    return "the command timed out after " + format_duration(one.simulation.timeout_seconds());
  }
  const std::string diagnosis = diagnose_exit(one, end.exit.status);
  return fmt::format("the command {}{}{}", end.describe(), diagnosis.empty() ? "" : "; ",
                     diagnosis);
}

std::string diagnose_exit(const Case& one, int exit_status) {
  if (exit_status == kNotFound) {
    if (std::string cause = program_not_at_hand(one); !cause.empty()) return cause;
  }
  for (const v1::InputFile* file : one.files) {
    std::string defect = defect_of(*file, one.simulation.command(), exit_status);
    if (!defect.empty()) return defect;
  }
  return {};
}

}  // namespace sextant
