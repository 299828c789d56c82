#pragma once

#include <QComboBox>
#include <QJsonObject>

#include "ui/widgets/colouring.hpp"
#include "ui/widgets/controls.hpp"

namespace joinscope {

/// Chooses the projection and the colouring of the state's maps.
class MapControls : public QWidget {
 public:
  explicit MapControls(AppState& state);

  /// The maps' look, for the key "map" of Explore's section.
  [[nodiscard]] QJsonObject save() const;
  /// From that whole section.
  void restore(const QJsonObject& section);

 private:
  void choose_projection(int index);
  void show_projection();
  void show_colourings();
  void load_coordinates();

  AppState& state_;
  Segmented* projection_ = new Segmented(tr("Projection"));
  QComboBox* colouring_ = new QComboBox;
  std::vector<ColourChoice> choices_;
  Job coordinates_job_;
};

}  // namespace joinscope
