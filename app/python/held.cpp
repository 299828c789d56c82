#include "app/python/held.hpp"

#include <fmt/format.h>
#include <pybind11/stl.h>

#include <filesystem>

#include "app/python/arrays.hpp"
#include "app/python/call.hpp"
#include "app/python/columns.hpp"
#include "app/python/waiting.hpp"
#include "core/api/files.hpp"
#include "core/api/run.hpp"
#include "core/support/server_address.hpp"

namespace joinscope::python {
namespace {

namespace py = pybind11;

LoadedSet data_of_project(Request request, const Progress& progress) {
  request.inputs.project_file = std::exchange(request.inputs.data.file, {});
  const Workload sides = open(request, progress).workload();
  LoadedSet loaded{share(sides.data->original().with_info(sides.data->info()))};
  loaded.facts.metric = sides.metric;
  return loaded;
}

/// `side` is a path as bytes, or a table as a list of columns. `role` is "data" or "queries", and
/// says which of the keywords apply.
Held read_side(const py::object& side, const std::string& role, const py::dict& keywords,
               bool prefers_texts, const py::object& listener) {
  Request request = request_of_keywords(keywords);
  SetSource& source = role == "data" ? request.inputs.data : request.inputs.queries;
  source.as_queries = role != "data";
  source.options.prefers_texts = prefers_texts;
  std::optional<TableInMemory> table;
  if (py::isinstance<py::bytes>(side)) {
    source.file = side.cast<std::string>();
  } else {
    table = table_of(side, role);
  }
  Held held{.source = source};
  const auto work = [&](const Progress& progress) {
    const Transaction files;
    held.set.loaded = table ? set_of_table(*table, source, progress)
                      : !source.as_queries && is_project_file(source.file)
                          ? data_of_project(request, progress)
                          : read_set(source, progress);
    held.set.files = files.opened();
  };
  run_and_wait(work, listener);
  // The process may change its folder before the set is asked.
  if (!table && !is_server_address(source.file))
    held.source.file = std::filesystem::absolute(source.file).string();
  return held;
}

/// Each row's cells in the columns that are to be embedded, with spaces between them.
std::vector<std::string> texts_to_embed(const VectorSet& set) {
  std::vector<std::string> texts(set.rows());
  for (const std::string& name : set.info().text.columns) {
    const SideColumn& column = *set.columns().find(name);
    for (RowId row = 0; row < texts.size(); ++row) {
      const std::string_view text = set.excluded(row) ? "" : trimmed(column.text(row));
      if (!text.empty()) texts[row].append(texts[row].empty() ? "" : " ").append(text);
    }
  }
  return texts;
}

/// With the vectors that the caller's own encoder made. The `blank` rows had no text to encode.
Held with_vectors(Held held, const py::object& vectors, const std::vector<RowId>& blank) {
  LoadedSet& loaded = held.set.loaded;
  const VectorSet encoded = set_of_array(array_of(vectors));
  if (encoded.rows() != loaded.set->rows()) throw py::value_error("each row needs one vector");
  SetInfo info = loaded.set->info();
  info.text = {};
  if (!blank.empty()) {
    info.status.resize(encoded.rows());
    for (const RowId row : blank) info.status.at(row) = RowStatus::kNoVector;
    loaded.facts.warnings.push_back(
        fmt::format("rows without a text match nothing; there are {}, and the first is row {}",
                    blank.size(), blank.front()));
  }
  loaded.set = share(encoded.with_info(std::move(info)));
  loaded.facts.metric = Metric::kCosine;
  // A command that names the file would not repeat the run.
  held.source = {};
  return held;
}

/// With the one column of texts in `columns` as the rows' keys. It is added after the table was
/// read, so that it is never taken for a dimension or a text to embed.
Held with_keys(Held held, const py::list& columns) {
  const VectorSet& set = *held.set.loaded.set;
  TableInMemory table = table_of(columns, {});
  if (table.rows != set.rows()) throw py::value_error("each row needs one key");
  SetInfo info = set.info();
  info.columns.add(std::get<SideColumn>(std::move(table.columns.at(0).cells)),
                   std::array{ColumnRole::kKey});
  held.set.loaded.set = share(set.with_info(std::move(info)));
  return held;
}

/// For an index that was saved to a temporary file in order to be read. An `ef` above 0 is the
/// beam of its searches, which such a file does not store.
Held without_file(Held held, std::size_t ef) {
  SetInfo info = held.set.loaded.set->info();
  if (ef > 0) info.saved.width = ef;
  held.set.loaded.set = share(held.set.loaded.set->with_info(std::move(info)));
  held.source = {};
  held.ef = ef;
  return held;
}

py::dict describe_held(const Held& held) {
  const auto& [set, graph, facts] = held.set.loaded;
  py::dict described;
  described["rows"] = Rows::of(*set);
  described["dimension"] = set->dimension();
  described["dimension_columns"] = facts.dimensions;
  described["vector_column"] = facts.understood.vector_column;
  described["has_texts"] = set->info().text.awaits_encoder();
  described["metric"] = facts.metric ? name_of(*facts.metric) : facts.other_metric;
  py::list notices;
  for (const std::string& warning : facts.warnings)
    notices.append(describe_notice({.text = warning}));
  described["notices"] = notices;
  return described;
}

}  // namespace

void define_held(py::module_& module) {
  py::class_<Held>(module, "Held")
      .def("describe", describe_held)
      .def("numbers", [](const Held& held) { return numbers_of(held.set.loaded.set); })
      .def("excluded",
           [](const Held& held) {
             const RowMask rows = held.set.loaded.set->excluded_rows();
             return Column::of(std::vector<std::uint8_t>(rows.begin(), rows.end()));
           })
      .def("texts", [](const Held& held) { return texts_to_embed(*held.set.loaded.set); })
      .def("with_vectors", with_vectors)
      .def("with_keys", with_keys)
      .def("without_file", without_file);
  module.def("read", read_side);
  module.def("is_project", [](const std::string& file) { return is_project_file(file); });
}

}  // namespace joinscope::python
