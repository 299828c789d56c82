#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <numeric>

#include "core/io/arrays/npy.hpp"
#include "core/io/bytes/text.hpp"
#include "core/io/formats.hpp"
#include "core/io/indexes/saved_index.hpp"
#include "core/io/reader/container.hpp"
#include "core/io/reader/readers.hpp"
#include "core/io/stores/chroma.hpp"
#include "core/io/unread_formats.hpp"

namespace joinscope {
namespace {

using Paths = std::vector<std::filesystem::path>;

bool is_a_folder(const std::filesystem::path& path) {
  std::error_code ignored;
  return std::filesystem::is_directory(path, ignored);
}

std::string_view store_format(const std::filesystem::path& folder) {
  if (is_there(folder / kChromaDatabase)) return "chroma";
  if (!langchain_indexes(folder).empty()) return "langchain";
  return std::ranges::any_of(entries_of(folder), is_llamaindex_file) ? "llamaindex" : "";
}

/// Spark and Hugging Face keep the parts of a Parquet table in folders of their own.
void add_parquet_parts(const std::filesystem::path& folder, int depth, Paths& parts) {
  for (const std::filesystem::path& entry : entries_of(folder)) {
    if (!is_a_folder(entry)) {
      if (extension_of(entry) == ".parquet") parts.push_back(entry);
    } else if (depth < 4 && !std::filesystem::is_symlink(entry) &&
               !entry.filename().string().starts_with('_')) {
      add_parquet_parts(entry, depth + 1, parts);
    }
  }
}

[[noreturn]] void refuse_folder(const std::filesystem::path& folder) {
  std::vector<std::string> stores;
  for (const std::filesystem::path& entry : entries_of(folder)) {
    if (is_a_folder(entry) && !store_format(entry).empty())
      stores.push_back(entry.filename().string());
  }
  if (!stores.empty())
    throw Error(fmt::format("it is a folder of stores ({}); open one of them", listed(stores)));
  throw Error("it is a folder with no store and no files of vectors in it");
}

Paths list_shards(Reading& reading) {
  std::map<std::string, Paths> by_format;
  for (const std::filesystem::path& entry : entries_of(reading.path)) {
    const std::string stem = lower_case(entry.stem().string());
    const Format* format = format_with_extension(extension_of(entry));
    if (format == nullptr || is_a_folder(entry) || stem == "readme" || stem == "license") continue;
    by_format[std::string(format->name)].push_back(entry);
  }
  const std::string& asked = reading.options.format;
  if (!asked.empty() && asked != "shards") {
    if (!by_format.contains(asked))
      throw Error(fmt::format("it is a folder with no {} files in it", asked));
    return by_format[asked];
  }
  if (by_format.contains("npy")) return by_format["npy"];
  Paths parts;
  add_parquet_parts(reading.path, 0, parts);
  if (!parts.empty()) by_format["parquet"] = parts;
  // Beside binary files, text describes them.
  const auto is_text = [](const auto& group) { return find_format(group.first).is_text(); };
  if (!std::ranges::all_of(by_format, is_text)) std::erase_if(by_format, is_text);
  if (by_format.empty()) refuse_folder(reading.path);
  if (by_format.size() == 1) return by_format.begin()->second;
  std::vector<std::string> names;
  names.reserve(by_format.size());
  for (const auto& [name, files] : by_format) names.push_back(name);
  throw Error(fmt::format(
      "it holds files of several formats ({}); open one file, or pick the shards with --format",
      listed(names)));
}

class ShardStack {
 public:
  void add(VectorSet shard) {
    const std::size_t before = start(shard.dimension());
    SetInfo more = shard.take_info();
    if (before > 0 && shard.rows() > 0 && more.ids.empty() != info_.ids.empty()) {
      // An index whose ids only count its rows has none.
      std::vector<std::int64_t>& counted = more.ids.empty() ? more.ids : info_.ids;
      counted.resize(more.ids.empty() ? shard.rows() : before);
      std::iota(counted.begin(), counted.end(), 0);
    }
    info_.append(before, more, shard.rows());
    info_.ids.insert(info_.ids.end(), more.ids.begin(), more.ids.end());
    info_.unsigned_ids = info_.unsigned_ids || more.unsigned_ids;
    matrix_->append(shard);
  }

