#include <fmt/format.h>

#include <algorithm>
#include <deque>

#include "core/graph/index.hpp"
#include "core/io/arrays/npy.hpp"
#include "core/io/bytes/json.hpp"
#include "core/io/bytes/zip.hpp"
#include "core/io/indexes/index_writers.hpp"
#include "core/project/file/manifest.hpp"
#include "core/project/file/pictures.hpp"
#include "core/project/file/project_file.hpp"
#include "core/support/option_json.hpp"
#include "core/support/version.hpp"
#include "core/text/encoder.hpp"

namespace joinscope {
namespace {

using nlohmann::json;

/// Gathers the archive's arrays. Each `add` returns what the manifest says of its argument.
class ProjectArrays {
 public:
  /// The numbers stay where they are until the file is written.
  json add_view(const std::string& name, Scalar scalar, const std::vector<std::uint64_t>& axes,
                std::span<const std::byte> bytes) {
    entries_.push_back(ZipEntry::viewing(name + ".npy", npy_header(scalar, axes), bytes));
    return entries_.back().name;
  }
  template <class T>
  json add_view(const std::string& name, std::span<const T> values) {
    return add_view(name, scalar_of<T>(), {values.size()}, std::as_bytes(values));
  }
  json add(const std::string& name, Array array) {
    const Array& kept = owned_.emplace_back(std::move(array));
    return add_view(name, kept.scalar, kept.axes, std::as_bytes(std::span(kept.bytes)));
  }
  json add(const std::string& name, Matrix plain) {
    const Matrix& kept = matrices_.emplace_back(std::move(plain));
    return add_view(name,
                    kept.element_type() == ElementType::kUint8 ? Scalar::kUint8 : Scalar::kFloat32,
                    {kept.rows(), kept.dimension()}, {kept.row(0), kept.rows() * kept.row_bytes()});
  }
  json add(const std::string& name, const RowMask& mask) {
    return add(name, Array::of(std::vector<std::uint8_t>(mask.begin(), mask.end())));
  }
  /// End to end under `key`, with the offsets that part them.
  template <class Strings>
  json add_joined(const std::string& name, const std::string& key, const Strings& list) {
    std::vector<std::uint64_t> offsets{0};
    for (const auto& entry : list) offsets.push_back(offsets.back() + entry.size());
    Array joined{Scalar::kUint8, {offsets.back()}};
    joined.bytes.reserve(offsets.back());
    for (const auto& entry : list) {
      joined.bytes.insert(joined.bytes.end(), entry.begin(), entry.end());
    }
    return {{key, add(name + "_" + key, std::move(joined))},
            {"offsets", add(name + "_offsets", Array::of(offsets))}};
  }
  json add(const std::string& name, const Adjacency& edges) {
    return {{"offsets", add_view(name + "offsets", edges.offsets())},
            {"targets", add_view(name + "targets", edges.targets())}};
  }
  json add(const std::string& name, const std::vector<Point2>& points) {
    static_assert(sizeof(Point2) == 2 * sizeof(float));
    return add_view(name, Scalar::kFloat32, {points.size(), 2}, std::as_bytes(std::span(points)));
  }

  void write(const std::filesystem::path& path, const json& contents, const Progress& progress) {
    entries_.insert(
        entries_.begin(),
        {manifest::kFile, contents.dump(1, ' ', false, json::error_handler_t::replace)});
    OutputFile file(path);
    write_zip(file, entries_, progress);
  }

