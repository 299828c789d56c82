#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/io/arrays/npy.hpp"
#include "core/io/bytes/json.hpp"
#include "core/io/bytes/zip.hpp"
#include "core/io/formats.hpp"
#include "core/io/reader/matrix_builder.hpp"
#include "core/project/collection_maps.hpp"
#include "core/project/manifest.hpp"
#include "core/project/project_file.hpp"

namespace joinscope {
namespace {

using nlohmann::json;

void require_sound(bool sound, std::string_view what) {
  if (!sound) throw Error(fmt::format("it is damaged: {} does not fit the rest", what));
}

std::size_t count_at(const json& object, const char* key) {
  return manifest::restored<std::size_t>(object.at(key));
}

/// One array of the archive, whose size has been checked against the file.
class StoredArray {
 public:
  StoredArray(ZipReader& archive, const json& name)
      : name_(quoted_text(name.get<std::string>())), in_(archive.open(name.get<std::string>())) {
    const NpyHeader header = naming(name_, [&] { return read_npy_header(in_); });
    const auto type = header.number_type();
    require_sound(type && !type->big_endian && !header.fortran_order, name_);
    scalar = type->scalar;
    axes = header.axes;
    auto bytes = static_cast<double>(size_of(scalar));
    for (const std::uint64_t axis : axes) bytes *= static_cast<double>(axis);
    require_sound(bytes == static_cast<double>(in_.remaining().value_or(0)), name_);
    require_memory(bytes, name_);
  }

  /// As any vector of elements that are made of `Part`s.
  template <class Values, class Part = typename Values::value_type>
  Values values() {
    require_sound(scalar == scalar_of<Part>(), name_);
    return raw<Values>();
  }

  template <class Values>
  Values raw() {
    Values values;
    values.resize(*in_.remaining() / sizeof(typename Values::value_type));
    naming(name_, [&] {
      in_.read(std::span(values));
      in_.expect_end();
    });
    return values;
  }

  Scalar scalar = Scalar::kUint8;
  std::vector<std::uint64_t> axes;

