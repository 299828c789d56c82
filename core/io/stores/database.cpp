#include "core/io/stores/database.hpp"

#include <fmt/format.h>
#include <sqlite3.h>

#include <algorithm>
#include <cstdlib>

#include "core/io/bytes/text.hpp"
#include "core/io/reader/files.hpp"
#include "core/support/error.hpp"
#include "core/support/transaction.hpp"

namespace joinscope {
namespace {

[[noreturn]] void throw_sqlite_failure(sqlite3* connection, const Progress& progress) {
  progress.check();
  // SQLite also says so of a damaged row that claims gigabytes.
  if (sqlite3_errcode(connection) == SQLITE_NOMEM)
    throw Error("it is damaged, or there is not enough memory for one of its rows");
  throw Error(fmt::format("it is damaged, cut short or laid out in an unknown way (SQLite: {})",
                          to_utf8(sqlite3_errmsg(connection))));
}

std::string file_uri(const std::filesystem::path& file) {
  std::string uri = "file://";
  for (const char letter : std::filesystem::absolute(file).string()) {
    uri += letter == '/' ? "/" : fmt::format("%{:02x}", static_cast<unsigned char>(letter));
  }
  return uri;
}

std::uint64_t size_or_zero(const std::filesystem::path& file) {
  std::error_code failure;
  const std::uintmax_t size = std::filesystem::file_size(file, failure);
  return failure ? 0 : size;
}

}  // namespace

Query::Query(sqlite3_stmt* statement, Progress progress)
    : statement_(statement, sqlite3_finalize), progress_(std::move(progress)) {}

void Query::reset() {
  sqlite3_reset(statement_.get());
}

void Query::bind(int place, std::int64_t value) {
  sqlite3_bind_int64(statement_.get(), place, value);
}

void Query::bind(int place, std::string_view text) {
  char* copy = sqlite3_mprintf("%.*s", static_cast<int>(text.size()), text.data());
  sqlite3_bind_text(statement_.get(), place, copy, -1, sqlite3_free);
}

bool Query::next() {
  const int status = sqlite3_step(statement_.get());
  if (status == SQLITE_ROW || status == SQLITE_DONE) return status == SQLITE_ROW;
  throw_sqlite_failure(sqlite3_db_handle(statement_.get()), progress_);
}

std::vector<std::string> Query::headings() const {
  std::vector<std::string> names;
  for (int column = 0; column < sqlite3_column_count(statement_.get()); ++column) {
    const char* name = sqlite3_column_name(statement_.get(), column);
    names.emplace_back(name != nullptr ? name : "");
  }
  return names;
}

TableCell Query::cell(int column) const {
  const int type = sqlite3_column_type(statement_.get(), column);
  if (type == SQLITE_NULL) return {};
  if (type == SQLITE_FLOAT) return TableCell::of_number(number_as_text(real(column)), false);
  if (type == SQLITE_INTEGER) return TableCell::of_number(std::to_string(integer(column)), true);
  return TableCell::of_text(std::string(bytes(column)));
}

bool Query::is_blob(int column) const {
  return sqlite3_column_type(statement_.get(), column) == SQLITE_BLOB;
}

bool Query::is_number(int column) const {
  const int type = sqlite3_column_type(statement_.get(), column);
  return type == SQLITE_INTEGER || type == SQLITE_FLOAT;
}

std::int64_t Query::integer(int column) const {
  return sqlite3_column_int64(statement_.get(), column);
}

double Query::real(int column) const {
  return sqlite3_column_double(statement_.get(), column);
}

std::string_view Query::bytes(int column) const {
  const void* start = is_blob(column) ? sqlite3_column_blob(statement_.get(), column)
                                      : sqlite3_column_text(statement_.get(), column);
  if (start == nullptr) return "";
  return {static_cast<const char*>(start),
          static_cast<std::size_t>(sqlite3_column_bytes(statement_.get(), column))};
}

Database::Database(const std::filesystem::path& file, Progress progress)
    : progress_(std::move(progress)) {
  const std::string head(open_unpacked(file, {}).peek(20));
  if (!head.starts_with(kSqliteMagic) || head.size() < 20) throw Error("it is no SQLite database");
  const std::filesystem::path real = std::filesystem::canonical(file);
  const std::uint64_t log_size = size_or_zero(real.string() + "-wal");
  for (const char* ending : {"-wal", "-shm", "-journal"})
    Transaction::note_input(real.string() + ending);
  steps_left_ = 1000 + (size_or_zero(real) + log_size) / 4;
  // Even for reading, SQLite would make the files of a write-ahead log where they are missing.
  const bool uses_log = head[18] == 2 || log_size > 0;
  const bool opened = !uses_log       ? try_open(real, "mode=ro")
                      : log_size == 0 ? try_open(real, "immutable=1")
                                      : is_there(real.string() + "-shm") &&
                                            try_open(real, "mode=ro&readonly_shm=1");
  if (!opened) open_copy(real);
  // No value is larger than the file, though a computed column could be.
  sqlite3_limit(
      connection_.get(), SQLITE_LIMIT_LENGTH,
      static_cast<int>(std::min<std::uint64_t>(2 * (size_or_zero(real) + log_size), INT32_MAX)));
}

bool Database::try_open(const std::filesystem::path& file, std::string_view parameters) {
  sqlite3* connection = nullptr;
  const std::string uri = fmt::format("{}?{}", file_uri(file), parameters);
  const int flags = SQLITE_OPEN_URI | SQLITE_OPEN_NOMUTEX |
                    (copy_ ? SQLITE_OPEN_READWRITE : SQLITE_OPEN_READONLY);
  const int status = sqlite3_open_v2(uri.c_str(), &connection, flags, nullptr);
  connection_.reset(connection, sqlite3_close_v2);
  if (status != SQLITE_OK) return false;
  for (const int option : {SQLITE_DBCONFIG_ENABLE_VIEW, SQLITE_DBCONFIG_ENABLE_TRIGGER,
                           SQLITE_DBCONFIG_TRUSTED_SCHEMA}) {
    sqlite3_db_config(connection, option, 0, nullptr);
  }
  sqlite3_db_config(connection, SQLITE_DBCONFIG_DEFENSIVE, 1, nullptr);
  sqlite3_busy_timeout(connection, 1000);
  const auto should_stop = [](void* self) {
    auto& database = *static_cast<Database*>(self);
    database.steps_left_ -= std::min<std::uint64_t>(database.steps_left_, 1);
    return database.progress_.cancelled() || database.steps_left_ == 0 ? 1 : 0;
  };
  sqlite3_progress_handler(connection, 1000, should_stop, this);
  // One transaction, so that all queries see one state.
  const int began = sqlite3_exec(
      connection, "PRAGMA cell_size_check=ON; BEGIN; SELECT count(*) FROM sqlite_master", nullptr,
      nullptr, nullptr);
  if (began == SQLITE_CORRUPT || began == SQLITE_NOTADB)
    throw_sqlite_failure(connection, progress_);
  return began == SQLITE_OK;
}

void Database::open_copy(const std::filesystem::path& file) {
  connection_.reset();
  std::error_code failure;
  std::string folder =
      (std::filesystem::temp_directory_path(failure) / "joinscope-XXXXXX").string();
  if (mkdtemp(folder.data()) == nullptr) failure.assign(errno, std::generic_category());
  if (!failure) {
    copy_.reset(new std::filesystem::path(folder), [](const std::filesystem::path* made) {
      std::error_code ignored;
      std::filesystem::remove_all(*made, ignored);
      delete made;
    });
  }
  for (const char* ending : {"", "-wal", "-journal"}) {
    if (failure || !is_there(file.string() + ending)) continue;
    const std::string copy = folder + "/copy" + ending;
    if (std::filesystem::copy_file(file.string() + ending, copy, failure)) {
      std::filesystem::permissions(copy, std::filesystem::perms::owner_write,
                                   std::filesystem::perm_options::add, failure);
    }
  }
  if (failure) {
    throw Error("it is locked or has an unfinished log, and no temporary copy could be made: " +
                failure.message());
  }
  if (!try_open(folder + "/copy", "mode=rw")) throw_sqlite_failure(connection_.get(), progress_);
}

Query Database::query(const std::string& sql) {
  sqlite3_stmt* statement = nullptr;
  if (sqlite3_prepare_v2(connection_.get(), sql.c_str(), -1, &statement, nullptr) != SQLITE_OK) {
    throw_sqlite_failure(connection_.get(), progress_);
  }
  return {statement, progress_};
}

bool Database::has_table(std::string_view table) {
  return query("SELECT 1 FROM sqlite_master WHERE type = 'table' AND name = ?").with(table).next();
}

bool Database::has_column(std::string_view table, std::string_view column) {
  return has_table(table) &&
         std::ranges::count(query("SELECT * FROM " + quoted_name(table)).headings(), column) > 0;
}

std::string quoted_name(std::string_view name) {
  std::string quoted = "\"";
  for (const char letter : name) quoted.append(letter == '"' ? 2 : 1, letter);
  return quoted + '"';
}

}  // namespace joinscope
