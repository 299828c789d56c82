#include "core/project/own_coordinates.hpp"

#include "core/io/read_set.hpp"

namespace joinscope {

std::shared_ptr<const Projection> read_own_coordinates(const Workload& workload,
                                                       const std::string& data_file,
                                                       const std::string& queries_file,
                                                       const Progress& progress) {
  const VectorSetPtr data = read_set({data_file}, progress).set;
  const VectorSetPtr queries =
      queries_file.empty() ? nullptr : read_set({queries_file}, progress).set;
  return std::make_shared<const Projection>(
      own_projection(workload, queries.get(), *data, progress));
}

}  // namespace joinscope
