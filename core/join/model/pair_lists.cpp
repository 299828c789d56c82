#include "core/join/model/pair_lists.hpp"

#include <algorithm>
#include <iterator>
#include <utility>

#include "core/support/parallel.hpp"

namespace joinscope {
namespace {

struct ListedPair {
  RowId query;
  Match match;
};

constexpr std::size_t kPairsInBuffer = 8192;

/// Reads one table back, a buffer at a time.
class SpilledTable {
 public:
  SpilledTable(const ScratchFile& file, std::size_t begin, std::size_t end)
      : file_(&file), next_(begin), end_(end) {}

  void append_matches_of(RowId query, Buffer<Match>& matches) {
    while ((used_ < buffer_.size() || refill()) && buffer_[used_].query == query)
      matches.push_back(buffer_[used_++].match);
  }

 private:
  bool refill() {
    buffer_.resize(std::min(end_ - next_, kPairsInBuffer));
    used_ = 0;
    if (buffer_.empty()) return false;
    file_->read(next_ * sizeof(ListedPair), std::as_writable_bytes(std::span(buffer_)));
    next_ += buffer_.size();
    return true;
  }

  const ScratchFile* file_;
  std::size_t next_;
  std::size_t end_;
  std::vector<ListedPair> buffer_;
  std::size_t used_ = 0;
};

/// The pairs that only the row under which they are not listed has found, in the order of a table.
std::vector<ListedPair> found_by_the_other_row(const Workload& workload, const PairTable& found) {
  std::vector<std::vector<ListedPair>> parts(thread_count());
  const std::size_t grain = found.size() < 20'000 ? found.queries() : 1024;
  parallel_for(found.queries(), grain, [&](std::size_t begin, std::size_t end, int worker) {
    for (auto query = static_cast<RowId>(begin); query < end; ++query) {
      for (const Match& match : found.of(query)) {
        if (match.row > query) break;
        if (workload.mutual(query, match.row) &&
            !std::ranges::binary_search(found.of(match.row), query, {}, &Match::row))
          parts[worker].push_back({match.row, {query, match.distance}});
      }
    }
  });
  std::vector<ListedPair> all;
  for (const auto& part : parts) all.insert(all.end(), part.begin(), part.end());
  std::ranges::sort(all, {},
                    [](const ListedPair& pair) { return std::pair(pair.query, pair.match.row); });
  return all;
}

}  // namespace

PairTable listed_once(const Workload& workload, const PairTable& found) {
  const std::vector<ListedPair> others = found_by_the_other_row(workload, found);
  PairTable listed;
  listed.offsets.reserve(found.offsets.size());
  listed.matches.reserve(found.size() / 2 + others.size());
  auto other = others.begin();
  const auto add_others_below = [&](RowId query, RowId row) {
    for (; other != others.end() && other->query == query && other->match.row < row; ++other)
      listed.matches.push_back(other->match);
  };
  for (RowId query = 0; query < found.queries(); ++query) {
    for (const Match& match : found.of(query)) {
      if (!workload.reports(query, match.row)) continue;
      add_others_below(query, match.row);
      listed.matches.push_back(match);
    }
    add_others_below(query, kNoRow);
    listed.offsets.push_back(listed.size());
  }
  return listed;
}

PairTable united(const PairTable& one, const PairTable& other) {
  PairTable both;
  both.offsets.reserve(one.offsets.size());
  both.matches.reserve(one.size() + other.size());
  for (RowId query = 0; query < one.queries(); ++query) {
    std::ranges::set_union(one.of(query), other.of(query), std::back_inserter(both.matches), {},
                           &Match::row, &Match::row);
    both.offsets.push_back(both.size());
  }
  return both;
}

void PairSpill::add(const PairTable& pairs) {
  nearest_ = pairs.nearest;
  if (!only_ && !file_) {
    only_ = pairs;
    return;
  }
  if (only_) {
    file_ = std::make_unique<ScratchFile>();
    write(*std::exchange(only_, std::nullopt));
  }
  write(pairs);
}

void PairSpill::write(const PairTable& pairs) {
  std::vector<ListedPair> listed;
  std::size_t end = ends_.back();
  for (RowId query = 0; query < pairs.queries(); ++query) {
    for (const Match& match : pairs.of(query)) listed.push_back({query, match});
    if (listed.size() < kPairsInBuffer && query + 1 < pairs.queries()) continue;
    file_->write(end * sizeof(ListedPair), std::as_bytes(std::span(listed)));
    end += listed.size();
    listed.clear();
  }
  ends_.push_back(end);
}

void PairSpill::merge(const PairSink& sink, std::size_t pairs_at_once, const Progress& progress) {
  if (only_) sink(*only_);
  if (!file_) return;
  pairs_at_once = std::min(pairs_at_once, available_memory() / (6 * sizeof(Match)));
  std::vector<SpilledTable> tables;
  for (std::size_t i = 1; i < ends_.size(); ++i)
    tables.emplace_back(*file_, ends_[i - 1], ends_[i]);

  PairTable run;
  const auto pass_on = [&](RowId next_query) {
    run.offsets.resize(queries_ + 1, run.size());
    run.nearest = nearest_;
    sink(run);
    run = {std::vector<std::size_t>(next_query + 1)};
  };
  Buffer<Match> matches;
  for (RowId query = 0; query < queries_; ++query) {
    progress.check();
    matches.clear();
    for (SpilledTable& table : tables) table.append_matches_of(query, matches);
    if (!std::ranges::is_sorted(matches, {}, &Match::row))
      std::ranges::sort(matches, {}, &Match::row);
    matches.erase(std::ranges::unique(matches, {}, &Match::row).begin(), matches.end());
    if (run.size() > 0 && run.size() + matches.size() > pairs_at_once) pass_on(query);
    run.matches.insert(run.matches.end(), matches.begin(), matches.end());
    run.offsets.push_back(run.size());
  }
  pass_on(0);
}

}  // namespace joinscope
