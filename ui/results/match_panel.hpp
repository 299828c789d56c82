#pragma once

#include <QCheckBox>

#include "ui/results/cleaning.hpp"
#include "ui/widgets/wiring.hpp"

namespace joinscope {

class ChartView;

/// Where the threshold of a matching lies: among the scores, or against the known matches.
class MatchPanel : public QWidget {
 public:
  explicit MatchPanel(Cleaning& cleaning);

 private:
  void choose_known_matches();
  void show_matching();

  Cleaning& cleaning_;
  ChartView* chart_;
  QLabel* heading_ = make_label({}, "heading");
  QLabel* note_ = named(make_paragraph({}, "muted"), tr("Quality of the matches"));
  QCheckBox* many_ = named(new QCheckBox(tr("Many to one")), tr("Many to one"),
                           tr("Let many queries share one data row"));
};

}  // namespace joinscope
