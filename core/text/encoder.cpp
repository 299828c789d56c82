#include "core/text/encoder.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/api/texts.hpp"
#include "core/support/error.hpp"
#include "core/support/parallel.hpp"
#include "core/text/grams.hpp"

namespace joinscope {
namespace {

/// A cell with more n-grams than a long title has counts no more than such a title.
constexpr float kGramsOfATitle = 150;
/// Rarities are stored in twelfths, so that a byte holds that of one in a billion.
constexpr double kRarityUnit = 12;

/// Each weighted by the length of its cells alone.
std::vector<Gram> grams_of_cells(std::span<const SideColumn* const> columns, RowId row) {
  std::vector<Gram> all;
  std::vector<std::uint32_t> ids;
  for (std::size_t place = 0; place < columns.size(); ++place) {
    find_grams(plain_text(columns[place]->text(row)), ids);
    if (ids.empty()) continue;
    const float weight = std::sqrt(std::min(1.0F, kGramsOfATitle / static_cast<float>(ids.size())));
    const auto before = std::ssize(all);
    const auto bit = static_cast<std::uint8_t>(place < 8 ? 1U << place : 0U);
    for (const std::uint32_t id : ids) all.push_back({id, weight, bit});
    std::ranges::inplace_merge(all, all.begin() + before, {}, &Gram::id);
  }
  std::size_t kept = 0;
  for (const Gram gram : all) {
    if (kept > 0 && all[kept - 1].id == gram.id) {
      all[kept - 1].weight += gram.weight;
      all[kept - 1].columns |= gram.columns;
    } else {
      all[kept++] = gram;
    }
  }
  all.resize(kept);
  return all;
}

VectorSetPtr embedded_by(const std::shared_ptr<const TextEncoder>& encoder, const VectorSet& set,
                         const Progress& progress) {
  constexpr std::size_t kWidth = TextEncoder::kDimension;
  require_memory(4.0 * kWidth * static_cast<double>(set.rows()), "embedding the texts");
  const std::vector<const SideColumn*> columns = text_columns_of(set);
  Buffer<float> values(set.rows() * kWidth);
  const auto embed = [&](std::size_t begin, std::size_t end, int) {
    for (auto row = static_cast<RowId>(begin); row < end; ++row) {
      const std::span<float> out(values.data() + row * kWidth, kWidth);
      std::ranges::fill(out, 0.0F);
      // With random signs, n-grams that share a place cancel out on average.
      for (const Gram gram : encoder->grams_of(columns, row))
        out[(gram.id >> 21U) % kWidth] += gram.id >> 31U == 0 ? gram.weight : -gram.weight;
      double square = 0;
      for (const float value : out) square += double{value} * value;
      const double scale = square > 0 ? 1 / std::sqrt(square) : 0;
      for (float& value : out) value = static_cast<float>(value * scale);
    }
  };
  parallel_for(set.rows(), 256, embed, progress, "Embedding the texts");
  SetInfo info = set.info();
  info.text.encoder = encoder;
  return share({kWidth, std::move(values), std::move(info)});
}

[[noreturn]] void refuse_texts_beside_vectors(const VectorSet& texts, const VectorSet& vectors) {
  const auto title = [](const VectorSet& set) {
    return set.info().title.empty() ? "one set" : set.info().title;
  };
  throw Error(fmt::format(
      "{} holds texts and {} holds vectors, which cannot be compared: embed both with one model, "
      "or name the texts of both with --text-columns",
      title(texts), title(vectors)));
}

}  // namespace

TextEncoder::TextEncoder(std::span<const VectorSetPtr> sets, const Progress& progress)
    : rarities_(kBuckets) {
  std::vector<std::vector<std::uint32_t>> counts(thread_count(),
                                                 std::vector<std::uint32_t>(kBuckets));
  double rows = 0;
  for (const VectorSetPtr& set : sets) {
    const std::vector<const SideColumn*> columns = text_columns_of(*set);
    const auto count = [&](std::size_t begin, std::size_t end, int worker) {
      for (auto row = static_cast<RowId>(begin); row < end; ++row) {
        for (const Gram gram : grams_of_cells(columns, row)) ++counts[worker][gram.id % kBuckets];
      }
    };
    parallel_for(set->rows(), 256, count, progress, "Counting n-grams");
    rows += static_cast<double>(set->rows());
  }
  const auto rarity_at = [&](std::uint32_t count) {
    return static_cast<std::uint8_t>(
        std::clamp(kRarityUnit * std::log1p(rows / std::max(count, 1U)), 1.0, 255.0));
  };
  const std::uint8_t of_unseen = rarity_at(1);
  for (std::size_t bucket = 0; bucket < kBuckets; ++bucket) {
    std::uint32_t count = 0;
    for (const auto& part : counts) count += part[bucket];
    rarities_[bucket] = count <= 1 ? of_unseen : rarity_at(count);
  }
}

std::vector<Gram> TextEncoder::grams_of(std::span<const SideColumn* const> columns,
                                        RowId row) const {
  std::vector<Gram> grams = grams_of_cells(columns, row);
  float square = 0;
  for (Gram& gram : grams) {
    gram.weight *= rarity(gram.id);
    square += gram.weight * gram.weight;
  }
  for (Gram& gram : grams) gram.weight /= std::sqrt(square);
  return grams;
}

std::vector<const SideColumn*> text_columns_of(const VectorSet& set) {
  std::vector<const SideColumn*> columns;
  for (const std::string& name : set.info().text.columns) {
    columns.push_back(set.columns().find(name));
    if (columns.back() == nullptr) throw Error(fmt::format("there is no column {} to embed", name));
  }
  return columns;
}

void embed_texts(std::span<VectorSetPtr> sets, const Progress& progress) {
  const auto awaits = [](const VectorSetPtr& set) { return set->info().text.awaits_encoder(); };
  const auto texts = std::ranges::find_if(sets, awaits);
  if (texts == sets.end()) return;
  if (const auto other = std::ranges::find_if_not(sets, awaits); other != sets.end())
    refuse_texts_beside_vectors(**texts, **other);
  const auto encoder = std::make_shared<const TextEncoder>(sets, progress);
  for (VectorSetPtr& set : sets) set = embedded_by(encoder, *set, progress);
}

VectorSetPtr embedded_like(const VectorSet& host, const VectorSetPtr& rows,
                           const Progress& progress) {
  if (!rows->info().text.awaits_encoder()) return rows;
  if (!host.info().text.encoder) refuse_texts_beside_vectors(*rows, host);
  SetInfo info = rows->info();
  const std::vector<std::string>& usual = host.info().text.columns;
  const auto has = [&](const std::string& name) { return info.columns.find(name) != nullptr; };
  if (!info.text.chosen && std::ranges::all_of(usual, has)) info.text = host.info().text;
  return embedded_by(host.info().text.encoder, rows->with_info(std::move(info)), progress);
}

VectorSet embed_query(const VectorSet& host, std::string_view text) {
  if (plain_text(text).empty()) throw Error("it has no letters or digits");
  SetInfo info{.title = "the query", .text = {{"name"}}};
  info.columns.set_texts(ColumnRole::kName, {std::string(text)});
  return *embedded_like(host, share({1, Buffer<float>(1, 0.0F), std::move(info)}), {});
}

}  // namespace joinscope
