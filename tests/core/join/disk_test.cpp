// Rows on disk give what the same rows give in memory.
#include <gmock/gmock.h>

#include <numeric>

#include "core/io/reader/matrix_builder.hpp"
#include "core/join/exact/exact.hpp"
#include "core/join/partition/cell_join.hpp"
#include "core/join/recall.hpp"
#include "core/support/memory_limit.hpp"
#include "core/vectors/disk_rows.hpp"
#include "tests/support/fixtures.hpp"

namespace joinscope::test {
namespace {

VectorSetPtr moved_to_disk(const VectorSetPtr& set) {
  const auto file =
      std::make_shared<DiskRows>(RowForm{ElementType::kFloat32, set->dimension()}, set->rows());
  file->append(std::as_bytes(set->floats()));
  return share(DiskRows::finish(file));
}

/// The limit is so low that neither of these sets counts as small.
class RowsOnDisk : public ::testing::Test {
 protected:
  VectorSetPtr data_ = clustered(3000, 96, 1);
  VectorSetPtr queries_ = clustered(1500, 96, 2);
  MemoryLimit limit_{std::size_t{4} << 20U, {}, MemoryLimit::Use::kDisk};
};

TEST_F(RowsOnDisk, TheExactJoinFindsTheSamePairsWhicheverSideLiesThere) {
  for (const Metric metric : {Metric::kL2, Metric::kCosine, Metric::kProduct}) {
    for (const int sides : {0, 1, 2, 3}) {
      const bool self_join = sides == 0;
      const Workload held = make_workload(self_join ? nullptr : queries_, data_, metric);
      const Workload read = make_workload(self_join    ? nullptr
                                          : sides == 1 ? queries_
                                                       : moved_to_disk(queries_),
                                          sides == 2 ? data_ : moved_to_disk(data_), metric);
      const PairTable nearest = exact_join(held.each_way(), Nearest{3}).pairs;
      EXPECT_EQ(exact_join(read.each_way(), Nearest{3}).pairs, nearest) << name_of(metric) << sides;
      std::vector<Match> sorted = ranked(nearest.matches);
      const Within question{sorted[sorted.size() / 8].distance};
      const PairTable truth = exact_join(held, question).pairs;
      ASSERT_GT(truth.size(), 100U);
      EXPECT_EQ(exact_join(read, question).pairs, truth) << name_of(metric) << sides;
    }
  }
}

TEST_F(RowsOnDisk, CellsFindWhatTheyFindInMemory) {
  for (const VectorSetPtr& queries : {VectorSetPtr(), queries_}) {
    const Workload held = make_workload(queries, data_).each_way();
    const Workload read =
        make_workload(queries ? moved_to_disk(queries) : nullptr, moved_to_disk(data_)).each_way();
    for (const Question& question :
         {Question(Within{threshold_for(held, 1)}), Question(Nearest{3})}) {
      const auto pairs_in = [&](const Workload& workload) {
        return CellJoin(workload, question, {.nprobe = 2}, {})
            .run(workload, question, {}, 1, {})
            .pairs;
      };
      const PairTable expected = pairs_in(held);
      ASSERT_GT(expected.size(), 1000U);
      EXPECT_EQ(pairs_in(read), expected);
      const PairTable tuned = CellJoin(read, question, {}, {}).run(read, question, {}, 1, {}).pairs;
      EXPECT_GT(measure_recall(tuned, exact_join(held, question).pairs).value(), 0.99);
    }
  }
}

TEST_F(RowsOnDisk, AReaderMovesWhatItHoldsAndKeepsTheOrderThatItIsGiven) {
  constexpr std::size_t kRows = 12'000;
  constexpr std::size_t kWidth = 128;
  // The first rows are held as bytes.
  const auto value = [](std::size_t row) {
    return row < 5000 ? static_cast<float>(row % 256) : static_cast<float>(row) + 0.5F;
  };
  MatrixBuilder builder({0, kWidth});
  for (std::size_t row = 0; row < kRows; ++row)
    builder.append(std::vector<float>(kWidth, value(row)));
  std::vector<RowId> order(kRows);
  std::iota(order.rbegin(), order.rend(), 0);
  const Matrix matrix = builder.finish(order);
  ASSERT_NE(matrix.on_disk(), nullptr);
  ASSERT_EQ(matrix.rows(), kRows);
  EXPECT_TRUE(all_rows(matrix, [&](RowId row, std::span<const float> values) {
    return values.back() == value(order[row]) && matrix.value(row, 0) == values.front();
  }));
}

}  // namespace
}  // namespace joinscope::test