 private:
  std::string name_;
  ByteReader in_;
};

template <class T>
std::vector<T> load_list(ZipReader& archive, const json& name) {
  return StoredArray(archive, name).values<std::vector<T>>();
}

RowMask load_mask(ZipReader& archive, const json& name) {
  const auto flags = load_list<std::uint8_t>(archive, name);
  return {flags.begin(), flags.end()};
}

/// Strings that lie end to end under `key`.
std::vector<std::string> load_joined(ZipReader& archive, const json& stored, const char* key) {
  const auto joined = StoredArray(archive, stored.at(key)).values<std::string, std::uint8_t>();
  const auto offsets = load_list<std::uint64_t>(archive, stored.at("offsets"));
  require_sound(
      !offsets.empty() && offsets.back() == joined.size() && std::ranges::is_sorted(offsets),
      quoted_text(stored["offsets"].get<std::string>()));
  std::vector<std::string> list;
  list.reserve(offsets.size());
  for (std::size_t i = 1; i < offsets.size(); ++i) {
    list.push_back(joined.substr(offsets[i - 1], offsets[i] - offsets[i - 1]));
  }
  return list;
}

std::vector<std::string> load_texts(ZipReader& archive, const json& owner, const char* key) {
  if (!owner.contains(key)) return {};
  std::vector<std::string> list = load_joined(archive, owner[key], "utf8");
  for (std::string& text : list) text = to_utf8(text);
  return list;
}

std::shared_ptr<const PictureFiles> load_pictures(ZipReader& archive, const json& contents) {
  if (!contents.contains("pictures")) return nullptr;
  std::vector<std::string> paths = load_texts(archive, contents["pictures"], "paths");
  std::vector<std::string> files = load_joined(archive, contents["pictures"].at("files"), "bytes");
  require_sound(paths.size() == files.size(), "the list of pictures");
  auto pictures = std::make_shared<PictureFiles>();
  for (std::size_t i = 0; i < paths.size(); ++i) {
    pictures->emplace(std::move(paths[i]), std::move(files[i]));
  }
  return pictures;
}

VectorSet load_numbers(ZipReader& archive, const json& name) {
  StoredArray array(archive, name);
  const MatrixShape shape = MatrixShape::of(array.axes);
  shape.check();
  if (array.scalar == Scalar::kUint8)
    return {shape.dimension, array.values<Buffer<std::uint8_t>>()};
  auto values = array.values<Buffer<float>>();
  check_finite(values, shape.dimension);
  return {shape.dimension, std::move(values)};
}

NamedSet load_set(ZipReader& archive, const json& stored,
                  std::shared_ptr<const PictureFiles> pictures) {
  SetInfo info{.title = stored.at("title").get<std::string>(),
               .names = load_texts(archive, stored, "names"),
               .labels = load_texts(archive, stored, "labels"),
               .image_paths = load_texts(archive, stored, "image_paths"),
               .image_width = count_at(stored, "image_width"),
               .image_height = count_at(stored, "image_height"),
               .pictures = std::move(pictures)};
  require_sound(std::max(info.image_width, info.image_height) <= kMaxDimension &&
                    (info.image_width == 0) == (info.image_height == 0),
                "a picture size");
  if (stored.contains("ids")) info.ids = load_list<std::int64_t>(archive, stored["ids"]);
  if (stored.contains("excluded")) info.excluded = load_mask(archive, stored["excluded"]);
  VectorSet set = load_numbers(archive, stored.at("vectors")).with_info(std::move(info));
  if (stored.at("normalized").get<bool>()) set = set.normalized();
  return {stored.at("name").get<std::string>(), share(std::move(set))};
}

Adjacency load_edges(ZipReader& archive, const json& stored) {
  auto offsets = StoredArray(archive, stored.at("offsets")).values<Buffer<std::uint64_t>>();
  return {std::move(offsets), StoredArray(archive, stored.at("targets")).values<Buffer<NodeId>>()};
}

SetId set_number(const json& stored, const Collection& collection) {
  const auto number = manifest::restored<SetId>(stored);
  require_sound(number < collection.sets.size(), "the number of a set");
  return number;
}

SetPair load_pair(const json& stored, const Collection& collection) {
  return {set_number(stored.at("queries"), collection), set_number(stored.at("data"), collection)};
}

IndexPtr load_index(ZipReader& archive, const json& stored, const Collection& collection) {
  std::vector<VectorSetPtr> sets;
  for (const json& number : stored.at("sets")) {
    const VectorSetPtr& set = collection.sets[set_number(number, collection)].set;
    require_sound(std::ranges::count(sets, set) == 0, "a graph");
    sets.push_back(set);
  }
  require_sound(!sets.empty() && count_at(stored, "entry") < kNoNode, "a graph");
  // Not within the index's braces, where GCC 12 would free it twice if a later member throws.
  Graph graph{load_edges(archive, stored.at("edges")),
              static_cast<NodeId>(count_at(stored, "entry"))};
  Index index{Space(sets), std::move(graph), manifest::restored<IndexKind>(stored.at("kind")),
              stored.at("build_seconds").get<double>()};
  for (const json& layer : stored.at("layers")) {
    index.graph.layers.push_back(
        {load_list<NodeId>(archive, layer.at("nodes")), load_edges(archive, layer.at("edges"))});
  }
  require_sound(index.graph.size() == index.space.size(), "a graph");
  index.graph.check();
  return std::make_shared<const Index>(std::move(index));
}

PairMap load_map(ZipReader& archive, const json& stored, const Collection& collection) {
  const SetPair pair = load_pair(stored, collection);
  StoredMap map{load_list<RowId>(archive, stored.at("covered")),
                {.width = count_at(stored, "width"),
                 .ood = StoredArray(archive, stored.at("ood")).values<OodScores, float>(),
                 .hints = stored.at("hints").get<bool>(),
                 .exact = stored.at("exact").get<bool>()}};
  const auto rows = load_list<RowId>(archive, stored.at("rows"));
  const auto distances = load_list<float>(archive, stored.at("distances"));
  require_sound(rows.size() == distances.size(), "an NN-Map");
  for (std::size_t i = 0; i < rows.size(); ++i) {
    map.witnesses.entries.push_back({rows[i], distances[i]});
  }
  map.check(collection.sets[pair.queries].set->rows(), collection.sets[pair.data].set->rows());
  return {pair, std::make_shared<const StoredMap>(std::move(map))};
}

void check_index_options(const IndexOptions& options) {
  const auto [least, most] =
      std::minmax({options.knn, options.max_degree, options.build_beam, options.candidates,
                   options.hnsw_links, options.hnsw_beam});
  require_sound(least >= 1 && most <= 100'000 && options.hnsw_links >= 2, "an index setting");
}

Collection load_collection(ZipReader& archive, const json& contents) {
  Collection collection{manifest::restored<Metric>(contents.at("metric")),
                        manifest::restored<IndexOptions>(contents.at("index_options"))};
  check_index_options(collection.options);
  const auto pictures = load_pictures(archive, contents);
  for (const json& stored : contents.at("sets")) {
    const VectorSet& set = *collection.sets.emplace_back(load_set(archive, stored, pictures)).set;
    const VectorSet& first = *collection.sets.front().set;
    require_sound(set.rows() > 0 && set.dimension() == first.dimension() &&
                      set.element_type() == first.element_type() &&
                      (collection.metric == Metric::kL2 || set.is_normalized()),
                  "a set");
  }
  for (const json& stored : contents.at("indexes")) {
    collection.indexes.push_back(load_index(archive, stored, collection));
  }
  for (const json& stored : contents.at("maps")) {
    collection.maps.push_back(load_map(archive, stored, collection));
  }
  return collection;
}

Projection load_projection(ZipReader& archive, const json& stored, const Workload& workload) {
  const auto points = [&](const char* side, std::size_t rows) {
    auto loaded = StoredArray(archive, stored.at(side)).values<std::vector<Point2>, float>();
    const auto finite = [](Point2 at) { return std::isfinite(at.x) && std::isfinite(at.y); };
    require_sound(loaded.size() == rows && std::ranges::all_of(loaded, finite), "the projection");
    return loaded;
  };
  Projection projection{manifest::restored<ProjectionKind>(stored.at("kind")),
                        points("data", workload.data->rows()),
                        points("queries", workload.self_join() ? 0 : workload.queries->rows())};
  projection.true_to_scale = stored.at("true_to_scale").get<bool>();
  if (!stored.contains("neighbours_kept")) return projection;
  const auto figure = [&](const char* key) {
    return stored.at(key).is_null() ? std::nan("") : stored[key].get<double>();
  };
  projection.distortion = {figure("neighbours_kept"), figure("distance_correlation")};
  if (stored.contains("variance_kept"))
    projection.distortion->variance_kept = figure("variance_kept");
  return projection;
}

void load_join(ZipReader& archive, const json& join, const DiskCache& cache,
               const Progress& progress, LoadedProject& loaded) {
  Workload workload = loaded.collection.workload(load_pair(join, loaded.collection));
  workload.warnings = join.at("warnings").get<std::vector<std::string>>();
  const auto filter = [&](const char* key, const VectorSet& set) -> std::shared_ptr<const RowMask> {
    if (!join.contains(key)) return nullptr;
    auto mask = std::make_shared<const RowMask>(load_mask(archive, join[key]));
    require_sound(mask->size() == set.rows(), "a filter");
    return mask;
  };
  workload.query_filter = filter("query_filter", *workload.queries);
  workload.data_filter = filter("data_filter", *workload.data);

  if (join.contains("threshold")) loaded.threshold = join["threshold"].get<double>();
  require_sound(loaded.threshold.value_or(0) >= 0, "the threshold");
  if (join.contains("switches")) {
    loaded.config = manifest::restored<JoinConfig>(join["switches"]);
    require_sound(!refusal(*loaded.config), "the method");
  }
  if (join.contains("query")) {
    require_sound(count_at(join, "query") < workload.queries->rows(), "the selected query");
    loaded.query = static_cast<RowId>(count_at(join, "query"));
  }
  if (join.contains("step")) loaded.step = count_at(join, "step");
  loaded.project = open_join(loaded.collection, workload, cache, progress);
}

json load_manifest(ZipReader& archive) {
  if (!archive.contains(manifest::kFile))
    throw Error("it is no JoinScope project: it has no manifest");
  ByteReader in = archive.open(manifest::kFile);
  // Parsed JSON takes many times the room of its text.
  require_memory(20 * static_cast<double>(*in.remaining()), "its manifest");
  const std::string text = in.text(*in.remaining());
  in.expect_end();
  json contents = parse_json(text);
  if (!contents.is_object() || contents["format"] != manifest::kFormat) {
    throw Error("it is no JoinScope project: its manifest is another program's");
  }
  if (count_at(contents, "version") > kProjectFormatVersion) {
    throw Error(fmt::format(
        "it is in project format {}, written by {}, and this JoinScope reads up to format {}: "
        "update JoinScope to open it",
        count_at(contents, "version"), quoted_text(contents.value("written_by", "a newer version")),
        kProjectFormatVersion));
  }
  return contents;
}

LoadedProject load_archive(ZipReader& archive, const DiskCache& cache, const Progress& progress) {
  const json contents = load_manifest(archive);
  LoadedProject loaded;
  loaded.collection = load_collection(archive, contents);
  load_join(archive, contents.at("join"), cache, progress, loaded);
  if (contents.contains("projection")) {
    loaded.projection = std::make_shared<const Projection>(
        load_projection(archive, contents["projection"], loaded.project->workload()));
  }
  for (const auto& [name, value] : contents.at("sections").items()) {
    loaded.sections[name] = value.dump();
  }
  for (const auto& [name, file] : contents.at("arrays").items()) {
    StoredArray array(archive, file);
    loaded.arrays[name] = {array.scalar, array.axes, array.raw<std::vector<char>>()};
  }
  return loaded;
}

}  // namespace

LoadedProject load_project(const std::filesystem::path& file, const DiskCache& cache,
                           const Progress& progress) {
  return naming(file.string(), [&] {
    if (ByteReader::open(file).peek(4) != kZipMagic) {
      throw Error("it is damaged or no JoinScope project: it is not a zip archive");
    }
    ZipReader archive(file, progress);
    try {
      return load_archive(archive, cache, progress);
    } catch (const json::exception& failure) {
      throw Error("its manifest is damaged (" + json_complaint(failure) + ")");
    }
  });
}

bool is_project_file(const std::filesystem::path& file) {
  if (extension_of(file) == ".joinscope") return true;
  // A pipe could not be read a second time.
  std::error_code ignored;
  if (!std::filesystem::is_regular_file(file, ignored)) return false;
  try {
    return ByteReader::open(file).peek(4) == kZipMagic && ZipReader(file).contains(manifest::kFile);
  } catch (const Error&) {
    return false;
  }
}

}  // namespace joinscope
