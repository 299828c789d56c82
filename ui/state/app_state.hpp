#pragma once

#include <QJsonObject>
#include <QObject>
#include <QPointer>
#include <QString>
#include <array>
#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "core/api/explain.hpp"
#include "core/api/project.hpp"
#include "core/api/thresholds.hpp"
#include "ui/state/file_writes.hpp"
#include "ui/state/play_head.hpp"
#include "ui/state/projection_source.hpp"
#include "ui/state/whole_join.hpp"

namespace joinscope {

enum class Workspace : std::uint8_t {
  kResults,
  kExplore,
  kCompare,
  kAnalyse,
  kSets,
  kLearn,
  kAudit
};
/// As typed after --workspace, in the order of the enum.
inline constexpr std::array kWorkspaceNames{"results", "explore", "compare", "analyse",
                                            "sets",    "learn",   "audit"};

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

  bool operator==(const Section&) const = default;
};

/// Whether closing asks before a change to a section is lost.
enum class Holds : std::uint8_t { kView, kWork };

/// What a person has loaded, built and tuned.
struct Work {
  Catalog catalog;
  JoinSpec spec;
  std::vector<Section> sections;

  bool operator==(const Work&) const = default;
};

/// The method that Explore starts with. Whoever brings an index wants to see that one walked, and
/// not a merged one of ours.
Method first_config(IndexKind kind);
/// What takes the place of a method that these sides refuse.
Method usable_config(const Workload& workload);

/// All that the views show. They read it, follow its signals and call its setters. Each of its
/// results is a Derived whose key is made from the settings, and a signal says which have changed.
/// The window has one, and a workspace may keep another for a project of its own.
class AppState : public QObject {
  Q_OBJECT

 public:
  explicit AppState(Jobs& jobs, QObject* parent = nullptr);
  ~AppState() override;

  [[nodiscard]] Jobs& jobs() const { return jobs_; }
  [[nodiscard]] FileWrites& writes() { return writes_; }
  using Signal = std::variant<void (AppState::*)(), void (AppState::*)(bool)>;
  /// Connects each of these signals to `slot`.
  template <class Receiver, class Slot>
  void follow(Receiver* receiver, Slot slot, std::initializer_list<Signal> sources) const {
    for (const Signal& source : sources)
      std::visit([&](auto signal) { connect(this, signal, receiver, slot); }, source);
  }

  /// Names no input: it has the cache and the other flags with which to open one.
  [[nodiscard]] const OpenRequest& blank_request() const { return blank_request_; }
  void set_blank_request(OpenRequest request) { blank_request_ = std::move(request); }

  /// Unset while nothing is loaded.
  [[nodiscard]] const std::optional<Project>& project() const { return project_; }
  [[nodiscard]] const JoinSpec& spec() const { return spec_; }
  /// For the key of a Derived. It changes with the project and the spec, but not with verdicts.
  [[nodiscard]] std::pair<Project, JoinSpec> key() const { return {basis_, spec_}; }
  /// These two need a project.
  [[nodiscard]] const Catalog& catalog() const { return project_->catalog(); }
  [[nodiscard]] const Workload& workload() const { return workload_; }
  /// Where the project came from, or where it was last saved.
  [[nodiscard]] const OpenRequest& request() const { return opened_.request; }
  /// All that were read for this project. No export may replace one.
  [[nodiscard]] const OpenedFiles& opened_files() const { return opened_.origin.files; }
  void note_opened(OpenedFiles files) { opened_.origin.files.merge(files); }
  [[nodiscard]] const QString& title() const { return title_; }
  void set_title(const QString& title);
  /// Starts afresh with another project, or with none. People's own files run `auto`, in Results;
  /// the rest show a method of the paper.
  void open(Document opened);
  /// The same once `load` has run as a job. If it fails, the present project stays, and the reason
  /// goes to `failed` or else to the notices.
  void load(const QString& job_title, std::function<Document(const Progress&)> load,
            std::function<void(const QString& why)> failed = {});
  [[nodiscard]] bool loading() const { return load_job_.running(); }
  /// Makes an edit as a job, which can be undone. A failure is shown, and changes nothing.
  /// `describe` says in a sentence what it did.
  void edit(const QString& job_title, Edit change, std::function<QString(const Edited&)> describe);
  [[nodiscard]] bool editing() const { return edit_job_.running(); }
  /// Takes the sides, filters and index of `spec`, as a step that can be undone too.
  void ask(const JoinSpec& spec, const QString& what);
  void set_index_kind(IndexKind kind);
  /// An edit that takes no time, and leaves every join as it is.
  void judge(const edit::Judge& verdict, const QString& what);
  /// Carries on with other sets of the same roles, outside the history.
  void replace_project(Project project);
  /// What each would do; empty if nothing.
  [[nodiscard]] QString undo_text() const { return past_.empty() ? QString() : past_.back().what; }
  [[nodiscard]] QString redo_text() const {
    return future_.empty() ? QString() : future_.back().what;
  }
  void undo() { travel(past_, future_, tr("Undone: %1")); }
  void redo() { travel(future_, past_, tr("Done again: %1")); }

