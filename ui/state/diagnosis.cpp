#include "ui/state/diagnosis.hpp"

#include <algorithm>
#include <utility>

namespace joinscope {

Diagnosis::Diagnosis(AppState& state, QObject* parent)
    : QObject(parent),
      state_(state),
      explain_job_(state.jobs(), tr("Explaining the misses"), JobKind::kForeground),
      fix_job_(state.jobs(), tr("Trying settings that find the miss")) {
  fix_job_.on_cancelled = [this] { emit choice_changed(); };
  connect(&state, &AppState::run_changed, this, &Diagnosis::explain);
  explain();
}

const Miss* Diagnosis::chosen() const {
  const auto miss = std::ranges::lower_bound(misses_, chosen_row_, {}, &Miss::row);
  return miss != misses_.end() && miss->row == chosen_row_ ? &*miss : nullptr;
}

void Diagnosis::choose(RowId row) {
  if (row == chosen_row_ || !std::ranges::binary_search(misses_, row, {}, &Miss::row)) return;
  chosen_row_ = row;
  seek_fix();
}

void Diagnosis::choose_next() {
  if (chosen() == nullptr) return;
  const auto rank = [](const Miss& miss) { return std::pair(miss.distance, miss.row); };
  const auto turn = [&, now = rank(*chosen())](const Miss& miss) {
    return std::pair(rank(miss) <= now, rank(miss));
  };
  choose(std::ranges::min_element(misses_, {}, turn)->row);
}

void Diagnosis::explain() {
  explain_job_.cancel();
  const QueryRunPtr run = state_.run_is_current() ? state_.run() : nullptr;
  if (run && run->missed.empty()) {
    accept(run, {});
    return;
  }
  accept(nullptr, {});
  if (!run) return;
  explain_job_.start([run](const Progress& progress) { return joinscope::explain(*run, progress); },
                     [this, run](std::vector<Miss> misses) { accept(run, std::move(misses)); });
}

void Diagnosis::accept(const QueryRunPtr& run, std::vector<Miss> misses) {
  run_ = run;
  misses_ = std::move(misses);
  if (chosen() == nullptr && !misses_.empty()) {
    chosen_row_ = std::ranges::min(misses_, {}, &Miss::distance).row;
  }
  emit explained();
  seek_fix();
}

void Diagnosis::seek_fix() {
  // The pause keeps someone who is only passing through the queries from paying for each.
  constexpr std::chrono::milliseconds kPause(150);
  fix_.reset();
  fix_job_.cancel();
  if (chosen() != nullptr) {
    fix_job_.start(
        [project = *state_.project(), spec = state_.spec(), query = run_->trace().query,
         row = chosen_row_](const Progress& progress) {
          return find_fixes(project, spec, query, {&row, 1}, progress).front();
        },
        [this](Fix fix) {
          fix_ = std::move(fix);
          emit choice_changed();
        },
        kPause);
  }
  emit choice_changed();
}

}  // namespace joinscope
