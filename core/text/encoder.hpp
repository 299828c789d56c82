#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "core/support/progress.hpp"
#include "core/vectors/vector_set.hpp"

namespace joinscope {

struct Gram {
  std::uint32_t id;
  float weight;
  /// A bit for each of the first eight columns that has it.
  std::uint8_t columns;
};

/// Weighs n-grams by their inverse document frequency, and hashes them into dense vectors.
class TextEncoder {
 public:
  static constexpr std::size_t kDimension = 1024;
  static constexpr std::size_t kBuckets = std::size_t{1} << 20U;

  /// Counts the n-grams in the text columns of these sets.
  TextEncoder(std::span<const VectorSetPtr> sets, const Progress& progress);
  /// From rarities(), which are kBuckets.
  explicit TextEncoder(std::vector<std::uint8_t> rarities) : rarities_(std::move(rarities)) {}

  [[nodiscard]] std::span<const std::uint8_t> rarities() const { return rarities_; }
  [[nodiscard]] float rarity(std::uint32_t gram) const { return rarities_[gram % kBuckets]; }

  /// The sparse vector of a row over these columns: of length 1 or empty, ascending by id.
  [[nodiscard]] std::vector<Gram> grams_of(std::span<const SideColumn* const> columns,
                                           RowId row) const;

 private:
  std::vector<std::uint8_t> rarities_;
};

/// Throws Error if the set lacks one of them.
std::vector<const SideColumn*> text_columns_of(const VectorSet& set);

/// Embeds those sets that await it, all with one new encoder. Throws Error if others have vectors.
void embed_texts(std::span<VectorSetPtr> sets, const Progress& progress);

/// `rows` in the space of `host`: embedded by its encoder, if they are texts.
VectorSetPtr embedded_like(const VectorSet& host, const VectorSetPtr& rows,
                           const Progress& progress);

}  // namespace joinscope
