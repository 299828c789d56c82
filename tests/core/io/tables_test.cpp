#include "core/io/row_list.hpp"
#include "tests/core/io/reading_fixture.hpp"

namespace joinscope::test {
namespace {

using Tables = ReadingTest;

std::string utf16(const std::u16string& text, bool big_endian) {
  std::string bytes;
  for (const char16_t unit : text) {
    bytes += packed(big_endian ? __builtin_bswap16(unit) : std::uint16_t{unit});
  }
  return bytes;
}

TEST_F(Tables, EveryFormThatPandasWroteGivesTheSameNumbers) {
  for (const char* name :
       {"default.csv", "no_index.csv", "bare.tsv", "records.jsonl", "savetxt.txt"}) {
    const LoadedSet loaded = read_set({written(name)});
    EXPECT_EQ(rows_of(*loaded.set), written_rows()) << name;
    EXPECT_THAT(loaded.set->names(), IsEmpty()) << name;
    EXPECT_THAT(loaded.facts.warnings, IsEmpty()) << name;
  }
  for (const char* name :
       {"named.csv", "named_german.csv", "lists.csv", "arrays.csv", "lists.jsonl"}) {
    const LoadedSet loaded = read_set({written(name)});
    EXPECT_EQ(rows_of(*loaded.set), written_rows()) << name;
    EXPECT_EQ(loaded.set->names(), written_names()) << name;
    EXPECT_EQ(loaded.set->labels().at(5), "2") << name;
  }
}

TEST_F(Tables, HowItWasSavedChangesNothing) {
  const std::string nested = R"({"meta":{"name":"café","tags":["]"]},"values":[1.5,-2]}
{"meta":{"name":"b"},"values":[0.25,1000]})";
  const std::string clean = "name,x,y\ncafé,1.5,-2\nb,0.25,1000\n";
  for (const std::string& text : std::vector<std::string>{
           clean,
           "\xEF\xBB\xBF" + clean,
           gzipped(clean),
           "name,x,y\r\ncafé,1.5,-2\r\nb,0.25,1000",
           "name,x,y\rcafé,1.5,-2\rb,0.25,1000\r\x1A",
           "name,x,y\ncaf\xE9,1.5,-2\nb,0.25,1000\n",
           utf16(u"\uFEFFname\tx\ty\r\ncafé\t1.5\t-2\r\nb\t0.25\t1000\r\n", false),
           utf16(u"\uFEFFname,x,y\ncafé,1.5,-2\nb,0.25,1000\n", true),
           utf16(u"name,x,y\ncafé,1.5,-2\nb,0.25,1000\n", false),
           "name;x;y\ncafé;1,5;-2\nb;0,25;1.000\n",
           "sep=;\nname;x;y\ncafé;1.5;-2\nb;0.25;1000\n",
           "name,x,y\ncafé,\"1,5\",-2\nb,\"0,25\",1000\n",
           "\n\nname,x,y\n\ncafé,1.5,-2\n,,\n  \nb,0.25,1000\n\n",
           "Export of 12 March, 2024\n\nname,x,y\ncafé,1.5,-2\nb,0.25,1000\n",
           "My vectors,,\n,,\nname,x,y\ncafé,1.5,-2\nb,0.25,1000\n",
           "café,1.5,-2\n# a remark\nb,0.25,1000\n",
           "name,x,y,\ncafé,1.5,-2,\nb,0.25,1000,\n",
           "name,x,y\ncafé,1.5,-2,\nb,0.25,1000,\n",
           "\"name\", \"x\", \"y\"\n\"café\" , +1.5 , \"\u22122\"\nb, .25, 1E3\n",
           "\"x\" \"y\"\n\"café\" 1.5 -2\n\"b\" 0.25 1000\n",
           "  café   1.5  -2\n  b   0.25 1,000\n",
           "café 1,5 -2\nb 0,25 1000\n",
           "x|y|name\n1.5|-2|café\n0.25|1000|b\n",
           "name,embedding\ncafé,\"[1.5, -2]\"\nb,\"[0.25,1e3]\"\n",
           "café,[1.5, -2]\nb,[0.25,1e3]\n",
           "café\t{1.5,-2}\nb\t{0.25,1000}\n",
           "name,v\ncafé,\"[np.float32(1.5), np.float32(-2)]\"\nb,\"[0.25\n 1000.]\"\n",
           "2 2\ncafé 1.5 -2 \nb 0.25 1000 \n",
           "{\"id\":\"caf\\u00e9\",\"v\":[1.5,-2]}\r\n\n{\"v\":[0.25,1e3],\"id\":\"b\",\"z\":[]}",
           "```csv\n" + clean + "```\n",
           nested}) {
    SCOPED_TRACE(text);
    const LoadedSet loaded = read("table", text);
    EXPECT_EQ(rows_of(*loaded.set), (Rows{{1.5, -2}, {0.25, 1000}}));
    EXPECT_THAT(loaded.set->names(), ElementsAre("café", "b"));
  }
}

