#include "ui/page/scene.hpp"

#include <QSlider>
#include <algorithm>
#include <numeric>

#include "ui/figure/views.hpp"
#include "ui/render/chart_view.hpp"
#include "ui/render/theme.hpp"
#include "ui/widgets/narration.hpp"
#include "ui/widgets/rows.hpp"
#include "ui/widgets/timeline.hpp"
#include "ui/widgets/trace_view.hpp"
#include "ui/widgets/transport_bar.hpp"
#include "ui/widgets/words.hpp"

namespace joinscope {
namespace {

/// Of one run.
constexpr std::size_t kMostListedMisses = 300;

struct ListedMiss {
  QueryRunPtr run;
  Miss miss;
  std::optional<Fix> fix;
  /// The frames that show it: at the end, and where it was lost.
  std::optional<std::array<std::size_t, 2>> frames;
};

struct Shot {
  std::size_t step = 0;
  const ListedMiss* miss = nullptr;
};

struct Footers {
  QJsonArray distinct;
  QJsonArray of_frame;
};

qint64 json_count(std::size_t count) {
  return static_cast<qint64>(count);
}

QList<MapView*> shown_maps(const QWidget& workspace) {
  QList<MapView*> maps;
  for (QWidget* view : main_views(workspace)) maps << qobject_cast<MapView*>(view);
  maps.removeAll(nullptr);
  return maps;
}

/// All steps of a short replay. Of a longer one the queue's bookkeeping goes first, and the rest is
/// thinned evenly.
std::vector<std::size_t> steps_to_keep(const Playback& playback, const Detail& detail,
                                       const std::vector<std::size_t>& wanted) {
  const std::size_t most = std::max(detail.effort / playback.steps, detail.least_frames);
  std::vector<std::size_t> all(playback.steps);
  std::iota(all.begin(), all.end(), 0);
  if (all.size() <= most) return all;
  if (playback.run) {
    const auto& events = playback.run->trace().events;
    std::erase_if(all, [&](std::size_t step) {
      return step < events.size() &&
             (events[step].kind == EventKind::kEnqueue || events[step].kind == EventKind::kEvict);
    });
  }
  std::vector<std::size_t> kept{0, playback.steps - 1};
  const std::size_t count = std::min(all.size(), most);
  for (std::size_t i = 0; i < count; ++i) kept.push_back(all[i * all.size() / count]);
  for (const std::size_t step : wanted) kept.push_back(std::min(step, playback.steps - 1));
  std::ranges::sort(kept);
  kept.erase(std::unique(kept.begin(), kept.end()), kept.end());
  return kept;
}

QJsonArray phases_of(const Trace& trace, const std::vector<std::size_t>& steps) {
  QJsonArray phases;
  if (!trace.config.walks()) return phases;
  std::optional<Phase> last;
  for (std::size_t frame = 0; frame < steps.size() && steps[frame] < trace.events.size(); ++frame) {
    const Phase phase = trace.events[steps[frame]].phase;
    if (std::exchange(last, phase) == phase) continue;
    phases << QJsonObject{{"frame", json_count(frame)},
                          {"title", title_of(phase)},
                          {"colour", colour_of(phase).name()}};
  }
  return phases;
}

class SceneRecorder {
 public:
  SceneRecorder(Studio& studio, PageParts& parts, const Playback& playback,
                const SceneWishes& wishes)
      : studio_(studio), parts_(parts), playback_(playback), wishes_(wishes) {
    for (const MapView* view : shown_maps(studio.workspace())) {
      if (QueryRunPtr run = run_shown_by(*view)) runs_.push_back(std::move(run));
      if (shows_brought(*view)) brought_ = run_shown_by(*view);
    }
    if (runs_.empty() && playback.run) runs_.push_back(playback.run);
  }

  QJsonObject record() {
    if (wishes_.explains) {
      for (const QueryRunPtr& run : runs_) list_misses(run);
    }
    plan_shots();
    QJsonObject scene{
        {"sentences", sentences()},
        {"misses", misses()},
        {"lastStep", json_count(playback_.steps - 1)},
        {"start", frame_of(playback_.step)},
        {"phases", playback_.run ? phases_of(playback_.run->trace(), steps_) : QJsonArray()}};
    QJsonArray steps;
    for (const std::size_t step : steps_) steps << json_count(step);
    scene["steps"] = steps;
    QJsonArray outcomes;
    std::size_t missed = 0;
    for (const QueryRunPtr& run : runs_) {
      outcomes << method_line(*run, run == brought_);
      if (run != brought_) missed += run->missed.size();
    }
    scene["outcomes"] = outcomes;
    scene["missed"] = json_count(wishes_.explains ? missed : 0);
    scene["subject"] = runs_.empty() ? QString() : query_line(*runs_.front());
    add_views(scene);
    for (const ChartView* chart : studio_.workspace().findChildren<ChartView*>()) {
      if (!wishes_.all_views || !chart->play_head() || chart->chart().empty()) continue;
      scene["chart"] = QJsonObject{{"title", chart->accessibleName()},
                                   {"reels", film_chart(parts_, *chart, steps_, wishes_.detail)}};
    }
    return scene;
  }

