#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <vector>

#include "ui/widgets/controls.hpp"

namespace joinscope {

enum class View : std::uint8_t { kTree, kMap, kCentred, kTraffic };

struct ViewWords {
  /// As typed after --view, and as in project files.
  const char* name;
  const char* title;
  const char* tip;
};

/// In the order of the enum.
inline constexpr std::array kViews{
    ViewWords{"tree", "Search tree", "Hops run across, and the true distance runs up"},
    ViewWords{"map", "Map", "All rows, projected on a plane"},
    ViewWords{"centred", "Query-centred", "Each point at its true distance around the query"},
    ViewWords{"traffic", "Traffic", "How often the whole join visits each row and edge"},
};

std::optional<View> view_named(const QString& name);
/// A plane shows two dimensions as they are, and distorts any more.
View usual_view(std::size_t dimension);

/// A button for each of some views. V takes the next while `owner` is showing.
class ViewChooser : public Segmented {
 public:
  ViewChooser(QWidget* owner, std::vector<View> views);

  [[nodiscard]] View view() const { return views_.at(current()); }
  /// Does not emit chosen(), and ignores a view that is not offered.
  void set_view(View view);

 private:
  std::vector<View> views_;
};

}  // namespace joinscope
