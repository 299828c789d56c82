#include "ui/page/page_dialog.hpp"

#include <QCheckBox>
#include <QComboBox>
#include <QDialogButtonBox>
#include <QFormLayout>
#include <QLineEdit>
#include <QProgressDialog>
#include <QRegularExpression>
#include <algorithm>
#include <cmath>

#include "core/api/files.hpp"
#include "core/support/file_kinds.hpp"
#include "ui/files/file_dialogs.hpp"
#include "ui/learn/learn_page.hpp"
#include "ui/page/web_page.hpp"
#include "ui/widgets/layouts.hpp"
#include "ui/widgets/wiring.hpp"
#include "ui/widgets/words.hpp"

namespace joinscope {
namespace {

enum class PageSubject : std::uint8_t { kSearch, kLesson, kCourse };

class WebPageDialog : public QDialog {
 public:
  /// `searching` is the state whose search is showing, and `lesson` the lesson. Either may be null.
  WebPageDialog(QWidget& window, const AppState* searching, const Lesson* lesson)
      : QDialog(&window) {
    setWindowTitle(tr("Export a web page"));
    const auto offer = [this](const QString& text, PageSubject subject) {
      subject_->addItem(text, static_cast<int>(subject));
    };
    if (searching != nullptr) {
      offer(
          searching->workspace() == Workspace::kCompare ? tr("This comparison") : tr("This search"),
          PageSubject::kSearch);
      add_switches(*searching);
    }
    if (lesson != nullptr) offer(tr("This lesson: %1").arg(lesson->title), PageSubject::kLesson);
    offer(tr("The whole course"), PageSubject::kCourse);

    auto* buttons = new QDialogButtonBox(QDialogButtonBox::Cancel);
    buttons->addButton(save_, QDialogButtonBox::AcceptRole);
    save_->setDefault(true);
    QLabel* about =
        make_paragraph(tr("One file that replays in any browser, and loads nothing."), "muted");
    setLayout(make_column({about, subject_, switches_, buttons},
                          {.spacing = 10, .margins = kPageMargins}));
    layout()->setSizeConstraint(QLayout::SetFixedSize);
    connect(buttons, &QDialogButtonBox::accepted, this, &QDialog::accept);
    connect(buttons, &QDialogButtonBox::rejected, this, &QDialog::reject);
    connect(subject_, &QComboBox::currentIndexChanged, this, &WebPageDialog::follow);
    connect(thresholds_, &QLineEdit::textChanged, this, &WebPageDialog::follow);
    follow();
  }

  [[nodiscard]] PageSubject subject() const {
    return static_cast<PageSubject>(subject_->currentData().toInt());
  }

  [[nodiscard]] SearchPageWishes wishes() const {
    SearchPageWishes wishes{{{}, thresholds().value_or(std::vector<double>())},
                            anonymous_->isChecked()};
    for (const auto& [box, method] : methods_) {
      if (box->isChecked()) wishes.switches.methods.push_back(method);
    }
    return wishes;
  }

 private:
  void add_switches(const AppState& state) {
    const PageSwitches usual = usual_switches(state);
    auto* grid = new QGridLayout;
    for (const Preset& preset : presets()) {
      if (preset.config == state.config() ||
          refusal(preset.config, state.workload(), state.question()))
        continue;
      auto* box = named(new QCheckBox(to_qt(preset.title)), to_qt(preset.title),
                        tr("Record this method too. Its index is built if there is none."));
      box->setChecked(std::ranges::count(usual.methods, preset.config) > 0);
      const auto place = static_cast<int>(methods_.size());
      grid->addWidget(box, place / 3, place % 3);
      methods_.emplace_back(box, preset.config);
    }
    QStringList numbers;
    for (const double threshold : usual.thresholds) numbers << QString::number(threshold);
    thresholds_->setText(numbers.join(' '));
    auto* form = new QFormLayout(switches_);
    form->setContentsMargins({});
    form->addRow(tr("Other methods"), grid);
    form->addRow(tr("Other &thresholds"), thresholds_);
    form->setRowVisible(thresholds_, !state.spec().is_nearest());
    form->addRow(fault_);
    form->addRow(anonymous_);
  }

