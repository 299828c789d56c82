#include "ui/widgets/scenery.hpp"

#include <array>
#include <bit>
#include <cmath>

#include "core/api/explain.hpp"
#include "core/api/maps.hpp"
#include "core/support/random.hpp"
#include "ui/render/format.hpp"
#include "ui/widgets/rows.hpp"
#include "ui/widgets/words.hpp"

namespace joinscope {
namespace {

// In pixels.
constexpr double kContourBlur = 11;
constexpr double kRegionBlur = 17;
constexpr double kThumbnailRoom = 88;
constexpr double kThumbnailSide = 28;

/// More rows than this change no line and no word.
constexpr std::size_t kMostSceneryRows = 60'000;
/// So few rows in view are named one by one, and have no density to speak of.
constexpr std::size_t kMostNamedRows = 100;
constexpr std::size_t kMostOutlinedCells = 16;
constexpr std::size_t kMostKeptClear = 300;

QPolygonF polygon_of(const Outline& outline) {
  QPolygonF polygon;
  for (const Point2 corner : outline) polygon << to_qt(corner);
  return polygon;
}

class SceneryMaker {
 public:
  explicit SceneryMaker(const SceneryInputs& inputs)
      : in_(inputs),
        // In steps, so that a slight zoom keeps every word in its place.
        pixel_(std::exp2(std::round(3 * std::log2(inputs.pixel)) / 3)) {
    // What lies just outside shapes the lines inside, and is ready for a pan.
    const double margin = 100 * pixel_;
    gather(inputs.seen.adjusted(-margin, -margin, margin, margin));
  }

  MapLayer make(const Progress& progress) {
    const bool few = rows_in_view_ <= kMostNamedRows;
    const bool probes = in_.run && in_.run->trace().config.probes();
    if (in_.run) keep_search_clear();
    if (probes) add_cells();
    // Two kinds of outline could not be told apart.
    if (in_.look.contours && !few && !probes) add_contours();
    if (in_.look.pictures) add_thumbnails(progress);
    if (in_.look.words && few) name_rows();
    if (in_.look.words && !few) name_dense_regions();
    return std::move(layer_);
  }

 private:
  [[nodiscard]] float length(double pixels) const { return static_cast<float>(pixels * pixel_); }

  void gather(const QRectF& area) {
    const auto side = [&](Side name, const std::vector<Point2>& points, const Cloud::Tint& tint) {
      for (RowId row = 0; row < points.size(); ++row) {
        if (qAlpha(tint.of(row)) == 0 || !area.contains(to_qt(points[row]))) continue;
        rows_.push_back({{name, row}, points[row]});
        rows_in_view_ += in_.seen.contains(to_qt(points[row])) ? 1 : 0;
      }
    };
    side(Side::kData, in_.cloud->map->data, in_.cloud->data);
    side(Side::kQuery, in_.cloud->map->queries, in_.cloud->queries);
    if (rows_.size() <= kMostSceneryRows) return;
    const std::size_t stride = std::bit_ceil(rows_.size() / kMostSceneryRows + 1);
    std::erase_if(
        rows_, [stride](const PlacedRow& each) { return Random(each.row.row).below(stride) != 0; });
  }

  void add_contours() {
    constexpr std::array kShares{0.97, 0.6, 0.25};
    // Sparse rows need a wider blur, or each would get a contour of its own.
    const double spacing =
        std::sqrt(in_.seen.width() * in_.seen.height() / static_cast<double>(rows_in_view_));
    const float blur = std::max(length(kContourBlur), static_cast<float>(spacing * 0.6));
    double ink = 0.2;
    for (const std::vector<Outline>& level : density_contours(rows_, blur, kShares)) {
      for (const Outline& outline : level)
        layer_.shapes.push_back({polygon_of(outline), with_alpha(in_.colours.muted, ink), {}, 1});
      ink += 0.1;
    }
  }

  /// In pixels, with y pointing down.
  [[nodiscard]] QRectF box_at(Point2 at, double width, double height) const {
    return {(at.x - in_.seen.left()) / in_.pixel - width / 2,
            (in_.seen.bottom() - at.y) / in_.pixel - height / 2, width, height};
  }

  [[nodiscard]] bool is_free(const QRectF& box) const {
    return std::ranges::none_of(taken_, [&](const QRectF& other) { return other.intersects(box); });
  }

  /// Nothing may cover the query, its true matches or the way there.
  void keep_search_clear() {
    const Projection& map = *in_.cloud->map;
    const Trace& trace = in_.run->trace();
    const auto keep = [&](RowRef row) {
      if (row.side != Side::kOther && taken_.size() < kMostKeptClear)
        taken_.push_back(box_at(map.at(row), 14, 14));
    };
    keep({Side::kQuery, trace.query});
    for (const TraceEvent& event : trace.events) {
      if (event.kind == EventKind::kPop && event.phase != Phase::kExpansion)
        keep(trace.roles.locate(event.node));
    }
    for (const Match& match : in_.run->truth) keep({Side::kData, match.row});
  }

