#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "core/project/catalog.hpp"
#include "core/support/progress.hpp"

namespace joinscope {

/// The most that a project file holds of pictures, which are all in memory while it is open.
inline constexpr std::size_t kMaxPictureBytes = std::size_t{256} << 20U;

struct GatheredPictures {
  PictureFiles files;
  /// Of those that were left out.
  std::vector<std::string> warnings;
};

/// The files that the sets' rows name, in the order of the rows for as long as they fit. What an
/// opened project brought counts before the disk. A file that is no picture is never taken, as a
/// table from elsewhere could name anything.
GatheredPictures gather_pictures(const Catalog& catalog, std::size_t most_bytes,
                                 const Progress& progress = {});

}  // namespace joinscope
