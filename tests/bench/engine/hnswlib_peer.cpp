#include "tests/bench/engine/hnswlib_peer.hpp"

// Under another name, so that the linker cannot put the engine's portable copy in its place.
#define hnswlib native_hnswlib
#include <hnswlib/hnswlib.h>
#undef hnswlib

#include <algorithm>

#include "core/support/parallel.hpp"

namespace joinscope::bench {
namespace {

template <class Distance, class Kernels>
class Peer : public HnswlibPeer {
 public:
  explicit Peer(const VectorSet& data)
      : kernels_(data.dimension()), index_(&kernels_, data.rows(), 16, 200) {
    index_.addPoint(data.row(0), 0);
    parallel_for(data.rows() - 1, 16, [&](std::size_t begin, std::size_t end, int) {
      for (std::size_t row = begin + 1; row <= end; ++row) index_.addPoint(data.row(row), row);
    });
    index_.setEf(1);  // a search takes the larger of this and k
  }

  [[nodiscard]] std::vector<RowId> nearest(const VectorSet& queries, std::size_t k,
                                           std::size_t ef) override {
    index_.setEf(ef);
    std::vector<RowId> rows;
    for (std::size_t query = 0; query < queries.rows(); ++query) {
      for (auto hits = index_.searchKnn(queries.row(query), k); !hits.empty(); hits.pop())
        rows.push_back(static_cast<RowId>(hits.top().second));
    }
    index_.setEf(1);
    return rows;
  }

  void save(const std::string& file) override { index_.saveIndex(file); }

  [[nodiscard]] PairTable join(const VectorSet& queries, double threshold,
                               std::size_t first_k) const override {
    const double square = threshold * threshold;
    PairTable pairs;
    for (std::size_t query = 0; query < queries.rows(); ++query) {
      auto hits = index_.searchKnn(queries.row(query), first_k);
      for (std::size_t k = first_k; hits.size() == k && hits.top().first < square;) {
        hits = index_.searchKnn(queries.row(query), k *= 2);
      }
      for (; !hits.empty(); hits.pop()) {
        if (hits.top().first >= square) continue;
        pairs.matches.push_back({static_cast<RowId>(hits.top().second), 0});
      }
      std::ranges::sort(std::span(pairs.matches).subspan(pairs.offsets.back()), {}, &Match::row);
      pairs.offsets.push_back(pairs.matches.size());
    }
    return pairs;
  }

 private:
  Kernels kernels_;
  native_hnswlib::HierarchicalNSW<Distance> index_;
};

}  // namespace

std::unique_ptr<HnswlibPeer> HnswlibPeer::build(const VectorSet& data) {
  if (data.element_type() == ElementType::kUint8) {
    return std::make_unique<Peer<int, native_hnswlib::L2SpaceI>>(data);
  }
  return std::make_unique<Peer<float, native_hnswlib::L2Space>>(data);
}

}  // namespace joinscope::bench
