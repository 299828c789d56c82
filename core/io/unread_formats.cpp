#include "core/io/unread_formats.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <vector>

#include "core/io/reader/files.hpp"
#include "core/io/reader/line_reader.hpp"
#include "core/io/trees/pickle.hpp"
#include "core/support/error.hpp"

namespace joinscope {
namespace {

/// These stand for extensions in the table below.
constexpr std::string_view kQdrantFolder = "qdrant/";
constexpr std::string_view kArrowFolder = "arrow/";

struct UnreadFormat {
  std::string_view title;
  std::string_view remedy;
  std::vector<std::string_view> marks;
  std::vector<std::string_view> extensions;
  /// The end of a name that it has inside, if it is a zip archive.
  std::string_view member;
};

std::span<const UnreadFormat> unread_formats() {
  static const std::vector<UnreadFormat> table{
      {"an Arrow file",
       "save it as Parquet: import pyarrow.feather as f, pyarrow.parquet as p; "
       "p.write_table(f.read_table(FILE), 'vectors.parquet')",
       {"ARROW1", "FEA1"},
       {".feather"}},
      {"an Arrow stream",
       "save it as Parquet: import pyarrow.ipc as i, pyarrow.parquet as p; "
       "p.write_table(i.open_stream(FILE).read_all(), 'vectors.parquet')",
       {"\xFF\xFF\xFF\xFF"},
       {".arrow", ".arrows"}},
      {"a folder of Arrow streams, as save_to_disk of Hugging Face writes it",
       "save it as Parquet: import pathlib, pyarrow as a, pyarrow.parquet as p; t = "
       "[(f.parent.name, "
       "a.ipc.open_stream(f).read_all()) for f in sorted(pathlib.Path(FOLDER).rglob('*.arrow')) if "
       "not "
       "f.name.startswith('cache-')]; p.write_table(a.concat_tables(x.append_column('split', "
       "a.repeat(n, len(x))) for n, x in t), 'vectors.parquet')",
       {},
       {kArrowFolder}},
      {"an SQL dump",
       "load it into its database, and export the table from there as CSV; a SQLite file opens as "
       "it is",
       {"PGDMP"},
       {".sql"}},
      {"a Lance table",
       "save FOLDER/NAME.lance as Parquet: import lancedb, pyarrow.parquet as p; "
       "p.write_table(lancedb.connect(FOLDER).open_table(NAME).to_arrow(), 'vectors.parquet')\n"
       "Or have Node.js print it, into vectors.jsonl: require('@lancedb/lancedb').connect(FOLDER)"
       ".then(d => d.openTable(NAME)).then(t => t.toArrow()).then(a => { for (const r of a) "
       "console.log(JSON.stringify(r, (k, v) => typeof v == 'bigint' ? String(v) : v)) })",
       {},
       {".lance"}},
      {"a Qdrant store",
       "have Qdrant serve it, and with C as its qdrant_client.QdrantClient: "
       "pickle.dump(C.scroll(NAME, limit=C.count(NAME).count, with_vectors=True)[0], "
       "open('vectors.pkl', 'wb'))",
       {},
       {".snapshot", kQdrantFolder}},
      {"an Annoy index, which does not store its dimension",
       "with D as the dimension, and H as 3 for 'angular' and 4 for 'euclidean', 'manhattan' and "
       "'dot': a = numpy.fromfile(FILE, 'f4').reshape(-1, H + D); numpy.save('vectors.npy', "
       "a[:a.view('i4')[-1, 0], H:])",
       {},
       {".ann", ".annoy"}},
      {"an Excel workbook (xlsx or xls)",
       "save the sheet as CSV",
       {"\xD0\xCF\x11\xE0"},
       {".xlsx", ".xls"},
       "xl/workbook.xml"},
      {"a compressed joblib file", kJoblibAdvice, {"\x78\x01", "\x78\x5E", "\x78\x9C", "\x78\xDA"}},
      {"a fastText model", "use the .vec file that comes with it", {"\xBA\x16\x4F\x2F"}},
      {"compressed with bzip2, xz or zstd",
       "unpack it, or pack it with gzip",
       {"BZh9", "\xFD\x37zXZ", "\x28\xB5\x2F\xFD"},
       {".bz2", ".xz", ".zst"}},
      {"an NSG graph, which holds no vectors",
       "give its vectors as --data, and this file as --data-graph",
       {},
       {".nsg"}},
  };
  return table;
}

[[noreturn]] void refuse(const UnreadFormat& format) {
  throw Error(fmt::format("it is {}, and cannot be read as it is. To use it: {}", format.title,
                          format.remedy));
}

}  // namespace

void refuse_unread_format(std::string_view head, std::string_view extension) {
  const auto starts = [&](std::string_view mark) { return head.starts_with(mark); };
  for (const UnreadFormat& format : unread_formats()) {
    if (!looks_like_text(head) && std::ranges::any_of(format.marks, starts)) refuse(format);
  }
  for (const UnreadFormat& format : unread_formats()) {
    if (std::ranges::count(format.extensions, extension) > 0) refuse(format);
  }
}

void refuse_unread_archive(std::span<const std::string> members) {
  for (const UnreadFormat& format : unread_formats()) {
    const auto tells = [&](const std::string& name) { return name.ends_with(format.member); };
    if (!format.member.empty() && std::ranges::any_of(members, tells)) refuse(format);
  }
  if (std::ranges::count(members, "manifest.json") > 0) {
    throw Error("it is a JoinScope project; open it with --project");
  }
}

void refuse_unread_folder(const std::filesystem::path& folder) {
  if (is_there(folder / "data_level0.bin")) {
    throw Error(
        "it is one segment of a Chroma store; open the folder that holds it and chroma.sqlite3");
  }
  if (is_there(folder / "meta.json") && is_there(folder / "collection")) {
    throw Error(
        "it is a store of Qdrant's Python client; open collection/NAME/storage.sqlite in it, with "
        "the distance that meta.json names as --metric");
  }
  for (const char* mark :
       {"raft_state.json", "segment.json", "shard_key_mapping.json", "0/segments"}) {
    if (is_there(folder / mark)) refuse_unread_format("", kQdrantFolder);
  }
  if (is_there(folder / "_versions")) refuse_unread_format("", ".lance");
  const std::vector<std::filesystem::path> entries = entries_of(folder);
  const auto holds = [&](std::string_view extension) {
    return std::ranges::count(entries, extension, extension_of) > 0;
  };
  if (holds(".npy") || holds(".parquet")) return;
  if (std::ranges::any_of(entries,
                          [](const auto& entry) { return is_there(entry / "data_level0.bin"); })) {
    throw Error(
        "it is a Chroma store without its chroma.sqlite3, which says which rows are live; copy the "
        "whole store");
  }
  if (holds(".lance")) refuse_unread_format("", ".lance");
  if (holds(".arrow") || is_there(folder / "dataset_dict.json"))
    refuse_unread_format("", kArrowFolder);
}

}  // namespace joinscope
