#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "core/project/collection_maps.hpp"
#include "core/project/open.hpp"

namespace CLI {
class App;
}

namespace joinscope {

/// Rows of one set, as typed. With a list and labels, a row must fit both.
struct RowChoice {
  /// Such as "3,17,100-199", or "@FILE" for a file that holds such a list.
  std::optional<std::string> list;
  std::vector<std::string> labels;

  [[nodiscard]] bool given() const { return list || !labels.empty(); }
  /// Throws Error for rows or labels that the set does not have.
  [[nodiscard]] RowMask rows_of(const VectorSet& set) const;
};

/// The flags that shape an NN-Map, as typed.
struct MapFlags {
  std::optional<std::size_t> width;
  std::optional<double> coverage;
  bool exact = false;

  [[nodiscard]] bool given() const { return width || coverage || exact; }
  [[nodiscard]] MapOptions options() const {
    return {width.value_or(1), exact, coverage.value_or(1)};
  }
};

/// The SIDES flags: which sets are joined, which of their rows, which way round, and by which map.
struct PairOptions {
  std::string query_set;
  std::string data_set;
  RowChoice query_rows;
  RowChoice data_rows;
  bool swap = false;
  MapFlags map;
  std::vector<std::string> via;
};

/// All of the flags, for the commands that run a join.
void add_pair_options(CLI::App& app, PairOptions& options);

/// Some of them, for the commands that need only those.
void add_set_choice(CLI::App& app, PairOptions& options);
void add_filter_options(CLI::App& app, PairOptions& options);
void add_map_flags(CLI::App& app, MapFlags& flags, bool with_coverage = true);
void add_via_option(CLI::App& app, PairOptions& options);
void add_row_choice(CLI::App& app, const std::string& prefix, const std::string& rows_help,
                    RowChoice& choice);

/// The sides that the flags ask for, swapped if they say so. Builds nothing.
Workload chosen_workload(const PairOptions& options, const OpenedInputs& opened);

/// The route of --via, with its maps built and kept, or else the one that the stored maps offer.
MapRoute chosen_route(const PairOptions& options, Collection& collection, SetPair pair,
                      const DiskCache& cache, const Progress& progress);

/// Puts the project that the flags ask for in place of the opened one, with the map that serves it.
/// A flag about maps makes `nnmap` the opened configuration. Returns whether the sides were
/// swapped, so that results need transpose() and with_sides_swapped() to face the user's way.
bool apply_pair_options(const PairOptions& options, OpenedInputs& opened, const Progress& progress);

}  // namespace joinscope
