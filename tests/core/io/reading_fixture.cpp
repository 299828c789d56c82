#include "tests/core/io/reading_fixture.hpp"

#include <zlib.h>

#include "core/io/bytes/text.hpp"

namespace joinscope::test {

Rows written_rows(bool whole) {
  Rows rows(12);
  for (int row = 0; row < 12; ++row) {
    for (int column = 0; column < 4; ++column) {
      const auto value = static_cast<float>((row * 7 + column * 3) % 23 + row);
      rows[row].push_back(whole ? value : (value - 11) / 4);
    }
  }
  return rows;
}

std::vector<std::string> written_names() {
  return {"=1+1", "<b>x</b>", "a, \"b\"", "two\nlines", "café", "日本語",
          "n6",   "n7",       "n8",       "n9",         "n10",  "n11"};
}

void expect_written_records(const SetSource& source) {
  SCOPED_TRACE(source.file + " " + source.options.collection);
  const VectorSetPtr set = read_set(source).set;
  EXPECT_EQ(rows_of(*set), written_rows());
  EXPECT_EQ(set->names(), written_names());
  std::vector<std::string> keys;
  std::vector<std::string> labels;
  for (int row = 0; row < 12; ++row) {
    keys.push_back("key" + std::to_string(row));
    labels.push_back(std::to_string(row % 3));
  }
  EXPECT_EQ(set->keys(), keys);
  EXPECT_EQ(set->labels(), labels);
}

std::vector<float> stored_point(int row, int version) {
  std::vector<float> point;
  for (const int step : {37, 59, 83, 101}) {
    const int shift = version * 50 + static_cast<int>(point.size()) * 31;
    point.push_back(static_cast<float>((row * step + shift) % 211 - 105) / 8);
  }
  return point;
}

std::vector<std::string> columns_of(const VectorSet& set) {
  std::vector<std::string> lines;
  for (const ColumnEntry& entry : list_columns(set)) {
    std::string& line = lines.emplace_back(entry.name + " " + entry.type);
    for (const std::string& role : entry.roles) line += " " + role;
    line += entry.left_out.empty() ? ":" : "is left out: " + entry.left_out;
    for (std::size_t row = 0; entry.left_out.empty() && row < set.rows(); ++row)
      line += " " + json_cell(*set.columns().find(entry.name), row);
  }
  return lines;
}

std::string repeated(const std::string& text, std::size_t count) {
  std::string result;
  while (count-- > 0) result += text;
  return result;
}

std::string gzipped(const std::string& bytes) {
  const TempFolder folder;
  gzFile file = gzopen((folder / "packed").c_str(), "wb1");
  gzwrite(file, bytes.data(), static_cast<unsigned>(bytes.size()));
  gzclose(file);
  return read_text(folder / "packed");
}

std::string safetensors(const std::string& header, const std::string& data) {
  return packed(std::uint64_t{header.size()}) + header + data;
}

std::string refusal_of(const SetSource& source) {
  try {
    return "it was read, with " + std::to_string(read_set(source).set->rows()) + " rows";
  } catch (const Error& failure) {
    return failure.what();
  }
}

std::string ReadingTest::refusal(const std::string& name, const std::string& bytes,
                                 ReadOptions options) {
  std::string message = refusal_of(file(name, bytes, std::move(options)));
  EXPECT_THAT(message, HasSubstr(name + ": "));
  return message;
}

}  // namespace joinscope::test
