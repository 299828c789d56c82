#include "core/io/read_options.hpp"

#include <array>

namespace joinscope {

std::span<const ReadOption> read_options() {
  static constexpr std::array<ReadOption, 10> kOptions{{
      {"format", &ReadOptions::format, "The file's format, where it cannot be detected"},
      {"encoding", &ReadOptions::encoding, "Of text: utf-8, utf-16le, windows-1252, ..."},
      {"delimiter", &ReadOptions::delimiter, "Between cells: comma, semicolon, tab, space or bar"},
      {"decimal", &ReadOptions::decimal, "The decimal mark: point or comma"},
      {"header", &ReadOptions::header, "Whether a table has a header row: yes or no"},
      {"name-column", &ReadOptions::name_column, "The column of names: heading, number or none"},
      {"label-column", &ReadOptions::label_column, "The column of class labels"},
      {"image-column", &ReadOptions::image_column, "The column of image paths"},
      {"vector-column", &ReadOptions::vector_column, "The column whose cells are whole vectors"},
      {"skip-columns", &ReadOptions::skip_columns, "Columns to leave out, separated by commas"},
  }};
  return kOptions;
}

}  // namespace joinscope
