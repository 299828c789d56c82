#pragma once

#include "core/library/library_index.hpp"

namespace joinscope {

/// Whether retrained() can make a quantiser of this inverted file's kind.
bool can_retrain(const IndexPart& inverted);

/// The inverted file with as many cells, trained on a sample of all `rows`, which are its own in
/// its space. Codes of residuals are trained and made again from those; others stay.
IndexPart retrained(IndexPart inverted, const Matrix& rows, std::uint64_t seed,
                    const Progress& progress);

}  // namespace joinscope
