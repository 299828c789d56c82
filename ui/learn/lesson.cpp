#include "ui/learn/lesson.hpp"

#include <QDir>
#include <QFile>
#include <QFileInfo>
#include <QJsonArray>
#include <QJsonDocument>
#include <QJsonObject>
#include <cmath>
#include <numeric>

#include "core/api/samples.hpp"
#include "core/support/option_json.hpp"
#include "core/support/transaction.hpp"

namespace joinscope {
namespace {

[[noreturn]] void reject(const QString& why) {
  throw Error(why.toStdString());
}

/// A JSON object that refuses values of the wrong type, and keys that nobody asks for.
class Fields {
 public:
  Fields(const QJsonValue& value, const QString& what) : rest_(value.toObject()) {
    if (!value.isObject()) reject(QString("%1 must be an object").arg(what));
  }

  [[nodiscard]] bool has(const QString& key) const { return rest_.contains(key); }
  QJsonValue take(const QString& key) { return rest_.take(key); }

  QString text(const QString& key) { return typed(key, QJsonValue::String, "text").toString(); }
  QJsonArray list(const QString& key) { return typed(key, QJsonValue::Array, "a list").toArray(); }
  bool flag(const QString& key, bool otherwise) {
    return typed(key, QJsonValue::Bool, "true or false").toBool(otherwise);
  }
  template <class T>
  T number(const QString& key, T otherwise) {
    const double value =
        typed(key, QJsonValue::Double, "a number").toDouble(static_cast<double>(otherwise));
    if (value < 0 || (std::is_integral_v<T> && (value > 1e9 || value != std::floor(value)))) {
      reject(QString("\"%1\" cannot be %2").arg(key).arg(value));
    }
    return static_cast<T>(value);
  }
  /// `names` are in the order of the type's values.
  template <class T>
  T choice(const QString& key, const QStringList& names, T otherwise) {
    if (!has(key)) return otherwise;
    const qsizetype place = names.indexOf(text(key));
    if (place < 0) reject(QString("\"%1\" must be one of %2").arg(key, names.join(", ")));
    return static_cast<T>(place);
  }

  void finish() const {
    if (!rest_.isEmpty()) reject(QString("\"%1\" means nothing here").arg(rest_.begin().key()));
  }

 private:
  QJsonValue typed(const QString& key, QJsonValue::Type type, const char* wanted) {
    QJsonValue value = take(key);
    if (!value.isUndefined() && value.type() != type) {
      reject(QString("\"%1\" must be %2").arg(key, wanted));
    }
    return value;
  }

