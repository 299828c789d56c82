#pragma once

#include <functional>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "core/join/partition/cells.hpp"
#include "core/support/scratch_file.hpp"

namespace joinscope {

/// For each of many queries the cells that it probes, the nearest first. They are made and kept in
/// slices, so that no more than one need be in memory.
class ProbeLists {
 public:
  /// Gives the lists of the queries from `begin` to `end`.
  using Make = std::function<Adjacency(std::size_t begin, std::size_t end, const Progress&)>;
  using Take = std::function<void(std::uint32_t index, std::span<const CellId> cells)>;

  ProbeLists() = default;
  /// With the name of a `stage`, each slice is one, and lies on disk.
  ProbeLists(std::size_t queries, const Make& make, const std::string& stage,
             const Progress& progress);

  [[nodiscard]] bool empty() const { return slices_.empty(); }
  /// Calls `take` with each index of `queries`, which ascend, and the cells of that query.
  void each(std::span<const std::uint32_t> queries, const Take& take) const;

 private:
  /// `offsets` and `cells` are empty while it is on disk, where they follow each other.
  struct Slice {
    std::size_t queries = 0;
    std::size_t probes = 0;
    std::size_t place_in_file = 0;
    Buffer<std::uint32_t> offsets;
    Buffer<CellId> cells;
  };

  std::vector<Slice> slices_;
  std::shared_ptr<ScratchFile> file_;
};

}  // namespace joinscope
