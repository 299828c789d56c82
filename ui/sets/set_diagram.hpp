#pragma once

#include <QLineF>
#include <QWidget>
#include <optional>
#include <vector>

#include "core/api/project.hpp"

namespace joinscope {

struct DiagramSet {
  QString name;
  QString detail;
};

struct DiagramArrow {
  enum class Kind : std::uint8_t { kStored, kPlanned, kNoMap };

  SetPair pair;
  Kind kind = Kind::kStored;
  double coverage = 0;
  QString label;
  QString tip;
};

struct Diagram {
  std::vector<DiagramSet> sets;
  std::vector<DiagramArrow> arrows;
  /// The sides of the present join.
  SetPair joined;
  /// Written on an outline round all the sets; empty for none.
  QString union_title;
};

/// Sets as cards in a circle, and maps as arrows between them.
class SetDiagram : public QWidget {
  Q_OBJECT

 public:
  SetDiagram();

  [[nodiscard]] const Diagram& diagram() const { return diagram_; }
  void set_diagram(Diagram diagram);
  /// Where an arrow's label is, which takes its clicks.
  [[nodiscard]] QRectF label_box(std::size_t arrow) const;
  [[nodiscard]] QSize minimumSizeHint() const override;

 signals:
  void pair_clicked(joinscope::SetPair pair);

 protected:
  bool event(QEvent* event) override;
  void paintEvent(QPaintEvent* event) override;
  void mouseMoveEvent(QMouseEvent* event) override;
  void mouseReleaseEvent(QMouseEvent* event) override;

 private:
  [[nodiscard]] QRectF stage() const;
  [[nodiscard]] QRectF card(SetId set) const;
  [[nodiscard]] QLineF line_of(std::size_t arrow) const;
  [[nodiscard]] std::optional<std::size_t> arrow_at(QPointF place) const;
  void paint_card(QPainter& painter, SetId set) const;
  void paint_label(QPainter& painter, std::size_t arrow) const;
  void paint_legend(QPainter& painter) const;

  Diagram diagram_;
};

}  // namespace joinscope
