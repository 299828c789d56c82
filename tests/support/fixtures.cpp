#include "tests/support/fixtures.hpp"

#include <algorithm>
#include <cstdlib>
#include <fstream>
#include <sstream>

#include "core/support/error.hpp"
#include "core/support/random.hpp"

namespace joinscope::test {

VectorSetPtr set_of(const std::vector<std::vector<float>>& rows) {
  Buffer<float> values;
  for (const auto& row : rows) values.insert(values.end(), row.begin(), row.end());
  return share(VectorSet(rows.empty() ? 1 : rows.front().size(), std::move(values)));
}

VectorSetPtr clustered(std::size_t rows, std::size_t dimension, std::uint64_t seed, float shift) {
  constexpr std::size_t kClusters = 8;
  Random centre_random(dimension);
  std::vector<double> centres(kClusters * dimension);
  for (double& value : centres) value = 2 * centre_random.normal();
  Random random(seed, 1);
  Buffer<float> values(rows * dimension);
  for (std::size_t row = 0; row < rows; ++row) {
    const std::size_t centre = random.below(kClusters) * dimension;
    for (std::size_t axis = 0; axis < dimension; ++axis) {
      values[row * dimension + axis] =
          static_cast<float>(centres[centre + axis] + random.normal()) + shift;
    }
  }
  return share(VectorSet(dimension, std::move(values)));
}

IndexPtr index_of(const std::vector<VectorSetPtr>& sets, const EdgeLists& edges, NodeId entry) {
  return std::make_shared<const Index>(Index{Space(sets), Graph{Adjacency(edges), entry, {}}, {}});
}

PairList pairs_of(const PairTable& table) {
  PairList pairs;
  for (RowId query = 0; query < table.queries(); ++query) {
    for (const Match& match : table.of(query)) pairs.emplace_back(query, match.row);
  }
  return pairs;
}

PairList brute_force(const Workload& workload, double threshold) {
  PairList pairs;
  for (const RowId query : workload.asked_rows()) {
    for (RowId row = 0; row < workload.data->rows(); ++row) {
      if (workload.reports(query, row) && exact_distance(workload.metric, *workload.queries, query,
                                                         *workload.data, row) < threshold) {
        pairs.emplace_back(query, row);
      }
    }
  }
  return pairs;
}

double threshold_for(const Workload& workload, double matches_per_query) {
  const std::size_t queries = std::min<std::size_t>(workload.queries->rows(), 100);
  std::vector<double> distances;
  for (RowId query = 0; query < queries; ++query) {
    for (RowId row = 0; row < workload.data->rows(); ++row) {
      if (workload.self_join() && row == query) continue;
      distances.push_back(
          exact_distance(workload.metric, *workload.queries, query, *workload.data, row));
    }
  }
  const auto rank = static_cast<std::size_t>(matches_per_query * static_cast<double>(queries));
  const auto place = distances.begin() + std::min(rank, distances.size() - 1);
  std::nth_element(distances.begin(), place, distances.end());
  return *place;
}

std::filesystem::path test_file(const std::string& relative) {
  return std::filesystem::path(JOINSCOPE_TESTS_DIR) / relative;
}

std::optional<std::filesystem::path> public_data(const std::string& relative) {
  const char* folder = std::getenv("JOINSCOPE_TEST_DATA");
  if (folder == nullptr) return std::nullopt;
  auto path = std::filesystem::path(folder) / relative;
  if (!std::filesystem::exists(path)) return std::nullopt;
  return path;
}

std::string read_text(const std::filesystem::path& file) {
  std::ostringstream text;
  text << std::ifstream(file, std::ios::binary).rdbuf();
  return text.str();
}

TempFolder::TempFolder() {
  std::string pattern = std::filesystem::temp_directory_path() / "joinscope-test-XXXXXX";
  if (mkdtemp(pattern.data()) == nullptr) throw Error("cannot make a temporary folder");
  path_ = pattern;
}

TempFolder::~TempFolder() {
  std::error_code ignored;
  std::filesystem::remove_all(path_, ignored);
}

std::filesystem::path TempFolder::write(const std::string& name, const std::string& content) const {
  std::ofstream(path_ / name, std::ios::binary) << content;
  return path_ / name;
}

}  // namespace joinscope::test
