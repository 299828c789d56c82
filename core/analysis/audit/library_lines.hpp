#pragma once

#include <string>

#include "core/library/library_index.hpp"

namespace joinscope {

/// Lines of Python for the library that saved an index. All are empty for an unknown one.
struct LibraryLines {
  const SavedSearch& saved;

  [[nodiscard]] std::string set_width(std::size_t width) const;
  /// Those settings of `tuned` that differ from the saved ones, and a refinement that is new.
  [[nodiscard]] std::string set_like(const IndexPart& tuned) const;
  /// Builds it again with `links` edges a node, which also leaves deleted rows behind. hnswlib's
  /// file does not say its metric, so that index keeps its own unless `metric` is to be a new one.
  [[nodiscard]] std::string rebuild(Metric metric, std::size_t links, bool is_new = false) const;
  /// `line`, which works with any library.
  [[nodiscard]] std::string any(std::string_view line) const {
    return std::string(saved.library == Library::kNone ? "" : line);
  }
};

/// Python that loads an index from `file`, and sets what that does not store.
std::string load_lines(const LibraryIndex& index, Metric metric, const std::string& file);

}  // namespace joinscope
