#include "core/io/read_set.hpp"

#include <fmt/format.h>

#include "core/io/faiss_file.hpp"
#include "core/io/formats.hpp"
#include "core/io/graph_file.hpp"
#include "core/io/hnswlib_file.hpp"
#include "core/io/saved_index.hpp"
#include "core/io/side_file.hpp"
#include "core/io/text.hpp"
#include "core/support/error.hpp"

namespace joinscope {
namespace {

namespace fs = std::filesystem;

bool is_there(const fs::path& path) {
  std::error_code ignored;
  return fs::exists(path, ignored);
}

Contents read_contents(const ArrayPath& place, const ReadOptions& options, bool as_queries,
                       FileFacts& facts, const Progress& progress) {
  std::error_code ignored;
  const bool is_folder = fs::is_directory(place.file, ignored);
  ByteReader in = is_folder ? ByteReader::of({}) : open_unpacked(place.file, progress);
  Reading reading{in, facts, options, place.file, place.array, progress, as_queries};
  const Format& format = is_folder                ? find_format("shards")
                         : options.format.empty() ? detect_format(reading)
                                                  : find_format(options.format);
  facts.understood.format = format.name;
  if (format.needs_file && !in.remaining()) {
    throw Error(fmt::format("{} is not read from gzip or a pipe; unpack it first", format.title));
  }
  Contents contents = format.read(reading);
  if (!place.array.empty() && facts.array.empty()) {
    throw Error(fmt::format("it is no container, so it has no array '{}'", place.array));
  }
  if (facts.other_metric == kInnerProduct && has_unit_rows(contents.set)) {
    facts.metric = Metric::kCosine;
    facts.other_metric.clear();
  }
  return contents;
}

GraphFile read_any_graph(const std::string& file, const Progress& progress) {
  ByteReader in = open_unpacked(file, progress);
  const std::string head(in.peek(128));
  if (looks_like_hnswlib(head) || looks_like_faiss(head)) {
    FileFacts unused;
    Contents index = read_contents({file}, {}, false, unused, progress);
    if (!index.graph) throw Error("it holds no graph");
    return {std::move(*index.graph)};
  }
  // An NSG file whose entry is node 0 starts much like DiskANN's, whose size then tells.
  const auto size = in.remaining();
  const bool diskann =
      looks_like_diskann(head) && (!size || ByteReader::of(head).get<std::uint64_t>() >= *size);
  return diskann ? read_diskann_graph(in) : read_nsg_graph(in);
}

/// The column options speak of the side file where there is one.
ReadOptions without_describing_columns(ReadOptions options) {
  options.name_column = options.label_column = options.image_column = "";
  return options;
}

VectorSet with_side_file(const VectorSet& set, const std::string& file, const ReadOptions& options,
                         FileFacts& facts, const Progress& progress) {
  ByteReader in = open_unpacked(file, progress);
  FileFacts own;
  const ReadOptions chosen{.encoding = options.encoding,
                           .name_column = options.name_column,
                           .label_column = options.label_column,
                           .image_column = options.image_column};
  Reading reading{in, own, chosen, file, {}, progress};
  SetInfo side = read_side_file(reading, set.rows());
  facts.columns = own.columns;
  facts.understood.name_column = own.understood.name_column;
  facts.understood.label_column = own.understood.label_column;
  facts.understood.image_column = own.understood.image_column;
  for (const std::string& warning : own.warnings) {
    facts.warnings.push_back(fs::path(file).filename().string() + ": " + warning);
  }
  return described(set, std::move(side));
}

/// The TensorBoard projector keeps its two files side by side under these names.
std::string projector_metadata(const fs::path& file) {
  const fs::path metadata = file.parent_path() / "metadata.tsv";
  const bool is_projector = file.filename() == "tensors.tsv" || file.filename() == "vectors.tsv";
  return is_projector && is_there(metadata) ? metadata.string() : "";
}

LoadedSet read_source(const SetSource& source, FileFacts& facts, const Progress& progress) {
  const ArrayPath place = split_array_path(source.file);
  std::string metadata = source.metadata.empty() ? projector_metadata(place.file) : source.metadata;
  if (metadata == "none") metadata.clear();
  Contents contents = naming(place.file, [&] {
    return read_contents(
        place, metadata.empty() ? source.options : without_describing_columns(source.options),
        source.as_queries, facts, progress);
  });
  if (!source.graph.empty()) {
    contents = naming(source.graph, [&] {
      return with_graph(contents.set, read_any_graph(source.graph, progress));
    });
  }
  if (!metadata.empty()) {
    contents.set = naming(metadata, [&] {
      return with_side_file(contents.set, metadata, source.options, facts, progress);
    });
  }
  SetInfo info = contents.set.info();
  const fs::path file = place.file;
  info.title = to_utf8((file.has_filename() ? file : file.parent_path()).filename().string());
  if (facts.arrays.size() > 1) info.title += ":" + to_utf8(facts.array);
  LoadedSet loaded{share(contents.set.with_info(std::move(info))), nullptr, facts};
  if (contents.graph) loaded.graph = std::make_shared<const Graph>(std::move(*contents.graph));
  return loaded;
}

}  // namespace

ArrayPath split_array_path(const std::string& text) {
  if (is_there(text)) return {text};
  for (std::size_t colon = text.size();
       colon > 0 && (colon = text.rfind(':', colon - 1)) != text.npos;) {
    if (is_there(text.substr(0, colon))) return {text.substr(0, colon), text.substr(colon + 1)};
  }
  return {text};
}

LoadedSet read_set(const SetSource& source, const Progress& progress, FileFacts* facts_on_failure) {
  FileFacts facts;
  return read_source(source, facts_on_failure != nullptr ? (*facts_on_failure = {}) : facts,
                     progress);
}

}  // namespace joinscope
