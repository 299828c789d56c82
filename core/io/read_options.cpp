#include "core/io/formats.hpp"
#include "core/io/source.hpp"

namespace joinscope {
namespace {

std::vector<std::string> format_names() {
  std::vector<std::string> names;
  for (const Format& format : formats()) names.emplace_back(format.name);
  return names;
}

}  // namespace

std::span<const ReadOption> read_options() {
  static const std::vector<ReadOption> table{
      {"format", &ReadOptions::format, "The file's format, where it cannot be detected",
       format_names()},
      {"encoding",
       &ReadOptions::encoding,
       "Of text; any that `iconv -l` lists",
       {"utf-8", "utf-16le", "utf-16be", "windows-1252", "windows-1250", "windows-1251", "cp932",
        "gb18030", "cp949", "macintosh"}},
      {"delimiter",
       &ReadOptions::delimiter,
       "Between a table's cells; or any one character",
       {"comma", "semicolon", "tab", "space", "bar"}},
      {"decimal", &ReadOptions::decimal, "The decimal mark", {"point", "comma"}},
      {"header", &ReadOptions::header, "Whether a table has a header row", {"yes", "no"}},
      {"name-column", &ReadOptions::name_column, "The column of names: heading, number or none"},
      {"label-column", &ReadOptions::label_column, "The column of class labels"},
      {"image-column", &ReadOptions::image_column, "The column of image paths"},
      {"vector-column", &ReadOptions::vector_column, "The column whose cells are whole vectors"},
      {"text-columns", &ReadOptions::text_columns,
       "Columns of text to embed by their spelling, separated by commas; or all, or none"},
      {"skip-columns", &ReadOptions::skip_columns,
       "Columns that are no dimensions, separated by commas"},
      {"keep-columns", &ReadOptions::keep_columns,
       "Columns that are dimensions, whatever they look like"},
      {"key-column", &ReadOptions::key_column,
       "The column of the rows' own ids, to show beside their names"},
      {"collection", &ReadOptions::collection, "Which of a store's collections or tables to read"},
      {"number-type",
       &ReadOptions::number_type,
       "Of an index, blobs or base64 that do not say it",
       {"float32", "float64", "float16", "bfloat16", "uint8", "int8"}},
      {"skip-empty",
       &ReadOptions::skip_empty,
       "Leave out rows that have no vector; the others keep their numbers",
       {"yes", "no"},
       true},
  };
  return table;
}

}  // namespace joinscope
