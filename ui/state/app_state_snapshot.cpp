// The part of AppState that project files see.

#include <QJsonDocument>
#include <utility>

#include "ui/state/app_state.hpp"

namespace joinscope {
namespace {

constexpr const char* kViewSection = "view";

/// A section's arrays are stored as "SECTION/KEY".
void store_section(SavedState& saved, const std::string& name, const Section& section) {
  saved.sections[name] = QJsonDocument(section.values).toJson(QJsonDocument::Compact).toStdString();
  const std::string prefix = name + '/';
  for (const auto& [key, array] : section.arrays) saved.arrays[prefix + key] = array;
}

Section stored_section(const SavedState& saved, const std::string& name) {
  Section section;
  if (const auto text = saved.sections.find(name); text != saved.sections.end()) {
    section.values = QJsonDocument::fromJson(QByteArray::fromStdString(text->second)).object();
  }
  const std::string prefix = name + '/';
  for (const auto& [key, array] : saved.arrays) {
    if (key.starts_with(prefix)) section.arrays[key.substr(prefix.size())] = array;
  }
  return section;
}

std::vector<RowId> stored_rows(const Section& section, const std::string& key) {
  const auto array = section.arrays.find(key);
  if (array == section.arrays.end() || array->second.scalar != scalar_of<RowId>()) return {};
  return array->second.values<RowId>();
}

}  // namespace

void AppState::add_section(const std::string& name, std::function<Section()> save,
                           std::function<void(const Section&)> restore) {
  keepers_.push_back({name, std::move(save), std::move(restore)});
}

SavedState AppState::snapshot() const {
  SavedState saved{.collection = collection_, .threshold = threshold_, .config = config_};
  if (project_) saved.collection.keep_indexes_of(*project_);
  if (query_ != kNoRow) saved.query = query_;
  saved.step = run_is_current_ ? play_head_.step() : wanted_step_;
  // A t-SNE that is still being refined is not kept.
  if (const ProjectionPtr map = maps_.projection(); map && map->distortion) saved.projection = map;

  Section view{{{"workspace", kWorkspaceNames.at(static_cast<std::size_t>(workspace_))},
                {"selection", selection_.title}}};
  if (!selection_.queries.empty()) view.arrays["selected_queries"] = Array::of(selection_.queries);
  if (!selection_.data.empty()) view.arrays["selected_data"] = Array::of(selection_.data);
  store_section(saved, kViewSection, view);
  for (const Keeper& keeper : keepers_) store_section(saved, keeper.name, keeper.save());
  return saved;
}

void AppState::restore(const SavedState& saved) {
  const Section view = stored_section(saved, kViewSection);
  selection_ = {view.values["selection"].toString(), stored_rows(view, "selected_queries"),
                stored_rows(view, "selected_data")};
  tidy_selection();
  for (std::size_t i = 0; i < kWorkspaceNames.size(); ++i) {
    if (view.values["workspace"] == kWorkspaceNames.at(i))
      show_workspace(static_cast<Workspace>(i));
  }
  for (const Keeper& keeper : keepers_) {
    try {
      keeper.restore(stored_section(saved, keeper.name));
    } catch (const Error& failure) {
      notify(tr("Part of the saved view was left out: %1").arg(failure.what()), Severity::kWarning);
    }
  }
}

}  // namespace joinscope
