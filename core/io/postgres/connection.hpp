#pragma once

#include <chrono>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "core/support/progress.hpp"

struct pg_conn;
struct pg_result;

namespace joinscope::postgres {

/// The answer to one statement, in binary form. So all that is not an array is asked for as text.
class Rows {
 public:
  Rows() = default;
  explicit Rows(pg_result* result);

  [[nodiscard]] int size() const;
  [[nodiscard]] bool is_null(int row, int column) const;
  /// Empty for NULL.
  [[nodiscard]] std::string_view bytes(int row, int column) const;
  [[nodiscard]] std::string text(int row, int column) const {
    return std::string(bytes(row, column));
  }
  /// Of a `real[]` or a `double precision[]` of any shape. NULL gives none, and NaN for an element.
  void read_numbers(int row, int column, std::vector<double>& numbers) const;

 private:
  std::shared_ptr<pg_result> result_;
};

/// One read-only transaction, which sees one state of the database. Every wait has a time limit
/// and can be cancelled. Failures are Errors that hold no password.
class Connection {
 public:
  Connection(const std::string& address, Progress progress);

  Rows ask(const std::string& statement, const std::vector<std::string>& values = {});
  /// For this transaction alone.
  void set(const std::string& setting, const std::string& value);

 private:
  void connect(const std::string& address);
  void wait_for(short event, std::chrono::steady_clock::time_point deadline);
  void cancel();
  [[noreturn]] void fail(std::string_view what) const;

  std::unique_ptr<pg_conn, void (*)(pg_conn*)> server_;
  Progress progress_;
  std::chrono::milliseconds time_limit_;
};

/// Fetches the rows of a query in parts, so that none takes long or much memory.
class Cursor {
 public:
  Cursor(Connection& connection, std::string query, std::vector<std::string> values = {});

  bool next();
  void rewind();
  /// The part that holds the present row, and its place there.
  [[nodiscard]] const Rows& rows() const { return part_; }
  [[nodiscard]] int row() const { return row_; }

 private:
  void open();

  Connection& connection_;
  std::string query_;
  std::vector<std::string> values_;
  Rows part_;
  int row_ = -1;
  bool in_first_part_ = true;
};

/// A name as SQL needs it, whatever it holds.
std::string quoted_identifier(std::string_view name);

}  // namespace joinscope::postgres