  /// At the place or a little beside it, if there is room.
  void add_label(Point2 at, const QString& text, const QColor& colour) {
    const QRectF box = box_at(at, 6.4 * static_cast<double>(text.size()) + 8, 17);
    const double aside = box.width() / 2;
    for (const QPointF offset : {QPointF(),
                                 {0, 14},
                                 {0, -14},
                                 {0, 28},
                                 {0, -28},
                                 {aside, 0},
                                 {-aside, 0},
                                 {0, 42},
                                 {0, -42}}) {
      if (!is_free(box.translated(offset))) continue;
      taken_.push_back(box.translated(offset));
      layer_.labels.push_back({to_qt(at), text, colour, offset});
      return;
    }
  }

  /// Those that were probed, in their order, and that of the missed row if it was not.
  void add_cells() {
    const auto homes = cells_of_rows(in_.run->inputs.workload, in_.run->inputs.cells.get());
    std::vector<std::uint32_t> cells;
    for (const TraceEvent& event : in_.run->trace().events) {
      if (event.kind == EventKind::kProbe) cells.push_back(event.cell);
    }
    const std::uint32_t of_miss = in_.missed < homes.size() ? homes[in_.missed] : kNoCell;
    const bool passed_over = of_miss != kNoCell && std::ranges::count(cells, of_miss) == 0;
    cells.resize(std::min(cells.size(), kMostOutlinedCells));
    if (passed_over) cells.push_back(of_miss);

    const std::vector<Point2>& points = in_.cloud->map->data;
    std::vector<std::vector<PlacedRow>> members(cells.size());
    for (RowId row = 0; row < homes.size(); ++row) {
      if (const auto cell = std::ranges::find(cells, homes[row]); cell != cells.end())
        members[cell - cells.begin()].push_back({{Side::kData, row}, points[row]});
    }
    const QRectF all = bounds_of(*in_.cloud->map);
    const double spacing =
        std::sqrt(all.width() * all.height() / static_cast<double>(points.size()));
    const float blur = std::max(length(5), static_cast<float>(2 * spacing));
    for (std::size_t rank = 0; rank < cells.size(); ++rank) {
      if (members[rank].empty()) continue;
      const bool probed = !passed_over || rank + 1 < cells.size();
      const QColor colour = probed ? in_.colours.accent : in_.miss_colour;
      const auto levels = density_contours(members[rank], blur, std::array{0.85});
      for (const Outline& outline : levels.front())
        layer_.shapes.push_back({polygon_of(outline), with_alpha(colour, 0.8), {}, 1.5, !probed});
      add_label(density_regions(members[rank], blur).front().peak,
                probed ? tr("%1: cell %2").arg(to_qt(ordinal(rank + 1))).arg(cells[rank])
                       : tr("not probed: cell %1").arg(cells[rank]),
                colour);
    }
  }

  void name_rows() {
    // The queries come first, and so win where two names collide.
    std::for_each(rows_.rbegin(), rows_.rend(), [this](const PlacedRow& each) {
      if (auto label = name_label(in_.workload, each.row, to_qt(each.at), in_.colours.muted))
        layer_.labels.push_back(std::move(*label));
    });
  }

  void name_dense_regions() {
    if (!has_words(*in_.workload.data) && !has_words(*in_.workload.queries)) return;
    std::vector<MapRegion> regions = density_regions(rows_, length(kRegionBlur));
    // A name goes to one region only, which had better be one that shows.
    std::ranges::stable_partition(
        regions, [this](const MapRegion& region) { return in_.seen.contains(to_qt(region.peak)); });
    const std::vector<std::string> names = name_regions(in_.workload, regions);
    for (std::size_t i = 0; i < regions.size(); ++i) {
      if (!names[i].empty())
        add_label(regions[i].peak, to_qt(names[i]).simplified().left(40), in_.colours.text);
    }
  }

  void add_thumbnails(const Progress& progress) {
    std::vector<PlacedRow> pictured;
    for (const PlacedRow& each : rows_) {
      if (has_pictures(set_of(in_.workload, each.row.side))) pictured.push_back(each);
    }
    for (const PlacedRow& each : typical_rows(pictured, length(kThumbnailRoom))) {
      progress.check();
      const QRectF box = box_at(each.at, kThumbnailSide, kThumbnailSide);
      const QImage picture = is_free(box) ? row_picture(in_.workload, each.row) : QImage();
      if (picture.isNull()) continue;
      taken_.push_back(box);
      layer_.pictures.push_back({to_qt(each.at), picture, kThumbnailSide, each.row});
    }
  }

  const SceneryInputs& in_;
  double pixel_;
  std::vector<PlacedRow> rows_;
  std::size_t rows_in_view_ = 0;
  std::vector<QRectF> taken_;
  MapLayer layer_;
};

}  // namespace

MapLayer scenery_layer(const SceneryInputs& inputs, const Progress& progress) {
  return SceneryMaker(inputs).make(progress);
}

}  // namespace joinscope
