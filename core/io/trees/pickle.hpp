#pragma once

#include <functional>
#include <string_view>

#include "core/io/trees/tree.hpp"
#include "core/support/progress.hpp"

namespace joinscope {

inline constexpr const char* kJoblibAdvice =
    "if you trust it, pickle.dump(joblib.load(FILE), open('vectors.pkl', 'wb'))";

bool looks_like_pickle(std::string_view head);

struct PickleContext {
  Tree& tree;
  Progress progress;
  /// What stands for a persistent id, by which torch names the bytes of its tensors.
  std::function<Value(Value id)> persistent;
  /// Inside another pickle, which may not hold yet another.
  bool nested = false;
};

/// Walks the opcodes of the pickle at the start of `rest` into the tree, and takes it off `rest`.
/// Nothing is imported and nothing is called: a name stays a name.
Value parse_pickle(Slice& rest, const PickleContext& context);

}  // namespace joinscope
