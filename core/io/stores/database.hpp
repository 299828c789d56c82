#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "core/io/tables/records.hpp"

struct sqlite3;
struct sqlite3_stmt;

namespace joinscope {

inline constexpr std::string_view kSqliteMagic = "SQLite format 3";

/// The rows of one statement. Failures throw Error.
class Query {
 public:
  Query(sqlite3_stmt* statement, Progress progress);

  /// Starts again, with these for its question marks.
  template <class... Values>
  Query& with(const Values&... values) {
    reset();
    [[maybe_unused]] int place = 0;
    (bind(++place, values), ...);
    return *this;
  }
  bool next();

  [[nodiscard]] std::vector<std::string> headings() const;
  /// A blob counts as a text.
  [[nodiscard]] TableCell cell(int column) const;
  [[nodiscard]] bool is_blob(int column) const;
  [[nodiscard]] bool is_number(int column) const;
  [[nodiscard]] std::int64_t integer(int column) const;
  [[nodiscard]] double real(int column) const;
  /// Of a text or a blob, valid until the next row. A number is given as text.
  [[nodiscard]] std::string_view bytes(int column) const;

 private:
  void reset();
  void bind(int place, std::int64_t value);
  void bind(int place, std::string_view text);

  std::shared_ptr<sqlite3_stmt> statement_;
  Progress progress_;
};

/// A SQLite file as it is now, write-ahead log included. Nothing is written to it or beside it, and
/// none of its views or triggers runs.
class Database {
 public:
  Database(const std::filesystem::path& file, Progress progress);
  Database(const Database&) = delete;
  Database& operator=(const Database&) = delete;

  /// Must not outlive this.
  Query query(const std::string& sql);
  bool has_table(std::string_view table);
  bool has_column(std::string_view table, std::string_view column);

 private:
  bool try_open(const std::filesystem::path& file, std::string_view parameters);
  void open_copy(const std::filesystem::path& file);

  Progress progress_;
  /// A damaged file can lead a query in circles.
  std::uint64_t steps_left_ = 0;
  /// A temporary folder, where the file could only be read as a copy.
  std::shared_ptr<const std::filesystem::path> copy_;
  std::shared_ptr<sqlite3> connection_;
};

/// As a name in a statement.
std::string quoted_name(std::string_view name);

}  // namespace joinscope
