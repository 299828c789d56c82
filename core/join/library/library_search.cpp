#include "core/join/library/library_search.hpp"

#include <algorithm>
#include <random>

#include "core/join/exact/exact.hpp"
#include "core/join/model/pair_collector.hpp"
#include "core/join/walk/nearest_search.hpp"
#include "core/support/parallel.hpp"
#include "core/support/stopwatch.hpp"

namespace joinscope {
namespace {

/// For each query its rows, nearest first.
using Candidates = std::vector<std::vector<NodeId>>;

/// What one part is asked.
struct Stage {
  std::size_t k;
  /// 0 for the part's own.
  std::size_t width = 0;
  std::shared_ptr<const RowMask> offered;
  /// The queries are prepared_queries(), so they have met the transforms on this path already.
  bool prepared = false;
  /// Empty, or for each query a node that its walk does not meet.
  std::vector<NodeId> hidden;
};

/// FAISS's NSG starts from the entry's neighbours, and fills its pool with the same random rows
/// for every query.
std::vector<NodeId> nsg_seeds(const IndexPart& part, std::size_t pool) {
  const Graph& graph = part.graph->graph;
  const auto first = graph.edges[graph.entry];
  std::vector<NodeId> seeds(first.begin(), first.begin() + std::min(first.size(), pool));
  std::vector<bool> taken(graph.size());
  for (const NodeId node : seeds) taken[node] = true;
  std::mt19937 random(0x1234);
  while (seeds.size() < std::min(pool, graph.size())) {
    auto node = static_cast<NodeId>(random() % graph.size());
    if (!part.rows_by_place.empty()) node = part.rows_by_place[node];
    if (!taken[node]) seeds.push_back(node);
    taken[node] = true;
  }
  return seeds;
}

Matrix through(const LibraryIndex& index, const Transforms& chain, const Matrix& queries,
               bool prepared) {
  const bool stayed = prepared && !can_be_undone(chain_to_ranking(index.root));
  return stayed ? queries : transformed(queries, chain, prepared);
}

/// As a program would hand them to the index.
Matrix handed_in(const LibraryIndex& index, const Workload& workload, std::span<const RowId> rows) {
  // The library does not scale its queries where cosine only stands for the inner product.
  const Matrix& source =
      workload.metric->by_direction ? workload.queries->original() : *workload.queries;
  Matrix queries = source.gather(rows);
  if (!index.root.is_binary() || !index.has_originals) return queries;
  const Codec signs{Codec::Kind::kBits, queries.dimension()};
  queries = queries.as_floats();
  return {signs.dimension, signs.decode_all(signs.encode(queries.floats()))};
}

class StageRunner {
 public:
  StageRunner(const LibraryIndex& index, Metric metric, std::size_t queries,
              const Progress& progress)
      : distances(queries), index_(index), metric_(metric), progress_(progress) {}

  Candidates search(const IndexPart& part, const Matrix& queries, const Stage& stage) {
    switch (part.kind) {
      case IndexPart::Kind::kIdMap:
        return search(part.parts.front(), queries, stage);
      case IndexPart::Kind::kTransform:
        return search(part.parts.front(), through(index_, part.chain, queries, stage.prepared),
                      stage);
      case IndexPart::Kind::kRefine:
        return refine(part, queries, stage);
      case IndexPart::Kind::kFlat:
        return scan(part, queries, stage);
      case IndexPart::Kind::kInverted:
        return stage.width == kEveryRow ? scan(part, queries, stage) : probe(part, queries, stage);
      default:
        return stage.width == kEveryRow ? scan(part.parts.front(), queries, stage)
                                        : walk(part, queries, stage);
    }
  }

  /// For each query.
  std::vector<std::uint64_t> distances;

 private:
  [[nodiscard]] Workload against(const IndexPart& codes, const Matrix& queries,
                                 const Stage& stage) const {
    const bool bytes = codes.vectors->element_type() == ElementType::kUint8;
    Workload workload{share(bytes ? queries.narrowed() : queries.as_floats()), codes.vectors};
    if (workload.queries->element_type() != codes.vectors->element_type())
      throw Error("a binary index is searched with bits");
    workload.metric = metric_of_part(index_, codes, metric_);
    workload.data_filter = stage.offered;
    return workload;
  }

