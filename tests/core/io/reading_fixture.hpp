#pragma once

#include <gmock/gmock.h>

#include <string>
#include <vector>

#include "core/api/files.hpp"
#include "tests/support/fixtures.hpp"

namespace joinscope::test {

using ::testing::AllOf;
using ::testing::Contains;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;
using Rows = std::vector<std::vector<float>>;

inline Rows rows_of(const VectorSet& set) {
  Rows rows(set.rows(), std::vector<float>(set.dimension()));
  for (std::size_t row = 0; row < set.rows(); ++row) set.copy_row(row, rows[row]);
  return rows;
}

/// The bytes of these numbers, little-endian.
template <class... Numbers>
std::string packed(Numbers... numbers) {
  return (std::string(reinterpret_cast<const char*>(&numbers), sizeof numbers) + ...);
}

/// A file that tests/data/make_files.py had a library write.
inline std::string written(const std::string& name) {
  return test_file("data/formats/" + name).string();
}

/// The same for tests/data/make_stores.mjs.
inline std::string stored(const std::string& name) {
  return test_file("data/stores/" + name).string();
}

/// The same for tests/data/make_current_files.py.
inline std::string current(const std::string& name) {
  return test_file("data/current/" + name).string();
}

/// The numbers and names in those files, by the script's formulas.
Rows written_rows(bool whole = false);
std::vector<std::string> written_names();
/// Those rows and names, with the keys "key0", "key1", ... and the labels 0, 1, 2, 0, ...
void expect_written_records(const SetSource& source);
/// Version `version` of the row that make_stores.mjs calls point(row).
std::vector<float> stored_point(int row, int version = 0);

/// A line for each column, as in `price real: 2.0 null`, and for each that was left out.
std::vector<std::string> columns_of(const VectorSet& set);

std::string repeated(const std::string& text, std::size_t count);
std::string gzipped(const std::string& bytes);
std::string safetensors(const std::string& header, const std::string& data);

/// The message with which reading fails.
std::string refusal_of(const SetSource& source);

class ReadingTest : public ::testing::Test {
 protected:
  SetSource file(const std::string& name, const std::string& bytes, ReadOptions options = {}) {
    return {folder_.write(name, bytes).string(), std::move(options)};
  }
  LoadedSet read(const std::string& name, const std::string& bytes, ReadOptions options = {}) {
    return read_set(file(name, bytes, std::move(options)));
  }
  Rows rows(const std::string& name, const std::string& bytes, ReadOptions options = {}) {
    return rows_of(*read(name, bytes, std::move(options)).set);
  }
  /// Also expects the message to name the file.
  std::string refusal(const std::string& name, const std::string& bytes, ReadOptions options = {});

  TempFolder folder_;
};

}  // namespace joinscope::test
