#include "core/join/model/transpose.hpp"

#include <numeric>

namespace joinscope {

PairTable transpose(const PairTable& pairs, std::size_t data_rows) {
  require_memory(static_cast<double>(pairs.size() * sizeof(Match)), "turning the pairs round");
  PairTable turned{std::vector<std::size_t>(data_rows + 1), Buffer<Match>(pairs.size())};
  for (const Match& match : pairs.matches) ++turned.offsets[match.row + 1];
  std::partial_sum(turned.offsets.begin(), turned.offsets.end(), turned.offsets.begin());
  std::vector<std::size_t> next = turned.offsets;
  for (RowId query = 0; query < pairs.queries(); ++query) {
    for (const Match& match : pairs.of(query)) {
      turned.matches[next[match.row]++] = {query, match.distance};
    }
  }
  return turned;
}

}  // namespace joinscope
