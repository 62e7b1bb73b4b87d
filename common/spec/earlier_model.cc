#include "common/spec/earlier_model.h"

#include <fmt/format.h>
#include "common/os/shell.h"

namespace sextant {

std::optional<std::string> note_on_earlier_model(const v1::CampaignSpec& spec,
                                                 const v1::Evaluation& design,
                                                 std::string_view subject) {
  if (!design.earlier_model()) return std::nullopt;
  return fmt::format(
      "{} results come from an earlier model: the simulation has changed since, and --keep-results "
      "has kept them. {} simulates it again, at no cost in budget",
      subject, command_to_renew(spec, design));
}

std::string command_to_renew(const v1::CampaignSpec& spec, const v1::Evaluation& design) {
  return fmt::format("`sextant eval {} --from {}`", file_word(spec), design.id());
}

std::string file_word(const v1::CampaignSpec& spec) {
  const std::string& file = spec.source().file_name();
  return file.empty() ? "FILE" : shell_word(file);
}

}  // namespace sextant
