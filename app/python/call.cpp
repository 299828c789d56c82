#include "app/python/call.hpp"

#include <fmt/format.h>
#include <pybind11/stl.h>

#include <algorithm>

#include "core/api/arrays.hpp"
#include "core/api/files.hpp"

namespace joinscope::python {
namespace {

namespace py = pybind11;

std::string keyword_for(std::string name) {
  std::ranges::replace(name, '-', '_');
  return name;
}

void set_keyword(Request& request, const RequestOption& option, const py::handle& value) {
  const auto set_as = [&]<class T>(const T& /*type*/) { option.set(request, value.cast<T>()); };
  try {
    std::visit(set_as, option.type);
  } catch (const py::cast_error&) {
    throw py::type_error(
        fmt::format("{} cannot be {}", keyword_for(option.name), std::string(py::repr(value))));
  }
}

/// A file goes into `source`, and an array into the result.
std::function<VectorSet(const Progress&)> take_side(const py::object& side, SetSource& source) {
  if (py::isinstance<py::bytes>(side)) source.file = side.cast<std::string>();
  if (!py::isinstance<py::tuple>(side)) return {};
  const auto given = side.cast<std::pair<py::buffer, std::vector<std::string>>>();
  const auto view = std::make_shared<py::buffer_info>(given.first.request());
  if (view->ndim != 2 || PyBuffer_IsContiguous(view->view(), 'C') == 0)
    throw py::type_error("an array must have two axes, and lie in row order");
  return [view, names = given.second,
          type = std::string(py::str(given.first.attr("dtype")))](const Progress& progress) {
    const ArrayInMemory array{type, static_cast<std::size_t>(view->shape[0]),
                              static_cast<std::size_t>(view->shape[1]),
                              static_cast<const std::byte*>(view->ptr), view};
    return set_of_array(array, progress).with_texts(ColumnRole::kName, names);
  };
}

}  // namespace

Request request_of_call(const py::object& data, const py::object& queries,
                        const py::dict& keywords) {
  Request request;
  const py::dict left = keywords.attr("copy")();
  for (const RequestOption& option : request_options()) {
    const py::object value = left.attr("pop")(keyword_for(option.name), py::none());
    if (option.repeats && py::isinstance<py::list>(value)) {
      for (const py::handle each : value) set_keyword(request, option, each);
    } else if (!value.is_none()) {
      set_keyword(request, option, value);
    }
  }
  if (!left.empty())
    throw py::type_error("there is no keyword " + std::string(py::repr(left.begin()->first)));
  request.make_data = take_side(data, request.inputs.data);
  request.make_queries = take_side(queries, request.inputs.queries);
  if (!request.make_data && is_project_file(request.inputs.data.file))
    request.inputs.project_file = std::exchange(request.inputs.data.file, {});
  return request;
}

py::dict describe_notice(const Notice& notice) {
  py::dict remedy;
  const auto as_keywords = [&](const OptionChanges& changes) {
    std::vector<std::string> words;
    for (const auto& [name, value] : changes) {
      remedy[keyword_for(name).c_str()] = value;
      words.push_back(keyword_for(name) + "=" + std::string(py::repr(py::cast(value))));
    }
    return fmt::format("{}", fmt::join(words, ", "));
  };
  py::dict described;
  described["text"] = to_utf8(describe(notice, as_keywords));
  described["code"] = name_of(notice.code);
  described["warning"] = notice.is_warning();
  described["remedy"] = remedy;
  return described;
}

}  // namespace joinscope::python
