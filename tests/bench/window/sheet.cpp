#include "tests/bench/window/sheet.hpp"

#include <array>

#include "core/graph/index.hpp"
#include "core/support/random.hpp"

namespace joinscope {
namespace {

constexpr std::size_t kSheetDimension = 128;

/// Each axis takes one of the two coordinates, scaled so that neighbours lie 1 apart.
VectorSetPtr lift(const std::vector<std::array<double, 2>>& places) {
  Buffer<float> values(places.size() * kSheetDimension);
  for (std::size_t i = 0; i < values.size(); ++i) {
    values[i] = static_cast<float>(places[i / kSheetDimension][i % 2] / 8);
  }
  return share(VectorSet(kSheetDimension, std::move(values)));
}

Graph lattice(int side) {
  EdgeLists edges(static_cast<std::size_t>(side) * side);
  for (int node = 0; node < side * side; ++node) {
    for (int stride = 1; stride < side; stride *= 8) {
      for (const auto& [dx, dy] : {std::pair(1, 0), {0, 1}, {-1, 0}, {0, -1}}) {
        const int x = node % side + dx * stride;
        const int y = node / side + dy * stride;
        if (x >= 0 && y >= 0 && x < side && y < side) edges[node].push_back(y * side + x);
      }
    }
  }
  return {Adjacency(edges), static_cast<NodeId>(side * side / 2 + side / 2)};
}

}  // namespace

Document open_sheet(int side) {
  Random random(1);
  std::vector<std::array<double, 2>> rows;
  for (int y = 0; y < side; ++y) {
    for (int x = 0; x < side; ++x)
      rows.push_back({x + random.uniform() / 2, y + random.uniform() / 2});
  }
  std::vector<std::array<double, 2>> queries(1000);
  for (auto& query : queries) query = {side * random.uniform(), side * random.uniform()};

  Document opened = document_of(make_workload(lift(queries), lift(rows)));
  Catalog catalog = opened.project.catalog();
  catalog.indexes = {imported_index(opened.workload().data, lattice(side))};
  opened.project = Project(catalog);
  opened.spec.index.kind = IndexKind::kImported;
  opened.spec.question = Within{2};
  return opened;
}

}  // namespace joinscope
