#include "core/join/exact/pre_filter.hpp"

#include <cstring>
#include <numeric>

#include "core/support/parallel.hpp"
#include "core/vectors/disk_rows.hpp"
#include "core/vectors/fetch.hpp"

namespace joinscope {
namespace {

/// Sets the rows of `packed`, and reads their numbers if those lie on disk.
void choose_rows(const EncodedRows& all, std::span<const std::uint32_t> places,
                 PackedRows& packed) {
  packed.rows.resize(places.size());
  for (std::size_t i = 0; i < places.size(); ++i) packed.rows[i] = all.rows[places[i]];
  packed.values.reset();
  if (!all.source || all.source->on_disk() == nullptr) return;
  packed.values =
      share(all.copy ? all.copy->gather(packed.rows) : all.source->Matrix::gather(packed.rows));
}

}  // namespace

std::vector<std::uint32_t> first_places(std::size_t count) {
  std::vector<std::uint32_t> places(count);
  std::iota(places.begin(), places.end(), 0U);
  return places;
}

EncodedRows PreFilter::encode(const VectorSet& set, std::vector<RowId> rows, bool as_queries,
                              const Progress& progress) const {
  EncodedRows encoded{std::move(rows)};
  if (passes_all()) return encoded;
  require_memory(8.0 * static_cast<double>(encoded.rows.size() * words_), "the join");
  encoded.words.resize(4 * encoded.rows.size() * words_);
  encoded.terms.resize(encoded.rows.size());
  const auto encode_run = [&](std::size_t begin, std::size_t end, int) {
    encode_rows(set, std::span(encoded.rows).subspan(begin, end - begin), as_queries,
                &encoded.words[4 * begin * words_], &encoded.terms[begin]);
  };
  parallel_for(encoded.rows.size(), 256, encode_run, progress);
  return encoded;
}

[[gnu::always_inline]] inline void PreFilter::fetch_encoded(const EncodedRows& rows,
                                                            std::uint32_t place) const {
  fetch_row(&rows.words[4 * words_ * place], 4 * words_);
  __builtin_prefetch(&rows.terms[place]);
}

void PreFilter::pack_data(const EncodedRows& data, std::span<const std::uint32_t> places,
                          PackedRows& packed) const {
  choose_rows(data, places, packed);
  if (passes_all() || places.empty()) return;
  if (VectorSetPtr values = packed.values) {
    std::vector<RowId> rows = std::move(packed.rows);
    const std::vector<std::uint32_t> all = first_places(rows.size());
    pack_data(encode(*values, all, false), all, packed);
    packed.rows = std::move(rows);
    packed.values = std::move(values);
    return;
  }
  if (data.source)
    return pack_data(encode(*data.source, packed.rows, false), first_places(places.size()), packed);
  const std::size_t padded = packed.panels() * kPanelRows;
  packed.words.resize(4 * padded * words_);
  packed.cuts.resize(4 * padded);
  const auto pack = [&, words = words_, kept = kept_bits_, flipped = flipped_bits_](
                        std::size_t begin, std::size_t end, int) {
    for (std::size_t i = begin; i < end; ++i) {
      // The last row fills its panel up.
      const std::uint32_t place = places[std::min(i, places.size() - 1)];
      if (i + 8 < places.size()) fetch_encoded(data, places[i + 8]);
      const std::byte* from = &data.words[4 * words * place];
      std::byte* to = &packed.words[4 * (i / kPanelRows * kPanelRows * words + i % kPanelRows)];
      for (std::size_t at = 0; at < words; ++at) {
        std::uint32_t word = 0;
        std::memcpy(&word, from + 4 * at, 4);
        word = (word & kept) ^ flipped;
        std::memcpy(to + 4 * at * kPanelRows, &word, 4);
      }
      const Cut cut = row_cut(data.terms[place]);
      std::memcpy(&packed.cuts[4 * i], &cut, 4);
    }
  };
  parallel_for(padded, 128 * kPanelRows, pack);
}

void PreFilter::pack_centres(const VectorSet& centres, PackedRows& packed) const {
  const std::vector<std::uint32_t> all = first_places(centres.rows());
  EncodedRows encoded = encode(centres, all, false);
  for (std::size_t i = 0; i < encoded.terms.size(); ++i)
    drop_allowance(&encoded.words[4 * i * words_], encoded.terms[i]);
  pack_data(encoded, all, packed);
}

void PreFilter::pack_queries(const EncodedRows& queries, std::span<const std::uint32_t> places,
                             PackedRows& packed) const {
  choose_rows(queries, places, packed);
  if (passes_all() || places.empty()) return;
  const std::size_t padded = round_up(places.size(), kTileQueries);
  packed.words.resize(4 * padded * words_);
  packed.cuts.assign(4 * padded, std::byte{0});
  packed.terms.resize(places.size());
  if (queries.source) {
    const std::vector<RowId> held = first_places(packed.values ? places.size() : 0);
    encode_rows(packed.values ? *packed.values : *queries.source,
                packed.values ? held : packed.rows, true, packed.words.data(), packed.terms.data());
  }
  for (std::size_t i = 0; !queries.source && i < places.size(); ++i) {
    if (i + 8 < places.size()) fetch_encoded(queries, places[i + 8]);
    std::memcpy(&packed.words[4 * i * words_], &queries.words[4 * words_ * places[i]], 4 * words_);
    packed.terms[i] = queries.terms[places[i]];
  }
  std::ranges::fill(std::span(packed.words).subspan(4 * places.size() * words_), std::byte{0});
}

void PreFilter::aim(PackedRows& packed, std::size_t index, double square) const {
  if (passes_all()) return;
  const Cut cut = query_cut(packed.terms[index], square);
  std::memcpy(&packed.cuts[4 * index], &cut, 4);
}

void PreFilter::estimate(const PackedRows& queries, std::size_t tile, const PackedRows& data,
                         float* squares) const {
  for (std::size_t panel = 0; panel < data.panels(); ++panel)
    kernels_.gaps(tile_of(queries, tile, data, panel), squares + panel * kPanelRows,
                  data.panels() * kPanelRows);
}

}  // namespace joinscope