 private:
  std::vector<ZipEntry> entries_;
  std::deque<Array> owned_;
  std::vector<Matrix> matrices_;
};

json store_column(const Columns& columns, std::size_t place, const std::string& name,
                  ProjectArrays& arrays) {
  const SideColumn& column = columns[place];
  std::vector<std::string_view> texts(column.size());
  RowMask missing(column.size());
  for (std::size_t row = 0; row < column.size(); ++row) {
    texts[row] = column.text(row);
    missing[row] = column.missing(row);
  }
  json stored = arrays.add_joined(name, "utf8", texts);
  stored["name"] = column.name;
  stored["type"] = kColumnTypeNames.at(static_cast<std::size_t>(column.type));
  for (const ColumnRole role : columns.roles_of(place)) stored["roles"].push_back(name_of(role));
  if (std::count(missing.begin(), missing.end(), true) > 0)
    stored["missing"] = arrays.add(name + "_missing", missing);
  return stored;
}

json store_set(const NamedSet& named, const std::string& folder, ProjectArrays& arrays) {
  const SetInfo& info = named.set->info();
  // As loaded, since close calls under cosine are decided on those numbers.
  const VectorSet& numbers = named.set->original();
  json set{{"name", named.name},
           {"title", info.title},
           {"normalized", named.set->is_normalized()},
           {"image_width", info.image_width},
           {"image_height", info.image_height}};
  set["vectors"] = arrays.add(folder + "vectors", numbers.Matrix::as_plain());
  if (!numbers.doubles().empty()) {
    set["doubles"] =
        arrays.add_view(folder + "doubles", Scalar::kFloat64, {numbers.rows(), numbers.dimension()},
                        std::as_bytes(numbers.doubles()));
  }
  if (numbers.source_type()) set["source_type"] = name_of(*numbers.source_type());
  for (std::size_t place = 0; place < info.columns.size(); ++place) {
    const std::string name = fmt::format("{}column{}", folder, place);
    set["columns"].push_back(store_column(info.columns, place, name, arrays));
  }
  for (const LeftOut& part : info.left_out)
    set["left_out"].push_back({{"name", part.name}, {"reason", part.reason}});
  if (!info.status.empty()) {
    set["status"] = arrays.add_view(folder + "status", Scalar::kUint8, {info.status.size()},
                                    std::as_bytes(std::span(info.status)));
  }
  if (named.coordinates)
    set["coordinates"] = arrays.add(folder + "coordinates", *named.coordinates);
  if (!info.ids.empty()) set["ids"] = arrays.add_view(folder + "ids", std::span(info.ids));
  if (info.unsigned_ids) set["unsigned_ids"] = true;
  if (info.text.encoder) {
    set["text"] = {
        {"columns", info.text.columns},
        {"chosen", info.text.chosen},
        {"rarities", arrays.add_view(folder + "rarities", info.text.encoder->rarities())}};
  }
  const SavedSearch& saved = info.saved;
  if (saved.library == Library::kNone) return set;
  set["saved"] = {{"library", kLibraryNames.at(static_cast<std::size_t>(saved.library))},
                  {"width", saved.width},
                  {"by_product", saved.largest_product},
                  {"approximate", saved.approximate}};
  if (saved.index) {
    Array parts;
    write_faiss(saved.index->root, [&](std::string_view more) {
      parts.bytes.insert(parts.bytes.end(), more.begin(), more.end());
    });
    parts.axes = {parts.bytes.size()};
    set["saved"]["index"] = {{"parts", arrays.add(folder + "parts", std::move(parts))},
                             {"originals", saved.index->has_originals},
                             {"capacity", saved.index->capacity},
                             {"not_replayed", saved.index->not_replayed}};
  }
  if (!saved.centres) return set;
  set["saved"]["centres"] = arrays.add_view(folder + "centres", Scalar::kFloat32,
                                            {saved.centres->rows(), saved.centres->dimension()},
                                            std::as_bytes(saved.centres->floats()));
  set["saved"]["cells"] = arrays.add_view(folder + "cells", std::span(saved.cells));
  return set;
}

json store_pictures(const PictureFiles& pictures, ProjectArrays& arrays) {
  std::vector<std::string_view> paths;
  std::vector<std::string_view> files;
  for (const auto& [path, bytes] : pictures) {
    paths.push_back(path);
    files.push_back(bytes);
  }
  return {{"paths", arrays.add_joined("pictures/paths", "utf8", paths)},
          {"files", arrays.add_joined("pictures/files", "bytes", files)}};
}

json store_index(const Index& index, const Catalog& catalog, const std::string& folder,
                 ProjectArrays& arrays) {
  json stored{{"kind", name_of(index.options.kind)},
              {"options", options_to_json(index.options)},
              {"build_seconds", index.build_seconds},
              {"entry", index.graph.entry},
              {"edges", arrays.add(folder, index.graph.edges)},
              {"layers", json::array()}};
  if (!index.graph.added.empty())
    stored["added"] = arrays.add_view(folder + "added", std::span(index.graph.added));
  for (const Space::Part& part : index.space.parts()) {
    stored["sets"].push_back(std::ranges::find(catalog.sets, part.set, &NamedSet::set) -
                             catalog.sets.begin());
  }
  for (const Layer& layer : index.graph.layers) {
    const std::string name = fmt::format("{}layer{}_", folder, stored["layers"].size() + 1);
    stored["layers"].push_back({{"nodes", arrays.add_view(name + "nodes", std::span(layer.nodes))},
                                {"edges", arrays.add(name, layer.edges)}});
  }
  return stored;
}

json store_map(const PairNnMap& kept, const std::string& folder, ProjectArrays& arrays) {
  const NnMap& map = kept.map->witnesses;
  std::vector<RowId> rows;
  std::vector<float> distances;
  for (const Match& entry : map.entries) {
    rows.push_back(entry.row);
    distances.push_back(entry.distance);
  }
  std::vector<float> ood;
  for (const OodScore& score : map.ood) ood.insert(ood.end(), {score.d1, score.d2});
  return {{"queries", kept.pair.queries},
          {"data", kept.pair.data},
          {"width", map.width},
          {"exact", map.exact},
          {"hints", map.hints},
          {"covered", arrays.add_view(folder + "covered", std::span(kept.map->covered))},
          {"rows", arrays.add(folder + "rows", Array::of(rows, map.width))},
          {"distances", arrays.add(folder + "distances", Array::of(distances, map.width))},
          {"ood", arrays.add(folder + "ood", Array::of(ood, 2))}};
}

json store_projection(const Projection& projection, ProjectArrays& arrays) {
  json stored{{"kind", name_of(projection.kind)},
              {"true_to_scale", projection.true_to_scale},
              {"data", arrays.add("projection/data", projection.data)},
              {"queries", arrays.add("projection/queries", projection.queries)}};
  if (const auto& distortion = projection.distortion) {
    stored["neighbours_kept"] = distortion->neighbours_kept;
    stored["distance_correlation"] = distortion->distance_correlation;
    if (distortion->variance_kept) stored["variance_kept"] = *distortion->variance_kept;
  }
  return stored;
}

json store_join(const Document& document, ProjectArrays& arrays) {
  const JoinSpec& spec = document.spec;
  json join{{"queries", spec.sides.queries},
            {"data", spec.sides.data},
            {"warnings", json::array()},
            {"target_recall", spec.target_recall},
            {"projection", name_of(document.projection)}};
  for (const Notice& notice : document.notices) {
    if (notice.is_warning()) join["warnings"].push_back(notice.text);
  }
  if (const Conditions& conditions = spec.conditions; conditions.given()) {
    join["conditions"] = {
        {"same", conditions.same}, {"where", conditions.where}, {"swapped", conditions.swapped}};
  }
  if (spec.limit) join["limit"] = *spec.limit;
  if (spec.query_filter) join["query_filter"] = arrays.add("join/query_filter", *spec.query_filter);
  if (spec.data_filter) join["data_filter"] = arrays.add("join/data_filter", *spec.data_filter);
  if (const auto threshold = document.threshold()) join["threshold"] = *threshold;
  if (spec.is_nearest()) join["k"] = spec.asked().k();
  if (!spec.automatic) join["switches"] = options_to_json(spec.config);
  if (spec.map) join["map"] = options_to_json(*spec.map);
  if (!spec.via.empty()) join["via"] = spec.via;
  if (document.query) join["query"] = *document.query;
  if (document.step) join["step"] = *document.step;
  return join;
}

}  // namespace

std::vector<std::string> save_project(const std::filesystem::path& file, const Document& document,
                                      const Progress& progress) {
  const Catalog catalog = document.project.with_built(document.spec);
  ProjectArrays arrays;
  json contents{{"format", manifest::kFormat},
                {"version", kProjectFormatVersion},
                {"written_by", fmt::format("JoinScope {}", version())},
                {"metric", name_of(catalog.metric)},
                {"index_options", options_to_json(document.spec.index)},
                {"sets", json::array()},
                {"indexes", json::array()},
                {"maps", json::array()},
                {"sections", json::object()},
                {"arrays", json::object()}};
  const auto next_folder = [&](const char* list) {
    return fmt::format("{}/{}/", list, contents[list].size());
  };
  for (const NamedSet& set : catalog.sets) {
    contents["sets"].push_back(store_set(set, next_folder("sets"), arrays));
  }
  for (const IndexPtr& index : catalog.indexes) {
    contents["indexes"].push_back(store_index(*index, catalog, next_folder("indexes"), arrays));
  }
  for (const PairNnMap& map : catalog.maps) {
    contents["maps"].push_back(store_map(map, next_folder("maps"), arrays));
  }
  for (const Verdict& given : catalog.verdicts) {
    json stored{{"queries", given.sides.queries},
                {"data", given.sides.data},
                {"query", given.query},
                {"yes", given.yes}};
    if (given.row != kNoRow) stored["row"] = given.row;
    contents["verdicts"].push_back(stored);
  }
  contents["join"] = store_join(document, arrays);
  const ProjectionPtr projection =
      document.project.built_projection(document.spec, document.projection);
  if (projection) contents["projection"] = store_projection(*projection, arrays);
  for (const auto& [name, text] : document.sections) contents["sections"][name] = parse_json(text);
  for (const auto& [name, array] : document.arrays) {
    contents["arrays"][name] = arrays.add_view("arrays/" + name, array.scalar, array.axes,
                                               std::as_bytes(std::span(array.bytes)));
  }
  const GatheredPictures pictures = gather_pictures(catalog, kMaxPictureBytes, progress);
  if (!pictures.files.empty()) contents["pictures"] = store_pictures(pictures.files, arrays);
  arrays.write(file, contents, progress);
  return pictures.warnings;
}

}  // namespace joinscope
