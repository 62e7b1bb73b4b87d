// How a command line names designs: a stored one, changes to it, and a list in a file.
#pragma once

#include <string>
#include <vector>

#include "client/commands/command_line.h"
#include "client/connection/connection.h"
#include "common/spec/definition.h"

namespace sextant {

struct DesignArguments {
  std::string from;
  std::vector<std::string> settings;
  std::string list;
  std::optional<char> decimal_mark;
};

/// `--from` and `--set`. The second adds `--designs` and `--decimal`.
void add_base_options(CLI::App& command, DesignArguments& arguments);
void add_design_options(CLI::App& command, DesignArguments& arguments);

inline constexpr const char* kDesignHelp =
    "An evaluation's id, start, best, a tag, or @N for the best of revision N";

/// The number in "@2".
[[nodiscard]] std::optional<std::int64_t> revision_in(std::string_view word);

/// The stored evaluation that such a word names, as the present formulas judge it. Throws
/// std::invalid_argument.
[[nodiscard]] v1::Evaluation fetch_design(Connection& connection, const v1::CampaignSpec& stored,
                                          const std::string& word);

/// The values of `--from`. Without that, they are those of the best design once a search has run,
/// and else the start's. With `is_fresh`, a stored campaign does not count for that.
[[nodiscard]] Point base_design(Connection& connection, const Definition& definition,
                                const std::string& from, bool is_fresh = false);

/// The base with the values of `--set`, or one design for each row of `--designs`. `check` is
/// called with each, and the place of a row is put before what it throws.
[[nodiscard]] std::vector<Point> chosen_designs(const v1::CampaignSpec& spec, Point base,
                                                const DesignArguments& arguments,
                                                const std::function<void(const Point&)>& check);

/// Splits NAME=TEXT. Throws std::invalid_argument, which shows `form`, unless the name is a
/// variable's.
[[nodiscard]] std::pair<std::size_t, std::string> variable_and_text(const v1::CampaignSpec& spec,
                                                                    const std::string& argument,
                                                                    std::string_view form);

/// Nothing but a number may be in the text, since a unit would not be converted.
[[nodiscard]] double number_in(std::string_view text, const std::string& argument);

}  // namespace sextant
