#include "core/matching/profiles.hpp"

#include <algorithm>
#include <cmath>

#include "core/api/texts.hpp"
#include "core/support/parallel.hpp"
#include "core/text/grams.hpp"

namespace joinscope {
namespace {

/// The words of a longer cell count for less.
constexpr float kWordsOfATitle = 15;

void add_profile_words(std::string_view plain, Profile& profile) {
  const auto count = static_cast<float>(std::ranges::count(plain, ' ') + 1);
  while (!plain.empty()) {
    const std::string_view word = plain.substr(0, plain.find(' '));
    const bool has_digit = word.find_first_of("0123456789") != word.npos;
    profile.words.push_back({hash_of_word(word), std::min(1.0F, kWordsOfATitle / count),
                             static_cast<std::uint32_t>(profile.letters.size()),
                             has_digit ? static_cast<std::uint32_t>(word.size()) : 0});
    profile.letters += word;
    plain.remove_prefix(std::min(plain.size(), word.size() + 1));
  }
  profile.letters += ' ';
}

Profile profile_of(std::span<const SideColumn* const> columns, RowId row,
                   const TextEncoder& encoder) {
  Profile profile;
  const std::vector<Gram> grams = encoder.grams_of(columns, row);
  profile.grams.reserve(grams.size());
  for (const Gram gram : grams) {
    const auto rarity = static_cast<std::uint8_t>(encoder.rarity(gram.id));
    const auto weight =
        static_cast<std::uint16_t>(std::lround(std::min(gram.weight, 1.0F) * 65535));
    profile.grams.push_back({gram.id, weight, rarity, gram.columns});
    for (std::size_t column = 0; column < kWeighedColumns; ++column) {
      if ((gram.columns >> column & 1U) != 0)
        profile.squares.at(column) += static_cast<float>(rarity * rarity);
    }
  }
  for (const SideColumn* column : columns)
    add_profile_words(plain_text(column->text(row)), profile);
  std::vector<ProfileWord>& words = profile.words;
  std::ranges::sort(words, {},
                    [](const ProfileWord& word) { return std::pair(word.id, -word.weight); });
  words.erase(std::ranges::unique(words, {}, &ProfileWord::id).begin(), words.end());
  words.shrink_to_fit();
  return profile;
}

void weigh_words(std::array<ProfiledSide, 2>& sides) {
  std::vector<std::uint32_t> counts(TextEncoder::kBuckets);
  const auto each_word = [&](const auto& use) {
    for (ProfiledSide& side : sides) {
      for (Profile& profile : side.rows) std::ranges::for_each(profile.words, use);
    }
  };
  each_word([&](const ProfileWord& word) { ++counts[word.id % counts.size()]; });
  const auto rows = static_cast<float>(sides[0].rows.size() + sides[1].rows.size());
  each_word([&](ProfileWord& word) {
    word.weight *=
        std::log1p(rows / static_cast<float>(counts[word.id % counts.size()])) / std::log1p(rows);
  });
}

/// Null if it has none.
VectorSetPtr texts_of_side(const VectorSetPtr& set) {
  if (!set->info().text.columns.empty()) return set;
  return usual_text_columns(set->columns()).empty() ? nullptr : share(as_texts(set->columns()));
}

}  // namespace

std::array<ProfiledSide, 2> profile_sides(const VectorSetPtr& queries, const VectorSetPtr& data,
                                          const Progress& progress) {
  std::array<ProfiledSide, 2> sides;
  const std::array texts{texts_of_side(queries), texts_of_side(data)};
  if (!texts[0] || !texts[1]) return sides;
  std::shared_ptr<const TextEncoder> encoder = data->info().text.encoder;
  if (!encoder) encoder = std::make_shared<const TextEncoder>(texts, progress);
  for (std::size_t place = 0; place < 2; ++place) {
    ProfiledSide& side = sides.at(place);
    side.columns = text_columns_of(*texts.at(place));
    side.rows.resize(texts.at(place)->rows());
    const auto make = [&](std::size_t begin, std::size_t end, int) {
      for (auto row = static_cast<RowId>(begin); row < end; ++row)
        side.rows[row] = profile_of(side.columns, row, *encoder);
    };
    parallel_for(side.rows.size(), 256, make, progress, "Reading the records");
  }
  weigh_words(sides);
  return sides;
}

}  // namespace joinscope
