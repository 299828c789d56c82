#include "app/python/columns.hpp"

#include <pybind11/stl.h>

#include <cstdint>

namespace joinscope::python {

pybind11::dict describe_rows(const VectorSet& set) {
  const SetInfo& info = set.info();
  pybind11::dict rows;
  rows["rows"] = set.rows();
  rows["ids"] = info.unsigned_ids
                    ? Column::of(std::vector<std::uint64_t>(info.ids.begin(), info.ids.end()))
                    : Column::of(info.ids);
  rows["names"] = set.names();
  rows["labels"] = set.labels();
  rows["keys"] = set.keys();
  return rows;
}

Column numbers_of(const VectorSetPtr& set) {
  if (!set->doubles().empty()) return Column::sharing(set->doubles(), set);
  return set->element_type() == ElementType::kUint8 ? Column::sharing(set->bytes(), set)
                                                    : Column::sharing(set->floats(), set);
}

}  // namespace joinscope::python
