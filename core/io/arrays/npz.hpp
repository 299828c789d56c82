#pragma once

#include "core/io/reader/reading.hpp"

namespace joinscope {

/// One matrix of a .npz archive, with the lists `names` and `labels` where it has them.
Contents read_npz(Reading& reading);

/// The .npy files of the folder `reading.path`, in natural order, as one set.
Contents read_shards(Reading& reading);

}  // namespace joinscope
