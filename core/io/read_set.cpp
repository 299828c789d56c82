#include <fmt/format.h>

#include "core/api/files.hpp"
#include "core/api/texts.hpp"
#include "core/io/account.hpp"
#include "core/io/bytes/text.hpp"
#include "core/io/formats.hpp"
#include "core/io/indexes/graph_file.hpp"
#include "core/io/indexes/hnswlib_file.hpp"
#include "core/io/indexes/originals.hpp"
#include "core/io/indexes/saved_index.hpp"
#include "core/io/postgres/read_table.hpp"
#include "core/io/reader/readers.hpp"
#include "core/io/side_file.hpp"
#include "core/io/write/row_writers.hpp"
#include "core/io/write/whole_rows.hpp"
#include "core/support/server_address.hpp"

namespace joinscope {
namespace {

namespace fs = std::filesystem;

Contents read_folder(Reading& reading) {
  const std::string& named = reading.options.format;
  const bool of_shards = !named.empty() && !find_format(named).is_folder;
  const Format& format = find_format(named.empty() ? folder_format(reading.path)
                                     : of_shards   ? "shards"
                                                   : std::string_view(named));
  reading.facts.understood.format = format.name;
  return format.read(reading);
}

Contents read_contents(const SetSource& source, FileFacts& facts, const Progress& progress) {
  const ArrayPath place = split_array_path(source.file);
  std::error_code ignored;
  const bool is_folder = fs::is_directory(place.file, ignored);
  const bool is_server = is_server_address(source.file);
  ByteReader in = is_folder || is_server ? ByteReader::of({}) : open_unpacked(place.file, progress);
  Reading reading{in, facts, source.options, place.file, place.array, progress, source.as_queries};
  if (!source.options.skips_empty() && !source.options.skip_empty.empty() &&
      source.options.skip_empty != "no")
    throw UsageError("--skip-empty is yes or no, not " + source.options.skip_empty);
  Contents contents = [&] {
    try {
      if (is_server) return postgres::read_table(reading);
      return is_folder ? read_folder(reading) : read_file(reading);
    } catch (const UsageError&) {
      throw;
    } catch (const Error& failure) {
      // So that the open dialog offers it.
      if (std::string_view(failure.what()).ends_with(kSkipEmptyAdvice))
        facts.understood.skip_empty = "no";
      refuse_with_account(failure, facts);
    }
  }();
  const bool chosen = !place.array.empty() || !source.options.vector_column.empty() ||
                      !source.options.keep_columns.empty();
  if (source.options.skips_empty()) facts.understood.skip_empty = "yes";
  settle_account(contents.set, chosen, reading);
  if (const std::string& texts = source.options.text_columns;
      !texts.empty() && texts != "none" && facts.understood.text_columns.empty()) {
    // A store has its texts beside its vectors.
    contents = {as_texts(contents.set.columns(), texts)};
    facts.understood.text_columns = texts;
    facts.metric.reset();
  }
  if (!place.array.empty() && facts.array.empty()) {
    throw Error(fmt::format("it is no container, so it has no array '{}'", place.array));
  }
  // Between rows of length 1 it is the cosine, which serves more methods. Rows that are only nearly
  // that long would rank otherwise.
  if (facts.metric == Metric::kProduct && !facts.approximate &&
      has_unit_rows(contents.set, 4 * kUnitSlack))
    facts.metric = Metric::kCosine;
  return contents;
}

LoadedSet shared_contents(Contents contents, const FileFacts& facts) {
  LoadedSet loaded{share(std::move(contents.set)), nullptr, facts};
  if (contents.graph) loaded.graph = std::make_shared<const Graph>(std::move(*contents.graph));
  return loaded;
}

/// Numbers that were text or codes count as floats, of 64 bits if their digits need them.
Scalar source_type_of(const FileFacts& facts, const Matrix& matrix) {
  if (facts.stored_type == "bit" || facts.stored_type == "bool") return Scalar::kUint8;
  return scalar_named(facts.stored_type)
      .value_or(matrix.doubles().empty() ? Scalar::kFloat32 : Scalar::kFloat64);
}

LoadedSet read_main_file(const SetSource& source, FileFacts& facts, const Progress& progress) {
  const fs::path file = split_array_path(without_passwords(source.file)).file;
  Contents contents = naming(file, [&] { return read_contents(source, facts, progress); });
  SetInfo info = contents.set.take_info();
  info.title = to_utf8((file.has_filename() ? file : file.parent_path()).filename().string());
  info.left_out = facts.left_out;
  info.table = table_file_of(source, facts);
  info.saved.approximate = facts.approximate;
  if (facts.arrays.size() > 1) info.title += ":" + to_utf8(facts.array);
  if (facts.collections.size() > 1) info.title += ":" + to_utf8(facts.understood.collection);
  if (is_server_address(source.file)) info.title = facts.understood.collection;
  contents.set = {contents.set.with_source_type(source_type_of(facts, contents.set)),
                  std::move(info)};
  return shared_contents(std::move(contents), facts);
}

GraphFile graph_of_saved_index(Reading& reading, const VectorSet& set, FileFacts& facts) {
  Contents index = detect_format(reading).read(reading);
  if (!index.graph) throw Error("it holds no graph");
  const SetInfo& info = index.set.info();
  if (!info.ids.empty() && index.set.content_hash() != set.content_hash()) {
    facts.warnings.push_back(fmt::format(
        "its rows differ from those in {}, and were taken to be in the order of that index's ids",
        reading.path.filename().string()));
  }
  return {std::move(*index.graph), info};
}

Contents with_graph_file(const VectorSet& set, const std::string& file, FileFacts& facts,
                         const Progress& progress) {
  ByteReader in = open_unpacked(file, progress);
  FileFacts own;
  Reading reading{in, own, {}, file, {}, progress};
  const std::string head(in.peek(128));
  if (looks_like_hnswlib(head) || looks_like_faiss(head) || looks_like_usearch(in, file))
    return with_graph(set, graph_of_saved_index(reading, set, facts));
  // An NSG file whose entry is node 0 starts much like DiskANN's, whose size then tells.
  const auto size = in.remaining();
  const bool diskann =
      looks_like_diskann(head) && (!size || ByteReader::of(head).get<std::uint64_t>() >= *size);
  Contents contents = with_graph(set, diskann ? read_diskann_graph(reading) : read_nsg_graph(in));
  if (own.metric || !own.other_metric.empty()) {
    facts.metric = own.metric;
    facts.other_metric = own.other_metric;
  }
  return contents;
}

using OptionMembers = std::vector<std::string ReadOptions::*>;

/// The options that speak of the side file where there is one.
OptionMembers describing_options() {
  return {&ReadOptions::name_column, &ReadOptions::label_column, &ReadOptions::image_column,
          &ReadOptions::key_column};
}

VectorSet with_side_file(const VectorSet& set, const std::string& file, const ReadOptions& options,
                         FileFacts& facts, const Progress& progress) {
  OptionMembers members = describing_options();
  if (!find_format(facts.understood.format).is_text()) {
    members.insert(members.end(),
                   {&ReadOptions::encoding, &ReadOptions::delimiter, &ReadOptions::header});
  }
  ByteReader in = open_unpacked(file, progress);
  FileFacts own;
  Reading reading{in, own, {.encoding = options.encoding}, file, {}, progress};
  for (const auto member : members) reading.options.*member = options.*member;
  // Also after a failure, which one of these may settle.
  const auto pass_on_facts = [&] {
    facts.columns = own.columns;
    for (const auto member : members) facts.understood.*member = own.understood.*member;
    for (const std::string& warning : own.warnings) {
      facts.warnings.push_back(fs::path(file).filename().string() + ": " + warning);
    }
  };
  try {
    VectorSet result = with_side_columns(set, reading);
    pass_on_facts();
    return result;
  } catch (const Error&) {
    pass_on_facts();
    throw;
  }
}

/// Empty without one. The TensorBoard projector keeps its two files side by side, and so does a
/// clean set.
std::string side_file_of(const SetSource& source) {
  if (!source.metadata.empty()) return source.metadata == "none" ? "" : source.metadata;
  const fs::path file = source.file;
  if (file.extension() == ".npy" && is_there(side_data_path(file))) return side_data_path(file);
  const fs::path metadata = file.parent_path() / "metadata.tsv";
  const bool is_projector = file.filename() == "tensors.tsv" || file.filename() == "vectors.tsv";
  return is_projector && is_there(metadata) ? metadata.string() : "";
}

}  // namespace

ArrayPath split_array_path(const std::string& text) {
  if (is_there(text) || is_server_address(text)) return {text};
  for (std::size_t colon = text.size();
       colon > 0 && (colon = text.rfind(':', colon - 1)) != text.npos;) {
    if (is_there(text.substr(0, colon))) return {text.substr(0, colon), text.substr(colon + 1)};
  }
  return {text};
}

SetSource main_file_of(const SetSource& source) {
  SetSource main{source.file, source.options, "none", {}, source.as_queries};
  if (side_file_of(source).empty()) return main;
  for (const auto member : describing_options()) (main.options.*member).clear();
  return main;
}

LoadedSet with_other_files(LoadedSet main, const SetSource& source, const Progress& progress,
                           FileFacts* facts_on_failure) {
  FileFacts own;
  FileFacts& facts = facts_on_failure != nullptr ? *facts_on_failure : own;
  facts = main.facts;
  if (!source.graph.empty()) {
    const auto add = [&] { return with_graph_file(*main.set, source.graph, facts, progress); };
    main = shared_contents(naming(source.graph, add), facts);
    main.set = share(without_stages(*main.set));
  }
  if (!source.originals.empty()) {
    const VectorSetPtr originals = read_set({source.originals}, progress).set;
    const auto add = [&] { return with_originals(*main.set, main.graph.get(), *originals, facts); };
    main.set = share(naming(source.originals, add));
  }
  if (const std::string file = side_file_of(source); !file.empty()) {
    const auto add = [&] {
      return with_side_file(*main.set, file, source.options, facts, progress);
    };
    main.set = share(naming(file, add));
  }
  main.facts = facts;
  return main;
}

LoadedSet read_set(const SetSource& source, const Progress& progress, FileFacts* facts_on_failure) {
  FileFacts own;
  FileFacts& facts = facts_on_failure != nullptr ? (*facts_on_failure = {}) : own;
  return with_other_files(read_main_file(main_file_of(source), facts, progress), source, progress,
                          &facts);
}

std::optional<LoadedSet> read_first_rows(const SetSource& source, std::size_t rows,
                                         const Progress& progress) {
  // A pipe could not be read a second time.
  std::error_code ignored;
  if (!fs::is_regular_file(source.file, ignored)) return std::nullopt;
  try {
    ByteReader in = open_unpacked(source.file, progress);
    FileFacts facts;
    Reading reading{in, facts, main_file_of(source).options, source.file, {}, progress};
    reading.most_rows = rows;
    const Format& format = detect_format(reading);
    // JSON may have its texts after all its vectors.
    if (!format.is_text() || format.name == "json") return std::nullopt;
    facts.understood.format = format.name;
    return shared_contents(format.read(reading), facts);
  } catch (const Error&) {
    return std::nullopt;
  }
}

}  // namespace joinscope
