#include <fmt/format.h>
#include <sys/stat.h>

#include <fstream>
#include <limits>
#include <thread>

#include "core/io/arrays/npy.hpp"
#include "core/io/bytes/zip.hpp"
#include "tests/core/io/reading_fixture.hpp"

namespace joinscope::test {
namespace {

using BinaryFormats = ReadingTest;

TEST_F(BinaryFormats, EveryFormThatTheLibrariesWroteGivesTheSameNumbers) {
  for (const char* name :
       {"f4.npy", "f2.npy", "f8_big_endian.npy", "fortran.npy", "fortran_three_axes.npy",
        "version2.npy", "version3.npy", "f4.npy.gz", "stored.npz", "deflated.npz:a", "shards",
        "angular.hdf5", "angular.hdf5:train", "nested.h5", "nested.h5:/model/embeddings",
        "flat_l2.faiss"}) {
    EXPECT_EQ(rows_of(*read_set({written(name)}).set), written_rows()) << name;
  }
  for (const char* name :
       {"i8.npy", "u2_big_endian.npy", "pictures.npy", "deflated.npz:b", "integers.npz:i1",
        "integers.npz:i2", "integers.npz:i4", "integers.npz:u4", "integers.npz:u8"}) {
    const VectorSetPtr set = read_set({written(name)}).set;
    EXPECT_EQ(rows_of(*set), written_rows(true)) << name;
    EXPECT_EQ(set->element_type(), ElementType::kUint8) << name;
  }
  EXPECT_EQ(read_set({written("pictures.npy")}).set->info().image_width, 2U);
}

TEST_F(BinaryFormats, Hdf5WithTheLzfFilterOfH5py) {
  Rows expected;
  while (expected.size() < 240) std::ranges::copy(written_rows(), std::back_inserter(expected));
  EXPECT_EQ(rows_of(*read_set({written("lzf.h5:plain")}).set), expected);
  EXPECT_EQ(rows_of(*read_set({written("lzf.h5:shuffled")}).set), expected);
}

TEST_F(BinaryFormats, EveryStreamFormatOpensGzipped) {
  const std::string tensor = R"({"a":{"dtype":"F32","shape":[1,1],"data_offsets":[0,4]}})";
  std::vector<std::pair<std::string, std::string>> files{
      {"a.safetensors", safetensors(tensor, packed(1.5F))},
      {"a.bin", "2 1\na " + packed(1.5F) + "b " + packed(2.F)},
      {"a.vec", "2 2\na 1 2\nb 3 4\n"},
      {"diskann", packed(40UL, 1, 0, 0UL, 1, 1, 1, 0)}};
  folder_.write("diskann.data.gz", gzipped(packed(2, 1, 0.5F, 1.5F)));
  for (const char* name : {"fortran.npy", "named_german.csv", "bare.tsv", "savetxt.txt",
                           "lists.jsonl", "hnswlib.bin", "hnsw_ids.faiss", "nsg.faiss"}) {
    files.emplace_back(name, read_text(written(name)));
  }
  for (const auto& [name, bytes] : files) {
    const LoadedSet plain = read(name, bytes);
    const LoadedSet unpacked = read(name + ".gz", gzipped(bytes));
    EXPECT_EQ(rows_of(*unpacked.set), rows_of(*plain.set)) << name;
    EXPECT_EQ(unpacked.facts, plain.facts) << name;
    EXPECT_TRUE(!plain.graph || *unpacked.graph == *plain.graph) << name;
  }
}

TEST_F(BinaryFormats, ContentCountsForMoreThanTheName) {
  for (const char* name : {"f4.npy", "f4.npy.gz", "stored.npz", "nested.h5", "flat_l2.faiss"}) {
    EXPECT_EQ(rows("größe 日本.csv", read_text(written(name))), written_rows()) << name;
  }
}

TEST_F(BinaryFormats, TheRawFamiliesOpenPlainOrGzippedInAnyLetterCase) {
  const std::uint8_t one = 1;
  const std::uint8_t high = 254;
  const std::vector<std::tuple<std::string, std::string, Rows>> cases{
      {"a.FVECS", packed(2, 1.5F, -2.F, 2, 3.F, 4.F), {{1.5, -2}, {3, 4}}},
      {"a.ivecs", packed(2, 1, -2, 2, 3, 400), {{1, -2}, {3, 400}}},
      {"a.bvecs", packed(2, one, high, 2, high, one), {{1, 254}, {254, 1}}},
      {"a.fbin", packed(1, 2, 1.5F, -2.F), {{1.5, -2}}},
      {"a.ibin", packed(1, 2, 7, -2), {{7, -2}}},
      {"a.U8bin", packed(1, 2, one, high), {{1, 254}}},
      {"a.i8bin", packed(1, 2, one, high), {{1, -2}}},
      {"images-idx3-ubyte", packed(0x03080000, 1 << 24, 1 << 24, 2 << 24, one, high), {{1, 254}}},
      {"floats.idx", packed(0x020D0000, 1 << 24, 1 << 24, 0xC03F), {{1.5}}}};
  for (const auto& [name, bytes, expected] : cases) {
    EXPECT_EQ(rows(name, bytes), expected) << name;
    EXPECT_EQ(rows(name + ".GZ", gzipped(bytes)), expected) << name;
  }
}

TEST_F(BinaryFormats, FloatsStayBytesOnlyWhileAllAreWhole) {
  std::string bytes;
  for (int row = 0; row < 100'000; ++row) bytes += packed(1, static_cast<float>(row % 256));
  EXPECT_EQ(read("a.fvecs", bytes).set->element_type(), ElementType::kUint8);
  // Gzipped, so that the size is not known ahead either.
  const VectorSetPtr set = read("a.fvecs.gz", gzipped(bytes + packed(1, 0.5F))).set;
  ASSERT_EQ(set->element_type(), ElementType::kFloat32);
  ASSERT_EQ(set->rows(), 100'001U);
  for (int row = 0; row < 100'000; ++row) ASSERT_EQ(set->floats()[row], row % 256);
  EXPECT_EQ(set->floats().back(), 0.5F);
}

TEST_F(BinaryFormats, AWronglyNamedRawFileIsReadRightlyOrRefused) {
  const LoadedSet loaded = read("a.fbin", packed(2, 1.5F, -2.F, 2, 3.F, 4.F));
  EXPECT_EQ(rows_of(*loaded.set), (Rows{{1.5, -2}, {3, 4}}));
  EXPECT_THAT(loaded.facts.warnings, ElementsAre(HasSubstr("laid out as fvecs")));
  EXPECT_EQ(rows("b.fbin", packed(2, 7, 8, 2, 9, 10)), (Rows{{7, 8}, {9, 10}}));
  EXPECT_EQ(rows("b.bin", packed(2, 2, 7, -8, 0, 10)), (Rows{{7, -8}, {0, 10}}));
  EXPECT_EQ(rows("b.fvecs", packed(1, 3, 1.5F, 2.F, 3.F)), (Rows{{1.5, 2, 3}}));
  EXPECT_THAT(refusal("a.bin", packed(1, 5, 0x01020304) + "x"), HasSubstr("--format"));
  EXPECT_EQ(rows("a.bin", packed(1, 4, 0x01020304), {.format = "u8bin"}), (Rows{{4, 3, 2, 1}}));
}

TEST_F(BinaryFormats, ARowCountThatLooksLikeGzipIsNoGzip) {
  const std::string bytes = packed(0x088B1F, 1) + std::string(0x088B1F, '\7');
  EXPECT_EQ(read("a.u8bin", bytes).set->rows(), 559'903U);
}

TEST_F(BinaryFormats, BadNumbersAndRaggedRowsAreRefusedByRow) {
  const float nan = std::numeric_limits<float>::quiet_NaN();
  EXPECT_THAT(refusal("a.fbin", packed(2, 2, 1.F, 2.F, 3.F, nan)),
              HasSubstr("row 1, column 1 is NaN"));
  const std::vector<std::uint64_t> axes{2, 1};
  EXPECT_THAT(refusal("a.npy", npy_header(Scalar::kFloat64, axes) + packed(1.0, 1e300)),
              HasSubstr("row 1, column 0 is infinite"));
  EXPECT_THAT(refusal("a.fvecs", packed(2, 1.F, 2.F, 3, 1.F, 2.F, 3.F)),
              HasSubstr("row 1 has 3 dimensions"));
}

TEST_F(BinaryFormats, SafetensorsOfEachType) {
  const std::string header =
      R"({"__metadata__":{"a":"b"},"f32":{"dtype":"F32","shape":[1,1],"data_offsets":[0,4]},)"
      R"("f16":{"dtype":"F16","shape":[1,2],"data_offsets":[4,8]},)"
      R"("bf16":{"dtype":"BF16","shape":[2,1],"data_offsets":[8,12]},)"
      R"("i8":{"dtype":"I8","shape":[2,2],"data_offsets":[12,16]}})";
  const std::string bytes = safetensors(header, packed(1.5F, 0x0001BE00, 0xC0003FC0, 0x807F01FF));
  for (const std::string& path : {file("a.st", bytes).file, file("a.gz", gzipped(bytes)).file}) {
    EXPECT_EQ(rows_of(*read_set({path + ":f32"}).set), (Rows{{1.5}}));
    EXPECT_EQ(rows_of(*read_set({path + ":f16"}).set), (Rows{{-1.5, 0x1p-24}}));
    EXPECT_EQ(rows_of(*read_set({path + ":bf16"}).set), (Rows{{1.5}, {-2}}));
    EXPECT_EQ(rows_of(*read_set({path + ":i8"}).set), (Rows{{-1, 1}, {127, -128}}));
  }
}

TEST_F(BinaryFormats, Word2vecBinaryWithOrWithoutLineEnds) {
  for (const std::string end : {"", "\n"}) {
    const LoadedSet loaded = read("a.bin", fmt::format("2 2\nthe {1}{0}café {2}{0}", end,
                                                       packed(1.5F, 2.F), packed(3.F, -4.F)));
    EXPECT_EQ(rows_of(*loaded.set), (Rows{{1.5, 2}, {3, -4}}));
    EXPECT_THAT(loaded.set->names(), ElementsAre("the", "café"));
  }
}

TEST_F(BinaryFormats, ContainersListTheirMatrices) {
  EXPECT_THAT(refusal_of({written("deflated.npz")}),
              AllOf(HasSubstr("(a, b)"), HasSubstr(".npz:a")));
  EXPECT_THAT(refusal_of({written("deflated.npz:c")}), HasSubstr("no matrix 'c'; it has a, b"));
  EXPECT_THAT(refusal_of({written("f4.npy:a")}), HasSubstr("no container"));
  EXPECT_EQ(rows("a:b.npy", read_text(written("f4.npy"))), written_rows());
  const VectorSetPtr set = read_set({written("stored.npz")}).set;
  EXPECT_EQ(set->names(), written_names());
  EXPECT_EQ(set->labels()[5], "2");
}

TEST_F(BinaryFormats, KnownFormatsAreNamedWithAWayToConvert) {
  using namespace std::string_literals;
  EXPECT_THAT(refusal_of({written("objects.npy")}),
              AllOf(HasSubstr("object array"), HasSubstr("numpy.save")));
  EXPECT_THAT(refusal("c", "ARROW1\0\0"s), AllOf(HasSubstr("Arrow"), HasSubstr("read_table(")));
  EXPECT_THAT(refusal("c", "\xFF\xFF\xFF\xFF\1\0"s), HasSubstr("open_stream("));
  OutputFile archive(folder_ / "d");
  write_zip(archive, std::vector<ZipEntry>{{"xl/workbook.xml", "x"}});
  EXPECT_THAT(refusal_of({folder_ / "d"}), HasSubstr("xlsx"));
  EXPECT_THAT(refusal_of({folder_ / "missing.npy"}), HasSubstr("No such file"));
}

TEST_F(BinaryFormats, ShardsMustAgree) {
  folder_.write("1.npy", read_text(written("f4.npy")));
  folder_.write("2.npy", read_text(written("hnsw_links.npy")));
  EXPECT_THAT(refusal_of({folder_.path()}), HasSubstr("2.npy: it has 8 dimensions"));
}

TEST_F(BinaryFormats, APipeOpensToo) {
  ASSERT_EQ(mkfifo((folder_ / "pipe").c_str(), 0600), 0);
  const std::jthread writer(
      [&] { std::ofstream(folder_ / "pipe") << read_text(written("f4.npy")); });
  EXPECT_EQ(rows_of(*read_set({folder_ / "pipe"}).set), written_rows());
}

TEST_F(BinaryFormats, ReadingReportsProgressAndCanBeCancelled) {
  const SetSource source = file("a.u8bin", packed(1 << 16, 64) + std::string(1 << 22, '\1'));
  std::stop_source stop;
  double reached = 0;
  const Progress progress(stop.get_token(), [&](std::string_view /*stage*/, double fraction) {
    reached = fraction;
    if (fraction > 0.4) stop.request_stop();
  });
  EXPECT_THROW(read_set(source, progress), Cancelled);
  EXPECT_THAT(reached, AllOf(::testing::Gt(0.4), ::testing::Lt(1)));
}

}  // namespace
}  // namespace joinscope::test