TEST_F(Tables, SmallTablesOfNumbersLoseNoRow) {
  EXPECT_EQ(rows("a.csv", "0,0\n"), (Rows{{0, 0}}));
  EXPECT_EQ(rows("a.csv", "0,1\n"), (Rows{{0, 1}}));
  EXPECT_EQ(rows("a.csv", "0,1\n4,3\n"), (Rows{{0, 1}, {4, 3}}));
  EXPECT_EQ(rows("a.csv", "0\n1\n2.5\n"), (Rows{{0}, {1}, {2.5}}));
  EXPECT_EQ(rows("a.csv", "x\n7\n"), (Rows{{7}}));
  EXPECT_EQ(rows("a.txt", "2 1\n3 4\n5 6\n"), (Rows{{2, 1}, {3, 4}, {5, 6}}));
  EXPECT_EQ(rows("a.jsonl", "[1, 2]\n[3, 4]\n"), (Rows{{1, 2}, {3, 4}}));
  EXPECT_EQ(rows("a.jsonl", "// exported\n[1, 2]\n# end\n"), (Rows{{1, 2}}));
  EXPECT_EQ(rows("a.txt", "[1, 2]\n[3, 4]\n"), (Rows{{1, 2}, {3, 4}}));
}

TEST_F(Tables, GloveWordsMayLookLikeAnything) {
  const LoadedSet loaded =
      read("glove.txt", "the 1 2\n\" 1 2\n# 1 2\n, 1 2\n. . . 1 2\nnan 1 2\n1999 1 2\n#tag 1 2\n");
  EXPECT_THAT(loaded.set->names(),
              ElementsAre("the", "\"", "#", ",", ". . .", "nan", "1999", "#tag"));
  EXPECT_EQ(rows_of(*loaded.set), Rows(8, {1, 2}));
}

TEST_F(Tables, FaultsAreRefusedByRowAndCause) {
  for (const auto& [text, message] : std::vector<std::pair<std::string, std::string>>{
           {"x,y\n1,2\n3,nan\n", "line 3: row 1, column 1 is NaN"},
           {"1,2\n-inf,4\n", "row 1, column 0 is infinite"},
           {"1,2\n1e999,4\n", "row 1, column 0 is infinite"},
           {"1,2,3\n4,5\n6,7,8\n", "row 1 (line 2): it has 2 cells"},
           {"4,5\n1,2,3\n6,7,8\n", "row 0 (line 1): it has 2 cells"},
           {"1.5 2\n4 5 6\n6 7\n", "row 1 (line 2): it has 3 cells"},
           {"a,b,c\n1,2,3\n4,,6\n", "row 1 (line 3): column b is empty"},
           {"1,,3\n", "row 0 (line 1): column 1 is empty"},
           {",2,3\n4,5,6\n", "row 0 (line 1): column 0 is empty"},
           {"1,2\n3,4x\n", "row 1 (line 2): column 1 holds \"4x\""},
           {"#DIV/0!,2\n3,4\n", "row 0 (line 1): column 0 holds \"#DIV/0!\""},
           {"1,(2.5)\n3,(4)\n", "row 0 (line 1): column 1 holds \"(2.5)\""},
           {"1,2\n3,NA\n", "row 1 (line 2): column 1 holds \"NA\""},
           {"v\n\"[1,2]\"\n\"[1,2,3]\"\n", "row 1 (line 3): its vector has 3 dimensions"},
           {"v\n\"[1,2]\"\n\"[1,,3]\"\n", "row 1 (line 3): its vector has an empty element"},
           {"v\n[1 2 ... 8 9]\n", "shortened"},
           {"name,x\na,1\n\"b,2\n", "quote on line 3 is not closed"},
           {"3 2\na 1 2\nb 3 4\n", "cut short"},
           {"{\"v\":[1,2]}\n{\"v\":[1,NaN]}\n", "row 1, column 1 is NaN"},
           {"{\"v\":[1,2]}\n{\"w\":1}\n", "row 1 (line 2): its vector is empty"},
           {"{\"v\":[1,2]}\n{\"v\":[1,", "line 2: it is not valid JSON"},
           {"", "empty"},
           {"x,y\n", "empty"},
           {"Dear all,\nhello\n", "no line of it holds numbers"}}) {
    EXPECT_THAT(refusal("bad.csv", text), HasSubstr(message)) << text;
  }
  EXPECT_THAT(refusal("a.json", "[[1,2],[3,4]]", {.format = "jsonl"}), HasSubstr("--format json"));
}

