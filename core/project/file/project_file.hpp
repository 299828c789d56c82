#pragma once

#include <filesystem>

#include "core/api/document.hpp"

namespace joinscope {

inline constexpr int kProjectFormatVersion = 3;

/// Writes one self-contained file, atomically, with every graph and NN-Map that is in memory.
/// Returns warnings of pictures that it could not take along.
std::vector<std::string> save_project(const std::filesystem::path& file, const Document& document,
                                      const Progress& progress = {});

/// Builds nothing. Throws an Error that names the file for damage or a newer format.
Document load_project(const std::filesystem::path& file, const DiskCache& cache = {},
                      const Progress& progress = {});

}  // namespace joinscope
