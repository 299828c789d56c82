#include "app/python/outside_join.hpp"

#include <pybind11/functional.h>
#include <pybind11/stl.h>

#include <numeric>

#include "app/python/arrays.hpp"
#include "app/python/columns.hpp"
#include "core/api/arrays.hpp"
#include "core/api/outside_join.hpp"
#include "core/support/parallel.hpp"

namespace joinscope::python {
namespace {

namespace py = pybind11;

using Counts = std::vector<std::pair<std::size_t, std::size_t>>;

template <class T>
std::span<const T> values_in(const py::buffer_info& array) {
  if (array.ndim != 1 || array.itemsize != sizeof(T) ||
      PyBuffer_IsContiguous(array.view(), 'C') == 0)
    throw py::type_error("an array has another type or shape than the engine takes");
  return {static_cast<const T*>(array.ptr), static_cast<std::size_t>(array.size)};
}

OutsideJoin join_of(std::size_t rows, std::size_t queries, std::size_t dimension,
                    const std::string& metric, double threshold, std::size_t k, double target,
                    std::uint64_t seed) {
  return {rows,   queries, dimension, Metric::named(metric), Question::from_stored(threshold, k),
          target, seed};
}

py::tuple draw_call(const OutsideJoin& join) {
  OutsideDraw draw = draw_for_cells(join);
  return py::make_tuple(Column::of(std::move(draw.queries)), Column::of(std::move(draw.rows)),
                        draw.partners);
}

std::pair<Column, float> cells_call(const OutsideJoin& join, const py::object& queries,
                                    const py::object& rows, std::vector<std::size_t> pairs) {
  const OutsideSample sample{set_of_array(array_of(queries), {}), set_of_array(array_of(rows), {}),
                             std::move(pairs)};
  const OutsideCells cells = [&] {
    const py::gil_scoped_release others_may_run;
    return make_cells(join, sample);
  }();
  return {numbers_of(share(cells.centres)), cells.reach};
}

Column probe_call(const py::object& centres, float reach, const std::string& metric,
                  const py::object& rows, std::size_t most, int threads) {
  const OutsideCells cells{set_of_array(array_of(centres), {}), reach};
  const Matrix asking = set_of_array(array_of(rows), {});
  const py::gil_scoped_release others_may_run;
  const ThreadLimit limit(threads);
  return Column::of(cells_to_probe(cells, Metric::named(metric), asking, most));
}

/// The pairs ascend by query. Gives for each row the one that stands for it, and how far that is.
std::pair<Column, Column> decide_call(std::size_t rows, const py::buffer& queries,
                                      const py::buffer& data, const py::buffer& distances,
                                      const std::string& keep) {
  const std::array arrays{queries.request(), data.request(), distances.request()};
  const auto query = values_in<std::int64_t>(arrays[0]);
  const auto row = values_in<std::int64_t>(arrays[1]);
  const auto distance = values_in<float>(arrays[2]);
  PairTable pairs{std::vector<std::size_t>(rows + 1)};
  for (std::size_t i = 0; i < std::min({query.size(), row.size(), distance.size()}); ++i) {
    if (query[i] < (i > 0 ? query[i - 1] : 0) || row[i] <= query[i] ||
        std::cmp_greater_equal(row[i], rows))
      throw py::value_error("these are not the pairs of a self-join, in order");
    ++pairs.offsets[query[i] + 1];
    pairs.matches.push_back({static_cast<RowId>(row[i]), distance[i]});
  }
  std::partial_sum(pairs.offsets.begin(), pairs.offsets.end(), pairs.offsets.begin());
  std::vector<RowId> kept_rows;
  std::vector<float> away;
  for (const RowDecision& decision : decide_by_pairs(pairs, keep_rule_named(keep))) {
    kept_rows.push_back(decision.keep ? static_cast<RowId>(kept_rows.size())
                                      : decision.stand_in.row);
    away.push_back(decision.stand_in.distance);
  }
  return {Column::of(std::move(kept_rows)), Column::of(std::move(away))};
}

py::dict check_call(const std::vector<std::pair<py::buffer, std::vector<RowId>>>& sides,
                    const std::function<Counts(std::size_t, const std::vector<RowId>&)>& measure,
                    const OutsideJoin& join, int round, double examined) {
  const auto recalls_of = [&](std::size_t side, const std::vector<RowId>& rows) {
    std::vector<Recall> recalls;
    for (const auto& [found, total] : measure(side, rows)) recalls.push_back({found, total});
    if (recalls.size() != rows.size()) throw py::value_error("each row needs its counts");
    return recalls;
  };
  OutsideRun run{{},    recalls_of, join.question.is_nearest(), join.target, join.seed,
                 round, examined};
  for (const auto& [found, exact] : sides) {
    const py::buffer_info array = found.request();
    const auto counts = values_in<std::uint32_t>(array);
    run.sides.push_back({{counts.begin(), counts.end()}, exact});
  }
  const OutsideVerdict verdict = check_outside_run(run);
  py::dict answer;
  answer["passed"] = verdict.passed;
  answer["follow_up"] = verdict.follow_up;
  if (!verdict.check) return answer;
  py::dict report;
  report["estimated_recall"] = verdict.check->recall.value;
  report["recall_low"] = verdict.check->recall.low;
  report["recall_high"] = verdict.check->recall.high;
  report["recall_note"] = describe(*verdict.check, join.target);
  answer["report"] = report;
  return answer;
}

}  // namespace

void define_outside_join(py::module_& module) {
  py::class_<OutsideJoin>(module, "OutsideJoin")
      .def(py::init(&join_of))
      .def("may_gain_from_cells", may_gain_from_cells)
      .def("draw", draw_call)
      .def("make_cells", cells_call);
  module.def("cells_to_probe", probe_call);
  module.def("decide_by_pairs", decide_call);
  module.def("check_run", check_call);
}

}  // namespace joinscope::python
