#pragma once

#include <QAbstractButton>

namespace joinscope {

/// A button with a name, a count, and a bar for its share. With nothing to count it is disabled.
class CountRow : public QAbstractButton {
 public:
  CountRow(const QString& name, const QString& tip);

  void set_count(std::size_t count, double share, const QString& figure);
  [[nodiscard]] std::size_t count() const { return count_; }
  [[nodiscard]] QSize sizeHint() const override;

 protected:
  void paintEvent(QPaintEvent* event) override;

 private:
  std::size_t count_ = 0;
  double share_ = 0;
  QString figure_;
};

}  // namespace joinscope
