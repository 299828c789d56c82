#pragma once

#include "core/io/trees/tree.hpp"

namespace joinscope {

/// The columns of a pickled DataFrame or Series of pandas, with its index first unless that only
/// counts. Columns of types that hold no numbers or texts are left out.
Value data_frame(Value state, Tree& tree);

}  // namespace joinscope
