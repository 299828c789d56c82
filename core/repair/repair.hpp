#pragma once

#include "core/api/repair.hpp"
#include "core/io/indexes/index_writers.hpp"

namespace joinscope {

struct RepairOptions {
  /// kHnswlib or kFaiss. Unless the data is an index of it, a new one is built.
  Library library = Library::kHnswlib;
  /// The most that M may grow to; 0 for four times its own.
  std::size_t most_links = 0;
  /// The metric is no mere default, so edges that were chosen by another are to be replaced.
  bool metric_is_named = false;
};

struct RepairedIndex {
  Repair report;
  LibraryIndex index;

  void write(const ByteSink& sink) const;
};

/// At the spec's k, ef or nprobe, and target. Throws Error if the result would be worse.
RepairedIndex repair_index(const Project& project, JoinSpec spec, const RepairOptions& options,
                           const std::string& file, const Progress& progress);

}  // namespace joinscope
