#include "core/io/formats.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "core/io/arrays/hdf5.hpp"
#include "core/io/arrays/idx.hpp"
#include "core/io/arrays/npy.hpp"
#include "core/io/arrays/npz.hpp"
#include "core/io/arrays/safetensors.hpp"
#include "core/io/arrays/vecs.hpp"
#include "core/io/bytes/text.hpp"
#include "core/io/bytes/zip.hpp"
#include "core/io/indexes/faiss_file.hpp"
#include "core/io/indexes/graph_file.hpp"
#include "core/io/indexes/hnswlib_file.hpp"
#include "core/io/reader/line_reader.hpp"
#include "core/io/tables/json_lines.hpp"
#include "core/io/tables/table.hpp"
#include "core/io/tables/word2vec.hpp"
#include "core/io/unread_formats.hpp"
#include "core/support/error.hpp"

namespace joinscope {
namespace {

template <Contents (*read)(Reading&, Scalar), Scalar scalar>
Contents read_as(Reading& reading) {
  return read(reading, scalar);
}

/// The formats that have no mark.
struct RawFormat {
  std::string_view name;
  bool (*fits)(std::string_view head, std::uint64_t size, Scalar scalar);
  Scalar scalar;
};
constexpr std::array<RawFormat, 6> kRawFormats{{{"fvecs", fits_vecs, Scalar::kFloat32},
                                                {"ivecs", fits_vecs, Scalar::kInt32},
                                                {"bvecs", fits_vecs, Scalar::kUint8},
                                                {"fbin", fits_bin, Scalar::kFloat32},
                                                {"u8bin", fits_bin, Scalar::kUint8},
                                                {"i8bin", fits_bin, Scalar::kInt8}}};

/// Whether the extension names a raw format, and the file's size bears that out.
bool is_raw_as_named(ByteReader& in, std::string_view extension) {
  return in.remaining() && std::ranges::any_of(kRawFormats, [&](const RawFormat& raw) {
           return extension.size() > 1 && extension.substr(1) == raw.name &&
                  raw.fits(in.peek(65536), *in.remaining(), raw.scalar);
         });
}

/// Small integers, read as floats, would be subnormal.
bool holds_small_integers(std::string_view head) {
  ByteReader in = ByteReader::of(head);
  const auto dimension = in.get<std::uint32_t>();
  std::uint32_t largest = 0;
  for (std::uint32_t i = 0; i < dimension && in.remaining() >= 4U; ++i) {
    largest = std::max(largest, in.get<std::uint32_t>());
  }
  return largest > 0 && largest < (1U << 23U);
}

/// For a raw file with a wrong extension or none.
std::string_view raw_format_by_size(Reading& reading, std::string_view head) {
  const auto size = reading.in.remaining();
  for (const RawFormat& raw : kRawFormats) {
    if (!size || *size <= 8 || !raw.fits(head, *size, raw.scalar)) continue;
    // Any fbin file, cut at the right place, would pass for one row of fvecs.
    const bool one_row =
        *size == 4 + ByteReader::of(head).get<std::uint32_t>() * size_of(raw.scalar);
    if (raw.fits == fits_vecs && one_row) continue;
    if (raw.name == "u8bin") {
      throw Error(
          "it has one byte for each number that its header promises: it is cut short, or else a "
          "u8bin or i8bin file, which --format can say");
    }
    return raw.name == "fvecs" && holds_small_integers(head) ? "ivecs" : raw.name;
  }
  return {};
}

std::string_view marked_format(std::string_view head, std::string_view extension) {
  if (head.starts_with(kNpyMagic)) return "npy";
  if (head.starts_with(kZipMagic)) return "npz";
  if (looks_like_hdf5(head)) return "hdf5";
  if (looks_like_safetensors(head)) return "safetensors";
  if (looks_like_hnswlib(head)) return "hnswlib";
  if (looks_like_faiss(head)) return "faiss";
  if (looks_like_word2vec_binary(head, extension)) return "word2vec-binary";
  return {};
}

std::string_view text_format(Reading& reading, std::string_view extension) {
  decode_text(reading);
  const std::string_view head = trimmed(reading.in.peek(65536));
  if (looks_like_word2vec_text(head)) return "word2vec-text";
  const bool is_json = extension == ".jsonl" || extension == ".ndjson" || extension == ".json";
  const bool starts_object = head.starts_with('{') && trimmed(head.substr(1)).starts_with('"');
  return is_json || starts_object ? "jsonl" : "csv";
}

const Format* format_with_extension(std::string_view extension) {
  for (const Format& format : formats()) {
    if (std::ranges::count(format.extensions, extension) != 0) return &format;
  }
  return nullptr;
}

}  // namespace

bool Format::is_text() const {
  return read == read_table || read == read_json_lines || read == read_word2vec_text;
}

std::span<const Format> formats() {
  static const std::vector<Format> table{
      {"npy", "NumPy array", {".npy"}, read_npy},
      {"npz", "NumPy archive", {".npz"}, read_npz, true},
      {"shards", "Folder of NumPy arrays", {}, read_shards},
      {"fvecs", "fvecs", {".fvecs"}, read_as<read_vecs, Scalar::kFloat32>},
      {"bvecs", "bvecs", {".bvecs"}, read_as<read_vecs, Scalar::kUint8>},
      {"ivecs", "ivecs", {".ivecs"}, read_as<read_vecs, Scalar::kInt32>},
      {"fbin", "fbin", {".fbin"}, read_as<read_bin, Scalar::kFloat32>},
      {"u8bin", "u8bin", {".u8bin"}, read_as<read_bin, Scalar::kUint8>},
      {"i8bin", "i8bin", {".i8bin"}, read_as<read_bin, Scalar::kInt8>},
      {"idx", "IDX", {".idx"}, read_idx},
      {"hdf5", "HDF5", {".hdf5", ".h5", ".hdf"}, read_hdf5, true},
      {"csv", "Table (CSV)", {".csv"}, read_table},
      {"tsv", "Table (TSV)", {".tsv", ".tab"}, read_table},
      {"text", "Spaced text or GloVe", {".txt"}, read_table},
      {"jsonl", "JSON Lines", {".jsonl", ".ndjson"}, read_json_lines},
      {"safetensors", "safetensors", {".safetensors"}, read_safetensors},
      {"word2vec-text", "word2vec or fastText text", {".vec"}, read_word2vec_text},
      {"word2vec-binary", "word2vec binary", {}, read_word2vec_binary},
      {"hnswlib", "hnswlib index", {".hnsw"}, read_hnswlib},
      {"faiss", "FAISS index", {".faiss"}, read_faiss},
      {"diskann", "DiskANN index", {}, read_diskann},
  };
  return table;
}

const Format& find_format(std::string_view name) {
  std::string known;
  for (const Format& format : formats()) {
    if (format.name == name) return format;
    known.append(known.empty() ? "" : ", ").append(format.name);
  }
  throw UsageError(fmt::format("there is no format '{}'; there are {}", name, known));
}

bool is_there(const std::filesystem::path& path) {
  std::error_code ignored;
  return std::filesystem::exists(path, ignored);
}

std::string extension_of(const std::filesystem::path& file) {
  const std::string last = lower_case(file.extension().string());
  return last == ".gz" ? lower_case(file.stem().extension().string()) : last;
}

ByteReader open_unpacked(const std::filesystem::path& file, const Progress& progress) {
  ByteReader in = ByteReader::open(file, progress);
  // An fbin file of 559,903 rows starts with the same bytes.
  if (in.peek(3) != "\x1f\x8b\x08" || is_raw_as_named(in, extension_of(file))) return in;
  return ByteReader::gunzip(std::move(in));
}

const Format& detect_format(Reading& reading) {
  const std::string extension = extension_of(reading.path);
  if (is_raw_as_named(reading.in, extension)) return find_format(extension.substr(1));
  const std::string head(reading.in.peek(65536));
  if (head.empty()) throw Error("it is empty: it holds no vectors");
  if (const auto name = marked_format(head, extension); !name.empty()) return find_format(name);

  const Format* named = format_with_extension(extension);
  if (looks_like_text(head) || !reading.options.encoding.empty()) {
    refuse_unread_format(head, extension);
    // A binary file that was cut very short can pass for text.
    const bool tiny = head.size() < 16 && named != nullptr && !named->is_text();
    return tiny ? *named : find_format(text_format(reading, extension));
  }
  if (const auto name = raw_format_by_size(reading, head); !name.empty()) {
    if (named != nullptr) {
      reading.facts.warnings.push_back(
          fmt::format("it is named {}, but laid out as {}, and was read so", extension, name));
    }
    return find_format(name);
  }
  if (named != nullptr && named->read != read_table) return *named;
  if (looks_like_idx(head)) return find_format("idx");
  if (looks_like_diskann(head)) return find_format("diskann");
  refuse_unread_format(head, extension);
  if (named != nullptr) return *named;
  throw Error(
      "it is in no format that JoinScope knows, or it is cut short. Name its format with --format; "
      "or if it is an NSG graph, give it as --data-graph beside its vectors");
}

}  // namespace joinscope
