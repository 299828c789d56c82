#include <algorithm>
#include <cmath>

#include "core/api/anonymous.hpp"
#include "ui/compare/compare_page.hpp"
#include "ui/explore/explore_page.hpp"
#include "ui/figure/views.hpp"
#include "ui/page/page_file.hpp"
#include "ui/page/scene.hpp"
#include "ui/page/web_page.hpp"
#include "ui/widgets/method_box.hpp"
#include "ui/widgets/recall_guard.hpp"
#include "ui/widgets/words.hpp"

namespace joinscope {
namespace {

/// Tried in turn for the search itself.
constexpr std::array kFirstDetails{
    Detail{},
    Detail{.effort = 200'000,
           .least_frames = 20,
           .pictured_misses = 4,
           .cards = 500,
           .card_pictures = 30},
    Detail{.effort = 0,
           .least_frames = 3,
           .pictured_misses = 0,
           .cards = 200,
           .card_pictures = 10,
           .marks = 2000},
    Detail{.effort = 0, .least_frames = 1, .pictured_misses = 0, .cards = 0, .marks = 0}};
constexpr Detail kOtherDetail{.effort = 150'000,
                              .least_frames = 20,
                              .pictured_misses = 4,
                              .cards = 1000,
                              .card_pictures = 60};

struct Setting {
  Method method;
  Question question;
};

template <class Value>
std::vector<Value> once_each(const Value& first, const auto& others) {
  std::vector<Value> all{first};
  for (const auto& other : others) {
    if (std::ranges::count(all, Value(other)) == 0) all.emplace_back(other);
  }
  return all;
}

/// The one in force comes first, then those that differ from it in one switch.
std::vector<Setting> settings_to_record(const AppState& state, const PageSwitches& switches) {
  if (state.spec().is_nearest() && !switches.thresholds.empty())
    throw UsageError("a search for the k nearest rows has no thresholds to switch between");
  const std::vector<Method> methods = once_each(state.config(), switches.methods);
  const std::vector<Question> questions = once_each(state.question(), switches.thresholds);
  std::vector<Setting> all;
  for (const Question& question : questions) {
    for (const Method& method : methods) {
      if (const auto why = refusal(method, state.workload(), question)) throw UsageError(*why);
      all.push_back({method, question});
    }
  }
  std::ranges::stable_partition(all, [&](const Setting& one) {
    return one.method == methods.front() || one.question == questions.front();
  });
  return all;
}

Document document_for(Studio& studio, const AppState& state, bool anonymous) {
  Document document = state.document();
  document.spec = document.spec.with(state.config());
  document.notices.clear();
  // The selection has a title, which may be a label.
  document.sections.erase("view");
  if (!anonymous) return document;
  Document bare = studio.await([document](const Progress&) { return without_texts(document); });
  // These hold the views' switches. A column that one of them names is no longer there.
  bare.sections = document.sections;
  return bare;
}

QJsonObject record_setting(Studio& studio, PageParts& parts, const Setting& setting,
                           const SceneWishes& wishes) {
  AppState& state = studio.state();
  if (state.question() != setting.question) state.set_question(setting.question);
  if (state.config() != setting.method) state.set_config(setting.method);
  studio.settle();
  if (!state.run_is_current()) {
    const QString reason = state.pause_reason();
    throw Error(reason.isEmpty() ? "there is no search to replay" : reason.toStdString());
  }
  const Playback playback = playback_of(studio.workspace());
  QJsonObject scene = record_scene(studio, parts, playback, wishes);
  // For another try at the same run.
  playback.go_to(playback.step);
  scene["parting"] = (shown_text(studio.workspace(), tr("Where they part")) + ' ' +
                      shown_text(studio.workspace(), tr("Doubts about the trace")))
                         .trimmed();
  const Question& question = setting.question;
  scene["method"] = title_of(state.config(), question);
  scene["threshold"] =
      question.is_nearest() ? QString() : format_value(question.threshold(), Unit::kPlain, 6);
  scene["warning"] = state.under_target() ? warning_text(state) : QString();
  return scene;
}

}  // namespace

VisitLogPtr brought_log(const QWidget& window) {
  for (QWidget* part : window.findChildren<QWidget*>()) {
    if (auto* page = dynamic_cast<ComparePage*>(part)) return page->comparison().log();
  }
  return nullptr;
}

PageSwitches usual_switches(const AppState& state) {
  // Any graph over so many numbers is built in a few seconds.
  constexpr std::size_t kQuicklyBuilt = 2'000'000;
  PageSwitches switches;
  if (!state.project() || !state.spec().is_posed()) return switches;
  const Workload& workload = state.workload();
  const bool small =
      (workload.data->rows() + workload.queries->rows()) * workload.data->dimension() <=
      kQuicklyBuilt;
  for (const char* name : {"inlj", "mi-adapt", "mi", "inlj-hybrid"}) {
    const Method& method = find_preset(name).config;
    const IndexRole role = method.merged() ? IndexRole::kMerged : IndexRole::kData;
    if (method == state.config() || switches.methods.size() == 2 ||
        state.workspace() == Workspace::kCompare || refusal(method, workload, state.question()))
      continue;
    if (small || state.project()->has_index(state.spec().with(method), role))
      switches.methods.push_back(method);
  }
  const auto advice = state.advice();
  const double matches =
      advice && !state.spec().is_nearest() ? advice->matches_per_query(state.threshold()) : 0;
  if (matches <= 0) return switches;
  const auto round_for = [&](double wanted) {
    // To the first digit in which it differs.
    const double exact = advice->threshold_for(wanted);
    const double gap = std::abs(exact - state.threshold());
    const int digits = gap > 0 ? -static_cast<int>(std::floor(std::log10(gap))) : 0;
    const double round = QString::number(exact, 'f', std::clamp(digits, 0, 12)).toDouble();
    return gap > 0 && round * exact > 0 ? round : exact;
  };
  const double tighter = round_for(matches / 2);
  const double wider = round_for(matches * 2);
  if (tighter < state.threshold()) switches.thresholds.push_back(tighter);
  if (wider > state.threshold()) switches.thresholds.push_back(wider);
  return switches;
}

WebPage search_page(const AppState& state, const SearchPageWishes& wishes,
                    const PageProgress& progress) {
  if (!state.project() || !state.spec().is_posed())
    throw Error("there is no search to replay: open some data first");
  const std::vector<Setting> settings = settings_to_record(state, wishes.switches);
  const bool compares = state.workspace() == Workspace::kCompare;
  std::size_t done = 0;
  Studio studio(state.blank_request(), [&] { progress(done, settings.size()); });
  const Document document = document_for(studio, state, wishes.anonymous);
  ComparePage* sides = compares ? &studio.set_up<ComparePage>() : nullptr;
  if (!compares) studio.set_up<ExplorePage>();
  studio.state().open(document);
  // A look may name a column.
  if (compares && wishes.look && !wishes.anonymous)
    studio.state().projections().set_look(*wishes.look);
  if (compares && wishes.log) {
    VisitLog log = *wishes.log;
    if (wishes.anonymous) log.file = "trace";
    sides->comparison().set_log(std::make_shared<const VisitLog>(std::move(log)));
  }
  studio.state().show_workspace(compares ? Workspace::kCompare : Workspace::kExplore);

  PageRecording kept{document.title.empty() ? (compares ? tr("A comparison") : tr("A search"))
                                            : to_qt(document.title)};
  if (wishes.anonymous) kept.remarks << tr("The data's texts and pictures are left out.");
  const auto fits_with = [&](const Setting& setting, const SceneWishes& asked) {
    // Room for the remark on what is left out.
    constexpr std::size_t kSpare = 400;
    PageRecording longer = kept;
    longer.scenes << record_setting(studio, longer.parts, setting, asked);
    const bool fits = longer.html().size() + kSpare < wishes.most_bytes;
    if (fits) kept = std::move(longer);
    return fits;
  };
  const auto first_fits = [&](const Detail& detail) {
    return fits_with(settings.front(),
                     {.fixes_in = compares ? nullptr : &studio.state(), .detail = detail});
  };
  if (std::ranges::none_of(kFirstDetails, first_fits))
    throw Error("this search is too large for a web page");
  while (++done < settings.size() && fits_with(settings[done], {.detail = kOtherDetail})) {
  }

  WebPage page;
  if (done < settings.size()) {
    page.shortfall = tr("The page holds %1 of the %2 runs, which keeps it under %3.")
                         .arg(format_count(done), format_count(settings.size()),
                              format_bytes(wishes.most_bytes));
    kept.remarks << page.shortfall;
  }
  page.html = kept.html();
  return page;
}

}  // namespace joinscope
