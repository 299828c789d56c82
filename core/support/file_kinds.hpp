#pragma once

#include <cstdint>
#include <filesystem>
#include <string>

namespace joinscope {

/// What an output holds.
enum class FileKind : std::uint8_t {
  kTable,
  /// A table, or arrays in a .npz.
  kPairs,
  /// A table, or vectors in a .npy.
  kRows,
  kJson,
  /// JSON, or a web page.
  kReport,
  kJsonLines,
  kProject,
  kIndex,
  kCsv,
  /// PNG, SVG or PDF.
  kPicture,
  kGif,
  kWebPage,
};

/// Throws UsageError if the name's extension stands for a format that this kind is not written in.
/// An extension that stands for no format says nothing wrong, and passes.
void check_extension(const std::filesystem::path& file, FileKind kind);

/// With its dot, in lower case.
std::string output_extension(const std::filesystem::path& file);

}  // namespace joinscope
