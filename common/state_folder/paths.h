// Where the state folder is, and what its files are called.
#pragma once

#include <cstdint>
#include <filesystem>

namespace sextant {

/// Each has an access file of its own.
enum class Role : std::uint8_t { kClient, kWorker };

/// Absolute: `given` unless it is empty, else $SEXTANT_DIR, else ./sextant-data.
[[nodiscard]] std::filesystem::path state_folder(const std::filesystem::path& given);

/// For its owner alone, unless it is there already.
void make_state_folder(const std::filesystem::path& folder);

[[nodiscard]] std::filesystem::path runs_folder(const std::filesystem::path& folder);
[[nodiscard]] std::filesystem::path store_file(const std::filesystem::path& folder);
[[nodiscard]] std::filesystem::path access_file(const std::filesystem::path& folder, Role role);

/// Whether it is an SQLite database that keeps no write-ahead log, as a backup does until it is
/// used.
[[nodiscard]] bool is_backup(const std::filesystem::path& file);

}  // namespace sextant
