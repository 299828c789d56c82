#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <unordered_map>

#include "core/io/indexes/hnswlib_file.hpp"

namespace joinscope {

/// The folder in which Chroma keeps a collection's HNSW index, as it was last saved.
class ChromaSegment {
 public:
  /// Nothing where the index was never saved, or its files are missing.
  static std::optional<ChromaSegment> open(const std::filesystem::path& folder,
                                           const Reading& reading);

  [[nodiscard]] MatrixShape shape() const { return header_.shape(Scalar::kFloat32); }
  /// In old stores, the last entry of the queue that it has taken in; else 0.
  [[nodiscard]] std::int64_t last_entry() const { return last_entry_; }
  /// The label of each id, which may be used up.
  std::unordered_map<std::string, std::int64_t>& labels() { return labels_; }

  /// Appends the vector of every node. Under cosine they were scaled, and get their lengths back.
  HnswlibNodes read(MatrixBuilder& matrix, bool scaled, const Progress& progress) const;

 private:
  std::filesystem::path folder_;
  HnswlibHeader header_{};
  std::int64_t last_entry_ = 0;
  std::unordered_map<std::string, std::int64_t> labels_;
};

/// The graph of `set`, whose first rows are the nodes of `saved` and whose others came later, as
/// Chroma would go on with it. Only the rows in `kept` stay, and are numbered in that order.
Graph caught_up_graph(Graph saved, const VectorSet& set, std::span<const RowId> kept, Metric metric,
                      const Progress& progress);

}  // namespace joinscope
