#include "common/text/inner_shells.h"

#include <re2/re2.h>

#include <algorithm>
#include <cstdint>
#include <map>
#include <ranges>
#include <string>
#include <utility>

namespace sextant {
namespace {

/// Who reads a text after the shell that has it in its script.
enum class NextReader : std::uint8_t { kNoShell, kUncertain, kShell };

/// Nobody nests shells so deeply, and each doubles the backslashes.
constexpr int kDeepestShell = 8;

std::string file_name_in(const GappedText& word) {
  return bytes_of(word.substr(word.rfind('/') + 1));
}

bool is_named(const GappedText& word, std::initializer_list<std::string_view> names) {
  return std::ranges::count(names, file_name_in(word)) > 0;
}

NextReader reader_named(const GappedText& word) {
  if (is_named(word, {"sh", "bash", "dash", "ash", "ksh", "zsh", "$SHELL", "$BASH"}))
    return NextReader::kShell;
  return is_named(word, {"csh", "tcsh", "fish"}) ? NextReader::kUncertain : NextReader::kNoShell;
}

/// A shell among a command's words, perhaps after those of a launcher such as srun.
struct ShellCall {
  NextReader reader = NextReader::kNoShell;
  /// At most one of these is set. With neither, it reads its script from stdin.
  const GappedText* script = nullptr;
  const GappedText* file = nullptr;
};

ShellCall shell_call_in(const SimpleCommand& command) {
  const auto end = command.words.end();
  auto word = std::ranges::find_if(command.words, [](const GappedText& each) {
    return reader_named(each) != NextReader::kNoShell;
  });
  if (word == end) return {};
  ShellCall call{reader_named(*word)};
  GappedText flags;
  for (++word; word != end && word->find_first_of(U"-+") == 0; ++word) {
    if (word->starts_with(U"--")) continue;
    flags += *word;
    // As in -o pipefail.
    if ((word->ends_with('o') || word->ends_with('O')) && word + 1 != end) ++word;
  }
  if (word == end) return call;
  if (flags.find('c') != GappedText::npos) {
    call.script = &*word;
  } else if (flags.find('s') == GappedText::npos) {
    call.file = &*word;
  }
  return call;
}

bool has_word(const SimpleCommand& command, std::u32string_view word) {
  return std::ranges::count(command.words, word) > 0;
}

/// Whether the program hands some of its arguments to a shell.
bool runs_its_arguments(const SimpleCommand& command) {
  const GappedText& program = command.words.front();
  const auto is_wrap = [](const GappedText& word) { return word.starts_with(U"--wrap"); };
  return is_named(program, {"eval", "trap", "parallel", "ssh"}) ||
         (is_named(program, {"env", "timeout", "nice", "nohup", "sudo"}) &&
          has_word(command, U"ssh")) ||
         (is_named(program, {"su", "runuser", "sg", "flock", "script"}) &&
          has_word(command, U"-c")) ||
         (is_named(program, {"sbatch"}) && std::ranges::any_of(command.words, is_wrap));
}

class GapFinder {
 public:
  explicit GapFinder(std::size_t count) : quotings_(count), is_uncertain_(count) {}

  void read(const GappedText& script, NextReader reader, int depth) {
    // A text that is the whole script, as in sh -c "{{command}}", is meant to be run.
    const bool is_one_text = script.find_first_not_of(U' ') == script.find_last_not_of(U' ');
    if (reader == NextReader::kNoShell || (depth > 0 && is_one_text)) return;
    bool has_gaps = false;
    for (const char32_t letter : script) {
      if (letter < kFirstGap) continue;
      has_gaps = true;
      if (reader == NextReader::kUncertain) is_uncertain_[letter - kFirstGap] = true;
      if (depth > kDeepestShell) quotings_[letter - kFirstGap].push_back(Quoting::kUnusable);
    }
    if (!has_gaps || depth > kDeepestShell) return;
    std::deque<SimpleCommand> commands = parse_shell(script, quotings_);
    for (const SimpleCommand& command : commands) note_file_that_is_run(command);
    std::map<const SimpleCommand*, NextReader> readers_of_input;
    for (const SimpleCommand& command : std::views::reverse(commands)) {
      if (command.words.empty()) continue;
      const NextReader of_output =
          std::max(readers_of_input[command.pipes_to], reader_of_file(command.output_file));
      read_arguments(command, of_output, depth + 1);
      readers_of_input[&command] = reader_of_input(command, of_output);
      read(command.input, reader_by_first_line(command.input, readers_of_input[&command]),
           depth + 1);
    }
  }

  [[nodiscard]] std::vector<Gap> gaps() && {
    std::vector<Gap> gaps(quotings_.size());
    for (std::size_t i = 0; i < gaps.size(); ++i)
      gaps[i] = {std::move(quotings_[i]), is_uncertain_[i]};
    return gaps;
  }

 private:
  void note_file_that_is_run(const SimpleCommand& command) {
    if (command.words.empty()) return;
    const GappedText& program = command.words.front();
    if (const ShellCall call = shell_call_in(command); call.file != nullptr)
      files_run_[file_name_in(*call.file)] = call.reader;
    if (is_named(program, {".", "source"}) && command.words.size() > 1)
      files_run_[file_name_in(command.words[1])] = NextReader::kShell;
    if (program.starts_with(U"./")) files_run_.emplace(file_name_in(program), NextReader::kShell);
  }

  [[nodiscard]] NextReader reader_of_file(const GappedText& file) const {
    if (const auto run = files_run_.find(file_name_in(file)); run != files_run_.end())
      return run->second;
    return file.ends_with(U".sh") ? NextReader::kShell : NextReader::kNoShell;
  }

  [[nodiscard]] NextReader reader_of_input(const SimpleCommand& command,
                                           NextReader of_output) const {
    const ShellCall call = shell_call_in(command);
    if (call.reader != NextReader::kNoShell && call.script == nullptr && call.file == nullptr)
      return call.reader;
    const GappedText& program = command.words.front();
    if (is_named(program, {"cat"})) return of_output;
    if (is_named(program, {"tee"}))
      return std::max(of_output, reader_of_file(command.words.back()));
    if (is_named(program, {"ssh"})) return NextReader::kUncertain;
    return std::min(of_output, NextReader::kUncertain);
  }

  /// A #! line says more than the place to which a text goes.
  static NextReader reader_by_first_line(const GappedText& text, NextReader otherwise) {
    static const RE2 kProgram(R"(^#! *(?:\S*/env +)?(\S+))", RE2::Latin1);
    std::string program;
    if (!RE2::PartialMatch(bytes_of(text), kProgram, &program)) return otherwise;
    return reader_named(as_gapped(program));
  }

  void read_arguments(const SimpleCommand& command, NextReader of_output, int depth) {
    const bool prints_script =
        of_output != NextReader::kNoShell && is_named(command.words.front(), {"echo", "printf"});
    if (prints_script || runs_its_arguments(command)) {
      GappedText joined;
      for (const GappedText& word : command.words | std::views::drop(1)) joined += word + U' ';
      read(joined, NextReader::kUncertain, depth);
    } else if (const ShellCall call = shell_call_in(command); call.script != nullptr) {
      read(*call.script, call.reader, depth);
    }
  }

  GapQuotings quotings_;
  std::vector<bool> is_uncertain_;
  /// By their names without a folder.
  std::map<std::string, NextReader> files_run_;
};

}  // namespace

std::vector<Gap> gaps_of(const GappedText& command, std::size_t count) {
  GapFinder finder(count);
  finder.read(command, NextReader::kShell, 0);
  return std::move(finder).gaps();
}

}  // namespace sextant