  QJsonObject rest_;
};

VectorSetPtr read_points(const QJsonArray& points, const char* title) {
  Buffer<float> values;
  for (const QJsonValue point : points) {
    const QJsonArray pair = point.toArray();
    const auto is_fit = [](const QJsonValue& v) { return std::abs(v.toDouble(1e30)) < 1e15; };
    if (pair.size() != 2 || !is_fit(pair[0]) || !is_fit(pair[1])) {
      reject("a point must be a list of two numbers");
    }
    for (const QJsonValue value : pair) values.push_back(static_cast<float>(value.toDouble()));
  }
  if (values.empty()) reject("the scene needs \"data\" and \"queries\", each a list of points");
  return share(VectorSet(2, std::move(values), {.title = title}));
}

VectorSetPtr lesson_rows(const VectorSet& set, std::size_t count) {
  std::vector<RowId> rows(std::min(count, set.rows()));
  std::iota(rows.begin(), rows.end(), 0);
  return share(set.select(rows));
}

Recipe read_recipe(const QJsonValue& value) {
  Fields fields(value, "\"generate\"");
  Recipe recipe;
  recipe.queries = fields.number("queries", recipe.queries);
  recipe.data = fields.number("data", recipe.data);
  recipe.dimension = fields.number("dimension", recipe.dimension);
  recipe.clusters = fields.number("clusters", recipe.clusters);
  recipe.gap = fields.number("gap", recipe.gap);
  recipe.seed = fields.number("seed", recipe.seed);
  fields.finish();
  return recipe;
}

decltype(Lesson::open) read_scene(Fields& scene, const QDir& folder) {
  if (scene.has("generate")) {
    return
        [recipe = read_recipe(scene.take("generate"))](const DiskCache&, const Progress& progress) {
          const auto sets = generate(recipe, progress);
          return document_of(make_workload(sets.queries, sets.data));
        };
  }
  if (scene.has("sample") || scene.has("project")) {
    OpenRequest request;
    request.sample = scene.text("sample").toStdString();
    if (request.sample.empty()) {
      request.project_file = folder.filePath(scene.text("project")).toStdString();
      Transaction::note_input(request.project_file);
    }
    return [request](const DiskCache& cache, const Progress& progress) {
      OpenRequest cached = request;
      cached.cache_folder = cache.folder();
      cached.no_cache = cache.folder().empty();
      return open_project(cached, progress);
    };
  }
  const VectorSetPtr queries = read_points(scene.list("queries"), "Queries");
  const Workload workload = make_workload(queries, read_points(scene.list("data"), "Data"));
  return [workload](const DiskCache&, const Progress&) { return document_of(workload); };
}

Method read_config(Fields& show, Method config) {
  if (show.has("method")) config = find_preset(show.text("method").toStdString()).config;
  QJsonObject switches;
  for (const Option<Method>& option : options_of<Method>()) {
    const QString key = QString::fromStdString(std::string(option.key));
    if (!option.flag.empty() && show.has(key)) switches[key] = show.take(key);
  }
  config = options_from_json(nlohmann::json::parse(QJsonDocument(switches).toJson().toStdString()),
                             config);
  if (const auto reason = refusal(config)) throw Error(*reason);
  return config;
}

void read_build(Fields& show, Staging& staging) {
  BoardLook& look = staging.look;
  if (show.has("node")) look.node = RowRef{Side::kData, show.number("node", RowId{0})};
  if (show.flag("query_node", false)) look.node = RowRef{Side::kQuery, staging.query};
  if (show.has("edge_to")) look.edge_to = RowRef{Side::kData, show.number("edge_to", RowId{0})};
  look.whole = show.flag("whole", !look.node);
  if (look.edge_to && !look.node) reject("\"edge_to\" needs a \"node\"");
}

Staging read_staging(const QJsonValue& value, const Staging& before) {
  Fields show(value.isUndefined() ? QJsonObject() : value, "\"show\"");
  Staging staging;
  staging.config = read_config(show, before.config);
  const auto [threshold, k] = before.question.stored();
  staging.question = Question::from_stored(show.number("threshold", threshold),
                                           show.number("k", show.has("threshold") ? 0 : k));
  staging.query = show.number("query", before.query);
  QStringList views;
  for (const BoardViewInfo& view : kBoardViews) views << view.name;
  staging.look.view = show.choice("view", views, before.look.view);
  const bool tsne = show.choice("map", {"pca", "tsne"}, before.look.map == ProjectionKind::kTsne);
  staging.look.map = tsne ? ProjectionKind::kTsne : ProjectionKind::kPca;
  if (staging.look.view == BoardView::kBuild) read_build(show, staging);
  staging.look.edges = show.flag("edges", before.look.edges);
  staging.look.ood_circles = show.flag("ood_rings", before.look.ood_circles);
  staging.moment = show.choice(
      "at", {"start", "greedy_end", "lost", "end", "play", "descent_end", "before_lost"},
      Moment::kEnd);
  staging.look.explaining = show.flag("why", false);
  staging.fixed = show.flag("fix", false);
  if (show.has("lune")) {
    const QJsonArray ends = show.list("lune");
    if (ends.size() != 2) reject("\"lune\" must be a list of two data rows");
    staging.look.lune = {static_cast<RowId>(ends[0].toInt(-1)),
                         static_cast<RowId>(ends[1].toInt(-1))};
  }
  show.finish();
  if (!staging.question.is_nearest() && staging.question.threshold() <= 0)
    reject("\"show\" needs a \"threshold\" or a \"k\" above 0");
  return staging;
}

LessonStep read_step(const QJsonValue& value, const LessonStep* before) {
  Fields fields(value, "a step");
  LessonStep step;
  step.name = fields.text("name");
  step.question = fields.text("question");
  for (const QJsonValue entry : fields.list("choices")) {
    Fields choice(entry, "a choice");
    step.choices.push_back({choice.text("text"), choice.text("when")});
    choice.finish();
  }
  step.staging = read_staging(fields.take("show"), before != nullptr ? before->staging : Staging());
  step.text = fields.text("text");
  for (const QJsonValue claim : fields.list("claims")) step.claims << claim.toString();
  fields.finish();
  if (step.text.isEmpty()) reject("it needs a \"text\"");
  if (step.question.isEmpty() != step.choices.empty())
    reject("a \"question\" goes with \"choices\"");
  if (before == nullptr && (!step.question.isEmpty() || step.staging.fixed)) {
    reject("a question or a fix needs a step before it");
  }
  return step;
}

Lesson parse_lesson(const QByteArray& text, const QDir& folder) {
  QJsonParseError failure;
  const QJsonDocument document = QJsonDocument::fromJson(text, &failure);
  if (!document.isObject()) {
    reject(QString("line %1: %2")
               .arg(text.left(failure.offset).count('\n') + 1)
               .arg(document.isNull() ? failure.errorString() : "a lesson must be an object"));
  }
  Fields fields(document.object(), "a lesson");
  Lesson lesson{.title = fields.text("title")};
  Fields scene(fields.take("scene"), "\"scene\"");
  for (const Sample& sample : samples()) {
    if (document["scene"]["sample"].toString().toStdString() == sample.name)
      lesson.installed = sample.available();
  }
  lesson.open = read_scene(scene, folder);
  if (scene.has("first_rows")) {
    Fields rows(scene.take("first_rows"), "\"first_rows\"");
    const auto queries = rows.number<std::size_t>("queries", 1'000'000'000);
    const auto data = rows.number<std::size_t>("data", 1'000'000'000);
    rows.finish();
    if (queries == 0 || data == 0) reject("\"first_rows\" must leave a row on each side");
    lesson.open = [open = lesson.open, queries, data](const DiskCache& cache,
                                                      const Progress& progress) {
      const Workload all = open(cache, progress).workload();
      const VectorSetPtr right = lesson_rows(*all.data, data);
      return document_of(make_workload(all.self_join() ? right : lesson_rows(*all.queries, queries),
                                       right, all.metric));
    };
  }
  if (scene.has("index")) {
    const QByteArray options = QJsonDocument(scene.take("index").toObject()).toJson();
    lesson.open = [open = lesson.open, index = options_from_json<IndexOptions>(
                                           nlohmann::json::parse(options.toStdString()))](
                      const DiskCache& cache, const Progress& progress) {
      Document opened = open(cache, progress);
      opened.spec.index = index;
      return opened;
    };
  }
  scene.finish();
  for (const QJsonValue step : fields.list("steps")) {
    try {
      lesson.steps.push_back(
          read_step(step, lesson.steps.empty() ? nullptr : &lesson.steps.back()));
    } catch (const Error& error) {
      reject(QString("step %1: %2").arg(lesson.steps.size() + 1).arg(error.what()));
    }
  }
  fields.finish();
  if (lesson.title.isEmpty() || lesson.steps.empty()) reject("it needs a \"title\" and \"steps\"");
  return lesson;
}

}  // namespace

Lesson read_lesson(const QString& file) {
  try {
    constexpr qint64 kLargestLesson = 16 << 20;
    QFile source(file);
    if (!source.open(QIODevice::ReadOnly)) reject(source.errorString());
    Transaction::note_input(QFile::encodeName(file).toStdString());
    if (source.size() > kLargestLesson) reject("it is too large to be a lesson");
    return parse_lesson(source.read(kLargestLesson), QFileInfo(file).dir());
  } catch (const Error& error) {
    reject(QString("%1: %2").arg(file, error.what()));
  }
}

QStringList bundled_lessons() {
  QStringList files;
  for (const QFileInfo& file :
       QDir(":/lessons").entryInfoList({"*.json"}, QDir::Files, QDir::Name)) {
    files << file.filePath();
  }
  return files;
}

}  // namespace joinscope
