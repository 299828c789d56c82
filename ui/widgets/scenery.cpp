#include "ui/widgets/scenery.hpp"

#include <array>
#include <bit>
#include <cmath>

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
constexpr double kThumbnailRoom = 80;
constexpr double kThumbnailSide = 30;

/// More rows than this change no line and no word.
constexpr std::size_t kMostSceneryRows = 60'000;
/// So few rows in view are named one by one, and have no density to speak of.
constexpr std::size_t kMostNamedRows = 100;
constexpr std::size_t kMostOutlinedCells = 32;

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
    if (in_.look.contours && !few) add_contours();
    if (in_.run && in_.run->trace().config.probes()) add_probed_cells();
    progress.check();
    if (in_.look.words && few) name_rows();
    if (in_.look.words && !few) name_dense_regions();
    if (in_.look.pictures) add_thumbnails(progress);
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
    // Sparse rows need a wider blur, or each would get a ring of its own.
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

  void add_probed_cells() {
    const Trace& trace = in_.run->trace();
    const std::vector<Point2>& points = in_.cloud->map->data;
    if (in_.run->inputs.workload.data->rows() != points.size()) return;
    const auto homes = cells_of_rows(in_.run->inputs.workload, in_.run->inputs.cells.get());
    std::vector<std::uint32_t> probed;
    for (const TraceEvent& event : trace.events) {
      if (event.kind == EventKind::kProbe && probed.size() < kMostOutlinedCells)
        probed.push_back(event.cell);
    }
    std::vector<std::vector<PlacedRow>> members(probed.size());
    for (RowId row = 0; row < homes.size(); ++row) {
      if (const auto cell = std::ranges::find(probed, homes[row]); cell != probed.end())
        members[cell - probed.begin()].push_back({{Side::kData, row}, points[row]});
    }
    const QRectF all = bounds_of(*in_.cloud->map);
    const double spacing =
        std::sqrt(all.width() * all.height() / static_cast<double>(points.size()));
    const float blur = std::max(length(4), static_cast<float>(1.5 * spacing));
    for (std::size_t rank = 0; rank < members.size(); ++rank) {
      if (members[rank].empty()) continue;
      const auto levels = density_contours(members[rank], blur, std::array{0.9});
      for (const Outline& outline : levels.front()) {
        layer_.shapes.push_back(
            {polygon_of(outline), with_alpha(in_.colours.accent, 0.8), {}, 1.5});
      }
      layer_.labels.push_back({to_qt(density_regions(members[rank], 2 * blur).front().peak),
                               tr("probe %1").arg(rank + 1), in_.colours.accent});
    }
  }

  void name_rows() {
    for (auto each = rows_.rbegin(); each != rows_.rend(); ++each) {
      if (auto label = name_label(in_.workload, each->row, to_qt(each->at), in_.colours.muted))
        layer_.labels.push_back(std::move(*label));
    }
  }

  void name_dense_regions() {
    if (!has_words(*in_.workload.data) && !has_words(*in_.workload.queries)) return;
    std::vector<MapRegion> regions = density_regions(rows_, length(kRegionBlur));
    // A name goes to one region only, which had better be one that shows.
    std::ranges::stable_partition(
        regions, [this](const MapRegion& region) { return in_.seen.contains(to_qt(region.peak)); });
    const std::vector<std::string> names = name_regions(in_.workload, regions);
    for (std::size_t i = 0; i < regions.size(); ++i) {
      if (names[i].empty()) continue;
      layer_.labels.push_back(
          {to_qt(regions[i].peak), to_qt(names[i]).simplified().left(40), in_.colours.text});
    }
  }

  void add_thumbnails(const Progress& progress) {
    std::erase_if(rows_, [this](const PlacedRow& each) {
      return !has_pictures(set_of(in_.workload, each.row.side));
    });
    for (const PlacedRow& each : typical_rows(rows_, length(kThumbnailRoom))) {
      progress.check();
      const auto under = [&](const MapLabel& label) {
        const QPointF gap = (label.at - to_qt(each.at)) / in_.pixel;
        return label.plate && std::abs(gap.y()) < 24 &&
               std::abs(gap.x()) < 18 + 3.2 * static_cast<double>(label.text.size());
      };
      if (std::ranges::any_of(layer_.labels, under)) continue;
      const QImage picture = row_picture(in_.workload, each.row);
      if (!picture.isNull())
        layer_.pictures.push_back({to_qt(each.at), picture, kThumbnailSide, each.row});
    }
  }

  const SceneryInputs& in_;
  double pixel_;
  std::vector<PlacedRow> rows_;
  std::size_t rows_in_view_ = 0;
  MapLayer layer_;
};

}  // namespace

MapLayer scenery_layer(const SceneryInputs& inputs, const Progress& progress) {
  return SceneryMaker(inputs).make(progress);
}

}  // namespace joinscope
