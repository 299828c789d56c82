// The lines of code that refusals give are run here, each on a file that earned it.
#include <gmock/gmock.h>

#include "core/api/files.hpp"
#include "tests/app/program.hpp"
#include "tests/support/fixtures.hpp"

namespace joinscope::test {
namespace {

class ConversionAdvice : public ::testing::Test {
 protected:
  void SetUp() override {
    if (run_shell("/usr/bin/python3 -c 'import faiss, joblib'").status != 0) {
      GTEST_SKIP() << "Debian's python3-faiss and python3-joblib are not installed";
    }
  }

  static VectorSetPtr sample(const std::string& name) {
    return read_set({test_file("data/formats/" + name)}).set;
  }

  /// Runs what the refusal of this file says from `start` on, and reads what that wrote.
  VectorSetPtr converted(const std::string& name, const std::string& start,
                         const std::string& settings = "") {
    const std::string file = test_file("data/formats") / name;
    const std::string message = run_cli({"info", file}).err;
    std::string line = message.substr(std::min(message.find(start), message.size()));
    line = line.substr(0, std::min(line.find(". "), line.find('\n')));
    folder_.write("convert.py", "import faiss, joblib, numpy, pickle\nFILE = '" + file + "'\n" +
                                    settings + "\n" + line);
    const Outcome outcome =
        run_shell("cd '" + folder_.path().string() + "' && /usr/bin/python3 convert.py");
    EXPECT_EQ(outcome.status, 0) << outcome.err;
    const std::size_t output = line.find("'vectors.") + 1;
    return read_set({folder_ / line.substr(output, line.find('\'', output) - output)}).set;
  }

  TempFolder folder_;
};

TEST_F(ConversionAdvice, FastScanIndexesGiveTheirVectorsUnderTheirIds) {
  const VectorSetPtr points = sample("points.npy");
  for (const char* name : {"fast_scan.faiss", "fast_scan_ip.faiss"}) {
    const VectorSetPtr set = converted(name, "i = faiss");
    ASSERT_EQ(set->rows(), points->rows());
    double error = 0;
    for (std::size_t point = 0; point < 120; ++point) {
      const std::size_t row = point * 37 % 120;
      EXPECT_EQ(set->names()[row], std::to_string(1000 + 5 * row));
      for (std::size_t i = 0; i < 4; ++i)
        error += std::abs(set->value(row, i) / 100 - points->value(point, i));
    }
    // Sixteen steps over about five standard deviations.
    EXPECT_LT(error / 480, 0.1) << name;
  }
}

TEST_F(ConversionAdvice, AnLshIndexGivesTheSignsThatItKeeps) {
  const VectorSetPtr bits = converted("../current/lsh.faiss", "i = faiss");
  const VectorSetPtr rows = sample("f4.npy");
  ASSERT_EQ(bits->bytes().size(), 48U);
  for (std::size_t at = 0; at < 48; ++at)
    EXPECT_EQ(bits->bytes()[at], rows->floats()[at] >= 0 ? 1 : 0) << at;
  EXPECT_EQ(bits->names().at(11), "1055");
}

TEST_F(ConversionAdvice, APickledIndexInsideAnotherObjectIsSaved) {
  std::string line = run_cli({"info", test_file("data/current/faiss_inside.pkl")}).err;
  line.erase(0, line.find("faiss.write_index"));
  folder_.write("convert.py", "import faiss\nx = faiss.read_index('" +
                                  test_file("data/formats/flat_l2.faiss").string() + "')\n" + line);
  run_shell("cd '" + folder_.path().string() + "' && /usr/bin/python3 convert.py");
  EXPECT_EQ(read_set({folder_ / "vectors.faiss"}).set->content_hash(),
            sample("flat_l2.faiss")->content_hash());
}

TEST_F(ConversionAdvice, AnObjectArrayIsStacked) {
  EXPECT_EQ(converted("objects.npy", "numpy.save", "rows = [[1.5, 2], [3, 4]]")->value(1, 0), 3);
}

TEST_F(ConversionAdvice, AnnoyIndexesGiveTheirVectors) {
  const std::uint64_t expected = sample("f4.npy")->content_hash();
  EXPECT_EQ(converted("angular.ann", "a = numpy", "D, H = 4, 3")->content_hash(), expected);
  EXPECT_EQ(converted("euclidean.ann", "a = numpy", "D, H = 4, 4")->content_hash(), expected);
}

TEST_F(ConversionAdvice, JoblibFilesBecomePickles) {
  for (const char* name : {"joblib.pkl", "joblib_packed.pkl"}) {
    EXPECT_EQ(converted(name, "pickle.dump")->content_hash(), sample("f4.npy")->content_hash());
  }
}

/// For libraries that Debian 12 and 13 lack. Each test has one write 30 rows with texts.
class LibraryAdvice : public ::testing::Test {
 protected:
  /// That of "./run peers", or else the one on the PATH.
  static constexpr const char* kPython = R"(PATH="$JOINSCOPE_PEERS/python/bin:$PATH" python3)";

  static constexpr const char* kLancePython = R"(PATH="$JOINSCOPE_PEERS/lance/bin:$PATH" python3)";
  static constexpr const char* kNode =
      R"(NODE_PATH="$JOINSCOPE_PEERS/node/node_modules:$NODE_PATH" node)";

  static bool python_has(const std::string& module, const char* python = kPython) {
    return run_shell(python + std::string(" -c 'import ") + module + "'").status == 0;
  }

