#pragma once

#include "core/io/reader/reading.hpp"

namespace joinscope {

/// One matrix of a .npz archive, with the lists `names` and `labels` where it has them.
Contents read_npz(Reading& reading);

/// .npy files as one set. Their sizes are known ahead, so no row is held twice.
Contents read_npy_shards(Reading& reading, std::span<const std::filesystem::path> shards);

}  // namespace joinscope
