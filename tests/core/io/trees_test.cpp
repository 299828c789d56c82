#include "core/io/reader/files.hpp"
#include "tests/core/io/reading_fixture.hpp"

namespace joinscope::test {
namespace {

using Json = ReadingTest;

TEST_F(Json, EveryShapeGivesTheSameRowsAndNames) {
  for (
      const std::string& text : std::vector<std::string>{
          R"({"café":[1.5,-2],"b":[0.25,1e3]})",
          std::string(
              "\xEF\xBB\xBF{\r\n \"caf\\u00e9\": [\r\n  1.5,\r\n  -2\r\n ],\r\n \"b\": [[0.25, "
              "1000]]\r\n}\r\n"),
          "{\"caf\xE9\":[1.5,-2],\"b\":[0.25,1e3]}",
          gzipped(R"([{"v":[1.5,-2],"content":"café","n":1},{"content":"b","v":[0.25,1e3]}])"),
          R"({"café":["1.5","-2"],"b":["0.25","1e3"]})", R"([["café",[1.5,-2]],["b",[0.25,1e3]]])",
          R"({"texts":["café","b"],"embeddings":{"float":[[1.5,-2],[0.25,1e3]]},"n":[1,2,3]})",
          R"({"7":{"text":"café","embedding":[1.5,-2]},"9":{"text":"b","embedding":[0.25,1e3]}})",
          R"({"text":{"1":"b","0":"café"},"embedding":{"0":[1.5,-2],"1":[0.25,1e3]}})",
          R"([{"name":"café","x":1.5,"y":-2},{"name":"b","x":0.25,"y":1e3}])",
          R"([{"id":"café","v":"[1.5, -2]","n":1},{"id":"b","v":"[0.25, 1000]","n":1}])",
          R"([{"t":"café","box":[1,2,3],"text_embedding":[1.5,-2]},{"t":"b","box":[1,2,3],"text_embedding":[0.25,1e3]}])",
          R"({"result":{"points":[{"id":7,"payload":{"text":"café"},"vector":[1.5,-2]},
               {"id":9,"payload":{"text":"b"},"vector":[0.25,1e3]}]},"status":"ok","time":0.1})",
          "// saved\n{\n\"id\":\"café\",\"v\":[1.5,-2]\n}\n{\n\"id\":\"b\",\"v\":[0.25,1e3]\n}"}) {
    SCOPED_TRACE(text);
    const LoadedSet loaded = read("export", text);
    EXPECT_EQ(loaded.facts.understood.format, "json");
    EXPECT_EQ(rows_of(*loaded.set), (Rows{{1.5, -2}, {0.25, 1000}}));
    EXPECT_THAT(loaded.set->names(), ElementsAre("café", "b"));
  }
}

TEST_F(Json, SparseVectorsAreNoRows) {
  const std::string sparse = R"("s":{"indices":[1,5,9],"values":[0.5,0.25,1]}}}])";
  EXPECT_EQ(rows("a.json", R"([{"id":7,"vector":{"dense":[1.5,-2],)" + sparse), (Rows{{1.5, -2}}));
  EXPECT_THAT(refusal("a.json", R"([{"id":7,"vector":{)" + sparse), HasSubstr("sparse"));
}

TEST_F(Json, Base64RepliesAreDecoded) {
  const Rows expected{{1.5, -2}, {0.25, 1000}};
  EXPECT_EQ(rows("a.json", R"({"data":[{"index":0,"embedding":"AADAPwAAAMA="},
                                       {"index":1,"embedding":"AACAPgAAekQ="}],"model":"m"})"),
            expected);
  EXPECT_EQ(rows("a.json", R"({"embeddings":["AADAPwAAAMA=","AACAPgAAekQ="]})"), expected);
  const LoadedSet lines =
      read("a.jsonl", R"({"id":"AADAPwAAAMA=","data":[{"embedding":"AADAPwAAAMA="}]}
{"id":"b","data":[{"embedding":"AACAPgAAekQ="}]})");
  EXPECT_EQ(rows_of(*lines.set), expected);
  EXPECT_THAT(lines.set->names(), ElementsAre("AADAPwAAAMA=", "b"));
  // The bytes 1 to 8, as an API sends them when it is asked for int8.
  EXPECT_THAT(refusal("a.json", R"({"embeddings":["AQIDBAUGBwg="]})"), HasSubstr("no vectors"));
}

