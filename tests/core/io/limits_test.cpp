#include <fstream>

#include "core/io/arrays/npy.hpp"
#include "core/support/random.hpp"
#include "tests/core/io/reading_fixture.hpp"

namespace joinscope::test {
namespace {

using Limits = ReadingTest;

TEST_F(Limits, Dimensions) {
  EXPECT_EQ(read("a.u8bin", packed(1, 65536) + std::string(65536, '\1')).set->dimension(), 65536U);
  EXPECT_THAT(refusal("a.u8bin", packed(1, 65537) + std::string(65537, '\1')), HasSubstr("65,536"));
  EXPECT_EQ(read("a.csv", repeated("1,", 65535) + "1\n").set->dimension(), 65536U);
  EXPECT_THAT(refusal("a.csv", repeated("1,", 65536) + "1\n"), HasSubstr("65,536"));
  EXPECT_THAT(refusal("a.jsonl", "[" + repeated("1,", 65536) + "1]\n"), HasSubstr("65,536"));
  const std::vector<std::uint64_t> overflowing{1, 1UL << 32U, 1UL << 32U};
  EXPECT_THAT(refusal("a.npy", npy_header(Scalar::kUint8, overflowing)), HasSubstr("65,536"));
}

TEST_F(Limits, Rows) {
  EXPECT_THAT(refusal("a.u8bin", packed(1U << 31U, 1)), HasSubstr("2,147,483,647"));
}

TEST_F(Limits, ASizeInAHeaderIsCheckedAgainstTheFileFirst) {
  const std::string header = packed(2'000'000'000, 65536);
  EXPECT_THAT(refusal("a.fbin", header), HasSubstr("cut short"));
  EXPECT_THAT(refusal("a.fbin.gz", gzipped(header)), HasSubstr("cut short"));
}

TEST_F(Limits, Memory) {
  // A file with a hole takes no room on the disk.
  const SetSource source = file("a.u8bin", packed(1 << 27, 65536));
  std::error_code failure;
  std::filesystem::resize_file(source.file, 8 + (std::uint64_t{1} << 43U), failure);
  if (failure) GTEST_SKIP() << "this file system has no files of 8 TiB";
  EXPECT_THAT(refusal_of(source), HasSubstr("MiB of memory"));
}

TEST_F(Limits, LineLength) {
  EXPECT_THAT(refusal("a.csv", "1,2\n" + std::string((16U << 20U) + 1, '1')),
              HasSubstr("line 2 is longer than the limit of 16 MiB"));
}

TEST_F(Limits, JsonDepth) {
  const auto nested = [](std::size_t depth) {
    return "{\"v\":[1],\"a\":" + repeated("{\"a\":", depth - 1) + "null" + repeated("}", depth);
  };
  EXPECT_EQ(rows("a.jsonl", nested(64)), (Rows{{1}}));
  EXPECT_THAT(refusal("a.jsonl", nested(65)), HasSubstr("limit of 64"));
  EXPECT_THAT(refusal("a.safetensors", safetensors(nested(100'000), "")), HasSubstr("limit of 64"));
}

TEST_F(Limits, TheLastRowOfAFileOverTwoGibibytes) {
  // Of doubles, which then take an eighth of that as bytes.
  const std::vector<std::uint64_t> axes{(1U << 18U) + 1, 1024};
  const SetSource source = file("large.npy", npy_header(Scalar::kFloat64, axes));
  std::filesystem::resize_file(source.file, std::filesystem::file_size(source.file) + (1UL << 31U));
  std::ofstream(source.file, std::ios::app) << repeated(packed(7.0), 1023) << packed(9.0);
  const VectorSetPtr set = read_set(source).set;
  ASSERT_EQ(set->rows(), axes[0]);
  const auto tail = set->bytes().last(1025);
  EXPECT_EQ(tail[0], 0);
  EXPECT_EQ(tail[1], 7);
  EXPECT_EQ(tail[1024], 9);
}

class Damage : public ReadingTest {
 protected:
  /// A file for each parser of ours. HDF5's is the library's own.
  static std::vector<std::pair<std::string, std::string>> binary_files() {
    std::vector<std::pair<std::string, std::string>> files{
        {"a.fbin", packed(2, 2, 1.5F, 2.F, 3.F, 4.F)},
        {"a.idx", packed(0x02080000, 2 << 24, 2 << 24, 0x01020304)},
        {"a.bin", "2 1\na " + packed(1.5F) + "b " + packed(2.F)},
        {"index", packed(40UL, 1, 0, 0UL, 1, 1, 1, 0)},
        {"a.safetensors",
         safetensors(R"({"a":{"dtype":"F32","shape":[1,1],"data_offsets":[0,4]}})", packed(1.5F))}};
    for (const char* name :
         {"f2.npy", "fortran.npy", "f4.npy.gz", "stored.npz", "hnswlib.bin", "hnsw_ids.faiss",
          "nsg.faiss", "faiss/IVF3_PQ2x4np.faiss", "faiss/RR4_IVF3_Flat.faiss",
          "faiss/HNSW4_SQ8.faiss", "pickles/full_frame.pkl", "pickles/array_tensor.pkl",
          "pickles/array_turned.pt", "pickles/full_old.pt"}) {
      files.emplace_back(std::filesystem::path(name).filename(), read_text(written(name)));
    }
    for (const char* name : {"duckdb_v2.parquet", "duckdb_uncompressed.parquet", "f16.usearch"}) {
      files.emplace_back(name, read_text(stored(name)));
    }
    return files;
  }
  void SetUp() override { folder_.write("index.data", packed(2, 1, 0.5F, 1.5F)); }
};

TEST_F(Damage, ABinaryFileCutAnywhereIsRefused) {
  auto files = binary_files();
  files.emplace_back("a.hdf5", read_text(written("angular.hdf5")));
  files.emplace_back("a.fvecs", packed(3, 1.5F, 2.F, 3.F));
  for (const auto& [name, bytes] : files) {
    ASSERT_NO_THROW(read(name, bytes)) << name;
    for (std::size_t size = 0; size < bytes.size(); size += 1 + size / 24) {
      const std::size_t kept = bytes.size() - 1 - size;
      // Cut to its first line, word2vec is a table of one row.
      if (name == "a.bin" && kept <= 4) continue;
      EXPECT_THROW(read(name, bytes.substr(0, kept)), Error) << name << " cut to " << kept;
    }
  }
}

std::string mutated(std::string bytes, Random& random) {
  const std::vector<std::string> pieces{packed(-1), packed(0), packed(1 << 30), "\"", "\n", ",",
                                        "[",        "{",       "\xFF",          " ",  "9"};
  for (std::size_t edits = 1 + random.below(3); edits > 0 && !bytes.empty(); --edits) {
    // Headers decide the most, so the start is hit more often.
    const std::size_t at = random.below(1 + random.below(bytes.size()));
    const std::string& piece = pieces[random.below(pieces.size())];
    const std::size_t kind = random.below(4);
    if (kind == 0) bytes[at] = static_cast<char>(bytes[at] ^ (1 << random.below(8)));
    if (kind == 1) bytes.replace(at, piece.size(), piece);
    if (kind == 2) bytes.insert(at, piece);
    if (kind == 3) bytes.erase(at, 1 + random.below(8));
  }
  return bytes;
}

TEST_F(Damage, SeededMutationsEndInASoundSetOrAMessage) {
  auto files = binary_files();
  files.emplace_back("a.fvecs", packed(2, 1.5F, 2.F, 2, 3.F, 4.F));
  files.emplace_back("a.vec", "2 2\na 1 2\nb 3 4\n");
  for (const char* name :
       {"named.csv", "named_german.csv", "arrays.csv", "lists.jsonl", "metres.json"}) {
    files.emplace_back(name, read_text(written(name)));
  }
  Random random(1);
  std::size_t opened = 0;
  std::size_t refused = 0;
  for (const auto& [name, bytes] : files) {
    for (int round = 0; round < 150; ++round) {
      try {
        const LoadedSet loaded = read(name, mutated(bytes, random));
        ++opened;
        if (!loaded.graph) continue;
        EXPECT_EQ(loaded.graph->size(), loaded.set->rows());
        EXPECT_NO_THROW(loaded.graph->check());
      } catch (const Error& failure) {
        ++refused;
        EXPECT_THAT(failure.what(), HasSubstr(name));
      }
    }
  }
  EXPECT_GT(opened, 200U);
  EXPECT_GT(refused, 200U);
}

TEST(PublicFiles, EachOpensWithItsShapeOrIsRefused) {
  if (!public_data("formats")) GTEST_SKIP() << "JOINSCOPE_TEST_DATA is not set";
  const std::string folder = public_data("formats")->string() + "/";
  const std::string diskann = "truth_index_siftsmall_learn_256pts_R4_L50_A1.2";
  for (const auto& [name, rows, dimension, format] :
       std::vector<std::tuple<std::string, std::size_t, std::size_t, std::string>>{
           {"../clip_captions.npy", 500, 512, "npy"},
           {"../clip_images.npy", 500, 512, "npy"},
           {"../sift10k.u8bin", 10000, 128, "u8bin"},
           {"siftmicro_base.fvecs", 100, 128, "fvecs"},
           {"siftsmall_learn_256pts.fbin", 256, 128, "fbin"},
           {diskann, 256, 128, "diskann"},
           {diskann + ".data", 256, 128, "fbin"},
           {"data.hdf5", 600, 16, "hdf5"},
           {"data.hdf5:test", 100, 16, "hdf5"},
           {"float16.safetensors", 29528, 2, "safetensors"},
           {"vocab-quantized.safetensors", 128, 64, "safetensors"},
           {"test_glove.txt", 76, 50, "text"},
           {"crime-and-punishment.vec", 291, 5, "word2vec-text"},
           {"euclidean_vectors.bin", 2747, 10, "word2vec-binary"},
           {"word2vec_pre_kv_sep_py2.syn0.npy", 9, 2, "npy"},
           {"img_emb_0.npy", 9, 512, "npy"},
           {"image.index", 9, 512, "faiss"},
           {"voyager_v0_euclidean_128dim.hnsw", 5, 128, "hnswlib"}}) {
    const LoadedSet loaded = read_set({folder + name});
    EXPECT_EQ(
        std::tuple(loaded.set->rows(), loaded.set->dimension(), loaded.facts.understood.format),
        std::tuple(rows, dimension, format))
        << name;
  }
  EXPECT_THAT(refusal_of({folder + "py3-objarr.npy"}), HasSubstr("object array"));
}

}  // namespace
}  // namespace joinscope::test