  [[nodiscard]] const Method& config() const { return spec_.config; }
  /// Switches that cannot work together are refused with a notice.
  void set_config(const Method& config);
  /// From now on the planner sets config(), until set_config() is called.
  void set_automatic();
  /// Why it chose what it did. Empty while it has yet to, and for fixed switches.
  [[nodiscard]] QString plan_reason() const {
    return plan_.value() ? QString::fromStdString(plan_.value()->plan->reason) : QString();
  }
  void set_target_recall(double recall);
  /// What is wrong with the current whole join, if anything.
  [[nodiscard]] std::optional<Notice> join_warning() const;
  /// Whether the whole join is current, and its recall is known to be under the target.
  [[nodiscard]] bool under_target() const {
    return join_.current() && join_.recalls() && join_.recalls()->warning;
  }
  /// Makes its changes to the question or the method.
  void apply(const Remedy& remedy);
  /// Not known until the advice has come, unless the opening gave one.
  [[nodiscard]] bool has_threshold() const { return threshold_.has_value(); }
  /// The threshold in force, or under k the one that waits.
  [[nodiscard]] double threshold() const { return threshold_.value_or(0); }
  [[nodiscard]] Question question() const { return spec_.question.value_or(Question()); }
  /// Under k it only sets the threshold that waits.
  void set_threshold(double threshold);
  /// Each of the two kinds of question keeps its own method.
  void set_question(const std::optional<Question>& question);
  /// Asks for the threshold again.
  void leave_nearest();
  /// The k in force, or else the one that was.
  [[nodiscard]] std::size_t last_k() const { return k_; }

  /// For config(). Null while an index is being built.
  [[nodiscard]] const std::shared_ptr<const JoinInputs>& inputs() const { return inputs_; }
  /// Null for a moment after the project changes.
  [[nodiscard]] std::shared_ptr<const ThresholdAdvice> advice() const { return advice_.value(); }
  /// Null until Results has been shown for a moment.
  [[nodiscard]] std::shared_ptr<const NearestSample> nearest() const { return nearest_.value(); }
  [[nodiscard]] const WholeJoin& join() const { return join_; }
  [[nodiscard]] ProjectionSource& projections() { return projections_; }
  /// Why work has stopped (cancelled, failed, a very large join); empty if it has not.
  [[nodiscard]] QString pause_reason() const;
  /// Tries again, and goes past a warning about the size.
  void resume();

  /// kNoRow until one is chosen.
  [[nodiscard]] RowId query() const { return query_; }
  /// Shows it at `step`, or else at its end. A row that takes no part gets a notice.
  void select_query(RowId query, std::optional<std::size_t> step = {});
  /// Shows the search for one row, which stands in for the queries until the detour ends.
  void paste_query(const VectorSet& row, const QString& name, RowId asked = kNoRow);
  [[nodiscard]] bool on_detour() const { return detour() != nullptr; }
  /// Goes back to the queries. So does going to a workspace that speaks of them all.
  void end_detour();
  /// The data row that the user wants to know about, or kNoRow.
  [[nodiscard]] RowId asked_row() const { return asked_row_; }
  void ask_about(RowId row);
  /// Goes to Explore, to the step at which `query` finds `row`.
  void show_pair(RowId query, RowId row);
  /// The selected query's last run, or null. It stays for show while a newer one is on its way.
  [[nodiscard]] const QueryRunPtr& run() const { return play_head_.run(); }
  [[nodiscard]] bool run_is_current() const { return trace_.value() && trace_.value() == run(); }
  [[nodiscard]] PlayHead& play_head() { return play_head_; }

  [[nodiscard]] const Selection& selection() const { return selection_; }
  /// Also selects the first of its queries, unless the selected query is among them.
  void set_selection(Selection selection);

  [[nodiscard]] Workspace workspace() const { return workspace_; }
  void show_workspace(Workspace workspace);
  /// Plain text for the user, shown among the window's notices or, for kInfo, its status bar.
  void notify(const QString& text, Severity severity = Severity::kInfo) {
    emit noticed(text, severity, {});
  }
  /// Shows these together, with the first remedy among them.
  void warn(const std::vector<Notice>& notices);

  [[nodiscard]] Work work() const;
  /// Whether closing would lose some.
  [[nodiscard]] bool unsaved() const { return project_ && work() != saved_; }
  /// Once a file holds `work`, as the document `saved`.
  void set_saved(Work work, const Document& saved);
  /// Gives a part of the window a section in project files. Every open() calls `restore`, after
  /// project_changed(), with an empty section if there is none. What it gets may be anything.
  void add_section(const QObject* part, const std::string& name, std::function<Section()> save,
                   std::function<void(const Section&)> restore, Holds holds = Holds::kView);
  /// What a save writes, and open() takes back.
  [[nodiscard]] Document document() const;
  /// The same without the state of the views, which is all that run() needs for any other task.
  [[nodiscard]] Document bare_document() const;

