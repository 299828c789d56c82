#include "ui/widgets/view_chooser.hpp"

#include <algorithm>
#include <utility>

#include "ui/widgets/wiring.hpp"

namespace joinscope {

std::optional<View> view_named(const QString& name) {
  const auto* found =
      std::ranges::find_if(kViews, [&](const ViewWords& words) { return name == words.name; });
  if (found == kViews.end()) return std::nullopt;
  return static_cast<View>(found - kViews.begin());
}

View usual_view(std::size_t dimension) {
  return dimension > 2 ? View::kTree : View::kMap;
}

ViewChooser::ViewChooser(QWidget* owner, std::vector<View> views)
    : Segmented(tr("View")), views_(std::move(views)) {
  for (const View view : views_) {
    const ViewWords& words = kViews.at(static_cast<std::size_t>(view));
    add(tr(words.title), tr("%1 (V)").arg(tr(words.tip)));
  }
  add_command(owner, tr("Next view"), {}, Qt::Key_V,
              [this] { button((current() + 1) % static_cast<int>(views_.size()))->click(); });
}

void ViewChooser::set_view(View view) {
  if (const auto found = std::ranges::find(views_, view); found != views_.end())
    set_current(static_cast<int>(found - views_.begin()));
}

}  // namespace joinscope
