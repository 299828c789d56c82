#include "core/vectors/principal_axes.hpp"

#include <omp.h>
#include <sys/mman.h>
#include <Eigen/Core>
#include <Eigen/Eigenvalues>

#include <algorithm>

#include "core/support/parallel.hpp"
#include "core/support/random.hpp"

namespace joinscope {
namespace {

constexpr std::size_t kAxesSample = 1024;
constexpr std::size_t kSpareAxes = 8;
constexpr int kPowerRounds = 3;

/// OpenBLAS takes its thread count from OpenMP. Holding it to one keeps to the user's limit, and
/// makes the rounding the same at any thread count.
class SerialBlas {
 public:
  SerialBlas() { omp_set_num_threads(1); }
  ~SerialBlas() { omp_set_num_threads(previous_); }
  SerialBlas(const SerialBlas&) = delete;
  SerialBlas& operator=(const SerialBlas&) = delete;

 private:
  int previous_ = omp_get_max_threads();
};

/// OpenBLAS maps 128 MiB for each thread that calls it, and tries for ever if that fails. The rest
/// is for a new thread's stack and heap.
void require_room_for_blas(int threads) {
  const std::size_t bytes = threads * (std::size_t{208} << 20U);
  void* room = mmap(nullptr, bytes, PROT_READ | PROT_WRITE,
                    MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
  if (room == MAP_FAILED) throw std::bad_alloc();
  munmap(room, bytes);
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
  Eigen::MatrixXd scores;
  require_room_for_blas(1);
  const SerialBlas serial;
  for (int round = 0; round < kPowerRounds; ++round) {
    progress.check();
    scores.noalias() = sample.transpose() * basis;
    basis.noalias() = sample * scores;
    orthonormalize(basis, random);
  }
  scores.noalias() = sample.transpose() * basis;
  const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solver(scores.transpose() * scores);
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

Projected project(const VectorSet& set, const PrincipalAxes& axes, const Progress& progress) {
  const auto dimension = static_cast<Eigen::Index>(set.dimension());
  const auto count = static_cast<Eigen::Index>(axes.count);
  const Eigen::Map<const Eigen::MatrixXf> basis(axes.axes.data(), dimension, count);
  const Eigen::Map<const Eigen::VectorXf> mean(axes.mean.data(), dimension);
  Projected result{Buffer<float>(set.rows() * axes.count), std::vector<double>(set.rows())};
  const auto project_block = [&](std::size_t begin, std::size_t end, int) {
    const SerialBlas serial;
    Eigen::MatrixXf block(dimension, static_cast<Eigen::Index>(end - begin));
    for (Eigen::Index i = 0; i < block.cols(); ++i) {
      float* values = block.col(i).data();
      set.copy_row(begin + i, {values, set.dimension()});
      block.col(i) -= mean;
      double squared = 0;
#pragma omp simd reduction(+ : squared)
      for (Eigen::Index axis = 0; axis < dimension; ++axis) {
        squared += double{values[axis]} * values[axis];
      }
      result.squared_lengths[begin + i] = squared;
    }
    Eigen::Map<Eigen::MatrixXf>(result.coordinates.data() + begin * axes.count, count, block.cols())
        .noalias() = basis.transpose() * block;
  };
  require_room_for_blas(thread_count());
  parallel_for(set.rows(), 128, project_block, progress);
  return result;
}

}  // namespace joinscope
