// Seeded workloads on which a recall is easy to misjudge, for the tests and the calibration.
#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

#include "core/vectors/workload.hpp"

namespace joinscope::test {

struct RecallCase {
  Workload workload;
  Question question;
};

struct RecallShape {
  std::string name;
  /// `rows` is about the size of each side.
  std::function<RecallCase(std::size_t rows, std::uint64_t seed)> make;
};

/// In most of them, a few rows hold many of the pairs.
std::vector<RecallShape> generated_shapes();
RecallCase generated_case(const std::string& name, std::size_t rows, std::uint64_t seed);

/// Samples of real embeddings: as they are, with generic queries among them, and under k.
std::vector<RecallShape> shapes_of(const std::string& name, const VectorSetPtr& set, Metric metric);

}  // namespace joinscope::test
