#pragma once

#include <cstdint>
#include <memory>
#include <string>

#include "core/graph/index.hpp"
#include "core/join/model/config.hpp"
#include "core/join/model/inputs.hpp"
#include "core/project/disk_cache.hpp"
#include "core/vectors/workload.hpp"

namespace joinscope {

/// In a self-join all three are the same graph.
enum class IndexRole : std::uint8_t { kData, kQueries, kMerged };

class Project;
using ProjectPtr = std::shared_ptr<Project>;

/// The door into the engine for both programs: a workload, and all that is built from it, each
/// built once when first needed or read from the cache. Any thread may call anything; calls
/// without a Progress never wait for a build.
class Project {
 public:
  explicit Project(Workload workload, IndexOptions options = {}, DiskCache cache = {});
  ~Project();
  Project(const Project&) = delete;
  Project& operator=(const Project&) = delete;

  [[nodiscard]] const Workload& workload() const { return workload_; }
  [[nodiscard]] const IndexOptions& options() const { return options_; }
  [[nodiscard]] const DiskCache& cache() const { return cache_; }
  /// Names the numbers of both sides and the metric, for cache keys.
  [[nodiscard]] std::string content_key() const;

  /// Another workload or other options, sharing every index that still fits: indexes belong to
  /// sets, so filtering or swapping the sides builds nothing anew.
  [[nodiscard]] ProjectPtr with(Workload workload, const IndexOptions& options) const;

  IndexPtr index(IndexRole role, const Progress& progress = {});
  /// Null unless it is in memory.
  [[nodiscard]] IndexPtr built_index(IndexRole role) const;
  /// In memory or in the cache.
  [[nodiscard]] bool has_index(IndexRole role) const;
  /// Uses an imported, saved, updated or union index in this role. Its space holds the role's sets.
  void adopt_index(IndexRole role, IndexPtr index);

  /// The NN-Map that the `nnmap` switch uses; a top-1 map is built unless one was adopted.
  std::shared_ptr<const Witnesses> witnesses(const Progress& progress = {});
  [[nodiscard]] std::shared_ptr<const Witnesses> built_witnesses() const;
  [[nodiscard]] bool has_witnesses() const;
  /// With a `tree`, work sharing under this map follows it in place of the spanning tree.
  void adopt_witnesses(std::shared_ptr<const Witnesses> witnesses,
                       std::shared_ptr<const QueryTree> tree = {});

  /// Builds whatever `config` still needs. Throws UsageError where refusal() gives a reason.
  JoinInputs prepare(const JoinConfig& config, const Progress& progress = {});
  /// Whether prepare() would return at once.
  [[nodiscard]] bool is_prepared(const JoinConfig& config) const;

  /// Seconds spent so far on offline work: building, or reading it from the cache.
  [[nodiscard]] double offline_seconds() const;

 private:
  struct Built;

  Workload workload_;
  IndexOptions options_;
  DiskCache cache_;
  std::unique_ptr<Built> built_;
};

}  // namespace joinscope