  /// Its rows go straight to their place.
  void add_npy(Reading& shard) {
    const NpyHeader header = read_npy_header(shard.in);
    const auto type = header.number_type();
    axes_ = header.axes;
    if (type) shard.facts.stored_type = name_of(type->scalar);
    if (!type || header.fortran_order) return add(read_npy_matrix(shard.in, header));
    const MatrixShape shape = MatrixShape::of(axes_);
    shape.check();
    shard.in.expect(shape.bytes(type->scalar), fmt::format("{} rows", shape.rows));
    start(shape.dimension);
    matrix_->read(shard.in, *type, shape.rows);
    shard.in.expect_end();
  }

  Contents finish() {
    if (!axes_.empty()) return {with_picture_size(matrix_->finish(), axes_)};
    return finish_saved_index(*matrix_, std::move(info_), std::nullopt);
  }

 private:
  /// Returns how many rows there are so far.
  std::size_t start(std::size_t dimension) {
    if (!matrix_) matrix_.emplace(MatrixShape{0, dimension});
    if (dimension == matrix_->dimension()) return matrix_->rows();
    throw Error(fmt::format("it has {} dimensions, and the shards before it have {}", dimension,
                            matrix_->dimension()));
  }

  std::optional<MatrixBuilder> matrix_;
  SetInfo info_;
  std::vector<std::uint64_t> axes_;
};

/// A short shard may be too short to tell its columns apart, so all go by the first.
void follow_first_shard(const FileFacts& first, ReadOptions& options) {
  for (const auto member :
       {&ReadOptions::name_column, &ReadOptions::label_column, &ReadOptions::key_column,
        &ReadOptions::vector_column, &ReadOptions::skip_columns}) {
    const std::string& found = first.understood.*member;
    // Names that only counted the first shard's rows were dropped, and their column is still none.
    if (found != "none" && (options.*member).empty()) options.*member = found;
  }
}

}  // namespace

std::string_view folder_format(const std::filesystem::path& folder) {
  if (const std::string_view store = store_format(folder); !store.empty()) return store;
  refuse_unread_folder(folder);
  return "shards";
}

Contents read_shards(Reading& reading) {
  const Paths shards = list_shards(reading);
  ReadOptions options = reading.options;
  if (options.format == "shards") options.format.clear();
  ShardStack stack;
  const auto count = static_cast<double>(shards.size());
  for (std::size_t i = 0; i < shards.size(); ++i) {
    const std::string name = shards[i].filename().string();
    const Progress progress =
        reading.progress.part(static_cast<double>(i) / count, static_cast<double>(i + 1) / count);
    FileFacts later;
    FileFacts& facts = i == 0 ? reading.facts : later;
    std::optional<Contents> contents;
    naming(name, [&] {
      ByteReader in = open_unpacked(shards[i], progress);
      Reading shard{in, facts, options, shards[i], reading.array, progress, reading.as_queries};
      if (extension_of(shards[i]) == ".npy") return stack.add_npy(shard);
      contents = read_file(shard);
    });
    reading.facts.understood.format = "shards";
    if (!contents) continue;
    if (shards.size() == 1) return std::move(*contents);
    if (i == 0) follow_first_shard(facts, options);
    for (const std::string& warning : later.warnings) {
      if (std::ranges::count(reading.facts.warnings, warning) == 0 &&
          reading.facts.warnings.size() < 10) {
        reading.facts.warnings.push_back(fmt::format("{}: {}", name, warning));
      }
    }
    naming(name, [&] { stack.add(std::move(contents->set)); });
  }
  return stack.finish();
}

}  // namespace joinscope