  /// Nothing if one of them is no number.
  [[nodiscard]] std::optional<std::vector<double>> thresholds() const {
    std::vector<double> all;
    for (const QString& word :
         thresholds_->text().split(QRegularExpression("\\s*[,;]?\\s+"), Qt::SkipEmptyParts)) {
      bool is_number = false;
      all.push_back(word.toDouble(&is_number));
      if (!is_number || !std::isfinite(all.back())) return std::nullopt;
    }
    return all;
  }

  void follow() {
    const bool searches = subject() == PageSubject::kSearch;
    switches_->setVisible(searches);
    fault_->setVisible(!thresholds());
    save_->setEnabled(!searches || thresholds());
  }

  QComboBox* subject_ = named(new QComboBox, tr("Contents"), tr("What the page replays"));
  QWidget* switches_ = new QWidget;
  std::vector<std::pair<QCheckBox*, Method>> methods_;
  QLineEdit* thresholds_ = named(new QLineEdit(switches_), tr("Other thresholds"),
                                 tr("The page gets a switch for each"));
  QLabel* fault_ = [this] {
    QLabel* label = make_label(tr("Write numbers like 0.8, with spaces between them."), "warning");
    label->setParent(switches_);
    return label;
  }();
  QCheckBox* anonymous_ =
      named(new QCheckBox(tr("&Leave out my texts and pictures"), switches_),
            tr("Leave out my texts and pictures"),
            tr("For a bug report. Row numbers, distances and places on the map stay."));
  QPushButton* save_ =
      make_button(tr("Save…"), tr("Choose a name, and record the page"), "primary");
};

void export_web_page(AppState& state, QWidget& window, const LearnPage& learn) {
  const bool learning = state.workspace() == Workspace::kLearn;
  const AppState* searching = learning ? learn.sandbox_state() : &state;
  if (searching != nullptr && (!searching->project() || !searching->spec().is_posed()))
    searching = nullptr;
  const Lesson* lesson = learning ? learn.lesson() : nullptr;
  WebPageDialog dialog(window, searching, lesson);
  if (dialog.exec() != QDialog::Accepted) return;
  const PageSubject subject = dialog.subject();
  constexpr std::array kStems{"search", "lesson", "course"};
  const QString name =
      ask_save_path(window, tr("Export a web page"), kStems.at(static_cast<std::size_t>(subject)),
                    {tr("Web page (*.html)")});
  if (name.isEmpty()) return;

  QProgressDialog waiting(tr("Recording the page…"), tr("Cancel"), 0, 0, &window);
  waiting.setWindowTitle(tr("Export a web page"));
  waiting.setWindowModality(Qt::WindowModal);
  waiting.setAutoReset(false);
  waiting.show();
  const PageProgress progress = [&](std::size_t done, std::size_t total) {
    if (waiting.wasCanceled()) throw Cancelled();
    waiting.setMaximum(static_cast<int>(total) + 1);
    waiting.setValue(static_cast<int>(done) + 1);
  };
  try {
    // A bad name fails before the long work.
    check_extension(to_path(name), FileKind::kWebPage);
    {
      Transaction trial(state.opened_files());
      trial.expect(to_path(name));
      trial.check();
    }
    SearchPageWishes wishes = dialog.wishes();
    wishes.log = brought_log(window);
    wishes.look = state.projections().look();
    const WebPage page =
        subject == PageSubject::kSearch
            ? search_page(*searching, wishes, progress)
            : course_page(subject == PageSubject::kLesson ? std::vector{*lesson} : whole_course(),
                          state.blank_request(), progress);
    state.writes().start(name, [html = page.html](const std::string& path, const Progress&) {
      write_file(path, html);
    });
    if (!page.shortfall.isEmpty()) state.notify(page.shortfall, Severity::kWarning);
  } catch (const Cancelled&) {
    state.notify(tr("No web page was written."));
  } catch (const std::exception& failure) {
    state.notify(to_qt(describe(failure)), Severity::kError);
  }
}

}  // namespace

QAction* make_web_page_action(AppState& state, QWidget& window, const LearnPage& learn) {
  QAction* action =
      add_command(&window, tr("Export a &web page…"), {}, Qt::CTRL | Qt::SHIFT | Qt::Key_E,
                  [&state, &window, &learn] { export_web_page(state, window, learn); });
  action->setToolTip(
      tr("This search, comparison or lesson, or the course, to replay in a browser"));
  return action;
}

}  // namespace joinscope
