#include "core/io/formats.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "core/io/arrays/idx.hpp"
#include "core/io/arrays/npy.hpp"
#include "core/io/bytes/text.hpp"
#include "core/io/bytes/zip.hpp"
#include "core/io/indexes/graph_file.hpp"
#include "core/io/indexes/hnswlib_file.hpp"
#include "core/io/postgres/read_table.hpp"
#include "core/io/reader/line_reader.hpp"
#include "core/io/reader/raw_formats.hpp"
#include "core/io/reader/readers.hpp"
#include "core/io/stores/chroma.hpp"
#include "core/io/trees/json_tree.hpp"
#include "core/io/trees/torch_file.hpp"
#include "core/io/trees/tree_files.hpp"
#include "core/io/unread_formats.hpp"

namespace joinscope {
namespace {

template <Contents (*read)(Reading&, Scalar), Scalar scalar>
Contents read_as(Reading& reading) {
  return read(reading, scalar);
}

std::string_view archive_format(Reading& reading, std::string_view extension) {
  if (!reading.in.remaining()) return extension == ".pt" || extension == ".pth" ? "torch" : "npz";
  const std::vector<std::string> members = ZipReader(reading.path).names();
  refuse_unread_archive(members);
  return torch_pickle_in(members).empty() ? "npz" : "torch";
}

std::string_view marked_format(Reading& reading, std::string_view head,
                               std::string_view extension) {
  const bool is_file = reading.in.remaining().has_value();
  if (is_file && is_langchain_file(reading.path)) return "langchain";
  if (is_file && is_llamaindex_file(reading.path) &&
      (looks_like_faiss(head) || head.substr(0, 64).find("embedding_dict") != head.npos ||
       head.starts_with("{\"embeddingDict")))
    return "llamaindex";
  if (head.starts_with(kNpyMagic)) return "npy";
  if (head.starts_with(kZipMagic)) return archive_format(reading, extension);
  if (head.starts_with(kParquetMagic) && !looks_like_text(head)) return "parquet";
  if (head.starts_with(kSqliteMagic)) return "sqlite";
  if (looks_like_hdf5(head)) return "hdf5";
  if (looks_like_safetensors(head)) return "safetensors";
  if (looks_like_hnswlib(head)) return "hnswlib";
  if (looks_like_faiss(head)) return "faiss";
  if (looks_like_usearch(reading.in, reading.path)) return "usearch";
  if (looks_like_torch_stream(head)) return "torch";
  if (looks_like_word2vec_binary(head, extension)) return "word2vec-binary";
  return {};
}

bool looks_like_sql(std::string_view head) {
  const auto opens = [&](std::string_view words) {
    return head.starts_with(words) ||
           (head.starts_with("--") && head.substr(0, 4096).find(words) != head.npos);
  };
  return std::ranges::any_of(std::array{"CREATE TABLE ", "INSERT INTO ", "PRAGMA foreign_keys",
                                        "BEGIN TRANSACTION;", " dump"},
                             opens);
}

/// Past comments and a Markdown fence.
std::string_view without_remark_lines(std::string_view text) {
  while (text.starts_with("//") || text.starts_with('#') || text.starts_with("```")) {
    text = trimmed(text.substr(std::min(text.size(), text.find_first_of("\r\n"))));
  }
  return text;
}

std::string_view text_format(Reading& reading, std::string_view extension) {
  decode_text(reading);
  const std::string_view whole = reading.in.peek(65536);
  if (looks_like_word2vec_text(trimmed(whole))) return "word2vec-text";
  const std::string_view head = without_remark_lines(trimmed(whole));
  const std::string_view inside = trimmed(head.substr(head.empty() ? 0 : 1));
  const bool has_lines = extension == ".jsonl" || extension == ".ndjson";
  const bool is_object = head.starts_with('{') && inside.starts_with('"');
  const bool is_nested =
      head.starts_with('[') && (inside.starts_with('[') || inside.starts_with('{'));
  const std::size_t start = head.data() - whole.data();
  // A line of JSON Lines that is cut short should be refused as that.
  const bool spans_lines = head.substr(0, head.size() - inside.size()).find('\n') != head.npos;
  const bool may_be_one =
      has_lines ? is_nested || spans_lines : is_object || is_nested || extension == ".json";
  if (may_be_one && is_one_json_value(reading.in, start)) return "json";
  return has_lines || extension == ".json" || is_object ? "jsonl" : "csv";
}

}  // namespace

bool Format::is_text() const {
  return read == read_table || read == read_json_lines || read == read_json ||
         read == read_word2vec_text;
}

std::span<const Format> formats() {
  static const std::vector<Format> table{
      {"npy", "NumPy array", {".npy"}, read_npy},
      {"npz", "NumPy archive", {".npz"}, read_npz, true},
      {"shards", "Folder of shards", {}, read_shards, true, true},
      {"fvecs", "fvecs", {".fvecs"}, read_as<read_vecs, Scalar::kFloat32>},
      {"bvecs", "bvecs", {".bvecs"}, read_as<read_vecs, Scalar::kUint8>},
      {"ivecs", "ivecs", {".ivecs"}, read_as<read_vecs, Scalar::kInt32>},
      {"fbin", "fbin", {".fbin"}, read_as<read_bin, Scalar::kFloat32>},
      {"ibin", "ibin", {".ibin"}, read_as<read_bin, Scalar::kInt32>},
      {"u8bin", "u8bin", {".u8bin"}, read_as<read_bin, Scalar::kUint8>},
      {"i8bin", "i8bin", {".i8bin"}, read_as<read_bin, Scalar::kInt8>},
      {"idx", "IDX", {".idx"}, read_idx},
      {"hdf5", "HDF5", {".hdf5", ".h5", ".hdf"}, read_hdf5, true},
      {"csv", "Table (CSV)", {".csv"}, read_table},
      {"tsv", "Table (TSV)", {".tsv", ".tab"}, read_table},
      {"text", "Spaced text or GloVe", {".txt"}, read_table},
      {"jsonl", "JSON Lines", {".jsonl", ".ndjson"}, read_json_lines},
      {"json", "JSON", {".json"}, read_json},
      {"parquet", "Parquet", {".parquet", ".pq"}, read_parquet},
      {"pickle", "Python pickle", {".pkl", ".pickle"}, read_pickle},
      {"torch", "torch file", {".pt", ".pth"}, read_torch},
      {"safetensors", "safetensors", {".safetensors"}, read_safetensors},
      {"word2vec-text", "word2vec or fastText text", {".vec"}, read_word2vec_text},
      {"word2vec-binary", "word2vec binary", {}, read_word2vec_binary},
      {"hnswlib", "hnswlib index", {".hnsw"}, read_hnswlib},
      {"faiss", "FAISS index", {".faiss"}, read_faiss},
      {"diskann", "DiskANN index", {}, read_diskann},
      {"usearch", "USearch index", {".usearch"}, read_usearch},
      {"sqlite", "SQLite database", {".sqlite", ".sqlite3", ".db"}, read_sqlite, true},
      {"postgresql", "PostgreSQL table", {}, postgres::read_table, true},
      {"chroma", "Chroma store", {}, read_chroma, true, true},
      {"langchain", "LangChain FAISS store", {}, read_langchain, true, true},
      {"llamaindex", "LlamaIndex store", {}, read_llamaindex, true, true},
  };
  return table;
}

const Format* format_with_extension(std::string_view extension) {
  for (const Format& format : formats()) {
    if (std::ranges::count(format.extensions, extension) != 0) return &format;
  }
  return nullptr;
}

const Format& find_format(std::string_view name) {
  std::string known;
  for (const Format& format : formats()) {
    if (format.name == name) return format;
    known.append(known.empty() ? "" : ", ").append(format.name);
  }
  throw UsageError(fmt::format("there is no format '{}'; there are {}", name, known));
}

const Format& detect_format(Reading& reading) {
  if (!reading.options.format.empty()) return find_format(reading.options.format);
  const std::string extension = extension_of(reading.path);
  if (is_raw_as_named(reading.in, extension)) return find_format(extension.substr(1));
  const std::string head(reading.in.peek(65536));
  if (head.empty()) refuse_empty();
  if (const auto name = marked_format(reading, head, extension); !name.empty())
    return find_format(name);

  const Format* named = format_with_extension(extension);
  // Two bytes are a weak mark: a raw file of 1,152 rows starts with the same.
  if (looks_like_pickle(head) && !fits_a_raw_format(reading.in)) return find_format("pickle");
  if (looks_like_text(head) || !reading.options.encoding.empty()) {
    refuse_unread_format(head, named == nullptr && looks_like_sql(head) ? ".sql" : extension);
    // The oldest pickles are text.
    if (named != nullptr && named->read == read_pickle) return *named;
    // A binary file that was cut very short can pass for text.
    const bool tiny = head.size() < 16 && named != nullptr && !named->is_text();
    return tiny ? *named : find_format(text_format(reading, extension));
  }
  if (const auto name = raw_format_by_size(reading.in); !name.empty()) {
    if (named != nullptr) {
      reading.facts.warnings.push_back(
          fmt::format("it is named {}, but laid out as {}, and was read so", extension, name));
    }
    return find_format(name);
  }
  refuse_unread_format(head, "");
  if (named != nullptr && named->read != read_table) return *named;
  if (looks_like_idx(head)) return find_format("idx");
  if (looks_like_diskann(head)) return find_format("diskann");
  refuse_unread_format(head, extension);
  if (named != nullptr) return *named;
  throw Error(
      "it is in no format that JoinScope knows, or it is cut short. Name its format with --format; "
      "or if it is an NSG graph, give it as --data-graph beside its vectors");
}

Contents read_file(Reading& reading) {
  const Format& format = detect_format(reading);
  reading.facts.understood.format = format.name;
  if (format.needs_file && !reading.in.remaining()) {
    throw Error(fmt::format("{} is not read from gzip or a pipe; unpack it first", format.title));
  }
  return format.read(reading);
}

}  // namespace joinscope
