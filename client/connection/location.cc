#include "client/connection/location.h"

#include <fmt/format.h>
#include <re2/re2.h>

#include "common/os/shell.h"
#include "common/state_folder/paths.h"
#include "common/text/encoding.h"

namespace sextant {

std::vector<std::string> Location::options() const {
  std::vector<std::string> words;
  if (!folder.empty() && folder != state_folder({})) words = {"--dir", folder};
  if (!access.empty()) words.insert(words.end(), {"--access", access});
  return words;
}

std::string Location::in_commands_of(std::string_view text) const {
  static const RE2 kCommand(R"((?s)(.*?)`(sextant(?:d|-worker)?)((?: [^`]*)?)`)", RE2::Latin1);
  std::string result;
  re2::StringPiece rest(text);
  for (std::string before, program, arguments;
       RE2::Consume(&rest, kCommand, &before, &program, &arguments);) {
    // The other programs have access files of their own.
    const std::vector<std::string> words =
        program == "sextant" ? options() : Location{folder}.options();
    const bool needs_them = !words.empty() && !arguments.starts_with(" init") &&
                            arguments.find(" --dir ") == std::string::npos;
    if (needs_them) arguments += " " + to_utf8(shell_words(words));
    result += fmt::format("{}`{}{}`", before, program, arguments);
  }
  return result + std::string(rest);
}

}  // namespace sextant
