#pragma once

#include "core/project/project.hpp"
#include "core/projection/tsne.hpp"

namespace joinscope {

/// tsne_projection() through the project's cache. A cached map comes at once, without refinements.
Projection cached_tsne(const Project& project, const TsneOptions& options = {},
                       const Refinement& refined = {}, const Progress& progress = {});

}  // namespace joinscope
