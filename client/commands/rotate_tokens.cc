// sextant rotate-tokens: replaces the tokens in the access files.

#include <fmt/format.h>

#include "client/commands/commands.h"
#include "client/connection/errors.h"

namespace sextant {
namespace {

int rotate_tokens(const CommonOptions& common, const NoArguments& /*arguments*/) {
  Connection(common.location, Need::kToCreate).call(v1::RotateTokensRequest());
  fmt::print(
      stderr,
      "The tokens are replaced. Copy the access files again to any machine that has a copy.\n");
  return kExitDone;
}

}  // namespace

void add_rotate_tokens_command(Commands& commands) {
  commands.add(
      {.name = "rotate-tokens",
       .group = "Coordinator",
       .description = "Replace the tokens, so that old copies of the access files stop working",
       .example = "sextant rotate-tokens"},
      rotate_tokens);
}

}  // namespace sextant
