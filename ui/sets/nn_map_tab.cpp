#include <QCheckBox>

#include "ui/sets/describe_sets.hpp"
#include "ui/sets/parts.hpp"
#include "ui/widgets/layouts.hpp"
#include "ui/widgets/wiring.hpp"

namespace joinscope {
namespace {

/// Builds the present pair's NN-Map, and shows what it says.
class NnMapTab : public StateView {
 public:
  explicit NnMapTab(AppState& state) : StateView(state) {
    QSpinBox* width = make_count_box(
        1, kMaxMapWidth, tr("Rows a query"),
        tr("How many nearest rows each query keeps. More make more of the join size exact"));
    QSpinBox* coverage = make_count_box(
        100, 100, tr("Coverage"),
        tr("The share of the queries in the map. The others start from these anchors"));
    coverage->setSuffix("%");
    QCheckBox* exact =
        named(new QCheckBox(tr("Exact")), tr("Exact map"),
              tr("Examines every pair. It takes longer, and makes “no match” a certificate"));
    QPushButton* build = make_button(
        tr("Build NN-Map"), tr("Find each query's nearest rows, and keep them"), "primary");
    QLayout* row =
        make_row({make_label(tr("Rows a query")), width, gap(8), make_label(tr("Coverage")),
                  coverage, gap(8), exact, gap(8), build, remove_, kStretch, use_});
    setLayout(
        make_column({row, summary_, wide(make_statistics_view(state))}, {.margins = kPageMargins}));

    const auto title = [&state] { return pair_title(state.catalog(), state.spec().sides); };
    on_click(build, this, [=, &state] {
      const NnMapOptions options{static_cast<std::size_t>(width->value()), exact->isChecked(),
                                 coverage->value() / 100.0};
      state.edit(tr("Building the NN-Map"), edit::BuildNnMap{state.spec().sides, options},
                 saying(tr("Built the NN-Map %1.").arg(title())));
    });
    on_click(remove_, this, [=, &state] {
      state.edit(tr("Removing the NN-Map"), edit::DropNnMap{state.spec().sides},
                 saying(tr("Removed the NN-Map %1.").arg(title())));
    });
    on_click(use_, this, [&state] { state.set_config(find_preset("nnmap").config); });
  }

 private:
  QString summary() {
    const Catalog& catalog = state_.catalog();
    const JoinSpec& spec = state_.spec();
    const NnMapRoute route = find_route(catalog, spec);
    const QString title = pair_title(catalog, spec.sides);
    if (route.kind == NnMapRoute::Kind::kStored)
      return tr("%1: %2.").arg(title, map_summary(catalog, spec.sides));
    QString served = tr("%1 is served by %2.").arg(title, route_summary(catalog, spec));
    if (route.kind == NnMapRoute::Kind::kNone) return served;
    ask(bounds_, state_.key(), [=](const Progress& /*progress*/) {
      return QString(served + ' ' + to_qt(describe(seeds_along(catalog, route), spec.threshold())));
    });
    // The last bounds of this route stay while the threshold is dragged.
    return bounds_.last() && bounds_.last()->startsWith(served) ? *bounds_.last() : served;
  }

  void draw() override {
    summary_->setText(summary());
    remove_->setEnabled(state_.catalog().map_of(state_.spec().sides) != nullptr);
    use_->setEnabled(!state_.config().nnmap());
  }

  QPushButton* remove_ =
      make_button(tr("Remove NN-Map"), tr("Drop this pair's NN-Map from the project"));
  QPushButton* use_ = make_button(tr("Join by NN-Map"), tr("Make it the method of all workspaces"));
  QLabel* summary_ = named(make_paragraph(), tr("Map summary"));
  Derived<QString> bounds_ = derived<QString>(tr("Reading the bounds of the NN-Maps"));
};

}  // namespace

QWidget* make_nn_map_tab(AppState& state) {
  return new NnMapTab(state);
}

}  // namespace joinscope
