#pragma once

#include <array>
#include <atomic>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <map>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "core/support/memory.hpp"

namespace joinscope {

using RowId = std::uint32_t;
inline constexpr RowId kNoRow = std::numeric_limits<RowId>::max();
inline constexpr std::size_t kMaxRows = std::numeric_limits<std::int32_t>::max();
inline constexpr std::size_t kMaxDimension = 65536;
/// What scaling a row to length 1 in 32-bit arithmetic can leave.
inline constexpr double kUnitSlack = 4 * std::numeric_limits<float>::epsilon();

enum class ElementType : std::uint8_t { kUint8, kFloat32 };
std::string_view name_of(ElementType type);

/// One flag for each row.
using RowMask = std::vector<bool>;

/// The bytes of picture files, by their paths.
using PictureFiles = std::map<std::string, std::string>;

class VectorSet;

enum class Library : std::uint8_t { kNone, kHnswlib, kChroma, kFaiss };
/// As in project files, in the order of the enumeration.
inline constexpr std::array kLibraryNames{"none", "hnswlib", "chroma", "faiss"};

/// How the library that saved a set searches it.
struct SavedSearch {
  Library library = Library::kNone;
  /// Its ef, or for an inverted file its nprobe.
  std::size_t width = 0;
  /// An inverted file's centres, as floats, and the cell of each row that it was saved with.
  std::shared_ptr<const VectorSet> centres;
  std::vector<std::uint32_t> cells;
  /// It takes the centres of the largest inner product.
  bool by_product = false;
  /// The rows were decoded from a quantiser's codes.
  bool approximate = false;

  bool operator==(const SavedSearch&) const = default;
};

/// What a column of texts stands for.
enum class ColumnRole : std::uint8_t { kName, kLabel, kKey, kImage };

/// What is known about a set beside its numbers. Each list is empty or has one entry a row.
struct SetInfo {
  std::string title;
  std::vector<std::string> names;
  std::vector<std::string> labels;
  std::vector<std::string> image_paths;
  /// The ids of an imported index, which results show in place of row numbers.
  std::vector<std::int64_t> ids;
  /// Rows that a search may walk through and never reports: deleted or frozen ones, and zero
  /// rows under cosine.
  RowMask excluded;
  /// Set where each row is a grey picture, line by line.
  std::size_t image_width = 0;
  std::size_t image_height = 0;
  /// What a project file brought along for `image_paths`, or null.
  std::shared_ptr<const PictureFiles> pictures;
  /// What a store calls its rows, where that is text and is not their names already.
  std::vector<std::string> keys;
  /// The bits of `ids` are unsigned numbers, of which some are 2^63 or more.
  bool unsigned_ids = false;
  SavedSearch saved;
};

/// An immutable matrix of finite numbers. Copies share the numbers.
class VectorSet {
 public:
  VectorSet(std::size_t dimension, Buffer<std::uint8_t> values, SetInfo info = {});
  /// Keeps floats whatever their values: see narrowed().
  VectorSet(std::size_t dimension, Buffer<float> values, SetInfo info = {});

  /// Without a copy of `values`, which `owner` keeps alive and which are finite.
  static VectorSet borrowed(std::size_t dimension, ElementType type,
                            std::span<const std::byte> values, std::shared_ptr<const void> owner,
                            SetInfo info = {});

  [[nodiscard]] std::size_t rows() const { return rows_; }
  [[nodiscard]] std::size_t dimension() const { return dimension_; }
  [[nodiscard]] ElementType element_type() const { return type_; }
  [[nodiscard]] std::size_t row_bytes() const { return row_bytes_; }
  [[nodiscard]] const SetInfo& info() const { return info_; }
  /// One text for each row, or none if no column has that role.
  [[nodiscard]] const std::vector<std::string>& names() const { return info_.names; }
  [[nodiscard]] const std::vector<std::string>& labels() const { return info_.labels; }
  [[nodiscard]] const std::vector<std::string>& keys() const { return info_.keys; }
  [[nodiscard]] const std::vector<std::string>& image_paths() const { return info_.image_paths; }
  /// Empty where all rows take part.
  [[nodiscard]] RowMask excluded_rows() const { return info_.excluded; }
  [[nodiscard]] bool excluded(RowId row) const {
    return !info_.excluded.empty() && info_.excluded[row];
  }

