#include "core/join/model/transpose.hpp"

#include <numeric>

namespace joinscope {

PairTable transpose(const PairTable& pairs, std::size_t data_rows) {
  require_memory(static_cast<double>(pairs.size() * sizeof(Match)), "turning the pairs round");
  PairTable turned{std::vector<std::size_t>(data_rows + 1), Buffer<Match>(pairs.size())};
  for (const Match& match : pairs.matches) ++turned.offsets[match.row];
  std::partial_sum(turned.offsets.begin(), turned.offsets.end(), turned.offsets.begin());
  for (auto query = static_cast<RowId>(pairs.queries()); query-- > 0;) {
    for (const Match& match : pairs.of(query))
      turned.matches[--turned.offsets[match.row]] = {query, match.distance};
  }
  return turned;
}

}  // namespace joinscope
