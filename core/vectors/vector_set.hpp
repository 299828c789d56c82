#pragma once

#include <array>
#include <map>
#include <memory>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "core/vectors/columns.hpp"
#include "core/vectors/matrix.hpp"

namespace joinscope {

/// What scaling a row to length 1 in 32-bit arithmetic can leave.
inline constexpr double kUnitSlack = 4 * std::numeric_limits<float>::epsilon();

/// One flag for each row.
using RowMask = std::vector<bool>;

/// The bytes of picture files, by their paths.
using PictureFiles = std::map<std::string, std::string>;

class VectorSet;
class TextEncoder;
struct TableFile;
struct LibraryIndex;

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
  bool largest_product = false;
  /// The rows were decoded from a quantiser's codes.
  bool approximate = false;
  /// The parts of its file. Null where they are not known.
  std::shared_ptr<const LibraryIndex> index;

  bool operator==(const SavedSearch&) const = default;
};

/// A search may walk through a row that is not live, and never reports it.
enum class RowStatus : std::uint8_t {
  kLive,
  /// Also the frozen points of DiskANN.
  kDeleted,
  /// A zero vector under cosine.
  kNoDirection,
  /// Its file has no vector for it, and zeros stand in its place.
  kNoVector,
};
std::vector<RowStatus> deleted_where(const RowMask& rows);

/// A column or an array of a file that the set does not hold.
struct LeftOut {
  std::string name;
  std::string reason;
  /// How many numbers it seems to have for each row, if it could not be decoded.
  std::size_t numbers = 0;

  bool operator==(const LeftOut&) const = default;
};

/// The columns that a set's vectors are made from, where its file had none.
struct TextOrigin {
  std::vector<std::string> columns;
  /// The user named them, so no other column is compared.
  bool chosen = false;
  /// Null until the texts are embedded. Till then each row is a single zero.
  std::shared_ptr<const TextEncoder> encoder;

  [[nodiscard]] bool awaits_encoder() const { return !columns.empty() && !encoder; }
};

/// What is known about a set beside its numbers. Each list is empty or has one entry a row.
struct SetInfo {
  std::string title;
  Columns columns;
  /// The ids of an imported index, which results show in place of row numbers.
  std::vector<std::int64_t> ids;
  std::vector<RowStatus> status;
  /// Set where each row is a grey picture, line by line.
  std::size_t image_width = 0;
  std::size_t image_height = 0;
  /// What a project file brought along for the image paths, or null.
  std::shared_ptr<const PictureFiles> pictures;
  /// The bits of `ids` are unsigned numbers, of which some are 2^63 or more.
  bool unsigned_ids = false;
  SavedSearch saved;
  std::vector<LeftOut> left_out;
  TextOrigin text;
  /// Set while the rows are those of a table, which can be read again to write them whole.
  std::shared_ptr<const TableFile> table;

  /// For these rows in this order. A library's search does not apply to them.
  [[nodiscard]] SetInfo select(std::span<const RowId> chosen) const;
  /// Adds the columns and the status of `count` more rows to those of the `rows` that there are.
  void append(std::size_t rows, const SetInfo& more, std::size_t count);
};

/// A matrix, the columns beside it, and a status for each row. It is immutable.
class VectorSet : public Matrix {
 public:
  VectorSet(Matrix matrix, SetInfo info = {});
  template <class T>
  VectorSet(std::size_t dimension, Buffer<T> values, SetInfo info = {})
      : VectorSet(Matrix(dimension, std::move(values)), std::move(info)) {}

  [[nodiscard]] const SetInfo& info() const { return info_; }
  [[nodiscard]] const Columns& columns() const { return info_.columns; }
  /// One text for each row, or none if no column has that role.
  [[nodiscard]] Texts names() const { return columns().texts(ColumnRole::kName); }
  [[nodiscard]] Texts labels() const { return columns().texts(ColumnRole::kLabel); }
  [[nodiscard]] Texts keys() const { return columns().texts(ColumnRole::kKey); }
  [[nodiscard]] Texts image_paths() const { return columns().texts(ColumnRole::kImage); }

  [[nodiscard]] RowStatus status(RowId row) const {
    return info_.status.empty() ? RowStatus::kLive : info_.status[row];
  }
  [[nodiscard]] std::size_t count(RowStatus status) const;
  [[nodiscard]] bool excluded(RowId row) const { return status(row) != RowStatus::kLive; }
  /// Empty where all rows take part.
  [[nodiscard]] RowMask excluded_rows() const;

  [[nodiscard]] VectorSet with_info(SetInfo info) const;
  [[nodiscard]] VectorSet with_texts(ColumnRole role, const std::vector<std::string>& texts) const;
  /// With these rows deleted too.
  [[nodiscard]] VectorSet with_deleted(const RowMask& rows) const;
  /// Leaves the set without info, so that nothing else shares the columns.
  SetInfo take_info() { return std::exchange(info_, {}); }
  /// As a matrix does these three, and with the info.
  [[nodiscard]] VectorSet narrowed() const { return with_matrix(Matrix::narrowed()); }
  [[nodiscard]] VectorSet as_floats() const;
  [[nodiscard]] VectorSet as_plain() const {
    return form().scaled ? as_floats() : with_matrix(Matrix::as_plain());
  }
  /// Scaled to length 1; zero rows stay zero. original() of the result is this set. If the rows
  /// have a RowScale, or are within kUnitSlack of that length already, the two share their numbers.
  [[nodiscard]] VectorSet normalized() const;
  /// The same. If nobody else holds the numbers they are scaled where they lie, and original()
  /// makes them again when it is first called.
  static VectorSet normalized(std::shared_ptr<const VectorSet> set);
  [[nodiscard]] bool is_normalized() const { return original_ || scaled_; }
  /// original().value(), and whether that has doubles, without making it.
  [[nodiscard]] double original_value(std::size_t index, std::size_t axis) const;
  [[nodiscard]] bool had_doubles() const {
    return !(original_ ? *original_ : *this).doubles().empty();
  }
  /// The set that normalized() started from, or else this one.
  [[nodiscard]] const VectorSet& original() const;
  /// The numbers of these rows in this order, without their info.
  [[nodiscard]] VectorSet gather(std::span<const RowId> chosen) const {
    return Matrix::gather(chosen);
  }
  /// Shares their numbers, and has no info.
  [[nodiscard]] VectorSet first_rows(std::size_t count) const;
  /// These rows in this order, with their info.
  [[nodiscard]] VectorSet select(std::span<const RowId> chosen) const;

 private:
  struct Scaled;

  [[nodiscard]] VectorSet with_matrix(Matrix matrix) const;
  void settle_info();

  std::shared_ptr<const VectorSet> original_;
  std::shared_ptr<Scaled> scaled_;
  SetInfo info_;
};

/// One line of the account of a set's input.
struct ColumnEntry {
  std::string name;
  /// Empty for what was left out.
  std::string type;
  std::vector<std::string> roles;
  /// The reason, or empty for a column that the set holds.
  std::string left_out;
};
std::vector<ColumnEntry> list_columns(const VectorSet& set);

using VectorSetPtr = std::shared_ptr<const VectorSet>;

inline VectorSetPtr share(VectorSet set) {
  return std::make_shared<const VectorSet>(std::move(set));
}

}  // namespace joinscope
