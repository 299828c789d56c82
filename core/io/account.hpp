#pragma once

#include "core/io/reader/reading.hpp"

namespace joinscope {

/// The last word on any file that was read. It refuses one of which a part that could not be
/// decoded looks more like the vectors than what was taken, and warns of rows without a vector and
/// of ids that are used twice. `chosen` says that the user named the vectors.
void settle_account(const VectorSet& set, bool chosen, Reading& reading);

/// `failure`, with the parts that were left out and may have been the vectors.
[[noreturn]] void refuse_with_account(const Error& failure, const FileFacts& facts);

}  // namespace joinscope