using Frames = ReadingTest;

TEST_F(Frames, TextsThatArrowBacksAreReadAndItsOtherColumnsAreNamed) {
  const LoadedSet loaded = read_set({written("arrow_texts.pkl")});
  EXPECT_EQ(rows_of(*loaded.set), written_rows());
  std::vector<std::string> names = written_names();
  names[9].clear();
  EXPECT_EQ(loaded.set->names(), names);
  EXPECT_THAT(loaded.facts.warnings, IsEmpty());
  EXPECT_THAT(refusal_of({written("arrow_vectors.pkl")}),
              AllOf(HasSubstr("\"embedding\""), HasSubstr("to_parquet")));
}

TEST_F(Json, RowsWithoutTextsHaveNoNames) {
  for (const char* text :
       {"[[1,2],[3,4]]", "[1,2]\n[3,4]\n",
        R"({"object":"list","data":[{"object":"embedding","index":0,"embedding":[1,2]},
                           {"object":"embedding","index":1,"embedding":[3,4]}],"usage":{"tokens":5}})"}) {
    const VectorSetPtr set = read("a.json", text).set;
    EXPECT_EQ(rows_of(*set), (Rows{{1, 2}, {3, 4}})) << text;
    EXPECT_THAT(set->names(), IsEmpty());
    EXPECT_THAT(set->labels(), IsEmpty());
  }
  EXPECT_EQ(rows("a.json", R"({"model":"m","embedding":[1,2]})"), (Rows{{1, 2}}));
  EXPECT_EQ(rows("a.json", R"({"ids":[7],"embeddings":[[1,2]]})"), (Rows{{1, 2}}));
}

TEST_F(Json, IdsKeepTheirDigitsAndTextsTheirLetters) {
  const VectorSetPtr set =
      read("a.json", R"({"ids":[18446744073709551615,9007199254740993],"vectors":[[1],[2]],
      "texts":["\ud83d\ude00 \"q\"","cut \ud83d"],"sources":["a.pdf","a.pdf"]})")
          .set;
  EXPECT_THAT(set->keys(), ElementsAre("18446744073709551615", "9007199254740993"));
  EXPECT_THAT(set->names(), ElementsAre("😀 \"q\"", "cut \uFFFD"));
  EXPECT_THAT(set->labels(), ElementsAre("a.pdf", "a.pdf"));
}

TEST_F(Json, SeveralMatricesArePickedOrStacked) {
  const std::string two = file("a.json", R"({"ann":[[1,2],[3,4]],"bo":[[5,6],[7,8]]})").file;
  EXPECT_THAT(refusal_of({two}), HasSubstr("(ann, bo, *)"));
  EXPECT_EQ(rows_of(*read_set({two + ":bo"}).set), (Rows{{5, 6}, {7, 8}}));
  EXPECT_THAT(read_set({two + ":*"}).set->labels(), ElementsAre("ann", "ann", "bo", "bo"));
  const LoadedSet many =
      read("a.json", R"({"a":[[1],[2]],"b":[[3]],"c":[[4]],"d":[[5]],"e":[[6]]})");
  EXPECT_EQ(rows_of(*many.set), (Rows{{1}, {2}, {3}, {4}, {5}, {6}}));
  EXPECT_THAT(many.facts.warnings, ElementsAre(HasSubstr("stacked")));
}

