#include "ui/analyse/lineup.hpp"

#include <QJsonArray>
#include <QJsonDocument>
#include <algorithm>
#include <nlohmann/json.hpp>

#include "ui/render/format.hpp"
#include "ui/render/theme.hpp"

namespace joinscope {
namespace {

QJsonObject pin_to_json(const Pin& pin) {
  QJsonArray runs;
  for (const SweepRun& run : pin.runs) {
    runs.append(QJsonDocument::fromJson(QByteArray::fromStdString(to_record(run).dump())).object());
  }
  return {{"experiment", pin.experiment}, {"title", pin.title}, {"runs", runs}};
}

Pin pin_from_json(const QJsonObject& json) {
  Pin pin{json["experiment"].toString(), json["title"].toString()};
  for (const QJsonValue run : json["runs"].toArray()) {
    const std::string text = QJsonDocument(run.toObject()).toJson().toStdString();
    pin.runs.push_back(from_record(nlohmann::ordered_json::parse(text, nullptr, false)));
  }
  return pin;
}

}  // namespace

Style curve_style(const std::string& method) {
  return method == "auto" ? Style{theme().colours().text, Marker::kStar}
                          : theme().method_style(method);
}

Lineup::Lineup(AppState& state) : state_(state) {
  restore({});
  connect(this, &Lineup::changed, &state, &AppState::work_changed);
  state.add_section(
      this, "analyse", [this] { return save(); },
      [this](const Section& section) { restore(section); }, Holds::kWork);
}

std::vector<std::string> Lineup::all_methods() {
  std::vector<std::string> names(kPaperMethods.begin(), kPaperMethods.end());
  for (const Preset& method : presets()) {
    if (std::ranges::find(names, method.name) == names.end()) names.emplace_back(method.name);
  }
  names.emplace_back("auto");
  return names;
}

void Lineup::choose(const std::string& method, bool chosen) {
  if (chosen ? chosen_.insert(method).second : chosen_.erase(method) > 0) emit changed();
}

std::optional<QString> Lineup::obstacle(const std::string& method) const {
  if (!state_.project() || method == "auto") return std::nullopt;
  if (method == "exact" && !affords_exact(*state_.project(), state_.spec()))
    return tr("Too slow to time on sets of this size");
  const auto reason = refusal(find_preset(method).config, state_.project()->workload(state_.spec()),
                              state_.spec().question);
  return reason ? std::optional(tr("Not here: %1").arg(to_qt(*reason))) : std::nullopt;
}

std::vector<RunSpec> Lineup::contenders(const Method& current) const {
  std::vector<RunSpec> specs;
  const Preset& nearest = nearest_preset(current);
  if (current != nearest.config && !current.exact()) {
    specs.push_back({std::string(nearest.name), current});
  }
  for (const std::string& name : all_methods()) {
    if (!chosen(name) || obstacle(name)) continue;
    specs.push_back({name, std::nullopt});
    if (name != "auto") specs.back().config = find_preset(name).config;
  }
  for (RunSpec& spec : specs) spec.question = state_.question();
  return specs;
}

std::vector<RunSpec> Lineup::graph_contenders() const {
  std::vector<RunSpec> specs = contenders();
  std::erase_if(specs, [](const RunSpec& spec) { return !spec.config || !spec.config->walks(); });
  return specs;
}

void Lineup::pin(Pin pinned) {
  const QString plain = pinned.title;
  const auto taken = [&](const Pin& other) {
    return other.experiment == pinned.experiment && other.title == pinned.title;
  };
  for (int number = 2; std::ranges::any_of(pins_, taken); ++number)
    pinned.title = QString("%1 (%2)").arg(plain).arg(number);
  pins_.push_back(std::move(pinned));
  emit changed();
}

void Lineup::unpin(std::size_t place) {
  pins_.erase(pins_.begin() + static_cast<std::ptrdiff_t>(place));
  emit changed();
}

Section Lineup::save() const {
  QJsonArray names;
  for (const std::string& name : chosen_) names.append(to_qt(name));
  QJsonArray pins;
  for (const Pin& pin : pins_) pins.append(pin_to_json(pin));
  return {{{"methods", names}, {"pins", pins}}};
}

void Lineup::restore(const Section& section) {
  chosen_.clear();
  for (const QJsonValue name : section.values["methods"].toArray()) {
    chosen_.insert(name.toString().toStdString());
  }
  if (chosen_.empty()) {
    for (const std::string_view name : kPaperMethods) chosen_.emplace(name);
  }
  pins_.clear();
  for (const QJsonValue pin : section.values["pins"].toArray()) {
    try {
      pins_.push_back(pin_from_json(pin.toObject()));
    } catch (const Error& failure) {
      state_.notify(tr("A pinned run was left out: %1").arg(failure.what()), Severity::kWarning);
    }
  }
  emit changed();
}

}  // namespace joinscope
