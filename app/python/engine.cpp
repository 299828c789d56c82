// joinscope._engine: run() on buffers. The package beside it makes the results Python's.

#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include "app/python/call.hpp"
#include "app/python/columns.hpp"
#include "app/python/outside_join.hpp"
#include "app/python/waiting.hpp"
#include "core/api/files.hpp"
#include "core/api/run.hpp"
#include "core/support/version.hpp"

namespace joinscope::python {
namespace {

namespace py = pybind11;

struct PairColumns {
  void add(RowId query, std::span<const Match> matches) {
    queries.insert(queries.end(), matches.size(), query);
    for (const Match& match : matches) {
      rows.push_back(match.row);
      distances.push_back(match.distance);
    }
  }

  std::vector<std::int64_t> queries;
  std::vector<std::int64_t> rows;
  std::vector<float> distances;
};

py::list describe_notices(std::span<const Notice> notices) {
  py::list described;
  for (const Notice& notice : notices) described.append(describe_notice(notice));
  return described;
}

/// With `keep` it finds duplicates by that rule, and its pairs are each dropped row with the row
/// that is kept in its place.
py::dict run_call(const py::object& data, const py::object& queries, const py::dict& keywords,
                  const py::object& listener, const std::optional<std::string>& keep) {
  Request request = request_of_call(data, queries, keywords);
  const bool ranks = request.settings.k.has_value();
  request.task = task::Join{ranks ? Asks::kNearest : Asks::kThreshold};
  if (keep) request.task = task::Dedup{keep_rule_named(*keep)};

  PairColumns found;
  const auto collect = [&](const PairTable& pairs) {
    for (RowId query = 0; query < pairs.queries(); ++query) {
      if (ranks) {
        found.add(query, ranked(pairs.of(query)));
      } else {
        found.add(query, pairs.of(query));
      }
    }
  };
  Outcome outcome;
  run_and_wait(
      [&](const Progress& progress) { outcome = run(request, {.pairs = collect}, progress); },
      listener);

  py::dict result;
  if (keep) {
    const RowDecisions& decisions = outcome.findings->decisions;
    std::vector<std::uint8_t> kept(decisions.size());
    for (RowId row = 0; row < decisions.size(); ++row) {
      kept[row] = decisions[row].listed && decisions[row].keep ? 1 : 0;
      if (decisions[row].stand_in.row != kNoRow) found.add(row, {&decisions[row].stand_in, 1});
    }
    result["keep"] = Column::of(std::move(kept));
  }
  result["query"] = Column::of(std::move(found.queries));
  result["data"] = Column::of(std::move(found.rows));
  result["distance"] = Column::of(std::move(found.distances));
  result["data_rows"] = describe_rows(*outcome.sides.data);
  result["query_rows"] = outcome.sides.self_join() ? py::dict(result["data_rows"])
                                                   : describe_rows(*outcome.sides.queries);
  result["report"] = outcome.report;
  result["notices"] = describe_notices(outcome.notices);
  return result;
}

py::dict load_call(const py::bytes& path, const py::dict& keywords, const py::object& listener) {
  const Request request = request_of_call(path, py::none(), keywords);
  LoadedSet loaded;
  const auto work = [&](const Progress& progress) {
    if (request.inputs.project_file.empty()) {
      loaded = read_set(request.inputs.data, progress);
      return;
    }
    const Workload sides = open(request, progress).workload();
    loaded.set = share(sides.data->original().with_info(sides.data->info()));
    loaded.facts.metric = sides.metric;
  };
  run_and_wait(work, listener);

  const RowMask deleted = loaded.set->excluded_rows();
  std::vector<Notice> doubts(loaded.facts.warnings.size());
  for (std::size_t i = 0; i < doubts.size(); ++i) doubts[i].text = loaded.facts.warnings[i];
  py::dict result = describe_rows(*loaded.set);
  result["numbers"] = numbers_of(loaded.set);
  result["dimension"] = loaded.set->dimension();
  result["dimension_columns"] = loaded.facts.dimensions;
  result["deleted"] = Column::of(std::vector<std::uint8_t>(deleted.begin(), deleted.end()));
  result["metric"] =
      loaded.facts.metric ? name_of(*loaded.facts.metric) : loaded.facts.other_metric;
  result["notices"] = describe_notices(doubts);
  return result;
}

/// A message may quote a file's name, which need not be UTF-8.
// NOLINTNEXTLINE(performance-unnecessary-value-param): pybind11's signature
void raise_as_value_error(std::exception_ptr failure) {
  try {
    if (failure) std::rethrow_exception(failure);
  } catch (const Error& error) {
    PyErr_SetString(PyExc_ValueError, to_utf8(describe(error)).c_str());
  }
}

}  // namespace
}  // namespace joinscope::python

PYBIND11_MODULE(_engine, module) {
  using namespace joinscope::python;
  pybind11::register_local_exception_translator(raise_as_value_error);
  pybind11::class_<Column>(module, "Column", pybind11::buffer_protocol())
      .def_buffer(&Column::buffer);
  module.attr("version") = joinscope::version();
  module.def("join", run_call, pybind11::arg(), pybind11::arg(), pybind11::arg(), pybind11::arg(),
             pybind11::arg() = pybind11::none());
  module.def("load", load_call);
  define_outside_join(module);
}
