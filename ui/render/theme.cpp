#include "ui/render/theme.hpp"

#include <QApplication>
#include <QFile>
#include <QPalette>
#include <QProxyStyle>
#include <algorithm>
#include <array>
#include <utility>
#include <vector>

#include "core/api/project.hpp"
#include "ui/render/style_sheets.hpp"

namespace joinscope {
namespace {

constexpr double kBodyPixels = 13;

// Okabe and Ito's colours, with a purple and a magenta that are further apart than their one.
constexpr QRgb kOrange = 0xE69F00;
constexpr QRgb kSkyBlue = 0x56B4E9;
constexpr QRgb kGreen = 0x009E73;
constexpr QRgb kBlue = 0x0072B2;
constexpr QRgb kVermilion = 0xD55E00;
constexpr QRgb kRose = 0xCC79A7;
constexpr QRgb kPurple = 0x7B52C7;
constexpr QRgb kMagenta = 0xD6249F;

Colours colours_of(bool dark) {
  const auto pick = [dark](QRgb on_light, QRgb on_dark) {
    return QColor(dark ? on_dark : on_light);
  };
  return {.window = pick(0xF5F6F8, 0x1D2126),
          .canvas = pick(0xFFFFFF, 0x14171B),
          .border = pick(0xD9DDE3, 0x353B44),
          .grid = pick(0xEAEDF0, 0x272C33),
          .text = pick(0x1B1F24, 0xE6E9ED),
          .muted = pick(0x5F6975, 0x98A2AE),
          .accent = pick(kBlue, 0x4EA3E0),
          .on_accent = pick(0xFFFFFF, 0x0B1620),
          .warning = pick(0x8F5B00, 0xF0B849),
          .danger = pick(0xB42318, 0xFF8A80),
          .data_cloud = pick(0xAEB8C4, 0x56616F),
          .query_cloud = pick(0xE3B89C, 0x77573F)};
}

QPalette palette_of(const Colours& colours) {
  QPalette palette(colours.text, colours.window, colours.canvas, colours.border, colours.border,
                   colours.text, colours.on_accent, colours.canvas, colours.window);
  palette.setColor(QPalette::AlternateBase, colours.window);
  palette.setColor(QPalette::Highlight, mix(colours.canvas, colours.accent, 0.22));
  palette.setColor(QPalette::HighlightedText, colours.text);
  palette.setColor(QPalette::Link, colours.accent);
  palette.setColor(QPalette::PlaceholderText, colours.muted);
  for (const auto role : {QPalette::WindowText, QPalette::Text, QPalette::ButtonText}) {
    palette.setColor(QPalette::Disabled, role, mix(colours.window, colours.muted, 0.6));
  }
  return palette;
}

/// A dialog makes its buttons before it has a style sheet.
class PlainButtonsStyle : public QProxyStyle {
 public:
  PlainButtonsStyle() : QProxyStyle("Fusion") {}

