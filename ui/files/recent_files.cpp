#include "ui/files/recent_files.hpp"

#include <QDir>
#include <QSettings>

#include "core/support/server_address.hpp"
#include "ui/files/file_dialogs.hpp"
#include "ui/widgets/words.hpp"

namespace joinscope {
namespace {

constexpr const char* kRecentKey = "files/recent";
constexpr int kMostRecent = 10;

/// Calls `field(key, text, is_path)` for each text of a request that is kept.
template <class Request, class Field>
void for_each_kept_text(Request& request, Field field) {
  field("project", request.project_file, true);
  for (auto [side, source] : {std::pair("data", &request.data), {"queries", &request.queries}}) {
    const QString prefix = QString(side) + "-";
    field(side, source->file, true);
    field(prefix + "metadata", source->metadata, source->metadata != "none");
    field(prefix + "graph", source->graph, true);
    field(prefix + "originals", source->originals, true);
    for (const ReadOption& option : read_options()) {
      field(prefix + to_qt(option.flag), source->options.*option.member, false);
    }
  }
}

}  // namespace

std::vector<OpenRequest> recent_files(const OpenRequest& blank) {
  std::vector<OpenRequest> requests;
  for (const QVariant& stored : QSettings().value(kRecentKey).toList()) {
    const QVariantMap entry = stored.toMap();
    OpenRequest& request = requests.emplace_back(blank);
    for_each_kept_text(request, [&](const QString& key, std::string& text, bool /*is_path*/) {
      text = to_path(entry.value(key).toString());
    });
    // Version 1.0 kept each of these as a switch.
    if (entry.contains("cosine"))
      request.metric = entry["cosine"].toBool() ? Metric::kCosine : Metric::kL2;
    if (entry.contains("hnsw"))
      request.index = entry["hnsw"].toBool() ? IndexKind::kHnsw : IndexKind::kNsg;
    for (const Metric metric : Metric::all()) {
      if (entry["metric"] == to_qt(name_of(metric))) request.metric = metric;
    }
    for (const IndexKind kind : index_kinds()) {
      if (entry["index"] == to_qt(name_of(kind))) request.index = kind;
    }
    request.normalize = entry.value("normalize").toBool();
  }
  return requests;
}

void remember_recent(const OpenRequest& request) {
  if (request.data.file.empty() && request.project_file.empty()) return;
  QVariantMap entry{{"normalize", request.normalize}};
  for_each_kept_text(request, [&](const QString& key, const std::string& text, bool is_path) {
    if (text.empty()) return;
    const QString kept = from_path(without_passwords(text));
    entry[key] = is_path && !is_server_address(text) ? QDir().absoluteFilePath(kept) : kept;
  });
  if (request.metric || request.default_metric != Metric::kL2)
    entry["metric"] = to_qt(name_of(request.metric.value_or(request.default_metric)));
  if (request.index) entry["index"] = to_qt(name_of(*request.index));
  QVariantList entries = QSettings().value(kRecentKey).toList();
  entries.removeIf([&](const QVariant& other) {
    return std::ranges::all_of(std::array{"project", "data", "queries"}, [&](const char* key) {
      return other.toMap().value(key) == entry.value(key);
    });
  });
  entries.prepend(entry);
  QSettings().setValue(kRecentKey, entries.mid(0, kMostRecent));
}

void forget_recent_files() {
  QSettings().remove(kRecentKey);
}

QString title_of(const OpenRequest& request) {
  const auto name = [](const std::string& file) {
    return QDir(from_path(without_passwords(file))).dirName();
  };
  if (!request.project_file.empty()) return name(request.project_file);
  if (request.queries.file.empty()) return name(request.data.file);
  return tr("%1 against %2").arg(name(request.queries.file), name(request.data.file));
}

}  // namespace joinscope
