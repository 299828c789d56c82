#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/api/nn_maps.hpp"
#include "core/conditions/condition.hpp"
#include "core/graph/index.hpp"
#include "core/io/arrays/npy.hpp"
#include "core/io/bytes/json.hpp"
#include "core/io/bytes/zip.hpp"
#include "core/io/formats.hpp"
#include "core/io/indexes/faiss_parts.hpp"
#include "core/io/reader/matrix_builder.hpp"
#include "core/project/cache/artifact_store.hpp"
#include "core/project/file/manifest.hpp"
#include "core/project/file/project_file.hpp"
#include "core/project/file/stored_array.hpp"
#include "core/support/option_json.hpp"
#include "core/text/encoder.hpp"
#include "core/vectors/scaling.hpp"

namespace joinscope {
namespace {

using nlohmann::json;

std::size_t as_count(const json& stored) {
  if (!stored.is_number_unsigned())
    throw Error("it is damaged: " + quoted_text(stored.dump()) + " is no count");
  return stored;
}

std::size_t count_at(const json& object, const char* key) {
  return as_count(object.at(key));
}

/// A setting that this version cannot take is damage, and no fault of usage.
template <class Read>
auto setting(Read read) {
  try {
    return read();
  } catch (const Error& wrong) {
    throw Error(std::string("it is damaged: ") + wrong.what());
  }
}

template <class Owner>
Owner load_options(const json& stored) {
  return setting([&] { return options_from_json<Owner>(stored); });
}

ProjectionKind load_projection_kind(const json& stored) {
  using enum ProjectionKind;
  for (const ProjectionKind kind : {kAsIs, kPca, kTsne, kOwn, kTsneOfData}) {
    if (name_of(kind) == stored.get<std::string>()) return kind;
  }
  throw Error("it is damaged: no projection is " + quoted_text(stored.get<std::string>()));
}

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

void load_column(ZipReader& archive, const json& stored, Columns& columns) {
  const auto* type = std::ranges::find(kColumnTypeNames, stored.at("type").get<std::string>());
  require_sound(type != kColumnTypeNames.end() && columns.size() < kMaxDimension, "a column");
  SideColumn column(stored.at("name").get<std::string>(),
                    static_cast<ColumnType>(type - kColumnTypeNames.begin()));
  const std::vector<std::string> texts = load_joined(archive, stored, "utf8");
  const RowMask missing =
      stored.contains("missing") ? load_mask(archive, stored["missing"]) : RowMask(texts.size());
  require_sound(missing.size() == texts.size(), "a column");
  for (std::size_t row = 0; row < texts.size(); ++row) {
    if (!missing[row]) column.add(to_utf8(texts[row]));
    column.pad(row + 1);
  }
  const auto named = stored.value("roles", std::vector<std::string>());
  std::vector<ColumnRole> roles;
  std::ranges::copy_if(kColumnRoles, std::back_inserter(roles), [&](ColumnRole role) {
    return std::ranges::count(named, name_of(role)) > 0;
  });
  columns.add(std::move(column), roles);
}

/// Before version 3 there was one mask, in which a zero row under cosine stood like a deleted one.
std::vector<RowStatus> load_status(ZipReader& archive, const json& stored, const Matrix& numbers,
                                   Metric metric) {
  if (stored.contains("status")) {
    auto status =
        StoredArray(archive, stored["status"]).values<std::vector<RowStatus>, std::uint8_t>();
    require_sound(!status.empty() && std::ranges::max(status) <= RowStatus::kNoVector, "a status");
    return status;
  }
  if (!stored.contains("excluded")) return {};
  std::vector<RowStatus> status = deleted_where(load_mask(archive, stored["excluded"]));
  require_sound(status.size() == numbers.rows(), "a status");
  std::vector<float> room;
  for (std::size_t row = 0; metric->by_direction && row < status.size(); ++row) {
    if (status[row] == RowStatus::kDeleted && length_of(numbers.block(row, 1, room)) == 0)
      status[row] = RowStatus::kNoDirection;
  }
  return status;
}

std::shared_ptr<const PictureFiles> load_pictures(ZipReader& archive, const json& contents) {
  if (!contents.contains("pictures")) return nullptr;
  std::vector<std::string> paths = load_joined(archive, contents["pictures"].at("paths"), "utf8");
  std::vector<std::string> files = load_joined(archive, contents["pictures"].at("files"), "bytes");
  require_sound(paths.size() == files.size(), "the list of pictures");
  auto pictures = std::make_shared<PictureFiles>();
  for (std::size_t i = 0; i < paths.size(); ++i) {
    pictures->emplace(to_utf8(paths[i]), std::move(files[i]));
  }
  return pictures;
}

Matrix load_numbers(ZipReader& archive, const json& name) {
  StoredArray array(archive, name);
  const MatrixShape shape = MatrixShape::of(array.axes);
  shape.check();
  if (array.scalar == Scalar::kUint8)
    return {shape.dimension, array.values<Buffer<std::uint8_t>>()};
  auto values = array.values<Buffer<float>>();
  check_finite(values, shape.dimension);
  return {shape.dimension, std::move(values)};
}

std::vector<Point2> load_points(ZipReader& archive, const json& name, std::size_t rows) {
  auto points = StoredArray(archive, name).values<std::vector<Point2>, float>();
  const auto finite = [](Point2 at) { return std::isfinite(at.x) && std::isfinite(at.y); };
  require_sound(points.size() == rows && std::ranges::all_of(points, finite), "the projection");
  return points;
}

LibraryIndex load_library_index(ZipReader& archive, const json& stored, Library library,
                                const Matrix& set) {
  const auto bytes = StoredArray(archive, stored.at("parts")).raw<std::string>();
  ByteReader in = ByteReader::of(bytes);
  LibraryIndex index = read_faiss_parts(in, stored.at("originals").get<bool>());
  index.library = library;
  index.capacity = count_at(stored, "capacity");
  index.not_replayed = stored.at("not_replayed").get<std::vector<std::string>>();
  const bool are_back = index.has_originals || can_be_undone(chain_to_ranking(index.root));
  require_sound((index.root.rows > 0) == index.keeps_rows() && index.root.rows <= set.rows() &&
                    set.dimension() == (are_back ? index.root : ranking_part(index.root)).dimension,
                "the index of a set");
  return index;
}

SavedSearch load_saved_search(ZipReader& archive, const json& stored, const Matrix& set) {
  const auto* library = std::ranges::find(kLibraryNames, stored.at("library").get<std::string>());
  require_sound(library != kLibraryNames.end(), "the library of a set");
  SavedSearch saved{static_cast<Library>(library - kLibraryNames.begin()),
                    count_at(stored, "width")};
  saved.largest_product = stored.at("by_product");
  saved.approximate = stored.at("approximate");
  if (stored.contains("index")) {
    saved.index = std::make_shared<const LibraryIndex>(
        load_library_index(archive, stored["index"], saved.library, set));
  }
  const IndexPart* searched = saved.index ? &searched_part(saved.index->root) : nullptr;
  require_sound(searched == nullptr ||
                    (searched->kind == IndexPart::Kind::kInverted) == stored.contains("centres"),
                "the index of a set");
  if (!stored.contains("centres")) return saved;
  saved.centres = share(load_numbers(archive, stored["centres"]).as_floats());
  saved.cells = load_list<std::uint32_t>(archive, stored.at("cells"));
  require_sound(saved.width > 0 && !saved.cells.empty() &&
                    saved.centres->dimension() == set.dimension() &&
                    std::ranges::max(saved.cells) < saved.centres->rows() &&
                    (searched == nullptr || searched->parts.front().rows == saved.centres->rows()),
                "an inverted file");
  return saved;
}

TextOrigin load_text_origin(ZipReader& archive, const json& stored, const Columns& columns) {
  TextOrigin text{stored.at("columns").get<std::vector<std::string>>(),
                  stored.at("chosen").get<bool>()};
  auto rarities = load_list<std::uint8_t>(archive, stored.at("rarities"));
  const auto has = [&](const std::string& name) { return columns.find(name) != nullptr; };
  require_sound(rarities.size() == TextEncoder::kBuckets && std::ranges::min(rarities) > 0 &&
                    !text.columns.empty() && std::ranges::all_of(text.columns, has),
                "the encoder of texts");
  text.encoder = std::make_shared<const TextEncoder>(std::move(rarities));
  return text;
}

NamedSet load_set(ZipReader& archive, const json& stored, Metric metric,
                  std::shared_ptr<const PictureFiles> pictures) {
  SetInfo info{.title = stored.at("title").get<std::string>(),
               .image_width = count_at(stored, "image_width"),
               .image_height = count_at(stored, "image_height"),
               .pictures = std::move(pictures),
               .unsigned_ids = stored.value("unsigned_ids", false)};
  require_sound(std::max(info.image_width, info.image_height) <= kMaxDimension &&
                    (info.image_width == 0) == (info.image_height == 0),
                "a picture size");
  if (stored.contains("ids")) info.ids = load_list<std::int64_t>(archive, stored["ids"]);
  for (const json& column : stored.value("columns", json::array()))
    load_column(archive, column, info.columns);
  for (const json& part : stored.value("left_out", json::array()))
    info.left_out.push_back(
        {part.at("name").get<std::string>(), part.at("reason").get<std::string>()});
  Matrix numbers = load_numbers(archive, stored.at("vectors"))
                       .with_source_type(scalar_named(stored.value("source_type", "")));
  if (stored.contains("doubles"))
    numbers =
        numbers.with_doubles(StoredArray(archive, stored["doubles"]).values<Buffer<double>>());
  info.status = load_status(archive, stored, numbers, metric);
  if (stored.contains("text")) info.text = load_text_origin(archive, stored["text"], info.columns);
  if (stored.contains("saved")) info.saved = load_saved_search(archive, stored["saved"], numbers);
  VectorSet set(std::move(numbers), std::move(info));
  if (stored.at("normalized").get<bool>()) set = set.normalized();
  NamedSet named{stored.at("name").get<std::string>(), share(std::move(set))};
  if (stored.contains("coordinates"))
    named.coordinates = std::make_shared<const std::vector<Point2>>(
        load_points(archive, stored["coordinates"], named.set->rows()));
  return named;
}

Adjacency load_edges(ZipReader& archive, const json& stored) {
  auto offsets = StoredArray(archive, stored.at("offsets")).values<Buffer<std::uint64_t>>();
  return {std::move(offsets), StoredArray(archive, stored.at("targets")).values<Buffer<NodeId>>()};
}

SetId set_number(const json& stored, const Catalog& catalog) {
  const auto number = as_count(stored);
  require_sound(number < catalog.sets.size(), "the number of a set");
  return number;
}

SetPair load_pair(const json& stored, const Catalog& catalog) {
  return {set_number(stored.at("queries"), catalog), set_number(stored.at("data"), catalog)};
}

IndexPtr load_index(ZipReader& archive, const json& stored, const Catalog& catalog) {
  std::vector<VectorSetPtr> sets;
  for (const json& number : stored.at("sets")) {
    const VectorSetPtr& set = catalog.sets[set_number(number, catalog)].set;
    require_sound(std::ranges::count(sets, set) == 0, "a graph");
    sets.push_back(set);
  }
  require_sound(!sets.empty() && count_at(stored, "entry") < kNoNode, "a graph");
  // Not within the index's braces, where GCC 12 would free it twice if a later member throws.
  Graph graph{load_edges(archive, stored.at("edges")),
              static_cast<NodeId>(count_at(stored, "entry"))};
  const auto options = load_options<IndexOptions>(stored.at("options"));
  require_sound(stored.at("kind") == name_of(options.kind), "a graph");
  Index index{Space(sets), std::move(graph), options, stored.at("build_seconds").get<double>()};
  for (const json& layer : stored.at("layers")) {
    index.graph.layers.push_back(
        {load_list<NodeId>(archive, layer.at("nodes")), load_edges(archive, layer.at("edges"))});
  }
  if (stored.contains("added"))
    index.graph.added = load_list<std::uint32_t>(archive, stored["added"]);
  require_sound(index.graph.size() == index.space.size(), "a graph");
  index.graph.check();
  return std::make_shared<const Index>(std::move(index));
}

PairNnMap load_map(ZipReader& archive, const json& stored, const Catalog& catalog) {
  const SetPair pair = load_pair(stored, catalog);
  StoredNnMap map{load_list<RowId>(archive, stored.at("covered")),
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
  map.check(catalog.sets[pair.queries].set->rows(), catalog.sets[pair.data].set->rows());
  return {pair, std::make_shared<const StoredNnMap>(std::move(map))};
}

Verdict load_verdict(const json& stored, const Catalog& catalog) {
  const SetPair sides = load_pair(stored, catalog);
  const auto row_of = [&](const char* key, SetId set) {
    require_sound(count_at(stored, key) < catalog.sets[set].set->rows(), "a marked row");
    return static_cast<RowId>(count_at(stored, key));
  };
  return {sides, row_of("query", sides.queries),
          stored.contains("row") ? row_of("row", sides.data) : kNoRow,
          stored.at("yes").get<bool>()};
}

Catalog load_catalog(ZipReader& archive, const json& contents) {
  Catalog catalog{setting([&] { return Metric::named(contents.at("metric").get<std::string>()); })};
  const auto pictures = load_pictures(archive, contents);
  for (const json& stored : contents.at("sets")) {
    const VectorSet& set =
        *catalog.sets.emplace_back(load_set(archive, stored, catalog.metric, pictures)).set;
    const VectorSet& first = *catalog.sets.front().set;
    require_sound(set.rows() > 0 && set.dimension() == first.dimension() &&
                      set.element_type() == first.element_type() &&
                      (!catalog.metric->by_direction || set.is_normalized()) &&
                      (catalog.metric->is_true || set.element_type() == ElementType::kFloat32),
                  "a set");
  }
  for (const json& stored : contents.at("indexes")) {
    catalog.indexes.push_back(load_index(archive, stored, catalog));
  }
  for (const json& stored : contents.at("maps")) {
    catalog.maps.push_back(load_map(archive, stored, catalog));
  }
  for (const json& stored : contents.value("verdicts", json::array()))
    catalog.verdicts.push_back(load_verdict(stored, catalog));
  return catalog;
}

Projection load_projection(ZipReader& archive, const json& stored, const Workload& workload) {
  Projection projection{load_projection_kind(stored.at("kind"))};
  projection.data = load_points(archive, stored.at("data"), workload.data->rows());
  projection.queries = load_points(archive, stored.at("queries"),
                                   workload.self_join() ? 0 : workload.queries->rows());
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

JoinSpec load_spec(ZipReader& archive, const json& contents, const Catalog& catalog) {
  const json& join = contents.at("join");
  JoinSpec spec{.sides = load_pair(join, catalog),
                .index = load_options<IndexOptions>(contents.at("index_options")),
                .automatic = !join.contains("switches")};
  const auto filter = [&](const char* key, SetId side) -> std::shared_ptr<const RowMask> {
    if (!join.contains(key)) return nullptr;
    auto mask = std::make_shared<const RowMask>(load_mask(archive, join[key]));
    require_sound(mask->size() == catalog.sets[side].set->rows(), "a filter");
    return mask;
  };
  spec.query_filter = filter("query_filter", spec.sides.queries);
  spec.data_filter = filter("data_filter", spec.sides.data);
  const double threshold = join.value("threshold", 0.0);
  require_sound(catalog.metric->allows(threshold), "the threshold");
  const std::size_t k = join.contains("k") ? count_at(join, "k") : 0;
  require_sound(k <= kMaxRows, "k");
  if (const Question asked = Question::from_stored(threshold, k);
      asked.is_nearest() || join.contains("threshold"))
    spec.question = asked;
  spec.target_recall = join.value("target_recall", spec.target_recall);
  require_sound(spec.target_recall >= 0 && spec.target_recall <= 1, "the target recall");
  if (!spec.automatic) spec.config = load_options<Method>(join["switches"]);
  require_sound(!refusal(spec.config, catalog.workload(spec.sides), spec.question), "the method");
  if (join.contains("map")) spec.map = load_options<NnMapOptions>(join["map"]);
  for (const json& set : join.value("via", json::array()))
    spec.via.push_back(set_number(set, catalog));
  setting([&] { return find_route(catalog, spec); });
  if (join.contains("limit")) spec.limit = join["limit"].get<double>();
  require_sound(catalog.metric->allows(spec.limit.value_or(0)), "the threshold");
  if (!join.contains("conditions")) return spec;
  const json& conditions = join["conditions"];
  spec.conditions = {conditions.at("same").get<std::vector<std::string>>(),
                     conditions.at("where").get<std::string>(),
                     conditions.at("swapped").get<bool>()};
  setting([&] { return with_conditions(catalog.workload(spec.sides), spec.conditions); });
  return spec;
}

/// Version 1 had one graph for each set, all with the project's options, and walked an imported one
/// wherever there was one. Own coordinates stood only in its projection.
void migrate_from_version_1(json& contents) {
  json& options = contents.at("index_options");
  for (json& index : contents.at("indexes")) {
    index["options"] = options;
    index["options"]["kind"] = index.at("kind");
    if (index["kind"] == "imported") options["kind"] = "imported";
  }
  if (!contents.contains("projection")) return;
  const json& projection = contents["projection"];
  json& join = contents.at("join");
  join["projection"] = projection.at("kind");
  if (projection["kind"] != "own") return;
  // In a self-join the data's come last, and so count.
  for (const char* side : {"queries", "data"})
    contents.at("sets").at(count_at(join, side))["coordinates"] = projection.at(side);
}

/// Version 2 had four lists of texts in place of columns.
void migrate_from_version_2(json& contents) {
  constexpr std::array kLists{"names", "labels", "image_paths", "keys"};
  for (json& set : contents.at("sets")) {
    for (const ColumnRole role : kColumnRoles) {
      const char* list = kLists.at(static_cast<std::size_t>(role));
      if (!set.contains(list)) continue;
      json column = set[list];
      column.update({{"name", name_of(role)}, {"type", "text"}, {"roles", {name_of(role)}}});
      set["columns"].push_back(column);
    }
  }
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

Document load_archive(ZipReader& archive, const DiskCache& cache) {
  json contents = load_manifest(archive);
  if (count_at(contents, "version") < 2) migrate_from_version_1(contents);
  if (count_at(contents, "version") < 3) migrate_from_version_2(contents);
  Document loaded{Project(load_catalog(archive, contents), std::make_shared<ArtifactStore>(cache))};
  loaded.spec = load_spec(archive, contents, loaded.project.catalog());

  const json& join = contents["join"];
  if (join.contains("threshold")) loaded.other_threshold = join["threshold"].get<double>();
  for (std::string& warning : join.at("warnings").get<std::vector<std::string>>())
    loaded.notices.push_back({NoticeCode::kDoubtfulInput, std::move(warning)});
  if (join.contains("query")) {
    require_sound(count_at(join, "query") < loaded.workload().queries->rows(),
                  "the selected query");
    loaded.query = static_cast<RowId>(count_at(join, "query"));
  }
  if (join.contains("step")) loaded.step = count_at(join, "step");
  loaded.projection = load_projection_kind(join.value("projection", "pca"));
  if (contents.contains("projection"))
    loaded.project.remember(loaded.spec,
                            load_projection(archive, contents["projection"], loaded.workload()));
  for (const auto& [name, value] : contents.at("sections").items())
    loaded.sections[name] = value.dump();
  for (const auto& [name, file] : contents.at("arrays").items()) {
    StoredArray array(archive, file);
    loaded.arrays[name] = {array.scalar, array.axes, array.raw<std::vector<char>>()};
  }
  return loaded;
}

}  // namespace

Document load_project(const std::filesystem::path& file, const DiskCache& cache,
                      const Progress& progress) {
  return naming(file.string(), [&] {
    if (ByteReader::open(file).peek(4) != kZipMagic) {
      throw Error("it is damaged or no JoinScope project: it is not a zip archive");
    }
    ZipReader archive(file, progress);
    try {
      return load_archive(archive, cache);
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
