#include "ui/state/diagnosis.hpp"

#include <algorithm>
#include <utility>

namespace joinscope {

Diagnosis::Diagnosis(AppState& state, QObject* parent)
    : QObject(parent),
      state_(state),
      misses_(
          state.jobs(), tr("Explaining the misses"), [this] { explain(); }, JobKind::kForeground),
      // The pause keeps someone who is only passing through the queries from paying for each.
      fix_(
          state.jobs(), tr("Trying settings that find the miss"), [this] { emit choice_changed(); },
          JobKind::kBackground, std::chrono::milliseconds(150)) {
  connect(&state, &AppState::run_changed, this, &Diagnosis::explain);
  explain();
}

const Miss* Diagnosis::chosen() const {
  const std::span<const Miss> all = misses();
  const auto miss = std::ranges::lower_bound(all, chosen_row_, {}, &Miss::row);
  return miss != all.end() && miss->row == chosen_row_ ? &*miss : nullptr;
}

void Diagnosis::choose(RowId row) {
  if (!std::ranges::binary_search(misses(), row, {}, &Miss::row)) return;
  if (std::exchange(chosen_row_, row) != row) seek_fix();
  // One row is in focus at a time.
  if (state_.asked_row() != kNoRow && state_.asked_row() != row) state_.ask_about(kNoRow);
}

void Diagnosis::choose_next() {
  if (chosen() == nullptr) return;
  const auto rank = [](const Miss& miss) { return std::pair(miss.distance, miss.row); };
  const auto turn = [&, now = rank(*chosen())](const Miss& miss) {
    return std::pair(rank(miss) <= now, rank(miss));
  };
  choose(std::ranges::min_element(misses(), {}, turn)->row);
}

void Diagnosis::explain() {
  run_ = state_.run_is_current() ? state_.run() : nullptr;
  misses_.get_if(run_ && !run_->missed.empty(), run_, [run = run_](const Progress& progress) {
    return joinscope::explain(*run, progress);
  });
  if (run_ && run_->missed.empty()) misses_.put(std::make_shared<const std::vector<Miss>>());
  if (chosen() == nullptr && !misses().empty())
    chosen_row_ = std::ranges::min(misses(), {}, &Miss::distance).row;
  emit explained();
  seek_fix();
}

void Diagnosis::seek_fix() {
  fix_.retry();
  fix_.get_if(
      chosen() != nullptr, std::pair(run(), chosen_row_),
      [key = state_.key(), run = run_, row = chosen_row_](const Progress& progress) {
        return find_fixes(key.first, key.second, run->trace().query, {&row, 1}, progress).front();
      });
  emit choice_changed();
}

}  // namespace joinscope
