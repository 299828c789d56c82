#pragma once

#include <optional>
#include <string>

#include "core/graph/index.hpp"
#include "core/join/model/inputs.hpp"
#include "core/support/disk_cache.hpp"

/// Indexes and NN-Maps as entries of the cache. One that does not fit its sets is a miss.
namespace joinscope {

/// `content` names the sets, in the order of the index's space.
std::string index_cache_key(const std::string& content, const IndexOptions& options);

void store_cached(const DiskCache& cache, const std::string& key, const Index& index);
std::optional<Index> load_cached(const DiskCache& cache, const std::string& key, const Space& space,
                                 const IndexOptions& options);

void store_cached(const DiskCache& cache, const std::string& key, const NnMap& map);
std::optional<NnMap> load_cached(const DiskCache& cache, const std::string& key,
                                 const Workload& workload);

}  // namespace joinscope