  int styleHint(StyleHint hint, const QStyleOption* option, const QWidget* widget,
                QStyleHintReturn* answer) const override {
    return hint == SH_DialogButtonBox_ButtonsHaveIcons
               ? 0
               : QProxyStyle::styleHint(hint, option, widget, answer);
  }
};

QString style_sheet(const Theme& look) {
  QFile file(":/style.qss");
  file.open(QIODevice::ReadOnly);
  QString sheet = QString::fromUtf8(file.readAll());
  const Colours& colours = look.colours();
  const auto pixels = [&](double size) { return QString("%1px").arg(look.font(size).pixelSize()); };
  const std::vector<std::pair<QString, QString>> values{
      {"window", colours.window.name()},
      {"canvas", colours.canvas.name()},
      {"border", colours.border.name()},
      {"grid", colours.grid.name()},
      {"text", colours.text.name()},
      {"muted", colours.muted.name()},
      {"accent", colours.accent.name()},
      {"on-accent", colours.on_accent.name()},
      {"warning", colours.warning.name()},
      {"danger", colours.danger.name()},
      {"faint", mix(colours.window, colours.muted, 0.6).name()},
      {"hover", mix(colours.window, colours.text, 0.07).name()},
      {"tint", mix(colours.canvas, colours.accent, 0.16).name()},
      {"warning-tint", mix(colours.canvas, QColor(kOrange), 0.16).name()},
      {"danger-tint", mix(colours.canvas, colours.danger, 0.14).name()},
      {"raised", (look.dark() ? mix(colours.border, colours.text, 0.1) : colours.canvas).name()},
      {"icon", pixels(1.25)},
      {"body", pixels(1)},
      {"small", pixels(0.92)},
      {"large", pixels(1.15)},
      {"huge", pixels(1.3)}};
  for (const auto& [name, value] : values) sheet.replace("<" + name + ">", value);
  return sheet;
}

}  // namespace

void Theme::set_dark(bool dark, const std::function<void()>& done) {
  if (dark == dark_ && colours_.window.isValid() && !done) return;
  dark_ = dark;
  apply(done);
}

void Theme::set_type_scale(double scale) {
  if (std::exchange(type_scale_, scale) != scale) apply();
}

void Theme::apply(const std::function<void()>& done) {
  if (!colours_.window.isValid()) QApplication::setStyle(new PlainButtonsStyle);
  colours_ = colours_of(dark_);

  if (QApplication::font() != font()) QApplication::setFont(font());
  QApplication::setPalette(palette_of(colours_));
  set_style_sheet(style_sheet(*this), done);
  emit changed();
}

Style Theme::style(Role role) const {
  const auto lit = [this](QRgb colour) { return dark_ ? mix(colour, Qt::white, 0.2) : colour; };
  switch (role) {
    case Role::kQuery:
      return {lit(kVermilion), Marker::kStar};
    case Role::kSeed:
      return {lit(kPurple), Marker::kDiamond};
    case Role::kGreedy:
      return {kOrange, Marker::kSquare};
    case Role::kWaiting:
      return {colours_.accent, Marker::kHollowSquare};
    case Role::kMatch:
      return {lit(kGreen), Marker::kDisc};
    case Role::kUnreported:
      return {lit(kGreen), Marker::kRing};
    case Role::kOutOfRange:
      return {colours_.muted, Marker::kRing};
    case Role::kQueryNode:
      return {mix(lit(kVermilion), colours_.muted, 0.35), Marker::kHollowDiamond};
    case Role::kBridge:
      return {kSkyBlue, Marker::kTriangle};
    case Role::kMissed:
      return {lit(kMagenta), Marker::kCross};
  }
  return {};
}

Style Theme::method_style(std::string_view method) const {
  constexpr std::array kMarkers{Marker::kDisc,         Marker::kSquare, Marker::kTriangle,
                                Marker::kDiamond,      Marker::kPlus,   Marker::kTriangleDown,
                                Marker::kHollowSquare, Marker::kRing,   Marker::kHollowTriangle,
                                Marker::kHollowDiamond};
  // The exact join is the yardstick, and so is drawn like text.
  std::size_t index = 0;
  for (const Preset& preset : presets()) {
    if (preset.config.exact()) continue;
    // Once the colours repeat, each comes with another marker.
    const std::size_t marker = index + 7 * (index / kMarkers.size());
    if (preset.name == method) return {category(index), kMarkers.at(marker % kMarkers.size())};
    ++index;
  }
  return {colours_.text, Marker::kCross};
}

QColor Theme::category(std::size_t index) const {
  constexpr std::array<QRgb, 10> kCategories{kBlue,    kOrange, kRose,    kGreen,   kVermilion,
                                             kSkyBlue, kPurple, 0x8C6D46, 0x9AA622, 0x6B7785};
  const QColor colour(kCategories.at(index % kCategories.size()));
  return dark_ ? mix(colour, Qt::white, 0.18) : colour;
}

QColor Theme::ramp(double value) const {
  const std::array<QColor, 3> stops{mix(kSkyBlue, colours_.canvas, 0.3), kOrange,
                                    dark_ ? QColor(0xFF5470) : QColor(0xA3123A)};
  const double place = std::clamp(value, 0.0, 1.0) * 2;
  return place < 1 ? mix(stops[0], stops[1], place) : mix(stops[1], stops[2], place - 1);
}

QFont Theme::font(double size, QFont::Weight weight) const {
  QFont font("Inter");
  font.setStyleHint(QFont::SansSerif);
  font.setPixelSize(qRound(kBodyPixels * size * type_scale_));
  font.setWeight(weight);
  return font;
}

Theme& theme() {
  static Theme instance;
  return instance;
}

QString title_of(Role role) {
  constexpr std::array kTitles{"Query",        "Seed",       "Greedy path",
                               "In the queue", "Match",      "In range, not reported",
                               "Out of range", "Query node", "Bridge",
                               "Missed"};
  return kTitles.at(static_cast<std::size_t>(role));
}

QColor mix(const QColor& from, const QColor& to, double share) {
  const auto between = [share](int a, int b) { return qRound(a + (b - a) * share); };
  return {between(from.red(), to.red()), between(from.green(), to.green()),
          between(from.blue(), to.blue())};
}

QColor with_alpha(QColor colour, double alpha) {
  colour.setAlphaF(static_cast<float>(alpha));
  return colour;
}

}  // namespace joinscope