TEST_F(Tables, WhatIsAmbiguousNamesTheFlagThatSettlesIt) {
  const std::string counting = "0,1,2\n3,4,5\n";
  EXPECT_THAT(refusal("a.csv", counting), HasSubstr("--header"));
  EXPECT_EQ(rows("a.csv", counting, {.header = "yes"}), (Rows{{3, 4, 5}}));
  EXPECT_EQ(rows("a.csv", counting, {.header = "no"}), (Rows{{0, 1, 2}, {3, 4, 5}}));
  EXPECT_THAT(refusal("a.csv", "1.5x,2\n3,4\n5,6\n"), HasSubstr("--header"));

  const std::string marks = "1,250\t2\n3,500\t4\n";
  EXPECT_THAT(refusal("a.tsv", marks), HasSubstr("--decimal"));
  EXPECT_EQ(rows("a.tsv", marks, {.decimal = "comma"}), (Rows{{1.25, 2}, {3.5, 4}}));
  EXPECT_EQ(rows("a.tsv", marks, {.decimal = "point"}), (Rows{{1250, 2}, {3500, 4}}));
  EXPECT_EQ(rows("a.csv", "1,5\n2,25\n", {.decimal = "comma"}), (Rows{{1.5}, {2.25}}));

  EXPECT_THAT(read("a.csv", "a,1\nTotal,1\n").facts.warnings, ElementsAre(HasSubstr("last row")));
  EXPECT_EQ(read("a.csv", "\xEB é,1\n").set->names()[0], "ë é");

  const std::string two = "{\"a\":[1],\"b\":[2,3]}\n";
  EXPECT_THAT(refusal("a.jsonl", two), HasSubstr("--vector-column"));
  EXPECT_EQ(rows("a.jsonl", two, {.vector_column = "b"}), (Rows{{2, 3}}));

  EXPECT_THAT(read("a.csv", "\xE4\xE0,1\n").facts.warnings, Contains(HasSubstr("--encoding")));
  EXPECT_EQ(read("a.csv", "\xE4\xE0,1\n", {.encoding = "windows-1251"}).set->names()[0], "да");
}

TEST_F(Tables, ColumnsCanBeChosenByHeadingOrNumber) {
  const std::string text =
      "sku,year,x,y,kind,photo\n71,2020,1,2,hat,a/1.png\n72,2021,3,4,hat,/2.JPG\n";
  const LoadedSet loaded = read("a.csv", text, {.name_column = "0", .skip_columns = "Year"});
  EXPECT_EQ(rows_of(*loaded.set), (Rows{{1, 2}, {3, 4}}));
  EXPECT_THAT(loaded.set->names(), ElementsAre("71", "72"));
  EXPECT_THAT(loaded.set->labels(), ElementsAre("hat", "hat"));
  EXPECT_THAT(loaded.set->image_paths(), ElementsAre((folder_ / "a/1.png").string(), "/2.JPG"));
  EXPECT_THAT(refusal("a.csv", text, {.label_column = "z"}),
              HasSubstr("its columns are sku, year"));
}