  void run(const std::string& program, const std::string& script) const {
    folder_.write("script", script);
    const Outcome outcome =
        run_shell("cd '" + folder_.path().string() + "' && " + program + " script");
    EXPECT_EQ(outcome.status, 0) << outcome.err;
  }

  /// The line of the refusal of `name`, from `start` on.
  [[nodiscard]] std::string advice(const std::string& name, const std::string& start) const {
    std::string message = run_cli({"info", folder_ / name}).err;
    message.erase(0, message.find(start));
    return message.substr(0, message.find('\n'));
  }

  void expect_the_rows_in(const std::string& name) const {
    const VectorSetPtr set = read_set({folder_ / name}).set;
    ASSERT_EQ(set->rows(), 30);
    EXPECT_EQ(set->names().at(29), "t29");
    EXPECT_EQ(set->value(29, 0), 29);
    std::filesystem::remove(folder_ / name);
  }

  TempFolder folder_;
};

TEST_F(LibraryAdvice, ArrowFilesAndStreamsBecomeParquet) {
  if (!python_has("pyarrow")) GTEST_SKIP() << "Python lacks pyarrow";
  run(kPython, R"(import pyarrow as a, pyarrow.ipc as ipc
table = a.table({'text': [f't{i}' for i in range(30)],
                 'vector': a.array([[i, 0.5] for i in range(30)], a.list_(a.float32(), 2))})
for name, form in (('file', ipc.new_file), ('stream', ipc.new_stream)):
    with form(name, table.schema) as writer:
        writer.write_table(table)
)");
  for (const std::string name : {"file", "stream"}) {
    run(kPython, "FILE = '" + name + "'\n" + advice(name, "import "));
    expect_the_rows_in("vectors.parquet");
  }
}

/// A file of tests/data/current, and the module that its recipe needs.
struct Conversion {
  const char* file;
  const char* module;
  const char* start;
  const char* output;
};

class CurrentAdvice : public LibraryAdvice, public ::testing::WithParamInterface<Conversion> {};

TEST_P(CurrentAdvice, TheRecipeGivesTheRows) {
  const Conversion& recipe = GetParam();
  const std::string file = test_file("data/current") / recipe.file;
  if (!python_has(recipe.module)) GTEST_SKIP() << "Python lacks " << recipe.module;
  run(kPython, "import pickle\nFILE = FOLDER = '" + file + "'\nNAME = 'vectors'\n" +
                   advice(file, recipe.start));
  EXPECT_EQ(read_set({folder_ / recipe.output}).set->content_hash(),
            read_set({test_file("data/formats/f4.npy")}).set->content_hash());
}

INSTANTIATE_TEST_SUITE_P(
    Each, CurrentAdvice,
    ::testing::Values(Conversion{"saved_dataset", "pyarrow", "import ", "vectors.parquet"},
                      Conversion{"saved_splits", "pyarrow", "import ", "vectors.parquet"},
                      Conversion{"arrow.pkl", "pyarrow", "x = pickle", "vectors.parquet"},
                      Conversion{"polars.pkl", "polars", "x = pickle", "vectors.parquet"},
                      Conversion{"hnswlib.pkl", "hnswlib", "x = pickle", "vectors.bin"},
                      Conversion{"latest.h5", "h5py; assert h5py.version.hdf5_version_tuple[0] > 1",
                                 "import ", "vectors.npy"}));

TEST_F(LibraryAdvice, ALanceTableBecomesParquetInPython) {
  if (!python_has("lancedb", kLancePython)) GTEST_SKIP() << "Python lacks lancedb";
  run(kLancePython, R"(import lancedb
lancedb.connect('.').create_table('t', [{'text': f't{i}', 'vector': [i, 0.5]} for i in range(30)])
)");
  run(kLancePython, "FOLDER, NAME = '.', 't'\n" + advice("t.lance", "import "));
  expect_the_rows_in("vectors.parquet");
}

TEST_F(LibraryAdvice, ALanceTableBecomesJsonLinesInNode) {
  if (run_shell(kNode + std::string(" -r @lancedb/lancedb -e 0")).status != 0)
    GTEST_SKIP() << "Node.js lacks @lancedb/lancedb";
  run(kNode, R"(require('@lancedb/lancedb').connect('.').then(d => d.createTable('t',
    Array.from({length: 30}, (_, i) => ({id: BigInt(i), text: 't' + i, vector: [i, 0.5]})))))");
  run(kNode + std::string(" >vectors.jsonl"),
      "const FOLDER = '.', NAME = 't'; " + advice("t.lance", "require("));
  expect_the_rows_in("vectors.jsonl");
}

TEST_F(LibraryAdvice, AQdrantCollectionBecomesAPickle) {
  if (!python_has("qdrant_client")) GTEST_SKIP() << "Python lacks qdrant_client";
  folder_.write("raft_state.json", "{}");
  // The client answers from its own memory as it does from a server.
  run(kPython, R"(import pickle
from qdrant_client import QdrantClient, models
C, NAME = QdrantClient(':memory:'), 'docs'
C.create_collection(NAME, models.VectorParams(size=2, distance='Euclid'))
C.upsert(NAME, [models.PointStruct(id=100 + i, vector=[i, 0.5], payload={'text': f't{i}'})
                for i in range(30)])
)" + advice(".", "pickle.dump"));
  expect_the_rows_in("vectors.pkl");
}

}  // namespace
}  // namespace joinscope::test
