// How much memory this process may use, and what its allocator does with that.
#pragma once

namespace sextant {

/// The bytes that this process can take for its work: $SEXTANT_MEMORY if that is set, or else the
/// least of what the machine has, and its cgroups and `ulimit` allow, less what the program itself
/// needs. Throws std::invalid_argument for a $SEXTANT_MEMORY that is no amount.
[[nodiscard]] double usable_memory();

/// For a program that makes and frees large matrices over and over. glibc would hand each back to
/// the kernel, and spend nearly half of the time on page faults.
void keep_freed_memory();
/// Hands all that is free back to the kernel after all.
void give_back_memory();

}  // namespace sextant
