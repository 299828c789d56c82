#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "core/vectors/matrix.hpp"

namespace joinscope {

/// One step of a FAISS PreTransform.
struct Transform {
  enum class Kind : std::uint8_t { kLinear, kRemap, kNormalise };

  Kind kind = Kind::kLinear;
  /// As in FAISS's index_factory: "PCA8".
  std::string name;
  std::size_t dimension_in = 0;
  std::size_t dimension_out = 0;
  /// kLinear: a row for each number that comes out.
  std::vector<float> matrix;
  /// kRemap: where each comes from; 0 comes from past the end.
  std::vector<std::uint32_t> places;
  /// Added to what comes out. Empty for kNormalise, whose undoing changes nothing.
  std::vector<float> bias;
  bool can_be_undone = true;
  /// As its file has it.
  std::string stored;
};

using Transforms = std::vector<Transform>;

/// The rows after all the steps. Rows that have been through them and back are scaled already.
Matrix transformed(Matrix rows, const Transforms& chain, bool skip_scaling = false);
/// The way back, as far as the steps have lost nothing.
Matrix undone(Matrix rows, const Transforms& chain);
bool can_be_undone(const Transforms& chain);

}  // namespace joinscope
