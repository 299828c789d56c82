// Reading one set, and the files that a front writes itself.
#pragma once

#include <filesystem>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "core/io/source.hpp"
#include "core/join/model/trace.hpp"
#include "core/support/output_file.hpp"
#include "core/support/progress.hpp"

namespace joinscope {

struct Reading;
struct Contents;

struct Format {
  /// As typed after --format, and as `info` prints it.
  std::string_view name;
  std::string_view title;
  /// With their dots, in lower case.
  std::vector<std::string_view> extensions;
  Contents (*read)(Reading& reading);
  /// Its library opens the file by name, so it cannot be gzipped or come through a pipe.
  bool needs_file = false;
  /// It is a folder, which may also be named by the main file in it.
  bool is_folder = false;

  [[nodiscard]] bool is_text() const;
};

std::span<const Format> formats();

/// Throws UsageError, with the names there are, for any other name.
const Format& find_format(std::string_view name);

struct ArrayPath {
  std::string file;
  std::string array;
};

/// Takes FILE:NAME apart, unless a file has that whole name.
ArrayPath split_array_path(const std::string& text);

/// Reads any format. Throws an Error that names the file and the cause, and then leaves what was
/// understood so far in `facts_on_failure`.
LoadedSet read_set(const SetSource& source, const Progress& progress = {},
                   FileFacts* facts_on_failure = nullptr);

/// The two halves of read_set(), so that a correction to the side file or the graph need not read
/// the vectors again: `main` is what read_set(main_file_of(source)) gave.
SetSource main_file_of(const SetSource& source);
LoadedSet with_other_files(LoadedSet main, const SetSource& source, const Progress& progress = {},
                           FileFacts* facts_on_failure = nullptr);

/// A quick look at the start of a text file, without its side file. Nothing for the other formats,
/// which are read fast, and for a fault, which read_set() then names.
std::optional<LoadedSet> read_first_rows(const SetSource& source, std::size_t rows,
                                         const Progress& progress = {});

/// One row from text as Python, NumPy, PyTorch or JSON prints it. Throws Error for anything else.
VectorSet parse_vector(std::string_view text);

/// One JSON object for each event, a line each. An empty path is standard output.
void write_trace(const std::filesystem::path& path, const Trace& trace, const Workload& workload);

/// Chosen rows of both sides as `set,row`, then the name and label where rows have them.
void write_selection(const std::filesystem::path& path, const Workload& workload,
                     std::span<const RowId> queries, std::span<const RowId> data);

/// Without the spaces, tabs and line ends around it.
std::string_view trimmed(std::string_view text);

/// Keeps what is UTF-8, and reads any other byte as Windows-1252.
std::string to_utf8(std::string_view text);

/// As a cell of a table: quoted where needed, and with an apostrophe before what a spreadsheet
/// would run as a formula.
std::string csv_cell(std::string_view text, char delimiter = ',');

/// A row's numbers where they are a picture, or else its file as it is, unless that is large.
std::string stored_picture(const VectorSet& set, RowId row);

}  // namespace joinscope
