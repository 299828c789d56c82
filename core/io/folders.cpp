#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <numeric>

#include "core/io/arrays/npy.hpp"
#include "core/io/bytes/text.hpp"
#include "core/io/folder_columns.hpp"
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
  if (!langchain_indexes(folder).empty() || !langchain_js_index(folder).empty()) return "langchain";
  return std::ranges::any_of(entries_of(folder), is_llamaindex_file) ? "llamaindex" : "";
}

/// Any shards may lie in `key=value` folders, and Spark and Hugging Face keep the parts of a
/// Parquet table in others too. Spark's own folders start with an underscore.
void add_shards(const std::filesystem::path& folder, bool parquet_only, int depth,
                std::map<std::string, Paths>& by_format) {
  for (const std::filesystem::path& entry : entries_of(folder)) {
    const std::string name = entry.filename().string();
    const std::string stem = lower_case(entry.stem().string());
    const Format* format = format_with_extension(extension_of(entry));
    if (is_a_folder(entry)) {
      const bool is_partition = name.find('=') != name.npos;
      if (depth < 32 && !std::filesystem::is_symlink(entry) &&
          (is_partition || !name.starts_with('_')))
        add_shards(entry, parquet_only || !is_partition, depth + 1, by_format);
    } else if (format != nullptr && stem != "readme" && stem != "license" &&
               (!parquet_only || format->name == "parquet")) {
      by_format[std::string(format->name)].push_back(entry);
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
  // Chroma 0.3 keeps its rows in one table, beside a list of its collections.
  if (is_there(reading.path / "chroma-embeddings.parquet"))
    return {reading.path / "chroma-embeddings.parquet"};
  add_shards(reading.path, false, 0, by_format);
  const std::string& asked = reading.options.format;
  if (!asked.empty() && asked != "shards") {
    if (!by_format.contains(asked))
      throw Error(fmt::format("it is a folder with no {} files in it", asked));
    return by_format[asked];
  }
  if (by_format.contains("npy")) return by_format["npy"];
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
  [[nodiscard]] std::size_t rows() const { return matrix_ ? matrix_->rows() : 0; }

  void add(VectorSet shard) {
    if (shard.rows() == 0) refuse_empty();
    if (!matrix_) matrix_.emplace(MatrixShape{0, shard.dimension()});
    matrix_->expect_dimension(shard.dimension());
    SetInfo more = shard.take_info();
    if (rows() > 0 && more.ids.empty() != info_.ids.empty()) {
      // An index whose ids only count its rows has none.
      std::vector<std::int64_t>& counted = more.ids.empty() ? more.ids : info_.ids;
      counted.resize(more.ids.empty() ? shard.rows() : rows());
      std::iota(counted.begin(), counted.end(), 0);
    }
    info_.append(rows(), more, shard.rows());
    info_.ids.insert(info_.ids.end(), more.ids.begin(), more.ids.end());
    info_.unsigned_ids = info_.unsigned_ids || more.unsigned_ids;
    matrix_->append(shard);
  }

  /// Its rows go straight to their place.
  void add_npy(const Reading& shard) {
    const NpyHeader header = read_npy_header(shard.in);
    if (!header.axes.empty() && header.axes[0] == 0) refuse_empty();
    append_npy(shard, header, matrix_);
    axes_ = header.axes;
  }

  Contents finish(const FolderColumns& folders, Reading& reading) {
    if (!matrix_) refuse_empty();
    folders.finish(info_.columns, reading);
    if (axes_.empty()) return finish_saved_index(*matrix_, std::move(info_), std::nullopt);
    VectorSet set = finish_array(*matrix_, axes_);
    SetInfo info = set.take_info();
    info.columns = std::move(info_.columns);
    return {set.with_info(std::move(info))};
  }

 private:
  std::optional<MatrixBuilder> matrix_;
  SetInfo info_;
  std::vector<std::uint64_t> axes_;
};

/// A short shard may be too short to tell its columns apart, so all go by the first.
void follow_first_shard(const FileFacts& first, ReadOptions& options) {
  for (const auto member :
       {&ReadOptions::name_column, &ReadOptions::label_column, &ReadOptions::image_column,
        &ReadOptions::key_column, &ReadOptions::vector_column, &ReadOptions::number_type}) {
    const std::string& found = first.understood.*member;
    // Names that only counted the first shard's rows were dropped, and their column is still none.
    if (found != "none" && (options.*member).empty()) options.*member = found;
  }
}

void warn_of_mixed_collections(const VectorSet& set, FileFacts& facts) {
  const SideColumn* owner = set.columns().find("collection_uuid");
  for (std::size_t row = 1; owner != nullptr && row < set.rows(); ++row) {
    if (owner->text(row) == owner->text(0)) continue;
    facts.warnings.emplace_back(
        "its collections were read as one set; --label-column collection_uuid tells them apart");
    return;
  }
}

void add_later_facts(const std::string& name, const FileFacts& later, Reading& reading) {
  FileFacts& facts = reading.facts;
  for (const std::string& warning : later.warnings) {
    if (std::ranges::count(facts.warnings, warning) == 0 && facts.warnings.size() < 10)
      facts.warnings.push_back(fmt::format("{}: {}", name, warning));
  }
  for (const LeftOut& part : later.left_out) {
    if (std::ranges::count(facts.left_out, part.name, &LeftOut::name) == 0)
      reading.leave_out(part.name, part.reason, part.numbers);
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
  FolderColumns folders(reading.path, shards);
  folders.claim_roles(options);
  ShardStack stack;
  std::optional<Contents> only;
  const auto count = static_cast<double>(shards.size());
  for (std::size_t i = 0; i < shards.size(); ++i) {
    const std::string name = shards[i].lexically_relative(reading.path).string();
    const Progress progress =
        reading.progress.part(static_cast<double>(i) / count, static_cast<double>(i + 1) / count);
    const std::size_t before = stack.rows();
    FileFacts later;
    FileFacts& facts = before == 0 ? (reading.facts = {}) : later;
    naming(name, [&] {
      ByteReader in = open_unpacked(shards[i], progress);
      Reading shard{in, facts, options, shards[i], reading.array, progress, reading.as_queries};
      shard.is_shard = shards.size() > 1;
      shard.first_shard = before > 0 ? &reading.facts : nullptr;
      if (!shard.is_shard && folders.empty()) {
        only = read_file(shard);
        return;
      }
      try {
        extension_of(shards[i]) == ".npy" ? stack.add_npy(shard) : stack.add(read_file(shard).set);
      } catch (const NoRows&) {
        // Dask and Spark write a shard even where a filter has left no rows.
        facts = {};
      }
    });
    reading.facts.understood.format = "shards";
    folders.add_rows(i, stack.rows() - before);
    if (before == 0) follow_first_shard(facts, options);
    add_later_facts(name, later, reading);
  }
  if (only) warn_of_mixed_collections(only->set, reading.facts);
  return only ? std::move(*only) : stack.finish(folders, reading);
}

}  // namespace joinscope