 private:
  /// The nearest first, as in the window.
  void list_misses(const QueryRunPtr& run) {
    if (run->missed.empty() || run == brought_) return;
    std::vector<Miss> all =
        studio_.await([run](const Progress& progress) { return explain(*run, progress); });
    std::ranges::stable_sort(all, {}, &Miss::distance);
    all.resize(std::min(all.size(), kMostListedMisses));
    const std::size_t first = misses_.size();
    const std::size_t leading = std::min(all.size(), wishes_.detail.pictured_misses / runs_.size());
    std::vector<RowId> rows;
    for (const Miss& miss : all) {
      misses_.push_back({run, miss});
      if (rows.size() == leading) continue;
      rows.push_back(miss.row);
      if (wishes_.all_views) misses_.back().frames.emplace();
    }
    if (wishes_.fixes_in == nullptr || rows.empty()) return;
    const std::vector<Fix> fixes =
        studio_.await([key = wishes_.fixes_in->key(), run, rows](const Progress& progress) {
          return find_fixes(key.first, key.second, run->trace().query, rows, progress);
        });
    for (std::size_t i = 0; i < fixes.size(); ++i) misses_[first + i].fix = fixes[i];
  }

  void plan_shots() {
    std::vector<std::size_t> wanted{playback_.step};
    std::vector<ListedMiss*> pictured;
    for (ListedMiss& listed : misses_) {
      if (listed.frames) pictured.push_back(&listed);
      if (wanted.size() < wishes_.detail.least_frames) wanted.push_back(listed.miss.lost_at);
    }
    steps_ = steps_to_keep(playback_, wishes_.detail, wanted);
    for (const std::size_t step : steps_) shots_.push_back({step});
    // Like frames follow one another, so that a mark shows in few stretches.
    std::ranges::stable_sort(pictured, std::greater{},
                             [](const ListedMiss* listed) { return listed->miss.lost_at; });
    for (const std::size_t moment : {0, 1}) {
      for (ListedMiss* listed : pictured) {
        listed->frames->at(moment) = shots_.size();
        shots_.push_back({moment == 0 ? steps_.back() : listed->miss.lost_at, listed});
      }
    }
  }

  /// The first that is no earlier.
  [[nodiscard]] qint64 frame_of(std::size_t step) const {
    return std::ranges::lower_bound(steps_, std::min(step, steps_.back())) - steps_.begin();
  }

  QJsonArray sentences() {
    QJsonArray all;
    for (const std::size_t step : steps_) {
      playback_.go_to(step);
      const QWidget& workspace = studio_.workspace();
      if (runs_.size() > 1) {
        all << QJsonArray{shown_text(workspace, tr("Step A")), shown_text(workspace, tr("Step B"))};
      } else {
        all << QJsonArray{playback_.run ? narrate(*playback_.run, step)
                                        : shown_text(workspace, tr("What just happened"))};
      }
      studio_.breathe();
    }
    playback_.go_to(steps_.back());
    return all;
  }

  [[nodiscard]] QJsonArray misses() const {
    QJsonArray all;
    for (const auto& [run, miss, fix, frames] : misses_) {
      QString title = row_title(run->inputs.workload, {Side::kData, miss.row});
      if (runs_.size() > 1) title.prepend(run == runs_.front() ? "A · " : "B · ");
      QJsonObject entry{{"title", title},
                        {"cause", to_qt(title_of(miss.cause))},
                        {"sentence", to_qt(miss.sentence)},
                        {"lost", frame_of(miss.lost_at)}};
      if (frames)
        entry["pictures"] = QJsonArray{json_count(frames->at(0)), json_count(frames->at(1))};
      if (fix) {
        entry["fix"] = tr("Fix: %1. A trial run found the row, with %2 in place of %3.")
                           .arg(to_qt(fix->advice),
                                format_count(fix->distances, tr("distance"), tr("distances")),
                                format_count(run->trace().work.distances()));
      }
      all << entry;
    }
    return all;
  }

