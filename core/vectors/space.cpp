#include "core/vectors/space.hpp"

#include <fmt/format.h>

#include "core/support/error.hpp"
#include "core/vectors/fetch.hpp"

namespace joinscope {

Space::Space(const std::vector<VectorSetPtr>& sets)
    : dimension_(sets.at(0)->dimension()),
      row_bytes_(sets.front()->row_bytes()),
      first_rows_(sets.front()->rows()),
      first_values_(sets.front()->row(0)),
      kernel_(best_kernels().of(sets.front()->form()).squares) {
  for (const VectorSetPtr& set : sets) {
    if (set->form() != sets.front()->form()) {
      throw Error("the sets of one index must share a dimension and an element type");
    }
    parts_.push_back({set, static_cast<NodeId>(size_)});
    size_ += set->rows();
    if (size_ > kMaxRows) throw Error(fmt::format("an index has at most {} nodes", kMaxRows));
  }
}

std::optional<NodeId> Space::first_of(const VectorSetPtr& set) const {
  for (const Part& part : parts_) {
    if (part.set == set) return part.first;
  }
  return std::nullopt;
}

Space Space::under(Metric metric) const {
  const RowKernels& kernels = best_kernels().of(form());
  return measured_by(metric->score == Score::kOneLessProduct ? kernels.products : kernels.squares);
}

Space Space::measured_by(DistanceKernel kernel) const {
  Space view = *this;
  view.kernel_ = kernel;
  return view;
}

void Space::copy_row(NodeId node, std::span<float> out) const {
  if (!rows_) {
    const Part& part = part_of(node);
    part.set->copy_row(node - part.first, out);
  } else {
    form().decode(row(node), out.first(dimension_));
  }
}

Space Space::renumbered(std::span<const NodeId> nodes) const {
  Space view = *this;
  view.size_ = nodes.size();
  view.first_rows_ = 0;
  view.rows_ = std::make_unique<const std::byte*[]>(nodes.size());
  std::ranges::transform(nodes, view.rows_.get(), [&](NodeId node) { return row(node); });
  return view;
}

void Space::squared(const std::byte* query, std::span<const NodeId> nodes, float* out) const {
  std::array<const std::byte*, 128> rows;
  for (std::size_t begin = 0; begin < nodes.size(); begin += rows.size()) {
    const std::size_t count = std::min(rows.size(), nodes.size() - begin);
    for (std::size_t i = 0; i < count; ++i) {
      rows[i] = row(nodes[begin + i]);
      fetch_line(rows[i]);
    }
    kernel_(query, rows.data(), count, dimension_, out + begin);
  }
}

}  // namespace joinscope
