#pragma once

#include <QWidget>
#include <map>
#include <string>

#include "ui/analyse/lineup.hpp"

class QCheckBox;

namespace joinscope {

/// The current settings, the methods to time, and the present experiment's pins.
class LineupPanel : public QWidget {
 public:
  LineupPanel(AppState& state, Lineup& lineup);

  void show_for(const QString& experiment, bool with_methods);

 private:
  QWidget* make_settings();
  QWidget* make_method_list();

  void follow();
  void list_pins();

  AppState& state_;
  Lineup& lineup_;
  QString experiment_;
  std::map<std::string, QCheckBox*> boxes_;

  QWidget* pins_;
  QWidget* methods_;
};

}  // namespace joinscope