  [[nodiscard]] const std::byte* row(std::size_t index) const {
    return values_ + index * row_bytes_;
  }
  /// All the numbers; only the one that fits element_type() may be called.
  [[nodiscard]] std::span<const std::uint8_t> bytes() const;
  [[nodiscard]] std::span<const float> floats() const;
  void copy_row(std::size_t index, std::span<float> out) const;

  /// The numbers as their file had them, where floats lose digits that matter; else empty.
  [[nodiscard]] std::span<const double> doubles() const;
  /// No row of floats lies farther than this from its row of doubles.
  [[nodiscard]] double rounding() const { return rounding_; }
  /// The length of the longest row; computed once.
  [[nodiscard]] double longest() const;
  /// One number, as exactly as it is known.
  [[nodiscard]] double value(std::size_t index, std::size_t axis) const {
    const std::size_t at = index * dimension_ + axis;
    if (doubles_) return (*doubles_)[at];
    if (type_ == ElementType::kUint8) return reinterpret_cast<const std::uint8_t*>(values_)[at];
    return reinterpret_cast<const float*>(values_)[at];
  }

  /// `values` are the numbers that this set's were rounded from. Throws Error if they are not.
  [[nodiscard]] VectorSet with_doubles(Buffer<double> values) const;
  [[nodiscard]] VectorSet with_info(SetInfo info) const;
  [[nodiscard]] VectorSet with_texts(ColumnRole role, std::vector<std::string> texts) const;
  [[nodiscard]] VectorSet with_deleted(const RowMask& rows) const;
  /// Leaves the set without info, and so spares a copy of its texts.
  SetInfo take_info() { return std::exchange(info_, {}); }
  /// As bytes if every value is exactly a whole number from 0 to 255, else unchanged.
  [[nodiscard]] VectorSet narrowed() const;
  [[nodiscard]] VectorSet as_floats() const;
  /// Scaled to length 1; zero rows stay zero. original() of the result is this set. If all rows
  /// are within kUnitSlack of that length already, the two share their numbers.
  [[nodiscard]] VectorSet normalized() const;
  /// The same. If nobody else holds the numbers they are scaled where they lie, and original()
  /// makes
  /// them again when it is first called.
  static VectorSet normalized(std::shared_ptr<const VectorSet> set);
  [[nodiscard]] bool is_normalized() const { return original_ || scaled_; }
  /// original().value(), and whether that has doubles, without making it.
  [[nodiscard]] double original_value(std::size_t index, std::size_t axis) const;
  [[nodiscard]] bool had_doubles() const {
    return (original_ ? original_->doubles_ : doubles_) != nullptr;
  }
  /// The set that normalized() started from, or else this one.
  [[nodiscard]] const VectorSet& original() const;
  /// The numbers of these rows in this order, without their info.
  [[nodiscard]] VectorSet gather(std::span<const RowId> chosen) const;
  /// Shares their numbers, and has no info.
  [[nodiscard]] VectorSet first_rows(std::size_t count) const;
  /// These rows in this order, with their info.
  [[nodiscard]] VectorSet select(std::span<const RowId> chosen) const;

  /// Of shape, element type and numbers; computed on each call.
  [[nodiscard]] std::uint64_t content_hash() const;

 private:
  template <class T>
  void adopt(Buffer<T> values);
  void adopt(std::span<const std::byte> values, std::shared_ptr<const void> owner);
  void check_info() const;

  std::size_t dimension_;
  ElementType type_;
  std::size_t rows_ = 0;
  std::size_t row_bytes_ = 0;
  const std::byte* values_ = nullptr;
  std::shared_ptr<const void> storage_;
  std::shared_ptr<const Buffer<double>> doubles_;
  double rounding_ = 0;
  std::shared_ptr<std::atomic<double>> longest_;
  std::shared_ptr<const VectorSet> original_;
  struct Scaled;
  std::shared_ptr<Scaled> scaled_;
  bool is_borrowed_ = false;
  SetInfo info_;
};

using VectorSetPtr = std::shared_ptr<const VectorSet>;

inline VectorSetPtr share(VectorSet set) {
  return std::make_shared<const VectorSet>(std::move(set));
}

}  // namespace joinscope
