// The part of AppState that project files see.

#include <QJsonDocument>
#include <utility>

#include "ui/state/app_state.hpp"

namespace joinscope {
namespace {

constexpr const char* kViewSection = "view";

/// A section's arrays are stored as "SECTION/KEY".
void store_section(Document& saved, const std::string& name, const Section& section) {
  saved.sections[name] = QJsonDocument(section.values).toJson(QJsonDocument::Compact).toStdString();
  const std::string prefix = name + '/';
  for (const auto& [key, array] : section.arrays) saved.arrays[prefix + key] = array;
}

Section stored_section(const Document& saved, const std::string& name) {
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

void AppState::add_section(const QObject* part, const std::string& name,
                           std::function<Section()> save,
                           std::function<void(const Section&)> restore, Holds holds) {
  sections_.push_back({part, name, std::move(save), std::move(restore), holds});
}

Work AppState::work() const {
  Work now{project_ ? catalog() : Catalog(), spec_};
  if (spec_.automatic) now.spec.config = {};
  for (const SectionOwner& owner : sections_) {
    if (owner.part && owner.holds == Holds::kWork) now.sections.push_back(owner.save());
  }
  return now;
}

void AppState::set_saved(Work work, const Document& saved) {
  saved_ = std::move(work);
  OpenedFiles read_meanwhile = std::move(opened_.origin.files);
  opened_.request = saved.request;
  opened_.origin = saved.origin;
  note_opened(std::move(read_meanwhile));
  emit work_changed();
}

Document AppState::bare_document() const {
  Document bare = opened_;
  bare.project = project_.value_or(Project());
  bare.spec = spec_;
  bare.other_threshold = threshold_;
  bare.title = title_.toStdString();
  return bare;
}

Document AppState::document() const {
  Document saved = bare_document();
  saved.query = query_ != kNoRow ? std::optional(query_) : std::nullopt;
  saved.step = run_is_current() ? play_head_.step() : wanted_step_;
  saved.projection = projections_.kind();

  Section view{{{"workspace", kWorkspaceNames.at(static_cast<std::size_t>(workspace_))},
                {"selection", selection_.title}}};
  if (!selection_.queries.empty()) view.arrays["selected_queries"] = Array::of(selection_.queries);
  if (!selection_.data.empty()) view.arrays["selected_data"] = Array::of(selection_.data);
  store_section(saved, kViewSection, view);
  for (const SectionOwner& owner : sections_) {
    if (owner.part) store_section(saved, owner.name, owner.save());
  }
  return saved;
}

void AppState::restore(const Document& saved) {
  const Section view = stored_section(saved, kViewSection);
  selection_ = {view.values["selection"].toString(), stored_rows(view, "selected_queries"),
                stored_rows(view, "selected_data")};
  tidy_selection();
  for (std::size_t i = 0; i < kWorkspaceNames.size(); ++i) {
    if (view.values["workspace"] == kWorkspaceNames.at(i)) set_workspace(static_cast<Workspace>(i));
  }
  for (const SectionOwner& owner : sections_) {
    try {
      if (owner.part) owner.restore(stored_section(saved, owner.name));
    } catch (const Error& failure) {
      notify(tr("Part of the saved view was left out: %1").arg(failure.what()), Severity::kWarning);
    }
  }
}

}  // namespace joinscope