TEST_F(Tables, TheFirstRowsCanBeReadAlone) {
  for (const char* name : {"named_german.csv", "arrays.csv", "lists.jsonl"}) {
    Rows expected = written_rows();
    expected.resize(5);
    EXPECT_EQ(rows_of(*read_first_rows({written(name)}, 5).value().set), expected) << name;
  }
  EXPECT_EQ(read_first_rows(file("a.vec", "2 2\na 1 2\nb 3 4\n"), 1).value().set->rows(), 1U);
  const SetSource faulty = file("a.csv", "1,2\n3,4\n5\n");
  EXPECT_TRUE(read_first_rows(faulty, 2));
  EXPECT_FALSE(read_first_rows(faulty, 3));
  EXPECT_FALSE(read_first_rows({written("f4.npy")}, 5));
}

TEST_F(Tables, AListOfRowsMayBeSavedInAnyWay) {
  const VectorSetPtr set = set_of(Rows(5, {1}));
  for (const std::string& text : std::vector<std::string>{
           "0\n2-3\n", utf16(u"\uFEFF0\r\n2\r\n3", false), "row\n\"0\"\n2;3 # two of 5\n"}) {
    EXPECT_THAT(read_row_list(*set, folder_.write("rows", text)),
                ElementsAre(true, false, true, true, false));
  }
  EXPECT_THROW(read_row_list(*set, folder_.write("rows", "0\nthree\n")), Error);
}

using SideFiles = ReadingTest;

TEST_F(SideFiles, NamesAndLabelsComeFromAnyKindOfList) {
  const auto set_with = [&](const std::string& side, ReadOptions options = {}) {
    return read_set({written("f4.npy"), std::move(options), side}).set;
  };
  EXPECT_EQ(set_with(written("names.npy"))->names(), written_names());
  for (const char* name : {"metadata.tsv", "named.csv", "lists.jsonl"}) {
    EXPECT_EQ(set_with(written(name))->names(), written_names()) << name;
    EXPECT_EQ(set_with(written(name))->labels().at(4), "1") << name;
  }
  EXPECT_EQ(set_with(written("metadata.tsv"), {.name_column = "id"})->names().at(4), "4");
  const std::string idx = packed(0x01080000, 12 << 24) + std::string(12, '\3');
  EXPECT_EQ(set_with(file("labels.gz", gzipped(idx)).file)->labels().at(11), "3");
  EXPECT_THAT(refusal_of({written("f4.npy"), {}, file("few.txt", "a\nb\n").file}),
              HasSubstr("few.txt: it has 2 entries for 12 vectors"));
}

TEST_F(SideFiles, BesideABinaryFileTheTableOptionsSpeakOfThem) {
  SetSource source = file("a.fbin", packed(2, 1, 1.F, 2.F), {.delimiter = "bar"});
  source.metadata = file("side.txt", "a|x\nb|x\n").file;
  const LoadedSet loaded = read_set(source);
  EXPECT_THAT(loaded.set->names(), ElementsAre("a", "b"));
  EXPECT_THAT(loaded.set->labels(), ElementsAre("x", "x"));
  EXPECT_EQ(loaded.facts.understood.header, "no");
}

TEST_F(SideFiles, TheProjectorsMetadataIsFoundBesideItsVectors) {
  const SetSource source = file("tensors.tsv", "1\t2\n3\t4\n5\t6\n");
  folder_.write("metadata.tsv", "name\n\"\nb, c\n");
  EXPECT_THAT(read_set(source).set->names(), ElementsAre("name", "\"", "b, c"));
  folder_.write("metadata.tsv", "Word\tClass\n\"\tx\nb\ty\nc\tx\n");
  EXPECT_THAT(read_set(source).set->names(), ElementsAre("\"", "b", "c"));
  EXPECT_THAT(read_set(source).set->labels(), ElementsAre("x", "y", "x"));
  for (const char* text :
       {"Export\t\n\nWord\tClass\na\tx\nb\ty\nc\tx\n", "Word;Class\na;x\nb;y\nc;x\n"}) {
    folder_.write("metadata.tsv", text);
    EXPECT_THAT(read_set(source).set->names(), ElementsAre("a", "b", "c")) << text;
  }
}

}  // namespace
}  // namespace joinscope::test
