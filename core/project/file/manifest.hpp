#pragma once

namespace joinscope::manifest {

inline constexpr const char* kFile = "manifest.json";
inline constexpr const char* kFormat = "joinscope-project";

}  // namespace joinscope::manifest
