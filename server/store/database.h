// One SQLite connection: how it is opened, prepared statements, and its transaction.
#pragma once

#include <cstdint>
#include <exception>
#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <unordered_map>

namespace SQLite {
class Database;
class Statement;
}  // namespace SQLite

namespace sextant {

/// How a database is shared with other processes.
enum class Sharing : std::uint8_t {
  /// Others on this machine may read it. That takes shared memory, which only a local disk gives.
  kWithReaders,
  /// Others are locked out. For NFS and the like.
  kExclusive,
  /// For a file system without locks, such as Lustre mounted without `flock`.
  kUnlocked,
  /// Read without locks, and without changing a byte. The view is of the moment of opening, and
  /// holds only until someone writes.
  kReadOnly,
};

/// In place of a file's name: an empty database that ends with its connection. SQLite keeps it in
/// memory while it is small.
inline constexpr const char* kTemporary = "";

/// The most permissive way to write that is safe in this folder.
[[nodiscard]] Sharing safe_sharing(const std::filesystem::path& folder);

/// Of what a Database has thrown.
[[nodiscard]] bool is_io_error(const std::exception& error);
[[nodiscard]] bool is_lack_of_memory(const std::exception& error);
[[nodiscard]] bool is_locked_by_another(const std::exception& error);

/// A value that is stored as a BLOB rather than as TEXT.
struct Blob {
  std::string_view bytes;
};

/// A query's result. Each accessor takes the next column of the present row.
class Rows {
 public:
  explicit Rows(SQLite::Statement& statement) : statement_(statement) {}
  Rows(const Rows&) = delete;
  Rows& operator=(const Rows&) = delete;
  ~Rows();

  /// Goes to the first row, or to the next. False if there is none.
  bool next();

  std::int64_t integer();
  double real();
  /// TEXT or BLOB.
  std::string text();
  std::optional<std::int64_t> optional_integer();
  std::optional<double> optional_real();

 private:
  bool skip_null();

  SQLite::Statement& statement_;
  int column_ = 0;
};

/// Failures are thrown as std::runtime_error. Statements are literals, and are prepared once.
class Database {
 public:
  Database(const std::filesystem::path& file, Sharing sharing);
  Database(Database&& other) noexcept;
  ~Database();

  template <typename... Values>
  [[nodiscard]] Rows query(const char* sql, const Values&... values) {
    SQLite::Statement& statement = prepared(sql);
    [[maybe_unused]] int position = 0;
    (bind(statement, ++position, values), ...);
    return Rows(statement);
  }

  /// The one integer that a query gives.
  template <typename... Values>
  [[nodiscard]] std::int64_t integer(const char* sql, const Values&... values) {
    Rows rows = query(sql, values...);
    return rows.next() ? rows.integer() : 0;
  }

  /// Joins the open transaction, or opens one.
  template <typename... Values>
  void change(const char* sql, const Values&... values) {
    begin();
    query(sql, values...).next();
  }

  /// Like change(), for several statements.
  void run_script(const std::string& sql);

  /// Durable on return. False if nothing was changed.
  bool commit();
  void roll_back();

  /// Drops the connection as a crash would, and makes a new one. If that fails, so does all else
  /// until it is called again.
  void reopen();

  /// Gives some of the pages that deletions have freed back to the file system, and returns
  /// whether there are more. No transaction may be open.
  bool shrink();

  /// For reading on another thread. It has statements of its own on this connection, so it also
  /// sees what is not committed, and must be gone before the connection is.
  [[nodiscard]] Database for_other_thread() const;
  /// Copies what is committed. It too may run on another thread, and it lets the
  /// owning thread go on writing.
  void copy_to(const std::filesystem::path& file);
  void copy_into(Database& other);

 private:
  explicit Database(std::shared_ptr<SQLite::Database> connection);

  SQLite::Database& connection();
  SQLite::Statement& prepared(const char* sql);
  void begin();
  [[nodiscard]] bool in_transaction() const;

  static void bind_integer(SQLite::Statement& statement, int position, std::int64_t value);
  static void bind(SQLite::Statement& statement, int position, double value);
  static void bind(SQLite::Statement& statement, int position, const std::string& value);
  static void bind(SQLite::Statement& statement, int position, Blob value);
  static void bind(SQLite::Statement& statement, int position, std::nullopt_t none);

  template <typename Value>
  requires std::is_integral_v<Value> || std::is_enum_v<Value>
  static void bind(SQLite::Statement& statement, int position, Value value) {
    bind_integer(statement, position, static_cast<std::int64_t>(value));
  }

  template <typename Value>
  static void bind(SQLite::Statement& statement, int position, const std::optional<Value>& value) {
    value ? bind(statement, position, *value) : bind(statement, position, std::nullopt);
  }

  std::filesystem::path file_;
  Sharing sharing_;
  std::shared_ptr<SQLite::Database> connection_;
  std::unordered_map<const char*, std::unique_ptr<SQLite::Statement>> statements_;
};

}  // namespace sextant
