#include "ui/results/review.hpp"

#include <algorithm>

namespace joinscope {

Review::Review(Cleaning& cleaning, QObject* parent)
    : QObject(parent), cleaning_(cleaning), state_(cleaning.state()) {
  connect(&state_, &AppState::project_changed, this, [this] {
    pair_ = {};
    skipped_.clear();
    answers_.clear();
    follow();
  });
  connect(&cleaning, &Cleaning::changed, this, &Review::follow);
  connect(&state_, &AppState::advice_changed, this, &Review::follow);
}

void Review::set_active(bool active) {
  if (std::exchange(active_, active) == active) return;
  pair_ = {};
  skipped_.clear();
  follow();
}

void Review::answer(const RowPair& marked, bool same) {
  const Subject asked = pair_;
  if (cleaning_.verdict_on(marked.query, marked.row) != same) cleaning_.mark(marked, same);
  if (cleaning_.verdict_on(marked.query, marked.row) != same) return;
  answers_.push_back({asked, marked});
  if (cleaning_.has_threshold() && (marked.distance < state_.threshold()) != same) {
    answers_.back().threshold = state_.threshold();
    state_.set_threshold(fit_threshold(*state_.project(), state_.spec()).value().threshold);
  }
  pair_ = {};
  follow();
}

void Review::skip() {
  skipped_.emplace(pair_.pair.query, pair_.pair.row);
  pair_ = {};
  follow();
}

Subject Review::most_telling_pair() const {
  std::vector<Subject> doubtful;
  std::size_t cut = 0;
  if (const MatchingPtr matching = cleaning_.matching()) {
    // As many of the weakest matches as there are pairs under the threshold.
    cut = std::min(matching->matches,
                   std::max<std::size_t>(matching->partners.size() - matching->matches, 20));
    for (const Partner& one : std::span(matching->partners).subspan(matching->matches - cut))
      doubtful.push_back({.pair = {one.query, one.row}, .runner_up = one.runner_up});
  } else if (const auto sample = state_.nearest(); sample && cleaning_.has_threshold()) {
    constexpr std::size_t kEachSide = 100;
    const auto inside = sample->inside(state_.threshold());
    const auto outside = sample->outside(state_.threshold());
    cut = std::min(inside.size(), kEachSide);
    for (const auto side : {inside.last(cut), outside.first(std::min(outside.size(), kEachSide))}) {
      for (const RowPair& one : side) doubtful.push_back({one});
    }
  }
  std::set<PairOfRows> known = skipped_;
  std::set<RowId> placed;
  for (const Verdict& given : state_.catalog().verdicts_on(state_.spec().sides)) {
    known.emplace(given.query, given.row);
    if (state_.workload().self_join()) known.emplace(given.row, given.query);
    if (given.yes && !cleaning_.has_threshold()) placed.insert(given.query);
  }
  std::vector<std::size_t> asked;
  for (std::size_t place = 0; place < doubtful.size(); ++place) {
    const RowPair& one = doubtful[place].pair;
    if (known.contains({one.query, one.row}) || placed.contains(one.query)) asked.push_back(place);
  }
  const auto next = most_telling(doubtful.size(), cut, std::move(asked));
  return next ? doubtful[*next] : Subject();
}

void Review::follow() {
  if (std::exchange(topic_, cleaning_.topic()) != cleaning_.topic()) {
    active_ = topic_ == Topic::kMatching;
    pair_ = {};
    answers_.clear();
  }
  if (!answers_.empty() &&
      !cleaning_.verdict_on(answers_.back().marked.query, answers_.back().marked.row)) {
    const Answered undone = answers_.back();
    answers_.pop_back();
    pair_ = undone.asked;
    if (undone.threshold) state_.set_threshold(*undone.threshold);
  }
  if (active_ && state_.project() && pair_.pair.query == kNoRow) pair_ = most_telling_pair();
  emit changed();
}

}  // namespace joinscope
