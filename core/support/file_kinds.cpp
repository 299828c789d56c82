#include "core/support/file_kinds.hpp"

#include <fmt/format.h>

#include <array>
#include <string_view>

#include "core/support/error.hpp"

namespace joinscope {
namespace {

/// The extensions that tell people and programs what a file holds.
constexpr std::string_view kExtensionsOfFormats =
    ".txt .csv .tsv .json .jsonl .ndjson .xml .yaml .yml .toml .html .htm .md .tex .sql "
    ".npy .npz .parquet .arrow .feather .orc .avro .h5 .hdf5 .mat .pkl .pickle .pt .pth "
    ".safetensors .fvecs .ivecs .bvecs .fbin .u8bin .i8bin .faiss .usearch .sqlite .sqlite3 .db "
    ".duckdb .joinscope .gz .bz2 .xz .zst .lz4 .zip .7z .tar .tgz .xls .xlsx .ods .doc .docx .odt "
    ".ppt .pptx .pdf .ps .eps .svg .png .jpg .jpeg .gif .bmp .webp .tif .tiff .mp4 .webm ";

struct WrittenAs {
  std::string_view what;
  /// Those to recommend, and further ones that are true of it.
  std::string_view usual;
  std::string_view others;
};

/// In the order of FileKind.
constexpr std::array<WrittenAs, 12> kWrittenAs{{
    {"results", ".csv, .tsv, .jsonl or .parquet", ".ndjson .txt "},
    {"results", ".csv, .tsv, .jsonl, .parquet or .npz", ".ndjson .txt "},
    {"rows", ".npy, .csv, .tsv, .jsonl or .parquet", ".ndjson .txt "},
    {"a report", ".json", ".jsonl .ndjson .txt .yaml .yml "},
    {"a report", ".json or .html", ".htm .jsonl .ndjson .txt .yaml .yml "},
    {"a trace", ".jsonl", ".ndjson .json .txt "},
    {"a project", ".joinscope", ".zip "},
    {"an index", ".faiss or .bin", ""},
    {"the figures", ".csv", ".txt "},
    {"a picture", ".png, .svg or .pdf", ""},
    {"an animation", ".gif", ""},
    {"a web page", ".html", ".htm "},
}};

bool lists_extension(std::string_view list, const std::string& extension) {
  return list.ends_with(extension) || list.find(extension + " ") != list.npos ||
         list.find(extension + ",") != list.npos;
}

}  // namespace

std::string output_extension(const std::filesystem::path& file) {
  std::string extension = file.extension().string();
  for (char& letter : extension) {
    if (letter >= 'A' && letter <= 'Z') letter = static_cast<char>(letter - 'A' + 'a');
  }
  return extension;
}

void check_extension(const std::filesystem::path& file, FileKind kind) {
  const std::string extension = output_extension(file);
  const WrittenAs& written = kWrittenAs.at(static_cast<std::size_t>(kind));
  if (extension.empty() || !lists_extension(kExtensionsOfFormats, extension) ||
      lists_extension(written.usual, extension) || lists_extension(written.others, extension))
    return;
  throw UsageError(fmt::format("{}: {} cannot be written as {}; use {}", file.string(),
                               written.what, extension, written.usual));
}

}  // namespace joinscope
