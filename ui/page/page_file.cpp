#include "ui/page/page_file.hpp"

#include <QCryptographicHash>
#include <QFile>
#include <QJsonDocument>

#include "core/support/error.hpp"
#include "core/support/version.hpp"
#include "ui/render/theme.hpp"
#include "ui/widgets/words.hpp"

namespace joinscope {
namespace {

QString page_resource(const QString& name) {
  QFile file(":/page/" + name);
  if (!file.open(QIODevice::ReadOnly)) throw Error("this program lacks " + name.toStdString());
  return QString::fromUtf8(file.readAll());
}

/// The marks have the theme's colours, so the page round them has too.
QString colour_variables() {
  const Colours& colours = theme().colours();
  QString rule = theme().dark() ? ":root{color-scheme:dark;" : ":root{color-scheme:light;";
  for (const auto& [name, colour] : {std::pair("window", colours.window),
                                     {"canvas", colours.canvas},
                                     {"border", colours.border},
                                     {"text", colours.text},
                                     {"muted", colours.muted},
                                     {"accent", colours.accent},
                                     {"on-accent", colours.on_accent},
                                     {"tint", mix(colours.canvas, colours.accent, 0.14)},
                                     {"danger", colours.danger},
                                     {"right", theme().style(Role::kMatch).colour},
                                     {"missed", theme().style(Role::kMissed).colour}})
    rule += QString("--%1:%2;").arg(name, colour.name());
  return rule + "}\n";
}

}  // namespace

std::string PageRecording::html() const {
  const QString origin = tr("Recorded by JoinScope %1.").arg(to_qt(version()));
  const QJsonObject all{
      {"title", title},           {"remarks", (remarks + QStringList(origin)).join(' ')},
      {"shapes", parts.shapes()}, {"cards", parts.cards()},
      {"scenes", scenes},         {"lessons", lessons}};
  // Qt puts the length before zlib's stream. As Base64, no text of a user can pass for markup.
  const QByteArray packed =
      qCompress(QJsonDocument(all).toJson(QJsonDocument::Compact)).mid(4).toBase64();
  QString script;
  for (const char* name :
       {"data.js", "dom.js", "picture.js", "player.js", "runs.js", "course.js", "main.js"})
    script += page_resource(name);
  const QByteArray digest = QCryptographicHash::hash(script.toUtf8(), QCryptographicHash::Sha256);
  // All at once, so that no value is searched for further places.
  return page_resource("page.html")
      .arg(QString::fromLatin1(digest.toBase64()), title.toHtmlEscaped(),
           colour_variables() + page_resource("page.css"), QString::fromLatin1(packed), script)
      .toStdString();
}

}  // namespace joinscope
