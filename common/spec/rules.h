// The rules that keys.cc gives to keys.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "common/spec/key.h"

namespace sextant::rules {

/// For a whole number.
[[nodiscard]] Rule from_to(std::int64_t least, std::int64_t most);
[[nodiscard]] Rule above_zero();
/// Finite, too.
[[nodiscard]] Rule zero_or_more();
/// Above zero, and short enough for a clock's arithmetic.
[[nodiscard]] Rule duration();

[[nodiscard]] Rule one_line();
/// One line, which fits a table's cell.
[[nodiscard]] Rule label();
/// The whole text matches an RE2 pattern. If not, the error is `cure`.
[[nodiscard]] Rule matches(std::string pattern, std::string cure);
/// It can be the name of a folder under runs/, and of nothing else.
[[nodiscard]] Rule campaign_name();
[[nodiscard]] Rule constraint_name();
/// It can stand before the dot in a formula, and can name a folder.
[[nodiscard]] Rule case_name();
/// A formula can use it, and no variable has it.
[[nodiscard]] Rule output_name();
/// A relative path that cannot leave the run folder.
[[nodiscard]] Rule inside_run_folder();
/// Text that Linux can pass to a program.
[[nodiscard]] Rule environment_value();
/// The same, and not empty.
[[nodiscard]] Rule command();
[[nodiscard]] Rule sbatch_option();

/// A regular expression with one group.
[[nodiscard]] Rule output_pattern();
/// A regular expression that does not match everything.
[[nodiscard]] Rule failure_pattern();
[[nodiscard]] Rule json_path();
/// A heading, or a number from 1.
[[nodiscard]] Rule column();
/// Words, or a number from 1.
[[nodiscard]] Rule table();
/// A number from 1, or a share such as "20%".
[[nodiscard]] Rule count_or_share();

/// Only says in the manual what the core library's validate() checks, for its own users too.
[[nodiscard]] Rule checked_by_core(std::string words);

[[nodiscard]] bool is_one_line(std::string_view text);

}  // namespace sextant::rules
