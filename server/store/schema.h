// The store's tables, and the steps by which an older store comes to have them.
#pragma once

#include <filesystem>
#include <span>
#include <string_view>

#include "server/store/database.h"

namespace sextant {

/// Step n, from 0, takes a store from version n to n + 1.
using Migrations = std::span<const std::string_view>;

[[nodiscard]] Migrations schema_migrations();

/// A store is checked for damage before it is written to. To be read, only a small one is.
enum class Use : std::uint8_t { kToRead, kToWrite };

/// The version of a store, 0 if there is none yet. Changes nothing. Throws std::runtime_error for
/// one that is damaged, is another program's, or is newer than these migrations.
int inspect_store(const std::filesystem::path& file, Migrations migrations,
                  Use use = Use::kToWrite);

/// Takes all missing steps in one transaction.
void migrate(Database& database, Migrations migrations);

}  // namespace sextant
