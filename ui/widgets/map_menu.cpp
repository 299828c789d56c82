#include "ui/widgets/map_menu.hpp"

#include "ui/widgets/colouring.hpp"
#include "ui/widgets/controls.hpp"
#include "ui/widgets/rows.hpp"
#include "ui/widgets/words.hpp"

namespace joinscope {
namespace {

QAction* add_map_switch(QMenu& menu, QString title, bool on,
                        const std::function<void(bool)>& turn) {
  QAction* action = menu.addAction(title.replace("&", "&&"));
  action->setCheckable(true);
  action->setChecked(on);
  QObject::connect(action, &QAction::triggered, &menu, turn);
  return action;
}

/// Adds what `fill` does each time that the menu opens, in place of what it added before.
void fill_on_opening(QMenu& menu, const std::function<void()>& fill) {
  QObject::connect(&menu, &QMenu::aboutToShow, &menu,
                   [&menu, fill, own = QList<QAction*>()]() mutable {
                     qDeleteAll(own);
                     const qsizetype before = menu.actions().size();
                     fill();
                     own = menu.actions().mid(before);
                   });
}

}  // namespace

ProjectionKind tsne_kind(const ProjectionSource& maps) {
  return is_tsne(maps.kind()) ? maps.kind() : ProjectionKind::kTsneOfData;
}

void add_map_layers(QMenu& menu, AppState& state, const QWidget& map) {
  fill_on_opening(menu, [&menu, &state, &map] {
    if (!state.project() || !map.isVisible()) return;
    ProjectionSource& maps = state.projections();
    const auto add = [&](const QString& title, bool MapLook::*layer) {
      add_map_switch(menu, title, maps.look().*layer, [&maps, layer](bool on) {
        MapLook look = maps.look();
        look.*layer = on;
        maps.set_look(look);
      });
    };
    const Workload& sides = state.workload();
    menu.addSeparator();
    add(tr("Density contours"), &MapLook::contours);
    if (has_words(*sides.data) || has_words(*sides.queries))
      add(tr("Names of regions and rows"), &MapLook::words);
    if (has_pictures(*sides.data) || has_pictures(*sides.queries))
      add(tr("Thumbnails"), &MapLook::pictures);
    if (sides.self_join() || !is_tsne(maps.kind())) return;
    add_map_switch(menu, tr("The gap between queries and data"),
                   maps.kind() == ProjectionKind::kTsne, [&maps](bool on) {
                     maps.choose(on ? ProjectionKind::kTsne : ProjectionKind::kTsneOfData);
                   });
  });
}

void add_map_menu(QWidget& map, AppState& state) {
  QToolButton* button = make_menu_button(
      tr("Look of the map"), "layers",
      tr("The map's projection, colours and layers. Shift-drag on the map selects rows."));
  button->setParent(&map);
  button->move(4, 4);
  button->setCursor(Qt::ArrowCursor);
  QMenu* kinds = button->menu()->addMenu(tr("Projection"));
  QMenu* colours = button->menu()->addMenu(tr("Colours"));
  ProjectionSource& maps = state.projections();
  fill_on_opening(*kinds, [kinds, &maps] {
    const auto add = [&](const QString& title, ProjectionKind kind) {
      add_map_switch(*kinds, title, maps.kind() == kind,
                     [&maps, kind](bool) { maps.choose(kind); });
    };
    add(tr("t-SNE"), tsne_kind(maps));
    add(tr("PCA"), ProjectionKind::kPca);
    if (maps.has_own()) add(tr("Own coordinates"), ProjectionKind::kOwn);
  });
  fill_on_opening(*colours, [colours, &maps, &state] {
    for (const ColourChoice& choice : colour_choices(state)) {
      add_map_switch(*colours, choice.title, choice.is_of(maps.look()),
                     [&maps, choice](bool) { maps.set_look(choice.put_on(maps.look())); });
    }
  });
  add_map_layers(*button->menu(), state, map);
}

}  // namespace joinscope
