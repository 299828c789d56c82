#include "core/join/partition/probe_lists.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/support/memory_limit.hpp"

namespace joinscope {
namespace {

/// Few enough that their probes can be counted in 32 bits.
constexpr std::size_t kSliceQueries = std::size_t{1} << 14U;

}  // namespace

ProbeLists::ProbeLists(std::size_t queries, const Make& make, const std::string& stage,
                       const Progress& progress)
    : file_(stage.empty() ? nullptr : std::make_shared<ScratchFile>()) {
  const auto share = [&](std::size_t done) {
    return static_cast<double>(done) / static_cast<double>(queries);
  };
  for (std::size_t begin = 0; begin < queries; begin += kSliceQueries) {
    const std::size_t end = std::min(queries, begin + kSliceQueries);
    Slice& slice = slices_.emplace_back(Slice{end - begin});
    const auto compute = [&] {
      const Adjacency lists = make(begin, end, progress.part(share(begin), share(end)));
      for (const std::uint64_t offset : lists.offsets())
        slice.offsets.push_back(static_cast<std::uint32_t>(offset));
      slice.cells.assign(lists.targets().begin(), lists.targets().end());
    };
    run_stage(file_ ? fmt::format("{} probes {}", stage, begin) : "", compute, slice.offsets,
              slice.cells);
    slice.probes = slice.cells.size();
    if (!file_) continue;
    slice.place_in_file = file_->claim(4 * (slice.offsets.size() + slice.probes));
    file_->write(slice.place_in_file, std::as_bytes(std::span(slice.offsets)));
    file_->write(slice.place_in_file + 4 * slice.offsets.size(),
                 std::as_bytes(std::span(slice.cells)));
    slice.offsets = Buffer<std::uint32_t>();
    slice.cells = Buffer<CellId>();
  }
}

void ProbeLists::each(std::span<const std::uint32_t> queries, const Take& take) const {
  Buffer<std::uint32_t> read;
  for (std::uint32_t index = 0; index < queries.size();) {
    const std::size_t number = queries[index] / kSliceQueries;
    const Slice& slice = slices_.at(number);
    if (file_) {
      read.resize(slice.queries + 1 + slice.probes);
      file_->read(slice.place_in_file, std::as_writable_bytes(std::span(read)));
    }
    const std::uint32_t* offsets = file_ ? read.data() : slice.offsets.data();
    const CellId* cells = file_ ? read.data() + slice.queries + 1 : slice.cells.data();
    for (; index < queries.size() && queries[index] / kSliceQueries == number; ++index) {
      const std::size_t query = queries[index] % kSliceQueries;
      take(index, {cells + offsets[query], cells + offsets[query + 1]});
    }
  }
}

}  // namespace joinscope
