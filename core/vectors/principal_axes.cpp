#include "core/vectors/principal_axes.hpp"

#include <Eigen/Core>
#include <Eigen/Eigenvalues>

#include <algorithm>
#include <numeric>

#include "core/support/parallel.hpp"
#include "core/support/random.hpp"

namespace joinscope {
namespace {

constexpr std::size_t kAxesSample = 1024;
constexpr std::size_t kSpareAxes = 8;
constexpr int kPowerRounds = 3;

/// The transpose of `left` times `right`.
Eigen::MatrixXd columns_times(const Eigen::MatrixXd& left, const Eigen::MatrixXf& right) {
  const auto numbers = [](const Eigen::MatrixXf& matrix) {
    return std::span(matrix.data(), static_cast<std::size_t>(matrix.size()));
  };
  Eigen::MatrixXf product(left.cols(), right.cols());
  DotProducts(numbers(left.cast<float>()), left.rows()).multiply(numbers(right), product.data());
  return product.cast<double>();
}

/// Gram-Schmidt, twice over. A column that lies in the span of the earlier ones, as where the
/// sample has too low a rank, is replaced by a random one.
void orthonormalize(Eigen::MatrixXd& basis, Random& random) {
  for (Eigen::Index column = 0; column < basis.cols();) {
    const double before = basis.col(column).norm();
    for (int pass = 0; pass < 2; ++pass) {
      for (Eigen::Index earlier = 0; earlier < column; ++earlier) {
        basis.col(column) -= basis.col(earlier).dot(basis.col(column)) * basis.col(earlier);
      }
    }
    if (const double after = basis.col(column).norm(); after > 1e-8 * before) {
      basis.col(column++) /= after;
    } else {
      for (double& value : basis.col(column)) value = random.uniform() - 0.5;
    }
  }
}

}  // namespace

PrincipalAxes find_principal_axes(const Space& space, std::size_t count, const Progress& progress) {
  const auto dimension = static_cast<Eigen::Index>(space.dimension());
  Random random(space.size());
  const std::vector<NodeId> nodes = random.sample(space.size(), kAxesSample);
  Eigen::MatrixXd sample(dimension, static_cast<Eigen::Index>(nodes.size()));
  Eigen::VectorXf row(dimension);
  for (Eigen::Index i = 0; i < sample.cols(); ++i) {
    space.copy_row(nodes[i], {row.data(), space.dimension()});
    sample.col(i) = row.cast<double>();
  }
  const Eigen::VectorXd mean = sample.rowwise().mean();
  sample.colwise() -= mean;

  PrincipalAxes found{.count = std::min(count, space.dimension())};
  Eigen::MatrixXd basis =
      Eigen::MatrixXd::Zero(dimension, std::min<Eigen::Index>(dimension, count + kSpareAxes));
  orthonormalize(basis, random);
  // Scaled, so that no product overflows a float.
  sample /= std::max(sample.cwiseAbs().maxCoeff(), 1e-300);
  const Eigen::MatrixXf by_row = sample.cast<float>();
  const Eigen::MatrixXf by_axis = by_row.transpose();
  Eigen::MatrixXd scores = columns_times(basis, by_row);
  for (int round = 0; round < kPowerRounds; ++round) {
    progress.check();
    basis = columns_times(scores.transpose(), by_axis).transpose();
    orthonormalize(basis, random);
    scores = columns_times(basis, by_row);
  }
  const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solver(scores * scores.transpose());
  basis = basis * solver.eigenvectors();
  const double total = sample.squaredNorm();
  for (std::size_t axis = 0; axis < found.count; ++axis) {
    const Eigen::Index column = basis.cols() - 1 - static_cast<Eigen::Index>(axis);
    for (const double value : basis.col(column)) found.axes.push_back(static_cast<float>(value));
    found.explained.push_back(total > 0 ? std::max(0.0, solver.eigenvalues()[column]) / total : 0);
  }
  for (const double value : mean) found.mean.push_back(static_cast<float>(value));
  return found;
}

Projector::Projector(const PrincipalAxes& axes)
    : mean_(axes.mean), count_(axes.count), products_(axes.axes, axes.mean.size()) {}

void Projector::project(const VectorSet& set, std::span<const RowId> rows, float* coordinates,
                        double* squared_lengths) const {
  const std::size_t dimension = mean_.size();
  thread_local Buffer<float> centred;
  centred.resize(kTileQueries * dimension);
  for (std::size_t first = 0; first < rows.size(); first += kTileQueries) {
    const std::size_t count = std::min(kTileQueries, rows.size() - first);
    for (std::size_t i = 0; i < count; ++i) {
      float* values =
          count_ == 0 ? coordinates + (first + i) * dimension : centred.data() + i * dimension;
      set.copy_row(rows[first + i], {values, dimension});
      const float* mean = mean_.data();
      float squared = 0;
#pragma omp simd reduction(+ : squared)
      for (std::size_t axis = 0; axis < dimension; ++axis) {
        values[axis] -= mean[axis];
        squared += values[axis] * values[axis];
      }
      squared_lengths[first + i] = squared;
    }
    products_.multiply({centred.data(), count * dimension}, coordinates + first * count_);
  }
}

Projected project(const VectorSet& set, const PrincipalAxes& axes, const Progress& progress) {
  const Projector projector(axes);
  Projected result{Buffer<float>(set.rows() * axes.count), std::vector<double>(set.rows())};
  const auto project_block = [&](std::size_t begin, std::size_t end, int) {
    std::vector<RowId> rows(end - begin);
    std::iota(rows.begin(), rows.end(), static_cast<RowId>(begin));
    projector.project(set, rows, result.coordinates.data() + begin * axes.count,
                      &result.squared_lengths[begin]);
  };
  parallel_for(set.rows(), 128, project_block, progress);
  return result;
}

}  // namespace joinscope
