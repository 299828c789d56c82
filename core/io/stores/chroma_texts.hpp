#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>

#include "core/io/reader/reading.hpp"
#include "core/io/stores/database.hpp"

namespace joinscope {

/// A live row of a collection.
struct ChromaRow {
  /// In the table `embeddings`.
  std::int64_t number = 0;
  std::string id;
  /// Of its node, where the segment has its vector.
  std::optional<std::int64_t> label;
  /// Its latest entry in the queue, where that is newer than the segment.
  std::optional<std::int64_t> entry;
};

/// The names, keys and labels of these rows, from their documents, ids and metadata.
SetInfo describe_chroma_rows(Database& database, std::span<const ChromaRow> rows, Reading& reading);

}  // namespace joinscope
