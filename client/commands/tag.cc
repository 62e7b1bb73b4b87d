// sextant tag: names a design, and keeps its run folder.

#include <fmt/format.h>
#include <nlohmann/json.hpp>
#include "client/commands/commands.h"
#include "client/commands/design_arguments.h"
#include "client/connection/errors.h"
#include "client/view/json.h"
#include "client/view/page.h"
#include "common/text/encoding.h"
#include "common/text/strings.h"

namespace sextant {
namespace {

struct TagArguments {
  std::string name;
  std::string design;
  std::string label;
  std::string removed;
  bool may_move = false;
};

std::string folder_of_tagged(const v1::Evaluation& design) {
  if (!design.folder().empty())
    return "Its run folder stays, whatever `keep` says: " + design.folder();
  if (is_pending(design)) return "Its run folder will stay, whatever `keep` says.";
  return design.imported()
             ? "It was imported, and has no run folder."
             : "Its results are stored, but `keep` has removed its run folder already.";
}

int tag_design(const CommonOptions& common, const TagArguments& arguments) {
  const bool removes = !arguments.removed.empty();
  if (!removes && arguments.label.empty())
    throw std::invalid_argument(
        "give a design and a label, as in: sextant tag wing best design-review");
  Connection connection(common.location, Need::kToChange);
  const v1::CampaignSpec spec = connection.call(about<v1::GetCampaignRequest>(arguments.name));
  auto request = about<v1::SetTagRequest>(arguments.name);
  request.set_label(to_utf8(removes ? arguments.removed : arguments.label));
  request.set_may_move(arguments.may_move);
  const v1::Evaluation design =
      removes ? v1::Evaluation() : fetch_design(connection, spec, arguments.design);
  request.set_evaluation_id(design.id());
  connection.call(request);

  if (common.json) {
    using Json = nlohmann::ordered_json;
    print_result(json_line({{"name", spec.name()},
                            {"label", request.label()},
                            {"id", removes ? Json() : Json(design.id())},
                            {"folder", design.folder().empty() ? Json() : Json(design.folder())}}));
  } else {
    print_result(printable(
        removes
            ? fmt::format("{}: the tag {} is removed.\n", spec.name(), in_quotes(request.label()))
            : fmt::format("{}: evaluation {} is tagged {}.\n{}\n", spec.name(), design.id(),
                          in_quotes(request.label()), folder_of_tagged(design))));
  }
  return kExitDone;
}

}  // namespace

void add_tag_command(Commands& commands) {
  auto [command, arguments] = commands.add({.name = "tag",
                                            .group = "Hand over",
                                            .description = "Name a design, and keep its run folder",
                                            .example = "sextant tag wing best design-review"},
                                           tag_design);
  add_name_argument(command, arguments.name);
  command.add_option("DESIGN", arguments.design, kDesignHelp);
  command.add_option("LABEL", arguments.label,
                     "Its name, which then stands for it wherever a design does");
  command.add_flag("--move", arguments.may_move, "Take the label from the design that has it now");
  command.add_option("--remove", arguments.removed, "Remove this tag instead")
      ->type_name("LABEL")
      ->excludes("DESIGN", "LABEL", "--move");
}

}  // namespace sextant
