#pragma once

#include <QColor>
#include <QFont>
#include <QObject>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <string_view>

#include "ui/render/marker.hpp"

namespace joinscope {

struct Colours {
  /// Behind bars and side panels.
  QColor window;
  /// Behind maps, charts, tables and fields.
  QColor canvas;
  QColor border;
  QColor grid;
  QColor text;
  QColor muted;
  QColor accent;
  QColor on_accent;
  QColor warning;
  QColor danger;
  /// The still points of each side.
  QColor data_cloud;
  QColor query_cloud;
};

/// What a point is to a traversal. Each looks the same in every view.
enum class Role : std::uint8_t {
  kQuery,
  kSeed,
  kGreedy,
  kWaiting,
  kMatch,
  /// In range, but no result of this query.
  kUnreported,
  kOutOfRange,
  /// Another query's node in the merged graph.
  kQueryNode,
  kBridge,
  kMissed,
};

/// The look of the whole program. Whoever keeps colours or sizes follows changed().
///
/// The style sheet knows these values of a widget's "kind" property: for labels "title", "heading",
/// "muted", "figure", "warning" and "alarm"; for buttons "primary", "segment" and "link"; for
/// frames "panel", "card" and "bar".
class Theme : public QObject {
  Q_OBJECT

 public:
  [[nodiscard]] bool dark() const { return dark_; }
  /// Multiplies the size of type, icons and marks: above 1 for a projector.
  [[nodiscard]] double type_scale() const { return type_scale_; }
  /// Both restyle the application; with `done`, over several turns of the event loop.
  void set_dark(bool dark, const std::function<void()>& done = {});
  void set_type_scale(double scale);

  [[nodiscard]] const Colours& colours() const { return colours_; }
  [[nodiscard]] Style style(Role role) const;
  /// By the name of a preset; any other name gets the look of plain text.
  [[nodiscard]] Style method_style(std::string_view method) const;
  /// For labels and other series without a meaning of their own. They repeat after ten.
  [[nodiscard]] QColor category(std::size_t index) const;
  /// From 0, calm, to 1, alarming.
  [[nodiscard]] QColor ramp(double value) const;
  /// `size` is relative to the body text.
  [[nodiscard]] QFont font(double size = 1, QFont::Weight weight = QFont::Normal) const;
  /// A length that grows with the type.
  [[nodiscard]] int scaled(int pixels) const { return qRound(pixels * type_scale_); }

 signals:
  void changed();

 private:
  void apply(const std::function<void()>& done = {});

  bool dark_ = false;
  double type_scale_ = 1;
  Colours colours_;
};

/// The application has its look once set_dark() has been called on this.
Theme& theme();

QString title_of(Role role);
/// `share` of the way from one colour to the other.
QColor mix(const QColor& from, const QColor& to, double share);
QColor with_alpha(QColor colour, double alpha);

}  // namespace joinscope
