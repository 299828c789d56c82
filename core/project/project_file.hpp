#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "core/project/saved_state.hpp"

namespace joinscope {

inline constexpr int kProjectFormatVersion = 1;

/// Writes one self-contained file, atomically, with every graph and map that is in memory.
/// Returns warnings of pictures that it could not take along.
std::vector<std::string> save_project(const std::filesystem::path& file, const Project& project,
                                      const SavedState& state, const Progress& progress = {});

struct LoadedProject : SavedState {
  ProjectPtr project;
};

/// Builds nothing. Throws an Error that names the file for damage or a newer format.
LoadedProject load_project(const std::filesystem::path& file, const DiskCache& cache = {},
                           const Progress& progress = {});

/// By its extension or its contents.
bool is_project_file(const std::filesystem::path& file);

}  // namespace joinscope