TEST_F(Json, FaultsAreRefusedByRowAndCause) {
  for (const auto& [text, message] : std::vector<std::pair<std::string, std::string>>{
           {"[[1,2],[3,NaN]]", "row 1, column 1 is NaN"},
           {"[[1,2],[-Infinity,4]]", "row 1, column 0 is infinite"},
           {"[[1,2],[3,null]]", "row 1: element 1 of its vector is not a number"},
           {R"({"a":["n/a",1,2,3],"b":[1,2,3,4]})",
            "row 0: element 0 of its vector is not a number"},
           {"[[1,2],[3]]", "row 1: its vector has 1 dimensions"},
           {R"([{"v":[1]},{"v":null},{"v":[2]}])", "row 1: its vector is empty"},
           {"[\n[1,2],\n[3,4]", "cut short on line 3"},
           {"[\n[1,2]\n[3,4]]", "line 3 is not valid JSON"},
           {R"({"name":"package"})", "it holds no vectors"},
           {"[]", "it holds no vectors"},
           {repeated("[", 100'000), "limit of 64"},
           {"[[" + repeated("1,", 65536) + "1]]", "65,536"}}) {
    EXPECT_THAT(refusal("a.json", text), HasSubstr(message)) << text.substr(0, 60);
  }
}

using Pickles = ReadingTest;

TEST_F(Pickles, EveryFormThatPythonWroteGivesTheSameRows) {
  std::size_t files = 0;
  for (const std::filesystem::path& path : entries_of(written("pickles"))) {
    const std::string name = path.filename().string();
    if (name == "several.pkl") continue;
    SCOPED_TRACE(name);
    ++files;
    const VectorSetPtr set = read_set({path}).set;
    EXPECT_EQ(rows_of(*set), written_rows());
    EXPECT_EQ(set->names(),
              name.starts_with("array") ? std::vector<std::string>() : written_names());
    if (name.starts_with("full")) expect_written_records({path});
  }
  EXPECT_EQ(files, 33U);
  EXPECT_EQ(rows("a.gz", gzipped(read_text(written("pickles/array_4.pkl")))), written_rows());
  EXPECT_THAT(refusal_of({written("pickles/several.pkl")}), HasSubstr("(a, b, *)"));
  EXPECT_EQ(rows_of(*read_set({written("pickles/several.pkl:*")}).set), written_rows());
}

TEST_F(Pickles, AListThatStandsTwiceIsReadTwice) {
  // [v, v], and [{"v": v}, {"v": v}] beside v.
  EXPECT_EQ(rows("a.pkl", "((F1.5\nF2\nlp0\ng0\nl."), (Rows{{1.5, 2}, {1.5, 2}}));
  EXPECT_EQ(rows("a.pkl", "((F1.5\nlp0\n((Vv\ng0\nd(Vv\ng0\ndlt."), (Rows{{1.5}, {1.5}}));
}

TEST_F(Pickles, NothingInThemIsRun) {
  const std::string mark = (folder_ / "ran").string();
  const std::string call = "cos\nsystem\n(Vtouch " + mark + "\ntR";
  EXPECT_THAT(refusal("a.pkl", call + "."), HasSubstr("it holds no vectors"));
  EXPECT_EQ(rows("a.pkl", "(" + call + "((F1.5\nl(F2\nllt."), (Rows{{1.5}, {2}}));
  EXPECT_FALSE(is_there(mark));
}

TEST_F(Pickles, CyclesDepthAndFanOutAreBounded) {
  // A list that holds itself a thousand times.
  EXPECT_THAT(refusal("a.pkl", "\x80\x02]q\x01(" + repeated("h\x01", 1000) + "e."),
              HasSubstr("refers to itself"));
  EXPECT_THAT(refusal("a.pkl",
                      "\x80\x02]q\x01h\x01"
                      "a."),
              HasSubstr("it holds no vectors"));
  EXPECT_THAT(refusal("a.pkl", "\x80\x02" + repeated("(", 2000)), HasSubstr("limit of 1,000"));
  EXPECT_THAT(refusal("a.pkl", "\x80\x02]" + repeated("\x85", 200'000) + "."),
              HasSubstr("it holds no vectors"));
  // 20,000 times one row of 20,000 numbers.
  const std::string row = "]q\x01(" + repeated("K\x01", 20'000) + "e";
  EXPECT_THAT(refusal("a.pkl", "\x80\x02](" + row + repeated("h\x01", 20'000) + "e."),
              HasSubstr("limit of 256 times"));
  EXPECT_THAT(refusal("a.pkl", "\x80\x04\x8e" + packed(1UL << 40U)), HasSubstr("cut short"));
  EXPECT_THAT(refusal("a.pkl", "\x80\x02]r" + packed(1U << 31U) + "."), HasSubstr("damaged"));
}

TEST_F(Pickles, ARawFileThatStartsLikeOneIsNone) {
  const std::string bytes = packed(0x5D0280, 1) + std::string(0x5D0280, '\7');
  EXPECT_THAT(refusal("a.bin", bytes), HasSubstr("u8bin"));
}

}  // namespace
}  // namespace joinscope::test
