#include "core/api/document.hpp"
#include "core/io/reader/files.hpp"
#include "core/io/reader/number_guess.hpp"
#include "core/support/random.hpp"
#include "tests/core/io/reading_fixture.hpp"

namespace joinscope::test {
namespace {

using CodedIndexes = ReadingTest;

TEST_F(CodedIndexes, FaissCodesDecodeAsFaissDecodesThem) {
  std::size_t files = 0;
  for (const std::filesystem::path& path : entries_of(written("faiss"))) {
    if (path.extension() != ".faiss") continue;
    const std::string name = path.stem().string();
    SCOPED_TRACE(name);
    ++files;
    const LoadedSet loaded = read_set({path});
    const VectorSetPtr expected = read_set({written("faiss/expected.npz:" + name)}).set;
    EXPECT_THAT(loaded.set->floats(), ::testing::Pointwise(::testing::FloatNear(1e-5F),
                                                           std::vector(expected->floats().begin(),
                                                                       expected->floats().end())));
    const bool has_ids = name.find("IVF") != name.npos || name.starts_with("ID");
    EXPECT_EQ(loaded.set->info().ids.size(), has_ids ? 120U : 0U);
    EXPECT_TRUE(!has_ids || loaded.set->info().ids[119] == 1595);
    EXPECT_EQ(loaded.graph != nullptr, name.starts_with("HNSW"));
    EXPECT_EQ(loaded.facts.approximate, name != "IVF3_Flat" && name != "SQ4_RFlat");
    EXPECT_EQ(::testing::Value(loaded.facts.warnings, Contains(HasSubstr("approximations"))),
              loaded.facts.approximate);
  }
  EXPECT_EQ(files, 19U);
}

TEST_F(CodedIndexes, OtherFaissKindsAreNamedAndNotCalledDamaged) {
  EXPECT_THAT(refusal_of({written("fast_scan.faiss")}), HasSubstr("it is a FAISS fast-scan index"));
  EXPECT_THAT(refusal_of({written("fast_scan_ip.faiss")}),
              HasSubstr("it is a FAISS fast-scan index"));
  const std::string wrapper = "IxMp" + packed(1, 0UL, 0UL, 0UL, '\1', 1);
  EXPECT_THAT(refusal("a.faiss", repeated(wrapper, 10'000)), HasSubstr("limit of 8"));
}

TEST_F(CodedIndexes, EveryKindOfBinaryIndexGivesItsBitsUnderItsIds) {
  const LoadedSet bits = read_set({written("binary.faiss")});
  const VectorSetPtr bytes = read_set({written("i8.npy")}).set;
  EXPECT_EQ(bits.facts.metric, Metric::kHamming);
  ASSERT_EQ(bits.set->bytes().size(), 8 * bytes->bytes().size());
  for (std::size_t bit = 0; bit < bits.set->bytes().size(); ++bit)
    ASSERT_EQ(bits.set->bytes()[bit], bytes->bytes()[bit / 8] >> (7 - bit % 8) & 1);
  for (const std::string kind : {"BFlat", "BIVF2", "BHNSW4", "BHash4"}) {
    const VectorSetPtr set = read_set({written("../current/" + kind + ".faiss")}).set;
    EXPECT_EQ(set->content_hash(), bits.set->content_hash()) << kind;
    EXPECT_EQ(set->info().ids.at(11), 1055) << kind;
  }
}

TEST_F(CodedIndexes, UsearchGivesKeysDeletionsMetricAndGraph) {
  for (const auto& [name, first] :
       {std::pair("f32", 1000UL), {"f64", 1000UL}, {"f16", (1UL << 63U) - 20}}) {
    SCOPED_TRACE(name);
    const LoadedSet loaded = read("index", read_text(stored(name + std::string(".usearch"))));
    const VectorSet& set = *loaded.set;
    EXPECT_EQ(set.info().unsigned_ids, first > 1000);
    std::vector<int> points;
    for (RowId row = 0; row < set.rows(); ++row) {
      if (set.excluded(row)) continue;
      points.push_back(static_cast<int>(static_cast<std::uint64_t>(set.info().ids[row]) - first));
      EXPECT_EQ(rows_of(set)[row], stored_point(points.back()));
    }
    EXPECT_THAT(points, AllOf(::testing::SizeIs(59), ::testing::Not(Contains(7))));
    EXPECT_TRUE(std::ranges::is_sorted(points));
    EXPECT_GT(loaded.graph->edges.edge_count(), 120U);
  }
  EXPECT_EQ(read_set({stored("f32.usearch")}).facts.metric, Metric::kL2);
  EXPECT_EQ(read_set({stored("f16.usearch")}).facts.metric, Metric::kCosine);
  EXPECT_EQ(read_set({stored("f64.usearch")}).facts.metric, Metric::kProduct);
}

TEST_F(CodedIndexes, HnswlibLabelsOfSixtyFourBitsSortAsUnsigned) {
  const SetInfo info = read_set({written("hnswlib_l2_hashed.bin")}).set->info();
  EXPECT_TRUE(info.unsigned_ids);
  for (std::uint64_t row = 0; row < 120; ++row) {
    ASSERT_EQ(static_cast<std::uint64_t>(info.ids[row]), (1UL << 63U) - 60 + row);
  }
  SetSource described{written("hnswlib_l2_hashed.bin")};
  described.metadata = file("names.txt", "first\n" + repeated("other\n", 119)).file;
  EXPECT_EQ(read_set(described).set->labels().at(0), "first");
}

TEST_F(CodedIndexes, AnHnswlibGraphBuiltForInnerProductIsNamed) {
  const auto warnings = [&](const std::string& name) {
    std::vector<std::string> texts;
    for (const Notice& notice : open_project({.data = {written(name)}, .no_cache = true}).notices)
      texts.push_back(notice.text);
    return texts;
  };
  EXPECT_THAT(warnings("hnswlib_ip_hashed.bin"), Contains(HasSubstr("built for inner product")));
  for (const char* name : {"hnswlib_l2_hashed.bin", "hnswlib.bin"})
    EXPECT_THAT(warnings(name), ::testing::Each(::testing::Not(HasSubstr("inner product"))));
}

/// An index of these vectors, in which every node links to the first.
std::string hnswlib_of(const std::vector<std::string>& vectors) {
  const std::uint64_t size = vectors[0].size();
  std::string bytes = packed(0UL, vectors.size(), vectors.size(), size + 16, size + 8, 8UL, 0, 0,
                             1UL, 1UL, 1UL, 1.0, 10UL);
  for (std::size_t node = 0; node < vectors.size(); ++node)
    bytes += packed(1, 0) + vectors[node] + packed(node);
  return bytes + repeated(packed(0), vectors.size());
}

TEST_F(CodedIndexes, HnswlibsBytesAreNotReadAsFloats) {
  Random random(1);
  std::vector<std::string> bytes(50);
  std::vector<std::string> tiny_floats(50);
  for (std::size_t i = 0; i < 800; ++i) {
    bytes[i % 50] += static_cast<char>(random.below(1 + random.below(200)));
    tiny_floats[i % 50] += packed(1e-25F * static_cast<float>(random.below(100'000)));
  }
  const LoadedSet loaded = read("a.bin", hnswlib_of(bytes));
  EXPECT_EQ(loaded.set->dimension(), 16U);
  EXPECT_EQ(loaded.set->value(7, 3), static_cast<unsigned char>(bytes[7][3]));
  EXPECT_EQ(read("a.bin", hnswlib_of(tiny_floats)).facts.stored_type, "float32");
  EXPECT_EQ(rows("a.bin", hnswlib_of({"\1\2\xFF"})), (Rows{{1, 2, 255}}));
  EXPECT_EQ(rows("a.bin", hnswlib_of({"\1\2\xFF"}), {.number_type = "int8"}), (Rows{{1, 2, -1}}));
}

TEST_F(CodedIndexes, TheTypeOfBlobsIsToldByTheirNumbers) {
  Random random(1);
  std::string floats;
  std::string doubles;
  std::string widened;
  std::string halves;
  for (int i = 0; i < 2000; ++i) {
    const double value = (static_cast<double>(random.below(1'000'000)) - 500'000) / 3e6;
    floats += packed(static_cast<float>(value));
    doubles += packed(value);
    widened += packed(static_cast<double>(static_cast<float>(value)));
    halves += packed(
        static_cast<std::uint16_t>(0x2800 + random.below(0x1400) + random.below(2) * 0x8000));
  }
  EXPECT_EQ(guess_number_type(floats, 64), Scalar::kFloat32);
  EXPECT_EQ(guess_number_type(doubles, 64), Scalar::kFloat64);
  EXPECT_EQ(guess_number_type(widened, 64), Scalar::kFloat64);
  EXPECT_EQ(guess_number_type(halves, 64), Scalar::kFloat16);
}

TEST_F(CodedIndexes, DiskannsMetadataGivesTheMetricAndTheType) {
  const SetSource source = file("index", packed(40UL, 1, 0, 0UL, 1, 1, 1, 0));
  const std::string data = file("index.data", packed(2, 1, '\3', '\xFF')).file;
  EXPECT_THAT(refusal_of(source), HasSubstr("--number-type"));
  folder_.write("index_metadata.bin", packed(1UL, 2UL, 2UL, 1UL));
  EXPECT_EQ(rows_of(*read_set(source).set), (Rows{{3}, {-1}}));
  EXPECT_EQ(read_set(source).facts.metric, Metric::kCosine);
  EXPECT_EQ(read_set({data, {.format = "i8bin"}, {}, source.file}).facts.metric, Metric::kCosine);
  folder_.write("index_metadata.bin", packed(1UL, 1UL, 2UL, 1UL));
  EXPECT_EQ(read_set(source).facts.metric, Metric::kProduct);
}

}  // namespace
}  // namespace joinscope::test
