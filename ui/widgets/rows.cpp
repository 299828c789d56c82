#include "ui/widgets/rows.hpp"

#include <QBuffer>
#include <QCache>
#include <QDateTime>
#include <QFileInfo>
#include <QImageReader>
#include <QObject>
#include <algorithm>
#include <mutex>

#include "core/api/files.hpp"
#include "ui/render/theme.hpp"
#include "ui/widgets/words.hpp"

namespace joinscope {
namespace {

bool row_exists(const Workload& workload, RowRef row) {
  return row.side != Side::kOther && row.row < set_of(workload, row.side).rows();
}

QImage picture_of_numbers(const VectorSet& set, RowId row) {
  std::vector<float> values(set.dimension());
  set.copy_row(row, values);
  auto [low, high] = std::ranges::minmax(values);
  if (set.form().plain().type == ElementType::kUint8) std::tie(low, high) = std::pair(0.F, 255.F);
  QImage picture(static_cast<int>(set.info().image_width),
                 static_cast<int>(set.info().image_height), QImage::Format_Grayscale8);
  for (int y = 0; y < picture.height(); ++y) {
    uchar* line = picture.scanLine(y);
    for (int x = 0; x < picture.width(); ++x) {
      const float value = values.at(y * picture.width() + x);
      line[x] = static_cast<uchar>(high > low ? 255 * ((value - low) / (high - low)) : 0);
    }
  }
  return picture;
}

QImage picture_of_file(const std::string& path, const PictureFiles* brought) {
  static QCache<QString, QImage> thumbnails(2000);
  static std::mutex mutex;
  QBuffer bytes;
  if (brought != nullptr && brought->contains(path)) {
    const std::string& held = brought->at(path);
    bytes.setData(QByteArray::fromRawData(held.data(), std::ssize(held)));
  }
  // A file may be written again, and two projects may bring different pictures under one path.
  const QFileInfo file(to_qt(path));
  const QString version = bytes.size() > 0
                              ? QString::number(qHash(bytes.data()))
                              : QString("%1 %2 %3")
                                    .arg(file.size())
                                    .arg(file.lastModified().toMSecsSinceEpoch())
                                    .arg(file.metadataChangeTime().toMSecsSinceEpoch());
  const QString key = version + ' ' + to_qt(path);
  std::unique_lock lock(mutex);
  if (const QImage* known = thumbnails.object(key)) return *known;
  lock.unlock();
  QImageReader reader(to_qt(path));
  if (bytes.size() > 0) reader.setDevice(&bytes);
  reader.setAutoTransform(true);
  reader.setScaledSize(reader.size().scaled(128, 128, Qt::KeepAspectRatio));
  QImage picture = reader.read();
  lock.lock();
  thumbnails.insert(key, new QImage(picture));
  return picture;
}

}  // namespace

const VectorSet& set_of(const Workload& workload, Side side) {
  return side == Side::kQuery ? *workload.queries : *workload.data;
}

RowRef query_ref(const Workload& workload, RowId query) {
  return {workload.self_join() ? Side::kData : Side::kQuery, query};
}

QString row_phrase(const Workload& workload, RowRef row) {
  if (!row_exists(workload, row)) return tr("node %1").arg(row.row);
  const QString id = to_qt(id_of(set_of(workload, row.side), row.row).text());
  return (row.side == Side::kQuery ? tr("query %1") : tr("row %1")).arg(id);
}

QString row_title(const Workload& workload, RowRef row) {
  return capitalised(row_phrase(workload, row));
}

QString row_caption(const Workload& workload, RowRef row) {
  if (!row_exists(workload, row)) return {};
  const VectorSet& set = set_of(workload, row.side);
  QStringList parts{to_qt(entry_of(set.names(), row.row)), to_qt(entry_of(set.labels(), row.row))};
  parts.removeAll(QString());
  return parts.join(" · ").simplified();
}

bool has_words(const VectorSet& set) {
  return !set.names().empty() || !set.labels().empty();
}

bool has_pictures(const VectorSet& set) {
  return set.info().image_width > 0 || !set.image_paths().empty();
}

QImage row_picture(const Workload& workload, RowRef row) {
  if (!row_exists(workload, row)) return {};
  const VectorSet& set = set_of(workload, row.side);
  const std::string_view path = entry_of(set.image_paths(), row.row);
  if (!path.empty()) return picture_of_file(std::string(path), set.info().pictures.get());
  return set.info().image_width > 0 ? picture_of_numbers(set, row.row) : QImage();
}

bool names_fit(const Workload& workload) {
  constexpr std::size_t kMostNames = 100;
  return workload.data->rows() + (workload.self_join() ? 0 : workload.queries->rows()) <=
         kMostNames;
}

std::optional<MapLabel> name_label(const Workload& workload, RowRef row, QPointF at) {
  return name_label(workload, row, at, theme().colours().muted);
}

std::optional<MapLabel> name_label(const Workload& workload, RowRef row, QPointF at,
                                   const QColor& colour) {
  constexpr qsizetype kLongest = 20;
  if (!row_exists(workload, row)) return std::nullopt;
  const VectorSet& set = set_of(workload, row.side);
  QString name = to_qt(entry_of(set.names(), row.row)).simplified();
  if (name.isEmpty() || set.excluded(row.row)) return std::nullopt;
  if (name.size() > kLongest) name = name.left(kLongest - 1) + "…";
  return MapLabel{at, name, colour, {0, 15}, false};
}

HoverCard row_card(const Workload& workload, RowRef row, RowId query, const Question& question) {
  HoverCard card{row_title(workload, row), {}, row_picture(workload, row)};
  if (const QString caption = row_caption(workload, row); !caption.isEmpty()) card.lines << caption;
  if (row_exists(workload, row) && query < workload.queries->rows() &&
      row != query_ref(workload, query)) {
    const double distance = exact_distance(workload.metric, *workload.queries, query,
                                           set_of(workload, row.side), row.row);
    card.lines << tr("True distance %1").arg(format_number(distance, 4));
    if (row.side == Side::kData && !question.is_nearest()) {
      card.lines << (distance < question.threshold() ? tr("In range") : tr("Out of range"));
    }
  }
  return card;
}

std::optional<RowId> find_query(const VectorSet& queries, const QString& text, RowId current) {
  const auto id = parse_id(trimmed(text.toStdString()));
  if (const auto row = id ? row_with_id(queries, *id) : std::nullopt) return row;
  const Texts names = queries.names();
  if (const auto name = std::ranges::find(names, text.toStdString()); name != names.end()) {
    return static_cast<RowId>(name.row);
  }
  for (std::size_t ahead = 1; ahead <= names.size(); ++ahead) {
    const auto row = static_cast<RowId>((current + ahead) % names.size());
    if (to_qt(names[row]).contains(text, Qt::CaseInsensitive)) return row;
  }
  return std::nullopt;
}

}  // namespace joinscope
