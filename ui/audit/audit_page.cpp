#include "ui/audit/audit_page.hpp"

#include <QFileInfo>
#include <QScrollArea>
#include <QScrollBar>

#include "core/api/files.hpp"
#include "core/api/server.hpp"
#include "ui/audit/audit_html.hpp"
#include "ui/files/exports.hpp"
#include "ui/files/file_controller.hpp"
#include "ui/files/file_dialogs.hpp"
#include "ui/render/theme.hpp"
#include "ui/widgets/layouts.hpp"
#include "ui/widgets/room.hpp"
#include "ui/widgets/rows.hpp"
#include "ui/widgets/wiring.hpp"
#include "ui/widgets/words.hpp"

namespace joinscope {
namespace {

constexpr int kAuditGap = 10;

QWidget* make_card_stack() {
  QWidget* stack = holder(make_column({}, {.spacing = kAuditGap}));
  stack->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
  stack->hide();
  return stack;
}

void fill_card_stack(QWidget& stack, const QWidgetList& cards) {
  clear_layout(*stack.layout());
  for (QWidget* card : cards) {
    stack.layout()->addWidget(card);
    card->show();
  }
  stack.setVisible(!cards.empty());
}

QStringList index_filters(Library library) {
  const QString faiss = tr("FAISS (*.faiss)");
  const QString hnswlib = tr("hnswlib (*.bin)");
  if (library == Library::kNone) return {hnswlib, faiss};
  return {library == Library::kFaiss ? faiss : hnswlib};
}

}  // namespace

AuditPage::AuditPage(AppState& state, FileController& files)
    : StateView(state),
      files_(files),
      verdict_(named(make_paragraph({}, "title"), tr("Audit verdict"))),
      method_(named(make_paragraph({}, "muted"), tr("How it was audited"))),
      export_(add_command(this, tr("Export the audit as a web page…"), "export",
                          Qt::CTRL | Qt::SHIFT | Qt::Key_A, &AuditPage::export_page)),
      repair_(add_command(this, tr("Repair the index…"), {}, Qt::Key_R, &AuditPage::repair)),
      repair_button_(
          named(make_button({}, tr("Write a new index file, and compare it with this one (R)")),
                tr("Repair the index"))),
      repaired_(make_card_stack()),
      charts_(make_card_stack()),
      codes_(make_card_stack()),
      findings_(make_card_stack()) {
  QPushButton* export_button = with_icon(
      make_button(tr("Export…"), tr("Save all of this as one web page (Ctrl+Shift+A)")), "export");
  on_click(export_button, export_, &QAction::trigger);
  on_click(with_icon(repair_button_, "wand"), repair_, &QAction::trigger);
  connect(export_, &QAction::enabledChanged, export_button, &QWidget::setEnabled);
  connect(repair_, &QAction::enabledChanged, repair_button_, &QWidget::setEnabled);
  export_->setEnabled(false);
  repair_->setEnabled(false);

  QBoxLayout* header = make_row(
      {wide(make_column({verdict_, method_}, {.spacing = 1})), repair_button_, export_button},
      {.spacing = 6});
  QBoxLayout* columns = make_row({wide(make_column({charts_, wide(kStretch)}), 10),
                                  wide(make_column({findings_, codes_, wide(kStretch)}), 10)},
                                 {.spacing = kAuditGap});
  QWidget* sheet = holder(make_column({header, repaired_, wide(columns)},
                                      {.spacing = kAuditGap, .margins = {16, 12, 16, 14}}));
  sheet->setMaximumWidth(1600);
  scrolling_ = static_cast<QScrollArea*>(
      make_scrolling(holder(make_row({wide(kStretch), wide(sheet, 1000), wide(kStretch)}))));
  setLayout(make_column({scrolling_}));
  adapt_to_room(this, [columns](QSize room) {
    constexpr int kTwoColumns = 1000;
    columns->setDirection(room.width() < kTwoColumns ? QBoxLayout::TopToBottom
                                                     : QBoxLayout::LeftToRight);
  });

  audit_.show_errors_here();
  repair_job_.on_cancelled = [this] { redraw(); };
  repair_job_.on_failed = [this](const QString& why) {
    state_.notify(tr("No index was written: %1").arg(why), Severity::kError);
    redraw();
  };
  connect(&state, &AppState::project_changed, this, [this] {
    export_->setEnabled(false);
    redraw();
  });
  connect(&theme(), &Theme::changed, this, [this] {
    show_cards();
    show_repair();
  });
}

JoinSpec AuditPage::audited_spec() const {
  JoinSpec spec = state_.spec();
  // One query says too little, so the rows ask in its place.
  if (state_.workload().queries->rows() == 1)
    spec = spec.between({spec.sides.data, spec.sides.data});
  // Of the method, an audit takes only the ef or the nprobe.
  return spec.with(spec.config.probes() ? spec.config : Walk{.ef = spec.config.as_walk().ef});
}

void AuditPage::draw() {
  // An example's search is no reason to audit again.
  if (state_.on_detour()) return;
  const JoinSpec spec = audited_spec();
  const Project& project = *state_.project();
  const VectorSetPtr& rows = state_.workload().data;
  const VectorSetPtr& queries = state_.catalog().sets[spec.sides.queries].set;
  if (std::exchange(shown_data_, rows).lock() != rows) {
    report_ = {};
    method_->clear();
    show_cards();
    show_quantisation();
    show_repair();
  }

  const std::tuple key(rows, queries, spec);
  const auto work = [spec, document = state_.bare_document()](const Progress& progress) {
    std::optional<Audit> of_server = audit_on_server(document, spec, progress);
    return of_server ? std::move(*of_server) : audit(document.project, spec, progress);
  };
  const auto found = spec.is_nearest() ? ask(audit_, key, work) : audit_.peek(key);
  const std::tuple codes_key(rows, queries, spec.with({}));
  const auto try_codes = [=](const Progress& progress) {
    return measure_quantisation(project, spec, progress);
  };
  const auto codes =
      found ? ask(quantisation_, codes_key, try_codes) : quantisation_.peek(codes_key);
  if (std::exchange(report_.quantisation, codes) != codes) show_quantisation();

  for (QWidget* part : QWidgetList{method_, charts_, findings_}) part->setEnabled(found != nullptr);
  export_->setEnabled(found != nullptr);
  const bool of_server = found && is_of_server(*found);
  repair_->setEnabled(found && !of_server && !repair_job_.running());
  repair_button_->setVisible(!of_server);
  repair_button_->setText(repair_job_.running()                          ? tr("Writing…")
                          : rows->info().saved.library == Library::kNone ? tr("Write an index…")
                                                                         : tr("Repair…"));
  if (!found) {
    verdict_->setText(
        audit_.error().isEmpty()
            ? tr("Auditing the index…")
            : tr("%1\nCome back to this page to start again.").arg(capitalised(audit_.error())));
    return;
  }
  verdict_->setText(audit_headline(*found));
  if (std::exchange(report_.audit, found) == found) return;
  report_.title = state_.title();
  report_.own_rows = spec.sides.queries == spec.sides.data;
  report_.filtered = spec.data_filter != nullptr;
  report_.true_metric = state_.workload().metric->is_true;
  const bool elsewhere = of_server || found->config.walks() != state_.config().walks() ||
                         found->config.probes() != state_.config().probes();
  method_->setText(audit_method(report_) +
                   (elsewhere ? tr(" The figures in the bar are those of another search.") : ""));
  show_cards();
}

AuditActions AuditPage::card_actions() {
  AuditActions actions;
  actions.try_width = [this](std::size_t width) {
    state_.set_config(with_width(report_.audit->config, width));
  };
  actions.show_example = [this](const AuditFinding& finding) { open_example(finding); };
  actions.show_cause = [this](const CauseCount& count) {
    go_to_explore();
    state_.set_selection({to_qt(title_of(count.cause)), count.queries});
  };
  actions.repair = [this] { repair_->trigger(); };
  // A sample or a project has no files to open in another way.
  if (state_.request().data.file.empty()) return actions;
  actions.give_originals = [this] { give_originals(); };
  actions.open_repaired = [this] {
    OpenRequest request = state_.request();
    request.data = {.file = repaired_path_, .originals = request.data.originals};
    request.metric = state_.workload().metric;
    request.index.reset();
    audit_instead(request, report_.repair->tuned.value_or(report_.repair->after).width);
  };
  return actions;
}

void AuditPage::show_cards() {
  QWidgetList charts;
  QWidgetList findings;
  if (const auto& audit = report_.audit) {
    const AuditActions actions = card_actions();
    if (!audit->curve.empty()) charts << make_curve_card(*audit, actions);
    // A flat index has no curve, and its figures lead in that place.
    (audit->curve.empty() ? charts : findings) << make_figures_card(report_);
    if (!audit->misses.empty()) charts << make_losses_card(*audit, actions);
    for (const AuditFinding& finding : audit->findings)
      findings << make_finding_card(*audit, finding, actions);
  }
  fill_card_stack(*charts_, charts);
  fill_card_stack(*findings_, findings);
}

void AuditPage::show_quantisation() {
  const auto& study = report_.quantisation;
  fill_card_stack(*codes_, study && !study->costs.empty()
                               ? QWidgetList{make_quantisation_card(*study)}
                               : QWidgetList());
}

void AuditPage::show_repair() {
  fill_card_stack(*repaired_, report_.repair
                                  ? QWidgetList{make_repair_card(report_, card_actions())}
                                  : QWidgetList());
}

void AuditPage::go_to_explore() {
  const Method config = report_.audit->config;
  state_.ask(state_.spec().between(audited_spec().sides), tr("Took the rows as queries."));
  state_.set_config(config);
  state_.show_workspace(Workspace::kExplore);
}

void AuditPage::open_example(const AuditFinding& finding) {
  if (!finding.by_own_vector) {
    go_to_explore();
    return state_.select_query(finding.example);
  }
  state_.set_config(Method(report_.audit->config));
  const QString row = row_phrase(state_.workload(), {Side::kData, finding.example});
  state_.paste_query(state_.workload().data->original().gather({&finding.example, 1}),
                     tr("the vector of %1").arg(row), finding.example);
}

void AuditPage::give_originals() {
  const QStringList chosen =
      ask_open_paths(*this, tr("The vectors that were put into the index"), input_filters());
  if (chosen.isEmpty()) return;
  OpenRequest request = state_.request();
  request.data.originals = to_path(chosen.first());
  audit_instead(request, report_.audit->width);
}

void AuditPage::audit_instead(const OpenRequest& request, std::size_t width) {
  if (!files_.confirm_discard()) return;
  state_.load(tr("Opening"), [request, width, before = state_.spec()](const Progress& progress) {
    Document opened = open_project(request, progress);
    opened.spec =
        opened.spec.at(before.asked()).with(with_width(library_config(opened.workload()), width));
    opened.spec.target_recall = before.target_recall;
    opened.sections["view"] = R"({"workspace":"audit"})";
    return opened;
  });
}

void AuditPage::repair() {
  const std::shared_ptr<const Audit> audit = report_.audit;
  const VectorSetPtr rows = state_.workload().data;
  Document document = state_.bare_document();
  document.spec = audited_spec();
  const QString name = ask_save_path(*this, tr("Write the new index"),
                                     QFileInfo(state_.title()).completeBaseName() + "-repaired",
                                     index_filters(rows->info().saved.library));
  if (name.isEmpty()) return;
  task::Repair task{.output = to_path(name), .k = audit->k};
  // Plain vectors have no setting in use, and get the one that reaches the target.
  if (!audit->index.empty()) (audit->config.probes() ? task.nprobe : task.ef) = audit->width;
  repair_job_.start(
      [=](const Progress& progress) { return run(document, task, nullptr, {}, progress).repair; },
      [=, this](const std::shared_ptr<const Repair>& repaired) {
        state_.notify(tr("Wrote %1").arg(name));
        if (shown_data_.lock() == rows) {
          report_.repair = repaired;
          report_.repaired_file = QFileInfo(name).fileName();
          repaired_path_ = task.output;
          show_repair();
          scrolling_->verticalScrollBar()->setValue(0);
        }
        redraw();
      });
  redraw();
}

void AuditPage::export_page() {
  export_file(*this, state_, tr("Export the audit"), "audit", {tr("Web page (*.html)")},
              FileKind::kWebPage,
              [page = audit_html(report_)](const std::string& path, const Progress&) {
                write_file(path, page);
              });
}

}  // namespace joinscope
