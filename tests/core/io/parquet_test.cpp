#include "tests/core/io/reading_fixture.hpp"

namespace joinscope::test {
namespace {

using Parquet = ReadingTest;

TEST_F(Parquet, EveryWriterAndCodecGivesTheSameRecords) {
  for (const std::string name :
       {"duckdb_snappy", "duckdb_zstd", "duckdb_gzip", "duckdb_brotli", "duckdb_lz4_raw",
        "duckdb_uncompressed", "duckdb_v2", "duckdb_decimals", "duckdb_nested", "polars",
        "arrow_fixed", "arrow_halves", "arrow_v2", "hyparquet_texts"}) {
    expect_written_records({stored(name + ".parquet")});
  }
  expect_written_records(file("packed", gzipped(read_text(stored("polars.parquet")))));
}

TEST_F(Parquet, NumberedColumnsAreTheVector) {
  const LoadedSet loaded = read_set({stored("duckdb_columns.parquet")});
  EXPECT_EQ(rows_of(*loaded.set), written_rows());
  EXPECT_EQ(loaded.set->names(), written_names());
  EXPECT_EQ(loaded.facts.understood.skip_columns, "size");
  EXPECT_EQ(loaded.facts.stored_type, "float32");
}

TEST_F(Parquet, RowsStayInStepOverRowGroupsAndMissingTexts) {
  const VectorSetPtr set = read_set({stored("duckdb_groups.parquet")}).set;
  ASSERT_EQ(set->rows(), 5000U);
  for (int row = 0; row < 5000; ++row) {
    ASSERT_EQ(set->value(row, 0) + 7 * set->value(row, 1), row);
    ASSERT_EQ(set->names()[row], row % 5 > 0 ? "row " + std::to_string(row) : "");
  }
}

TEST_F(Parquet, FaultsAreRefusedByRowAndCause) {
  EXPECT_THAT(refusal_of({stored("duckdb_no_vector.parquet")}),
              HasSubstr("row 3: its vector is empty"));
  EXPECT_THAT(refusal_of({stored("duckdb_no_element.parquet")}),
              HasSubstr("row 3, column 1 is NaN"));
  EXPECT_THAT(refusal_of({stored("duckdb_bomb.parquet")}), HasSubstr("limit of 4,096 times"));
  EXPECT_THAT(refusal("a.parquet", "PAR1" + packed(1 << 30) + "PAR1"),
              HasSubstr("cut short or damaged"));
  EXPECT_THAT(refusal("a.parquet", "PAR1" + repeated("\x1c", 1000) + packed(1000) + "PAR1"),
              HasSubstr("header cannot be read"));
}

}  // namespace
}  // namespace joinscope::test
