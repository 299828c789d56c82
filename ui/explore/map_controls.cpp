#include "ui/explore/map_controls.hpp"

#include <QSignalBlocker>
#include <array>

#include "ui/files/file_dialogs.hpp"
#include "ui/widgets/layouts.hpp"
#include "ui/widgets/map_menu.hpp"
#include "ui/widgets/wiring.hpp"

namespace joinscope {
namespace {

constexpr int kTsneButton = 0;
constexpr int kPcaButton = 1;
constexpr int kOwnButton = 2;
/// As in project files, in the order of Colouring.
constexpr std::array kColouringNames{"set", "label", "ood", "recall", "steps", "cell", "column"};

}  // namespace

MapControls::MapControls(AppState& state)
    : state_(state), coordinates_job_(state.jobs(), tr("Reading coordinates")) {
  projection_->add(tr("t-SNE"), tr("Keeps near rows together. It settles as you watch. (P)"));
  projection_->add(tr("PCA"), tr("The two directions of most variance (P)"));
  projection_->add(tr("Own…"), tr("Two columns of coordinates from your own files"));
  colouring_->setFocusPolicy(Qt::TabFocus);
  colouring_->setSizeAdjustPolicy(QComboBox::AdjustToMinimumContentsLengthWithIcon);
  colouring_->setMinimumContentsLength(14);
  colouring_->setMinimumWidth(60);
  name_control(colouring_, tr("Colouring"), tr("What the colours of the cloud mean (C)"));
  setLayout(make_row({projection_, colouring_}, {.spacing = 8}));

  ProjectionSource* maps = &state.projections();
  connect(projection_, &Segmented::chosen, this, &MapControls::choose_projection);
  connect(colouring_, &QComboBox::currentIndexChanged, this,
          [this, maps](int index) { maps->set_look(choices_.at(index).put_on(maps->look())); });
  add_command(this, tr("Next colouring"), {}, Qt::Key_C, [this] {
    colouring_->setCurrentIndex((colouring_->currentIndex() + 1) % colouring_->count());
  });
  add_command(this, tr("t-SNE or PCA"), {}, Qt::Key_P, [this] {
    choose_projection(projection_->current() == kTsneButton ? kPcaButton : kTsneButton);
  });
  connect(maps, &ProjectionSource::changed, this, &MapControls::show_projection);
  connect(maps, &ProjectionSource::look_changed, this, &MapControls::show_colourings);
  state.follow(this, &MapControls::show_colourings,
               {&AppState::project_changed, &AppState::settings_changed});
  connect(&state, &AppState::project_changed, this, [this] { coordinates_job_.cancel(); });
  show_colourings();
}

void MapControls::choose_projection(int index) {
  ProjectionSource& maps = state_.projections();
  if (index != kOwnButton) {
    maps.choose(index == kTsneButton ? tsne_kind(maps) : ProjectionKind::kPca);
  } else if (maps.has_own() && maps.kind() != ProjectionKind::kOwn) {
    maps.choose(ProjectionKind::kOwn);
  } else {
    // Pressed a second time, Own asks for other files.
    load_coordinates();
  }
  show_projection();
}

void MapControls::show_projection() {
  const bool flat = state_.project() && state_.workload().data->dimension() <= 2;
  projection_->button(kPcaButton)->setText(flat ? tr("As it is") : tr("PCA"));
  const ProjectionKind kind = state_.projections().kind();
  projection_->set_current(
      is_tsne(kind) ? kTsneButton : (kind == ProjectionKind::kOwn ? kOwnButton : kPcaButton));
}

void MapControls::show_colourings() {
  const QSignalBlocker quiet(colouring_);
  if (std::vector<ColourChoice> choices = colour_choices(state_); choices != choices_) {
    choices_ = std::move(choices);
    colouring_->clear();
    for (const ColourChoice& choice : choices_) colouring_->addItem(choice.title);
  }
  ProjectionSource& maps = state_.projections();
  const auto chosen = std::ranges::find_if(
      choices_, [&](const ColourChoice& choice) { return choice.is_of(maps.look()); });
  if (chosen == choices_.end()) return maps.set_look(choices_.front().put_on(maps.look()));
  colouring_->setCurrentIndex(static_cast<int>(chosen - choices_.begin()));
}

void MapControls::load_coordinates() {
  const auto ask = [this](const QString& title) {
    return to_path(ask_open_paths(*this, title, input_filters()).value(0));
  };
  const std::string rows = ask(tr("Coordinates of the data: two columns, a line for each row"));
  if (rows.empty()) return;
  const bool self_join = state_.workload().self_join();
  const std::string queries = self_join ? "" : ask(tr("Now those of the queries"));
  if (queries.empty() && !self_join) return;
  coordinates_job_.start(
      [=](const Progress& progress) {
        Transaction files;
        edit::SetCoordinates own = read_coordinates(rows, queries, progress);
        return std::pair(std::move(own), files.opened());
      },
      [this](const auto& read) {
        state_.note_opened(read.second);
        state_.edit(tr("Placing the rows"), read.first,
                    [](const Edited&) { return tr("Took your coordinates."); });
      });
}

QJsonObject MapControls::save() const {
  const MapLook& look = state_.projections().look();
  return {{"colouring", kColouringNames.at(static_cast<std::size_t>(look.colouring))},
          {"column", QString::fromStdString(look.column)},
          {"contours", look.contours},
          {"words", look.words},
          {"pictures", look.pictures}};
}

void MapControls::restore(const QJsonObject& section) {
  // Older projects have the colouring alone, beside the section's other keys.
  const QJsonObject values = section["map"].toObject(section);
  const auto* name = std::ranges::find(kColouringNames, values["colouring"].toString());
  const bool inverted_file = state_.project() && state_.workload().data->info().saved.centres;
  const Colouring usual = inverted_file ? Colouring::kCell : Colouring::kSet;
  state_.projections().set_look(
      {name == kColouringNames.end() ? usual
                                     : static_cast<Colouring>(name - kColouringNames.begin()),
       values["column"].toString().toStdString(), values["contours"].toBool(true),
       values["words"].toBool(true), values["pictures"].toBool(true)});
}

}  // namespace joinscope
