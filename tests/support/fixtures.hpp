#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "core/graph/index.hpp"
#include "core/join/model/result.hpp"
#include "core/vectors/workload.hpp"
#include "tests/support/rig.hpp"

namespace joinscope::test {

/// Floats, from rows written out.
VectorSetPtr set_of(const std::vector<std::vector<float>>& rows);

/// Gaussian clusters. Their centres depend on the dimension alone, so that sets of different
/// seeds overlap; `shift` moves the whole set along every axis.
VectorSetPtr clustered(std::size_t rows, std::size_t dimension, std::uint64_t seed,
                       float shift = 0);

/// A graph written out by hand over these sets.
IndexPtr index_of(const std::vector<VectorSetPtr>& sets, const EdgeLists& edges, NodeId entry);

using PairList = std::vector<std::pair<RowId, RowId>>;
PairList pairs_of(const PairTable& table);

/// The join by a double loop in double precision.
PairList brute_force(const Workload& workload, double threshold);

/// A threshold that gives about this many matches a query.
double threshold_for(const Workload& workload, double matches_per_query);

/// A file that is committed under tests/.
std::filesystem::path test_file(const std::string& relative);

/// A file of the public data in $JOINSCOPE_TEST_DATA. Skip the test without it.
std::optional<std::filesystem::path> public_data(const std::string& relative);

std::string read_text(const std::filesystem::path& file);

/// A new folder that goes with this object.
class TempFolder {
 public:
  TempFolder();
  ~TempFolder();
  TempFolder(const TempFolder&) = delete;
  TempFolder& operator=(const TempFolder&) = delete;

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }
  std::filesystem::path operator/(const std::string& name) const { return path_ / name; }
  /// Returns the file's path.
  std::filesystem::path write(const std::string& name, const std::string& content) const;

 private:
  std::filesystem::path path_;
};

}  // namespace joinscope::test
