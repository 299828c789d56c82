// The pictures of a web page: maps and charts, as reels.
#pragma once

#include <QJsonObject>
#include <functional>

#include "ui/page/page_parts.hpp"

namespace joinscope {

class ChartView;
class MapView;

/// What gives way when a page would be too large.
struct Detail {
  /// Steps times frames, at most. A longer search gets fewer frames.
  std::size_t effort = 1'000'000;
  std::size_t least_frames = 40;
  std::size_t pictured_misses = 12;
  /// For each view.
  qsizetype cards = 3000;
  qsizetype card_pictures = 200;
  /// A frame of more marks than this becomes an image, under its words.
  std::size_t marks = SIZE_MAX;
};

/// For each of the views, which stand side by side, a reel for a wide screen and one for a phone.
/// They are framed as they are now. `show` sets up a frame by its number, and `rewind` comes back.
std::vector<QJsonArray> film_maps(PageParts& parts, const QList<MapView*>& views,
                                  std::size_t frames, const std::function<void(std::size_t)>& show,
                                  const std::function<void()>& rewind, const Detail& detail);

/// The two reels of a chart against the step, each of one frame. They say where `steps` lie.
QJsonArray film_chart(PageParts& parts, const ChartView& view,
                      const std::vector<std::size_t>& steps, const Detail& detail);

}  // namespace joinscope