  /// The k nearest of the rows that `gather` lists for each query.
  template <class Gather>
  Candidates rank(const Workload& workload, std::size_t k, const Gather& gather) {
    const Space space = workload.data_space();
    Candidates found(distances.size());
    const auto rank_run = [&](std::size_t begin, std::size_t end, int) {
      std::vector<NodeId> rows;
      std::vector<float> squares;
      std::vector<Neighbour> near;
      for (std::size_t query = begin; query < end; ++query) {
        rows.clear();
        gather(query, rows);
        std::erase_if(rows, [&](NodeId row) { return !workload.offers(row); });
        squares.resize(rows.size());
        space.squared(workload.queries->row(query), rows, squares.data());
        distances[query] += rows.size();
        near.clear();
        for (std::size_t i = 0; i < rows.size(); ++i) near.push_back({squares[i], rows[i]});
        const auto last = near.begin() + static_cast<std::ptrdiff_t>(std::min(k, near.size()));
        std::partial_sort(near.begin(), last, near.end());
        for (auto at = near.begin(); at != last; ++at) found[query].push_back(at->node);
      }
    };
    parallel_for(found.size(), 8, rank_run, progress_, "Searching");
    return found;
  }

  Candidates scan(const IndexPart& codes, const Matrix& queries, const Stage& stage) {
    const Workload workload = against(codes, queries, stage);
    // Planning the exact join pays only for many pairs.
    if (queries.rows() < 16 || codes.rows < 2048) {
      return rank(workload, stage.k, [&](std::size_t /*query*/, std::vector<NodeId>& rows) {
        rows.resize(codes.rows);
        std::iota(rows.begin(), rows.end(), 0);
      });
    }
    const PairTable nearest = exact_join(workload, Nearest{stage.k}, {}, progress_).pairs;
    Candidates found(queries.rows());
    for (RowId query = 0; query < found.size(); ++query) {
      distances[query] += codes.rows;
      for (const Match& match : ranked(nearest.of(query))) found[query].push_back(match.row);
    }
    return found;
  }

  Candidates probe(const IndexPart& part, const Matrix& queries, const Stage& stage) {
    const IndexPart& quantiser = part.parts.front();
    const std::size_t nprobe = std::min(stage.width > 0 ? stage.width : part.width, quantiser.rows);
    const Candidates probed = search(quantiser, queries, {nprobe});
    const Adjacency members = lists_holding(
        quantiser.rows, part.rows, [&](std::size_t row) { return std::span(&part.cells[row], 1); });
    return rank(against(part, queries, stage), stage.k,
                [&](std::size_t query, std::vector<NodeId>& rows) {
                  for (const NodeId cell : probed[query])
                    rows.insert(rows.end(), members[cell].begin(), members[cell].end());
                });
  }

  Candidates walk(const IndexPart& part, const Matrix& queries, const Stage& stage) {
    const bool is_nsg = part.kind == IndexPart::Kind::kNsg;
    const bool as_faiss = index_.library == Library::kFaiss;
    std::size_t width = stage.width > 0 ? stage.width : part.width;
    if (is_nsg || !as_faiss) width = std::max(width, stage.k);
    const std::vector<NodeId> seeds = is_nsg ? nsg_seeds(part, width) : std::vector<NodeId>();
    std::vector<NearestSearch<>> searches(
        thread_count(), NearestSearch(against(part.parts.front(), queries, stage), *part.graph));
    Candidates found(queries.rows());
    const auto walk_run = [&](std::size_t begin, std::size_t end, int worker) {
      for (auto query = static_cast<RowId>(begin); query < end; ++query) {
        const NodeId hidden = stage.hidden.empty() ? kNoNode : stage.hidden[query];
        for (const Neighbour& near :
             searches[worker].run(query, stage.k, width, as_faiss, seeds, hidden))
          found[query].push_back(near.node);
        distances[query] += searches[worker].work().distances();
      }
    };
    parallel_for(found.size(), 16, walk_run, progress_, "Searching");
    return found;
  }

  Candidates refine(const IndexPart& part, const Matrix& queries, const Stage& stage) {
    const auto wanted = static_cast<std::size_t>(
        std::min(static_cast<float>(stage.k) * part.k_factor, static_cast<float>(part.rows)));
    const Candidates first =
        search(part.parts.front(), queries,
               {std::max(wanted, stage.k), stage.width, stage.offered, false, stage.hidden});
    const IndexPart& again = part.parts.back();
    return rank(against(ranking_part(again),
                        through(index_, chain_to_ranking(again), queries, stage.prepared), stage),
                stage.k,
                [&](std::size_t query, std::vector<NodeId>& rows) { rows = first[query]; });
  }

