#pragma once

#include <QJsonObject>
#include <QObject>
#include <QString>
#include <array>
#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "core/project/open.hpp"
#include "ui/state/jobs.hpp"
#include "ui/state/map_source.hpp"
#include "ui/state/play_head.hpp"
#include "ui/state/whole_join.hpp"

namespace joinscope {

class ThresholdAdvice;

enum class Workspace : std::uint8_t { kExplore, kCompare, kAnalyse, kSets, kLearn };
/// As typed after --workspace, in the order of the enum.
inline constexpr std::array kWorkspaceNames{"explore", "compare", "analyse", "sets", "learn"};

enum class Severity : std::uint8_t { kInfo, kWarning, kError };

/// Rows that are picked out in all views.
struct Selection {
  /// What they have in common: "Lasso", "Cut off behind out-of-range points".
  QString title;
  /// Both ascend.
  std::vector<RowId> queries;
  std::vector<RowId> data;

  [[nodiscard]] bool empty() const { return queries.empty() && data.empty(); }
};

/// What one part of the window keeps in a project file.
struct Section {
  QJsonObject values;
  std::map<std::string, Array> arrays;
};

/// All that the views show. They read it, follow its signals and call its setters; it keeps the
/// indexes, the selected query's run and the whole join in line with the settings. The window has
/// one, and a workspace may keep another for a project of its own.
class AppState : public QObject {
  Q_OBJECT

 public:
  explicit AppState(Jobs& jobs, QObject* parent = nullptr);
  ~AppState() override;

  [[nodiscard]] Jobs& jobs() const { return jobs_; }
  /// Names no input: it has the cache and the other flags with which to open one.
  [[nodiscard]] const OpenRequest& blank_request() const { return blank_request_; }
  void set_blank_request(OpenRequest request) { blank_request_ = std::move(request); }

  /// Null while nothing is loaded.
  [[nodiscard]] const ProjectPtr& project() const { return project_; }
  /// All loaded sets, the project's sides among them. It may lack indexes built since the opening.
  [[nodiscard]] const Collection& collection() const { return collection_; }
  /// Where the project came from.
  [[nodiscard]] const OpenRequest& request() const { return request_; }
  [[nodiscard]] const QString& title() const { return title_; }
  void set_title(const QString& title);
  /// Starts afresh with another project, or with none. Only `project` has to be set.
  void open(OpenedInputs opened);
  /// The same once `load` has run as a job. If it fails, the present project stays.
  void load(const QString& job_title, std::function<OpenedInputs(const Progress&)> load);
  [[nodiscard]] bool loading() const { return load_job_.running(); }
  /// Carries on with a changed project (other index options, filters, rows), keeping the settings
  /// and, where they still exist, the query and the selection. Give it the same project after
  /// adopting an index or an NN-Map. Without `collection`, the present one stays if it still fits.
  void update_project(ProjectPtr project, std::optional<Collection> collection = {});

  [[nodiscard]] const JoinConfig& config() const { return config_; }
  /// Switches that cannot work together are refused with a notice.
  void set_config(const JoinConfig& config);
  /// Not known until the advice has come, unless the opening gave one.
  [[nodiscard]] bool has_threshold() const { return threshold_.has_value(); }
  [[nodiscard]] double threshold() const { return threshold_.value_or(0); }
  void set_threshold(double threshold);

  /// For config(). Null while an index is being built.
  [[nodiscard]] const std::shared_ptr<const JoinInputs>& inputs() const { return inputs_; }
  /// Null for a moment after the project changes.
  [[nodiscard]] const std::shared_ptr<const ThresholdAdvice>& advice() const { return advice_; }
  /// Null while nothing is loaded.
  [[nodiscard]] const std::shared_ptr<TruthStore>& truths() const { return truths_; }
  [[nodiscard]] WholeJoin& join() { return join_; }
  [[nodiscard]] MapSource& maps() { return maps_; }
  /// Why work has stopped (cancelled, failed, a very large join); empty if it has not.
  [[nodiscard]] const QString& hold() const { return hold_; }
  /// Tries again, and goes past a warning about the size.
  void resume();

  /// kNoRow until one is chosen.
  [[nodiscard]] RowId query() const { return query_; }
  /// Shows it at `step`, or else at its end. A row that takes no part gets a notice.
  void select_query(RowId query, std::optional<std::size_t> step = {});
  /// The selected query's last run, or null. It stays for show while a newer one is on its way.
  [[nodiscard]] const QueryRunPtr& run() const { return play_head_.run(); }
  [[nodiscard]] bool run_is_current() const { return run_is_current_; }
  [[nodiscard]] PlayHead& play_head() { return play_head_; }

  [[nodiscard]] const Selection& selection() const { return selection_; }
  /// Also selects the first of its queries, unless the selected query is among them.
  void set_selection(Selection selection);

  [[nodiscard]] Workspace workspace() const { return workspace_; }
  void show_workspace(Workspace workspace);
  /// Plain text for the user, shown in the window's banner or, for kInfo, its status bar.
  void notify(const QString& text, Severity severity = Severity::kInfo);

  /// Whether closing would lose work. open() clears it; whoever makes such work sets it.
  [[nodiscard]] bool unsaved() const { return unsaved_; }
  void set_unsaved(bool unsaved);
  /// Gives a part of the window a section in project files. Every open() calls `restore`, after
  /// project_changed(), with an empty section if there is none. What it gets may be anything.
  void add_section(const std::string& name, std::function<Section()> save,
                   std::function<void(const Section&)> restore);
  /// All that save_project() needs beside the project, and that open() takes back.
  [[nodiscard]] SavedState snapshot() const;

 signals:
  /// After open(), with `fresh`, and after update_project().
  void project_changed(bool fresh);
  /// The configuration or the threshold.
  void settings_changed();
  void inputs_changed();
  void advice_changed();
  void hold_changed();
  void query_changed();
  /// run() or run_is_current().
  void run_changed();
  void selection_changed();
  void workspace_changed();
  void title_changed();
  void unsaved_changed();
  void noticed(const QString& text, joinscope::Severity severity);

 private:
  struct Keeper {
    std::string name;
    std::function<Section()> save;
    std::function<void(const Section&)> restore;
  };

  void adopt(ProjectPtr project);
  void set_hold(const QString& reason);
  void outdate();
  /// Starts whatever is missing and can start.
  void refresh();
  void prepare();
  void advise();
  void trace();
  void join_all();
  void tidy_selection();
  [[nodiscard]] bool takes_part(RowId query) const;
  void restore(const SavedState& saved);

  Jobs& jobs_;
  OpenRequest blank_request_;
  ProjectPtr project_;
  Collection collection_;
  OpenRequest request_;
  QString title_;
  JoinConfig config_;
  std::optional<double> threshold_;
  std::shared_ptr<const JoinInputs> inputs_;
  std::shared_ptr<const ThresholdAdvice> advice_;
  std::shared_ptr<TruthStore> truths_;
  QString hold_;
  bool join_started_ = false;
  bool size_waived_ = false;
  RowId query_ = kNoRow;
  std::optional<std::size_t> wanted_step_;
  bool run_is_current_ = false;
  Selection selection_;
  Workspace workspace_ = Workspace::kExplore;
  bool unsaved_ = false;
  std::vector<Keeper> keepers_;

  WholeJoin join_;
  MapSource maps_;
  PlayHead play_head_;
  Job load_job_;
  Job prepare_job_;
  Job advice_job_;
  Job trace_job_;
};

}  // namespace joinscope
