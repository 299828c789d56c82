// The texts of two tables in a form that is quick to compare.
#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <vector>

#include "core/text/encoder.hpp"
#include "core/vectors/workload.hpp"

namespace joinscope {

/// So many text columns of a side get weights of their own.
inline constexpr std::size_t kWeighedColumns = 8;

struct ProfileGram {
  std::uint32_t id;
  /// In the row's unit vector, in parts of 65,535.
  std::uint16_t weight;
  std::uint8_t rarity;
  /// A bit for each column that has it.
  std::uint8_t columns;

  [[nodiscard]] float share() const { return static_cast<float>(weight) / 65535; }
};

struct ProfileWord {
  std::uint32_t id;
  /// From 0 to 1, for a word of a short cell that no other row has.
  float weight;
  /// Where a word with a digit stands among the letters; the length is 0 for the others.
  std::uint32_t begin;
  std::uint32_t length;
};

struct Profile {
  /// Both ascend by id.
  std::vector<ProfileGram> grams;
  std::vector<ProfileWord> words;
  /// Without spaces, so that "KX TG4" is found as "KXTG4".
  std::string letters;
  /// The sum of the squared rarities of each column's n-grams.
  std::array<float, kWeighedColumns> squares{};
};

struct ProfiledSide {
  std::vector<const SideColumn*> columns;
  /// Empty without columns.
  std::vector<Profile> rows;
};

/// Whether both sides were embedded from their texts, which then say more than their vectors.
inline bool is_of_texts(const Workload& workload) {
  return workload.queries->info().text.encoder && workload.data->info().text.encoder;
}

/// The queries and the data, which must outlive these. Rows with vectors of their own are profiled
/// by the texts beside those, if both sides have any.
std::array<ProfiledSide, 2> profile_sides(const VectorSetPtr& queries, const VectorSetPtr& data,
                                          const Progress& progress);

/// Calls `both` with each n-gram that the two have in common.
template <class Both>
void for_shared_grams(const Profile& one, const Profile& other, const Both& both) {
  for (std::size_t i = 0, j = 0; i < one.grams.size() && j < other.grams.size();) {
    const std::uint32_t own = one.grams[i].id;
    const std::uint32_t its = other.grams[j].id;
    if (own == its) both(one.grams[i], other.grams[j]);
    i += own <= its ? 1 : 0;
    j += its <= own ? 1 : 0;
  }
}

}  // namespace joinscope