 signals:
  /// After open(), with `fresh`, and after a change of the project, sides, filters or index.
  void project_changed(bool fresh);
  /// The configuration, the threshold or k.
  void settings_changed();
  void inputs_changed();
  /// advice() or nearest().
  void advice_changed();
  void verdicts_changed();
  void pause_changed();
  /// query() or asked_row().
  void query_changed();
  /// run() or run_is_current().
  void run_changed();
  /// Anything of join().
  void join_changed();
  void selection_changed();
  void workspace_changed();
  void title_changed();
  /// unsaved(), editing() or the history may have changed. A section that holds work emits it too.
  void work_changed();
  void noticed(const QString& text, joinscope::Severity severity,
               const std::optional<joinscope::Remedy>& remedy);

 private:
  struct SectionOwner {
    /// Null once it is gone, as the state outlives the window.
    QPointer<const QObject> part;
    std::string name;
    std::function<Section()> save;
    std::function<void(const Section&)> restore;
    Holds holds;
  };

  /// An earlier or a later state, and the change between it and the present.
  struct Step {
    Project project;
    JoinSpec spec;
    QString what;
  };

  /// Where a pasted query took over.
  struct Detour {
    JoinSpec spec;
    RowId query = kNoRow;
  };

  /// What the views were last told of.
  struct Told {
    std::pair<JoinSpec, QString> settings;
    std::shared_ptr<const JoinInputs> inputs;
    std::pair<std::shared_ptr<const void>, std::shared_ptr<const void>> advice;
    QString pause;
    std::pair<RowId, RowId> query;
    std::pair<Project, JoinSpec> key;
    std::pair<QueryRunPtr, bool> run;
    std::tuple<JoinRunPtr, bool, std::shared_ptr<const void>, std::shared_ptr<const void>,
               std::optional<double>>
        join;
  };

  /// Shows a notice if an edit is under way.
  bool may_change();
  [[nodiscard]] const Detour* detour() const;
  void advance(Step next);
  void travel(std::vector<Step>& from, std::vector<Step>& to, const QString& notice);
  /// Keeps the method and the threshold and, where they still exist, the query and the selection.
  void move_to(Project project, JoinSpec spec);
  void adopt(std::optional<Project> project, JoinSpec spec);
  void tune(const JoinSpec& spec);
  void set_workspace(Workspace workspace);
  /// Asks for each result by its present key, and tells the views what has changed.
  void refresh();
  /// Its two halves. With `all`, the views hear of the settings whether they have changed or not.
  void derive(bool starts_work = true);
  void tell(bool all = false);
  void tell_of_results();
  /// Lets failed and cancelled work start again.
  void retry();
  [[nodiscard]] QString failure() const;
  [[nodiscard]] QString size_warning() const;
  void derive_samples(bool may_start);
  /// Returns whether the method is known.
  bool derive_plan(bool may_start);
  void derive_inputs(bool may_start);
  void derive_trace(bool may_start);
  void tidy_selection();
  [[nodiscard]] bool takes_part(RowId query) const;
  void restore(const Document& saved);

  Jobs& jobs_;
  OpenRequest blank_request_;
  std::optional<Project> project_;
  JoinSpec spec_;
  Workload workload_;
  /// As it stood before the last change between a threshold and k.
  std::optional<JoinSpec> other_question_;
  std::optional<double> threshold_;
  std::size_t k_ = Nearest().k;
  std::vector<Step> past_;
  std::vector<Step> future_;
  Work saved_;
  /// By the name of the pasted set.
  std::map<std::string, Detour> detours_;

  /// The document that was opened, for its notices, its request and its origin.
  Document opened_;
  /// The project as it was at the last change that was no verdict.
  Project basis_;
  QString title_;

  RowId query_ = kNoRow;
  std::optional<std::size_t> wanted_step_;
  RowId wanted_row_ = kNoRow;
  RowId asked_row_ = kNoRow;
  Selection selection_;
  Workspace workspace_ = Workspace::kExplore;
  std::vector<SectionOwner> sections_;
  /// The join that is to run in spite of its size.
  std::optional<std::pair<Project, JoinSpec>> waived_;
  Told told_;

  std::shared_ptr<const JoinInputs> inputs_;
  std::pair<Project, JoinSpec> inputs_key_;
  Derived<NearestSample> nearest_;
  Derived<ThresholdAdvice> advice_;
  Derived<Outcome> plan_;
  /// Builds what the inputs lack, or says why the exact join should run in place of an NN-Map.
  Derived<std::optional<Plan>> build_;
  Derived<QueryRun> trace_;
  WholeJoin join_;
  ProjectionSource projections_;
  PlayHead play_head_;
  FileWrites writes_{*this};
  Job load_job_;
  Job edit_job_;
};

}  // namespace joinscope
