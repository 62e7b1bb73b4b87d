#include "server/store/database.h"

#include <SQLiteCpp/Backup.h>
#include <SQLiteCpp/Database.h>
#include <SQLiteCpp/Statement.h>
#include <fcntl.h>
#include <fmt/format.h>
#include <linux/magic.h>
#include <sqlite3.h>
#include <sys/vfs.h>

#include <algorithm>
#include <array>
#include <cctype>
#include <thread>

#include "common/os/files.h"

namespace sextant {
namespace {

/// Only a process that writes to the store behind our back makes us wait at all.
constexpr int kBusyMilliseconds = 2000;

bool is_local_disk(const std::filesystem::path& folder) {
  constexpr std::array<std::int64_t, 6> kLocal = {EXT4_SUPER_MAGIC,  XFS_SUPER_MAGIC,
                                                  BTRFS_SUPER_MAGIC, F2FS_SUPER_MAGIC,
                                                  TMPFS_MAGIC,       OVERLAYFS_SUPER_MAGIC};
  struct statfs system {};
  return ::statfs(folder.c_str(), &system) == 0 &&
         std::ranges::count(kLocal, static_cast<std::int64_t>(system.f_type)) > 0;
}

bool has_locks(const std::filesystem::path& folder) {
  const Descriptor file = open_file(folder / "lock-probe", O_RDWR | O_CREAT, kOwnerOnly);
  flock lock{.l_type = F_WRLCK, .l_whence = SEEK_SET};
  const bool works = ::fcntl(file.number(), F_SETLK, &lock) == 0;
  std::filesystem::remove(folder / "lock-probe");
  return works;
}

std::string uri_of(const std::filesystem::path& file) {
  std::string uri = "file:";
  for (const unsigned char byte : file.string()) {
    uri += std::isalnum(byte) != 0 ? std::string(1, static_cast<char>(byte))
                                   : fmt::format("%{:02x}", byte);
  }
  return uri;
}

std::unique_ptr<SQLite::Database> open_read_only(const std::filesystem::path& file) {
  if (file == kTemporary)
    return std::make_unique<SQLite::Database>(kTemporary,
                                              SQLITE_OPEN_READWRITE | SQLITE_OPEN_FULLMUTEX);
  // "immutable" keeps SQLite from creating a log, but also from reading one that a crash has left.
  const bool has_log = std::filesystem::exists(file.string() + "-wal");
  auto connection = std::make_unique<SQLite::Database>(
      uri_of(file) + (has_log ? "?vfs=unix-none" : "?immutable=1"),
      SQLITE_OPEN_READONLY | SQLITE_OPEN_URI | SQLITE_OPEN_FULLMUTEX);
  sqlite3_db_config(connection->getHandle(), SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 1, nullptr);
  connection->exec("PRAGMA locking_mode = EXCLUSIVE");
  return connection;
}

std::unique_ptr<SQLite::Database> open_to_write(const std::filesystem::path& file,
                                                Sharing sharing) {
  // SQLite gives its other files the mode of this one.
  if (!std::filesystem::exists(file)) open_file(file, O_WRONLY | O_CREAT, kOwnerOnly).close();
  auto connection = std::make_unique<SQLite::Database>(
      file.string(), SQLITE_OPEN_READWRITE | SQLITE_OPEN_FULLMUTEX, kBusyMilliseconds,
      sharing == Sharing::kUnlocked ? "unix-none" : "unix");
  // Set before the first read, this keeps the log's index on the heap instead of in shared memory.
  if (sharing != Sharing::kWithReaders) connection->exec("PRAGMA locking_mode = EXCLUSIVE");
  // Only a new file can be told this. See Database::shrink().
  if (std::filesystem::is_empty(file)) connection->exec("PRAGMA auto_vacuum = INCREMENTAL");
  // Debian's SQLite would overwrite gigabytes with zeros in order to delete them.
  connection->exec(
      "PRAGMA secure_delete = FAST;"
      "PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA foreign_keys = ON;"
      "PRAGMA temp_store = MEMORY; PRAGMA journal_size_limit = 16777216");
  return connection;
}

/// Without the detail of an extended code.
int code_of(const std::exception& error) {
  const auto* const of_sqlite = dynamic_cast<const SQLite::Exception*>(&error);
  return of_sqlite != nullptr ? of_sqlite->getErrorCode() % 256 : SQLITE_OK;
}

void copy_pages(SQLite::Database& source, SQLite::Database& copy) {
  constexpr int kPagesAtATime = 256;  // A MiB, which holds up the owner for about a millisecond.
  // A step does nothing during a transaction, and SQLite adds later commits to the copy.
  SQLite::Backup backup(copy, source);
  while (backup.executeStep(kPagesAtATime) != SQLITE_DONE) {
    std::this_thread::sleep_for(std::chrono::microseconds(200));
  }
}

}  // namespace

Sharing safe_sharing(const std::filesystem::path& folder) {
  if (is_local_disk(folder)) return Sharing::kWithReaders;
  return has_locks(folder) ? Sharing::kExclusive : Sharing::kUnlocked;
}

bool is_io_error(const std::exception& error) {
  return code_of(error) == SQLITE_IOERR;
}

bool is_lack_of_memory(const std::exception& error) {
  return code_of(error) == SQLITE_NOMEM || dynamic_cast<const std::bad_alloc*>(&error) != nullptr;
}

bool is_locked_by_another(const std::exception& error) {
  return code_of(error) == SQLITE_BUSY;
}

Rows::~Rows() {
  statement_.tryReset();
}

bool Rows::next() {
  column_ = 0;
  return statement_.executeStep();
}

std::int64_t Rows::integer() {
  return statement_.getColumn(column_++).getInt64();
}

double Rows::real() {
  return statement_.getColumn(column_++).getDouble();
}

std::string Rows::text() {
  return statement_.getColumn(column_++).getString();
}

bool Rows::skip_null() {
  const bool is_null = statement_.isColumnNull(column_);
  if (is_null) ++column_;
  return is_null;
}

std::optional<std::int64_t> Rows::optional_integer() {
  return skip_null() ? std::nullopt : std::optional(integer());
}

std::optional<double> Rows::optional_real() {
  return skip_null() ? std::nullopt : std::optional(real());
}

Database::Database(const std::filesystem::path& file, Sharing sharing)
    : file_(file),
      sharing_(sharing),
      connection_(sharing == Sharing::kReadOnly ? open_read_only(file)
                                                : open_to_write(file, sharing)) {}

Database::Database(std::shared_ptr<SQLite::Database> connection)
    : sharing_(Sharing::kReadOnly), connection_(std::move(connection)) {}

Database::Database(Database&& other) noexcept = default;
Database::~Database() = default;

void Database::reopen() {
  statements_.clear();
  if (connection_)
    sqlite3_db_config(connection_->getHandle(), SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 1, nullptr);
  // First, since NFS forgets that a lock was lost only when the file is closed.
  connection_.reset();
  if (!exists(file_)) throw std::runtime_error(file_.string() + " is gone");
  connection_ = open_to_write(file_, sharing_);
}

SQLite::Database& Database::connection() {
  if (!connection_) throw std::runtime_error("it could not be opened again");
  return *connection_;
}

SQLite::Statement& Database::prepared(const char* sql) {
  std::unique_ptr<SQLite::Statement>& statement = statements_[sql];
  if (!statement) statement = std::make_unique<SQLite::Statement>(connection(), sql);
  return *statement;
}

bool Database::in_transaction() const {
  return connection_ && sqlite3_get_autocommit(connection_->getHandle()) == 0;
}

void Database::begin() {
  if (!in_transaction()) query("BEGIN IMMEDIATE").next();
}

void Database::run_script(const std::string& sql) {
  begin();
  connection().exec(sql);
}

bool Database::commit() {
  if (!in_transaction()) return false;
  query("COMMIT").next();
  return true;
}

void Database::roll_back() {
  // After some errors, a full disk among them, SQLite has rolled back by itself.
  if (in_transaction()) connection_->tryExec("ROLLBACK");
}

bool Database::shrink() {
  // A store of an earlier release can only be written anew, in memory, while all else waits.
  constexpr std::int64_t kMostPagesToRewrite = 25'000;
  if (integer("PRAGMA auto_vacuum") != 0) {
    // 4 MB, which hold up the owner for some milliseconds.
    connection().exec("PRAGMA incremental_vacuum(1000)");
    if (integer("PRAGMA freelist_count") > 0) return true;
  } else if (integer("PRAGMA page_count") - integer("PRAGMA freelist_count") <=
             kMostPagesToRewrite) {
    connection().exec("PRAGMA auto_vacuum = INCREMENTAL; VACUUM");
  }
  // It is this that shortens the file.
  connection().exec("PRAGMA wal_checkpoint(PASSIVE)");
  return false;
}

Database Database::for_other_thread() const {
  return Database(connection_);
}

void Database::copy_to(const std::filesystem::path& file) {
  // Without locks, since no one else knows of the copy, and its file system may have none.
  const auto open_copy = [&] {
    return SQLite::Database(file.string(), SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE, 0,
                            "unix-none");
  };
  {
    SQLite::Database copy = open_copy();
    copy.exec(
        "PRAGMA locking_mode = EXCLUSIVE; PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF");
    copy_pages(connection(), copy);
  }
  // Marked as keeping no log, it is told from a live store, and from the log that one has left.
  open_copy().exec("PRAGMA locking_mode = EXCLUSIVE; PRAGMA journal_mode = DELETE");
}

void Database::copy_into(Database& other) {
  copy_pages(connection(), other.connection());
}

void Database::bind_integer(SQLite::Statement& statement, int position, std::int64_t value) {
  statement.bind(position, value);
}

void Database::bind(SQLite::Statement& statement, int position, double value) {
  statement.bind(position, value);
}

void Database::bind(SQLite::Statement& statement, int position, const std::string& value) {
  statement.bind(position, value);
}

void Database::bind(SQLite::Statement& statement, int position, Blob value) {
  // A null pointer would bind NULL.
  statement.bind(position, value.bytes.empty() ? "" : value.bytes.data(),
                 static_cast<int>(value.bytes.size()));
}

void Database::bind(SQLite::Statement& statement, int position, std::nullopt_t /*none*/) {
  statement.bind(position);
}

}  // namespace sextant
