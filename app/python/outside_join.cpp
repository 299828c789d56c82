#include "app/python/outside_join.hpp"

#include <pybind11/functional.h>
#include <pybind11/stl.h>

#include "core/api/outside_join.hpp"

namespace joinscope::python {
namespace {

std::pair<double, double> estimate_call(
    const std::vector<std::pair<std::size_t, std::size_t>>& counts, double share) {
  std::vector<Recall> queries;
  queries.reserve(counts.size());
  for (const auto& [found, total] : counts) queries.push_back({found, total});
  const RecallEstimate recall = estimate_from_queries(queries, share);
  return {recall.value, recall.low};
}

pybind11::dict check_call(const std::vector<std::pair<pybind11::buffer, std::vector<RowId>>>& sides,
                          const decltype(OutsideRun::count_pairs)& count_pairs, double target,
                          std::uint64_t seed, int round, double examined) {
  OutsideRun run{{}, count_pairs, target, seed, round, examined};
  for (const auto& [found, exact] : sides) {
    const pybind11::buffer_info counts = found.request();
    const auto* first = static_cast<const std::uint32_t*>(counts.ptr);
    run.sides.push_back({{first, first + counts.size}, exact});
  }
  const OutsideVerdict verdict = check_outside_run(run);
  pybind11::dict answer;
  answer["passed"] = verdict.passed;
  answer["follow_up"] = verdict.follow_up;
  if (!verdict.check) return answer;
  pybind11::dict report;
  report["estimated_recall"] = verdict.check->recall.value;
  report["recall_low"] = verdict.check->recall.low;
  report["recall_high"] = verdict.check->recall.high;
  report["recall_note"] = describe(*verdict.check, target);
  answer["report"] = report;
  return answer;
}

}  // namespace

void define_outside_join(pybind11::module_& module) {
  module.def("rows_to_tune_on", rows_to_tune_on);
  module.def("estimate_recall", estimate_call);
  module.def("check_run", check_call);
}

}  // namespace joinscope::python
