#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "core/nnmap/upkeep.hpp"
#include "core/project/collection.hpp"

namespace joinscope {

/// What a change of rows did.
struct UpdateReport {
  std::size_t added = 0;
  std::size_t deleted = 0;
  /// How many indexes and maps were brought up to date.
  std::size_t indexes = 0;
  std::size_t maps = 0;
  MapUpkeep upkeep;
  double seconds = 0;
  std::vector<std::string> warnings;
};

/// Keeps what a project over these sets has in memory: its indexes, and its NN-Map if that is
/// complete and knows of no filter.
void keep_built_work(Collection& collection, const Project& project);

/// The same with the indexes that are in its cache, so that an update carries them along.
void keep_work_of(Collection& collection, Project& project, const Progress& progress = {});

/// Adds a set as it was loaded. No index holds it yet. Throws UsageError for a name that is empty
/// or taken. Returns warnings.
std::vector<std::string> add_set(Collection& collection, std::string name, const VectorSetPtr& set);

/// Throws as add_set() does.
void rename_set(Collection& collection, SetId set, std::string name);

/// With the indexes and maps that involve it. Later sets move down one place.
void remove_set(Collection& collection, SetId set);

/// The same sides after remove_set(). Where one was the removed set, the other joins itself.
SetPair pair_without(SetPair pair, SetId removed);

/// Appends `rows`, as they were loaded, and updates every index and map of the set without a
/// rebuild. If it throws, the collection is unchanged.
UpdateReport insert_rows(Collection& collection, SetId set, const VectorSet& rows,
                         const Progress& progress = {});

/// The same for deleting. The other rows keep their numbers.
UpdateReport delete_rows(Collection& collection, SetId set, const RowMask& rows,
                         const Progress& progress = {});

/// The set's own index, built and kept if there is none.
IndexPtr own_index(Collection& collection, SetId set, const DiskCache& cache = {},
                   const Progress& progress = {});

/// One index over all sets, in place of any over some of them. Unless told to `rebuild`, it grows
/// an index of several sets that holds most of the rows.
IndexPtr unite_sets(Collection& collection, bool rebuild, const Progress& progress = {});

/// `workload` after an update of the collection. Rows that are new pass no filter.
Workload updated_workload(const Collection& collection, SetPair pair, const Workload& workload);

}  // namespace joinscope