  void add_views(QJsonObject& scene) {
    const Segmented* chooser = nullptr;
    for (const Segmented* one : studio_.workspace().findChildren<Segmented*>()) {
      if (wishes_.all_views && one->isVisible() && one->accessibleName() == tr("View"))
        chooser = one;
    }
    QJsonArray views;
    const int first = chooser != nullptr ? chooser->current() : 0;
    if (chooser == nullptr) views << view({});
    for (int i = 0; chooser != nullptr && chooser->button(i) != nullptr; ++i) {
      QAbstractButton& button = *chooser->button(i);
      if (!button.isVisible() || !button.isEnabled()) continue;
      button.click();
      if (i == first) scene["firstView"] = views.size();
      views << view(button.text());
    }
    if (chooser != nullptr) chooser->button(first)->click();
    scene["views"] = views;
  }

  void draw_miss(const QList<MapView*>& maps, const ListedMiss* listed) const {
    for (MapView* map : maps) {
      auto* replay = dynamic_cast<TraceView*>(map);
      if (replay == nullptr || !wishes_.all_views) continue;
      replay->set_miss(listed != nullptr && listed->run == replay->run() ? &listed->miss : nullptr);
    }
  }

  /// A legend has only what is in its frame.
  void note_footer(Footers& footers, const QList<MapView*>& maps) {
    const MapFooter footer = joint_footer({maps.begin(), maps.end()});
    QJsonArray legend;
    for (const auto& [text, style] : footer.legend) {
      QJsonObject key{{"text", text}};
      const double size = style.marker == Marker::kStar ? 14 : 10;
      if (style.colour.isValid()) key["shape"] = parts_.place(DrawnMarker{{}, size, style}).part;
      legend << key;
    }
    footers.of_frame << place_among(footers.distinct,
                                    QJsonObject{{"legend", legend}, {"note", footer.note}});
  }

  QJsonObject view(const QString& name) {
    studio_.settle();
    const QList<MapView*> maps = shown_maps(studio_.workspace());
    if (maps.isEmpty()) throw Error("there is no picture to record");
    Footers footers;
    const auto show = [&](std::size_t frame) {
      playback_.go_to(shots_[frame].step);
      draw_miss(maps, shots_[frame].miss);
      if (std::ssize(footers.of_frame) == static_cast<qsizetype>(frame)) note_footer(footers, maps);
      studio_.breathe();
    };
    // The camera frames the whole search, and the way to its nearest miss.
    const auto rewind = [&] {
      playback_.go_to(playback_.run ? steps_.back() : playback_.step);
      draw_miss(maps, misses_.empty() ? nullptr : &misses_.front());
    };
    rewind();
    // A view that is no replay, such as the traffic, is the same at every step.
    const bool still = wishes_.all_views && !run_shown_by(*maps.first());
    if (still) note_footer(footers, maps);
    const std::vector<QJsonArray> films =
        still ? film_maps(
                    parts_, maps, 1, [](std::size_t) {}, rewind, wishes_.detail)
              : film_maps(parts_, maps, shots_.size(), show, rewind, wishes_.detail);

    QJsonArray panes;
    for (qsizetype i = 0; i < maps.size(); ++i)
      panes << QJsonObject{{"title", maps[i]->accessibleName()}, {"reels", films[i]}};
    return {{"name", name},
            {"panes", panes},
            {"footers", footers.distinct},
            {"footerOf", footers.of_frame},
            {"still", still}};
  }

  Studio& studio_;
  PageParts& parts_;
  const Playback& playback_;
  const SceneWishes& wishes_;
  std::vector<QueryRunPtr> runs_;
  /// The one of them that is another engine's, whose misses we cannot explain.
  QueryRunPtr brought_;
  std::vector<ListedMiss> misses_;
  std::vector<std::size_t> steps_;
  /// Those of the steps, and then those of the misses.
  std::vector<Shot> shots_;
};

}  // namespace

qsizetype place_among(QJsonArray& all, const QJsonObject& one) {
  for (qsizetype place = all.size(); place-- > 0;) {
    if (all.at(place) == one) return place;
  }
  all << one;
  return all.size() - 1;
}

Playback playback_of(const QWidget& workspace) {
  for (const TransportBar* bar : workspace.findChildren<TransportBar*>()) {
    PlayHead* head = &bar->head();
    if (bar->isVisible() && head->run())
      return {head->last_step() + 1, head->step(), [head](std::size_t step) { head->go_to(step); },
              head->run()};
  }
  for (QSlider* slider : workspace.findChildren<QSlider*>()) {
    if (!slider->isVisible() || slider->accessibleName() != tr("Build timeline")) continue;
    return {static_cast<std::size_t>(slider->maximum()) + 1,
            static_cast<std::size_t>(slider->value()),
            [slider](std::size_t step) { slider->setValue(static_cast<int>(step)); }};
  }
  return {};
}

QJsonObject record_scene(Studio& studio, PageParts& parts, const Playback& playback,
                         const SceneWishes& wishes) {
  return SceneRecorder(studio, parts, playback, wishes).record();
}

}  // namespace joinscope
