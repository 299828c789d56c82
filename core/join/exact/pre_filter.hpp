#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "core/vectors/kernels.hpp"
#include "core/vectors/principal_axes.hpp"
#include "core/vectors/workload.hpp"

namespace joinscope {

class RowCopy;

/// What a pre-filter knows of a row beside its words.
struct RowTerms {
  double own = 0;
  float error = 0;
  float sum = 0;
};

/// Rows in a pre-filter's form. Without a pre-filter there are only the `rows`.
struct EncodedRows {
  /// Everything else names a row by its place here.
  std::vector<RowId> rows;
  Buffer<std::byte> words;
  Buffer<RowTerms> terms;
  /// If set, it stands for the words and terms: its rows are encoded whenever they are packed.
  VectorSetPtr source;
  /// For a source on disk, a copy of these rows from which they are read faster.
  std::shared_ptr<const RowCopy> copy;
};

/// Some rows as the kernel reads them: queries one after the other, or data in panels.
struct PackedRows {
  std::vector<RowId> rows;
  Buffer<std::byte> words;
  Buffer<std::byte> cuts;
  /// Of queries alone.
  Buffer<RowTerms> terms;
  /// The numbers of these rows, where their source lies on disk.
  VectorSetPtr values;

  [[nodiscard]] std::size_t panels() const {
    return round_up(rows.size(), kPanelRows) / kPanelRows;
  }
};

/// A cheap test that lets through every pair whose square may be a given one or less, and as few
/// others as it can. A join computes the distances of those that pass. This base passes all.
class PreFilter {
 public:
  virtual ~PreFilter() = default;

  [[nodiscard]] bool passes_all() const { return words_ == 0; }
  /// Of an encoded row.
  [[nodiscard]] std::size_t row_bytes() const {
    return passes_all() ? 0 : 4 * words_ + sizeof(RowTerms);
  }
  /// Whether a row has one form as a query and as data.
  [[nodiscard]] bool is_symmetric() const { return symmetric_; }

  [[nodiscard]] EncodedRows encode(const VectorSet& set, std::vector<RowId> rows, bool as_queries,
                                   const Progress& progress = {}) const;
  void pack_data(const EncodedRows& data, std::span<const std::uint32_t> places,
                 PackedRows& packed) const;
  /// For estimate(), which wants no allowance for what the pre-filter cannot see: that would draw
  /// all rows to the centres with the largest.
  void pack_centres(const VectorSet& centres, PackedRows& packed) const;
  /// Each query then needs its aim().
  void pack_queries(const EncodedRows& queries, std::span<const std::uint32_t> places,
                    PackedRows& packed) const;
  /// Sets the square within which the packed query at `index` looks.
  void aim(PackedRows& packed, std::size_t index, double square) const;

  /// Sets bit r of masks[q] if query tile * kTileQueries + q and data row panel * kPanelRows + r
  /// pass. The bits past the last query or row mean nothing.
  void test(const PackedRows& queries, std::size_t tile, const PackedRows& data, std::size_t panel,
            std::uint32_t* masks) const {
    kernels_.masks(tile_of(queries, tile, data, panel), masks);
  }
  /// For queries that aim at 0, their squares to all of `data` as the pre-filter sees them, in
  /// units of unit(). A query's take up whole panels.
  void estimate(const PackedRows& queries, std::size_t tile, const PackedRows& data,
                float* squares) const;
  [[nodiscard]] double unit() const { return unit_; }

 protected:
  /// A float or an integer, as the kernel wants it.
  using Cut = std::uint32_t;

  virtual void encode_rows(const VectorSet& /*set*/, std::span<const RowId> /*rows*/,
                           bool /*as_queries*/, std::byte* /*words*/, RowTerms* /*terms*/) const {}
  virtual void drop_allowance(std::byte* /*words*/, RowTerms& terms) const { terms.error = 0; }
  [[nodiscard]] virtual Cut query_cut(const RowTerms& /*terms*/, double /*square*/) const {
    return 0;
  }
  [[nodiscard]] virtual Cut row_cut(const RowTerms& /*terms*/) const { return 0; }

  std::size_t words_ = 0;
  TileKernels kernels_;
  double unit_ = 1;
  bool symmetric_ = true;
  /// A word goes into a panel as (word & kept_bits_) ^ flipped_bits_, which makes codes unsigned.
  std::uint32_t kept_bits_ = ~0U;
  std::uint32_t flipped_bits_ = 0;

 private:
  void fetch_encoded(const EncodedRows& rows, std::uint32_t place) const;
  [[nodiscard]] Tile tile_of(const PackedRows& queries, std::size_t tile, const PackedRows& data,
                             std::size_t panel) const {
    return {queries.words.data() + 4 * tile * kTileQueries * words_,
            data.words.data() + 4 * panel * kPanelRows * words_, words_,
            queries.cuts.data() + 4 * tile * kTileQueries,
            data.cuts.data() + 4 * panel * kPanelRows};
  }
};
using PreFilterPtr = std::shared_ptr<const PreFilter>;

/// Bounds the dot product by that of the first principal components, plus the product of the
/// lengths that remain. With no axes in `axes`, it takes the whole dot product about their mean.
PreFilterPtr make_axes_filter(PrincipalAxes axes, Metric metric);

inline constexpr std::size_t kMaxCodeDimension = 8192;

/// Rounds both sides to codes of a byte, and allows for each row's measured rounding error. It is
/// tightest near `square`. Needs Kernels::code_tile and a true metric. Null if the numbers are too
/// large or too small for floats.
PreFilterPtr make_code_filter(const VectorSet& queries, const VectorSet& data, double square);

/// 0, 1, ... up to `count`.
std::vector<std::uint32_t> first_places(std::size_t count);

}  // namespace joinscope