  const LibraryIndex& index_;
  Metric metric_;
  const Progress& progress_;
};

/// Null where all of the index's rows are.
std::shared_ptr<const RowMask> offered_by_index(const Workload& workload, std::size_t count,
                                                std::span<const RowId> rows) {
  if (!workload.data_filter && workload.data->info().status.empty()) return nullptr;
  RowMask offered(count);
  for (RowId row = 0; row < count; ++row)
    offered[row] = workload.offers(rows.empty() ? row : rows[row]);
  return std::make_shared<const RowMask>(std::move(offered));
}

}  // namespace

JoinResult replay_library(const LibraryIndex& index, const Workload& workload,
                          const LibraryQuestion& question, const RunOptions& options,
                          const Progress& progress) {
  const Stopwatch clock;
  const std::vector<RowId> asked = flagged_rows(wanted_queries(workload, options));
  PairCollector pairs(workload.queries->rows(), options.max_pairs);
  JoinResult result{.work = std::vector<QueryWork>(workload.queries->rows())};
  const bool hides = question.as_stranger && workload.self_join() && question.width != kEveryRow &&
                     searched_part(index.root).is_graph();
  Stage stage{question.k + (workload.self_join() && !hides ? 1 : 0), question.width,
              offered_by_index(workload, index.root.rows, question.rows), !index.has_originals};
  const Space space = workload.data_space();
  constexpr std::size_t kAtOnce = 16384;
  for (std::size_t first = 0; first < asked.size(); first += kAtOnce) {
    const auto some = std::span(asked).subspan(first, std::min(kAtOnce, asked.size() - first));
    stage.hidden.assign(some.begin(), hides ? some.end() : some.begin());
    for (NodeId& node : stage.hidden) {
      if (!question.rows.empty())
        node = static_cast<NodeId>(std::ranges::lower_bound(question.rows, node) -
                                   question.rows.begin());
    }
    StageRunner runner(index, workload.metric, some.size(), progress);
    const Candidates found = runner.search(index.root, handed_in(index, workload, some), stage);
    for (std::size_t i = 0; i < some.size(); ++i) {
      std::vector<Match> matches;
      for (const NodeId node : found[i]) {
        const RowId row = question.rows.empty() ? node : question.rows[node];
        if (matches.size() == question.k || (workload.self_join() && row == some[i])) continue;
        const float squared = space.squared(workload.queries->row(some[i]), row);
        matches.push_back({row, plain_distance(workload.metric, squared)});
      }
      std::ranges::sort(matches, {}, &Match::row);
      pairs.add(0, some[i], matches);
      result.work[some[i]].greedy = static_cast<std::uint32_t>(runner.distances[i]);
      result.stats.distances += runner.distances[i];
    }
  }
  result.pairs = pairs.finish(Nearest{question.k});
  result.stats.queries = asked.size();
  result.stats.work = static_cast<double>(result.stats.distances);
  result.stats.threads = thread_count();
  result.stats.seconds = clock.seconds();
  return result;
}

Matrix as_searched(const LibraryIndex& index, const Workload& workload,
                   std::span<const RowId> queries) {
  Matrix rows = handed_in(index, workload, queries);
  bool prepared = !index.has_originals;
  for (const IndexPart* part = &index.root; !part->holds_codes(); part = &part->parts.front()) {
    prepared = prepared && part->kind != IndexPart::Kind::kRefine;
    rows = through(index, part->chain, rows, prepared);
  }
  return index.root.is_binary() ? rows.narrowed() : rows.as_floats();
}

Metric metric_of_part(const LibraryIndex& index, const IndexPart& codes, Metric opened) {
  if (index.library == Library::kFaiss) return codes.measured_by();
  return opened == Metric::kCosine || opened == Metric::kProduct ? Metric::kProduct : Metric::kL2;
}

const LibraryIndex* staged_index(const JoinInputs& inputs, const Method& config,
                                 const Question& question) {
  const VectorSet& data = *inputs.workload.data;
  const LibraryIndex* index = data.info().saved.index.get();
  if (!question.is_nearest() || index == nullptr || !index->is_staged() ||
      index->root.rows != data.rows())
    return nullptr;
  const IndexPart& searched = searched_part(index->root);
  const bool is_own = config.walks()
                          ? searched.is_graph() && !config.merged() &&
                                inputs.index->options.kind == IndexKind::kImported
                          : searched.kind == IndexPart::Kind::kInverted && config.nprobe() > 0;
  return is_own ? index : nullptr;
}

}  // namespace joinscope
