#include "tests/examples/recipes/recipe.h"

#include <fmt/format.h>

#include <stdexcept>

#include "common/os/files.h"
#include "tests/harness/checkout.h"

namespace sextant {
namespace {

std::size_t position_of(const std::string& part, const std::string& text) {
  const std::size_t position = text.find(part);
  if (position == std::string::npos)
    throw std::runtime_error(fmt::format("no '{}' in:\n{}", part, text));
  return position;
}

std::string text_after(const std::string& part, const std::string& text) {
  return text.substr(position_of(part, text) + part.size());
}

}  // namespace

Recipe::Recipe(const std::string& program, const std::string& inputs, const std::string& variables,
               const std::string& objective)
    : section_(text_after("### " + program + "\n", read_file(source_path("docs/simulations.md")))) {
  section_.resize(position_of("\n##", section_));
  sandbox.set_variable("INPUTS", source_path(inputs));
  sandbox.must(R"(cp -r "$INPUTS"/* .)");
  sandbox.write("recipe.toml", fmt::format("[variables]\n{}\n[objective]\nminimize = '{}'\n{}",
                                           variables, objective, printed_block(0)));
}

std::string Recipe::printed_block(int index) const {
  std::string rest = section_;
  for (int block = 0; block <= index; ++block) rest = text_after("```toml\n", rest);
  return rest.substr(0, position_of("```", rest));
}

void Recipe::edit(const std::string& file, const std::string& text,
                  const std::string& replacement) {
  std::string content = read_file(sandbox.path() / file);
  sandbox.write(file, content.replace(position_of(text, content), text.size(), replacement));
}

void Recipe::append(const std::string& file, const std::string& text) {
  sandbox.write(file, read_file(sandbox.path() / file) + text);
}

Json Recipe::outputs() {
  const Json checked = check("recipe.toml");
  if (checked.at("status") == "failed") throw std::runtime_error(checked.dump(2));
  return checked.at("outputs");
}

std::string Recipe::failure(const std::string& campaign) {
  const Json checked = check(campaign);
  if (checked.at("status") != "failed")
    throw std::runtime_error("it gave " + checked.at("outputs").dump());
  return checked.at("failure");
}

double Recipe::number_from(const std::string& command) {
  return std::stod(sandbox.must(R"(cd "$RUN" && )" + command));
}

Json Recipe::check(const std::string& campaign) {
  Json checked =
      sandbox.run(fmt::format("sextant check {} --json --in {}", campaign, runs_.path().string()))
          .json();
  sandbox.set_variable("RUN", checked.at("folder"));
  return checked;
}

}  // namespace sextant
