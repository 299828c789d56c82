#pragma once

#include <set>

#include "ui/results/listing.hpp"

namespace joinscope {

/// Puts the doubtful pairs to the user one at a time, each time the one that tells most about the
/// threshold.
class Review : public QObject {
  Q_OBJECT

 public:
  Review(Cleaning& cleaning, QObject* parent);

  [[nodiscard]] bool active() const { return active_; }
  void set_active(bool active);
  /// Of kNoRow while there is none. It stays until it is marked or skipped.
  [[nodiscard]] const Subject& pair() const { return pair_; }
  /// Marks `marked`, which is pair() or its query with the runner-up. Where that contradicts the
  /// threshold, the threshold moves, and Undo moves it back.
  void answer(const RowPair& marked, bool same);
  void skip();

 signals:
  void changed();

 private:
  struct Answered {
    Subject asked;
    RowPair marked;
    /// As it was, if the answer has moved it.
    std::optional<double> threshold;
  };

  [[nodiscard]] Subject most_telling_pair() const;
  void follow();

  Cleaning& cleaning_;
  AppState& state_;
  bool active_ = false;
  Topic topic_ = Topic::kDuplicates;
  Subject pair_;
  std::set<PairOfRows> skipped_;
  std::vector<Answered> answers_;
};

}  // namespace joinscope
