#include "ui/page/footage.hpp"

#include <QPainter>
#include <list>
#include <ranges>

#include "ui/page/reel.hpp"
#include "ui/render/chart_plot.hpp"
#include "ui/render/chart_text.hpp"
#include "ui/render/chart_view.hpp"
#include "ui/render/map_view.hpp"
#include "ui/render/theme.hpp"

namespace joinscope {
namespace {

constexpr std::array kSingleSizes{QSize(920, 500), QSize(356, 380)};
constexpr std::array kPairedSizes{QSize(500, 440), QSize(356, 280)};
constexpr std::array kStripSizes{QSize(920, 130), QSize(356, 220)};
/// A phone's pixels are finer.
constexpr std::array kCloudRatios{1.25, 1.75};
constexpr qsizetype kChartCards = 600;

Drawing flattened(Drawing drawing) {
  const auto words = std::ranges::stable_partition(drawing.items, [](const DrawnItem& item) {
    return !std::holds_alternative<DrawnText>(item);
  });
  Drawing flat{drawing.size, {words.begin(), words.end()}};
  drawing.items.erase(words.begin(), words.end());
  QImage image(drawing.size, QImage::Format_RGB32);
  image.fill(theme().colours().canvas);
  QPainter painter(&image);
  paint_drawing(painter, drawing);
  painter.end();
  flat.items.insert(flat.items.begin(), DrawnImage{image.rect(), image});
  return flat;
}

std::vector<PlacedPart> placed(PageParts& parts, Drawing drawing, const Detail& detail) {
  if (drawing.items.size() > detail.marks) drawing = flattened(std::move(drawing));
  std::vector<PlacedPart> all;
  all.reserve(drawing.items.size());
  for (const DrawnItem& item : drawing.items) {
    if (!std::holds_alternative<DrawnClip>(item)) all.push_back(parts.place(item));
  }
  return all;
}

/// The hover cards of one view's rows, until there are enough.
class RowCards {
 public:
  RowCards(PageParts& parts, const MapView& view, const Detail& detail)
      : parts_(parts), view_(view), detail_(detail) {
    // What is painted last matters most.
    const auto rows = view.marked_rows();
    for (const auto& [row, at] : std::views::reverse(rows)) card_of(row);
  }

  void add_to(std::vector<PlacedPart>& frame) {
    for (const auto& [row, at] : view_.marked_rows()) {
      if (const int card = card_of(row); card >= 0)
        frame.push_back(PageParts::place_card(card, at));
    }
  }

 private:
  int card_of(RowRef row) {
    const std::uint64_t key = std::uint64_t{row.row} << 8U | static_cast<std::uint64_t>(row.side);
    const int known = cards_.value(key, -1);
    if (known >= 0 || !view_.describe_row || cards_.size() >= detail_.cards) return known;
    HoverCard card = view_.describe_row(row);
    if (cards_.size() >= detail_.card_pictures) card.picture = {};
    for (QString& line : card.lines) {
      constexpr qsizetype kLongest = 240;
      if (line.size() > kLongest) line = line.left(kLongest - 1) + "…";
    }
    return cards_[key] = parts_.card(card);
  }

  PageParts& parts_;
  const MapView& view_;
  const Detail& detail_;
  QHash<std::uint64_t, int> cards_;
};

/// Views that share a camera must leave their poses in the opposite order.
struct Poses {
  Poses() = default;
  Poses(const Poses&) = delete;
  Poses& operator=(const Poses&) = delete;
  ~Poses() {
    while (!all.empty()) all.pop_back();
  }

  std::list<MapView::Pose> all;
};

void add_chart_cards(PageParts& parts, const Chart& chart, const ChartLayout& layout,
                     qsizetype most, std::vector<PlacedPart>& frame) {
  for (const ChartSeries& series : std::views::reverse(chart.series)) {
    if (series.mark != Mark::kPoints || !series.hoverable) continue;
    for (const ChartPoint& point : series.points) {
      if (!layout.shows(point) || most-- <= 0) continue;
      const int card = parts.card({tip_of(chart, series, point)});
      frame.push_back(PageParts::place_card(card, layout.pixel(point)));
    }
  }
}

}  // namespace

std::vector<QJsonArray> film_maps(PageParts& parts, const QList<MapView*>& views,
                                  std::size_t frames, const std::function<void(std::size_t)>& show,
                                  const std::function<void()>& rewind, const Detail& detail) {
  std::vector<QJsonArray> films(views.size());
  for (std::size_t screen = 0; screen < kSingleSizes.size(); ++screen) {
    const QSize size =
        (views.size() > 1 ? kPairedSizes : kSingleSizes).at(screen) * theme().type_scale();
    Poses poses;
    for (MapView* view : views)
      poses.all.emplace_back(*view, size, kCloudRatios.at(screen) / theme().type_scale());
    for (MapView::Pose& pose : poses.all) pose.hold_still();
    std::vector<Reel> reels(views.size(), Reel(size));
    std::vector<RowCards> cards;
    for (const MapView* view : views) cards.emplace_back(parts, *view, detail);
    for (std::size_t frame = 0; frame < frames; ++frame) {
      show(frame);
      std::size_t pane = 0;
      for (const MapView::Pose& pose : poses.all) {
        std::vector<PlacedPart> all = placed(parts, pose.draw(), detail);
        cards[pane].add_to(all);
        reels[pane++].add_frame(all);
      }
    }
    rewind();
    for (std::size_t pane = 0; pane < reels.size(); ++pane) films[pane] << reels[pane].to_json();
  }
  return films;
}

QJsonArray film_chart(PageParts& parts, const ChartView& view,
                      const std::vector<std::size_t>& steps, const Detail& detail) {
  QJsonArray films;
  const Chart& chart = view.chart();
  for (const QSize plain : kStripSizes) {
    const QSize size = plain * theme().type_scale();
    const ChartLayout layout = lay_out_chart(chart, size, plain == kStripSizes[0], {});
    std::vector<PlacedPart> all =
        placed(parts, record(size, [&](QPainter& painter) { paint_chart(painter, chart, layout); }),
               detail);
    add_chart_cards(parts, chart, layout, std::min(detail.cards, kChartCards), all);
    Reel reel(size);
    reel.add_frame(all);
    QJsonArray places;
    for (const std::size_t step : steps)
      places << qRound(layout.x.pixel(static_cast<double>(step)));
    QJsonObject film = reel.to_json();
    const QRect plot = layout.plot.toRect();
    film["timeline"] = QJsonObject{{"places", places},
                                   {"top", plot.y()},
                                   {"height", plot.height()},
                                   {"right", plot.x() + plot.width()}};
    films << film;
  }
  return films;
}

}  // namespace joinscope
