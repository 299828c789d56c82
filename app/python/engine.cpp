// joinscope._engine: run() on buffers. The package beside it makes the results Python's.

#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include "app/python/answers.hpp"
#include "app/python/call.hpp"
#include "app/python/columns.hpp"
#include "app/python/held.hpp"
#include "app/python/outside_join.hpp"
#include "app/python/waiting.hpp"
#include "core/api/files.hpp"
#include "core/api/run.hpp"
#include "core/support/server_address.hpp"
#include "core/support/version.hpp"

namespace joinscope::python {
namespace {

namespace py = pybind11;

/// Returns answer_of(), with the `text` that the task printed.
py::dict run_call(const std::string& verb, const py::object& data, const py::object& queries,
                  const py::dict& keywords, const py::object& listener) {
  const Request request = request_of_call(verb, data, queries, keywords);
  const bool ranks = request.settings.k.has_value();
  PairArrays found;
  std::string text;
  Sink sink;
  sink.text = [&](std::string_view lines) { text += lines; };
  sink.pairs = [&](const PairTable& pairs) {
    for (RowId query = 0; query < pairs.queries(); ++query) {
      if (ranks) {
        found.add(query, ranked(pairs.of(query)));
      } else {
        found.add(query, pairs.of(query));
      }
    }
  };
  Outcome outcome;
  run_and_wait([&](const Progress& progress) { outcome = run(request, sink, progress); }, listener);
  py::dict answer = answer_of(request.task, outcome, std::move(found));
  answer["text"] = text;
  return answer;
}

py::dict join_call(const py::object& data, const py::object& queries, const py::dict& keywords,
                   const py::object& listener) {
  return run_call("join", data, queries, keywords, listener);
}

/// Saves the project of a trace, from which the window replays the same search.
void save_traced(Document document, const std::string& file, std::int64_t query) {
  document.spec = document.spec.with(document.spec.config);
  const task::Save saving{.output = file, .build = false, .query = query};
  run_and_wait([&](const Progress& progress) { run(document, saving, nullptr, {}, progress); },
               py::none());
}

/// A message may quote a file's name, which need not be UTF-8.
// NOLINTNEXTLINE(performance-unnecessary-value-param): pybind11's signature
void raise_as_value_error(std::exception_ptr failure) {
  try {
    if (failure) std::rethrow_exception(failure);
  } catch (const Error& error) {
    PyErr_SetString(PyExc_ValueError, to_utf8(with_passwords_hidden(describe(error))).c_str());
  }
}

}  // namespace
}  // namespace joinscope::python

PYBIND11_MODULE(_engine, module) {
  using namespace joinscope::python;
  pybind11::register_local_exception_translator(raise_as_value_error);
  module.attr("version") = joinscope::version();
  define_columns(module);
  define_held(module);
  define_outside_join(module);
  pybind11::class_<joinscope::Document>(module, "Document").def("save_traced", save_traced);
  module.def("keywords", describe_keywords);
  module.def("run", run_call);
  module.def("join", join_call);
}
