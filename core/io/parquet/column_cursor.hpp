#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "core/io/parquet/encodings.hpp"
#include "core/io/parquet/footer.hpp"
#include "core/support/memory.hpp"

namespace joinscope {

/// Goes through one column a row at a time, with one page in memory.
class ColumnCursor {
 public:
  explicit ColumnCursor(const ParquetColumn& column) : column_(column) {}

  /// The stored bytes of a row's value or of its list's values, or nothing where it is missing.
  /// Lists within lists are flattened, and each text in a list has its length in front. They are
  /// valid until the next call, which may not ask for an earlier row.
  std::optional<std::string_view> at(std::size_t row);
  /// The places of the missing elements in that list.
  [[nodiscard]] const std::vector<std::size_t>& holes() const { return holes_; }
  /// Instead, for a column of plain numbers: those of the next rows. A missing one is NaN.
  void read_numbers(std::span<double> out);

  /// Entries of the same levels, and their values as at() gives those of a list.
  struct Entries {
    unsigned repetition;
    unsigned definition;
    std::size_t count;
    std::string_view values;
  };
  /// Instead, for a copy: all that the next row stores.
  void read_entries(const std::function<void(const Entries&)>& take);

 private:
  struct PageHeader;

  void require_entries();
  void check_list_size(std::size_t bytes) const;
  void append_values(std::size_t count);
  void next_row();
  void next_list();
  /// False after the last.
  bool next_page();
  PageHeader read_page_header();
  void load_dictionary(const PageHeader& header, std::string_view packed);
  void load_data(const PageHeader& header, std::string_view packed);
  std::string_view take_value();

  const ParquetColumn& column_;
  std::size_t chunks_begun_ = 0;
  Slice pages_;
  std::int64_t codec_ = 0;

  Buffer<char> dictionary_;
  /// Only of texts.
  std::vector<std::string_view> words_;
  Buffer<char> page_;
  std::string levels_;
  std::string rewritten_;
  /// Of the page: missing values count too.
  std::uint64_t entries_left_ = 0;
  RunDecoder repetitions_;
  RunDecoder definitions_;
  std::optional<RunDecoder> places_;
  std::string_view values_;

  std::size_t rows_read_ = 0;
  std::string list_;
  std::vector<std::size_t> holes_;
  std::optional<std::string_view> current_;
};

}  // namespace joinscope
