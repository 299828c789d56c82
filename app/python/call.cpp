#include "app/python/call.hpp"

#include <fmt/format.h>
#include <pybind11/stl.h>

#include <algorithm>

#include "app/commands/words.hpp"
#include "app/python/arrays.hpp"
#include "app/python/held.hpp"
#include "app/python/tasks.hpp"
#include "core/api/files.hpp"
#include "core/api/texts.hpp"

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

/// A file goes into `source`, and a set that is in memory into the result.
SideInMemory take_side(const py::object& side, SetSource& source) {
  if (py::isinstance<py::bytes>(side)) source.file = side.cast<std::string>();
  if (py::isinstance<Held>(side)) {
    const auto& held = side.cast<const Held&>();
    // Messages name the file, and the audit of a server's table goes back to the server.
    source.file = held.source.file;
    if (source.metadata.empty()) source.options = held.source.options;
    return {.held = std::make_shared<const HeldSet>(held.set)};
  }
  if (!py::isinstance<py::tuple>(side)) return {};
  const auto given = side.cast<std::pair<py::object, std::vector<std::string>>>();
  return {[array = array_of(given.first), names = given.second](const Progress& progress) {
    return set_of_array(array, progress).with_texts(ColumnRole::kName, names);
  }};
}

std::vector<std::string> choices_of(const RequestOption& option) {
  if (option.name == "method") {
    std::vector<std::string> names{"auto"};
    for (const Preset& preset : presets()) names.emplace_back(preset.name);
    return names;
  }
  const std::string& shown = option.value_name;
  const std::size_t brace = shown.find('{');
  if (brace == std::string::npos) return {};
  return listed_names(shown.substr(brace + 1, shown.size() - brace - 2));
}

}  // namespace

Request request_of_keywords(const py::dict& keywords, Request request) {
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
  return request;
}

namespace {

Request request_of_verb(const std::string& verb, const py::dict& keywords) {
  const VerbTask asked = take_task(verb, keywords);
  for (const RequestOption& option : request_options()) {
    const std::string keyword = keyword_for(option.name);
    if (!asked.takes(option.group) && !keywords.attr("get")(keyword).is_none())
      throw py::type_error(fmt::format("{} takes no keyword '{}'", verb, keyword));
  }
  return request_of_keywords(keywords, {asked.task});
}

Request request_of_command(const py::dict& keywords) {
  const auto words = keywords.attr("pop")("words").cast<std::vector<std::string>>();
  return request_of_keywords(keywords, cli::request_of_words(words));
}

}  // namespace

Request request_of_call(const std::string& verb, const py::object& data, const py::object& queries,
                        const py::dict& keywords) {
  const py::dict left = keywords.attr("copy")();
  Request request = verb == "command" ? request_of_command(left) : request_of_verb(verb, left);
  // A repair goes by the index's file, and not by the search that the set remembers.
  auto* repair = std::get_if<task::Repair>(&request.task);
  if (repair != nullptr && repair->ef + repair->nprobe == 0 && py::isinstance<Held>(data))
    repair->ef = data.cast<const Held&>().ef;
  request.in_memory.data = take_side(data, request.inputs.data);
  request.in_memory.queries = take_side(queries, request.inputs.queries);
  if (!request.in_memory.data.given() && is_project_file(request.inputs.data.file))
    request.inputs.project_file = std::exchange(request.inputs.data.file, {});
  return request;
}

py::dict describe_keywords() {
  using enum RequestOption::Group;
  py::dict keywords;
  for (const RequestOption& option : request_options()) {
    py::dict described;
    described["kind"] = option.group < kCorrections    ? "input"
                        : option.group == kCorrections ? "correction"
                                                       : "question";
    described["example"] = option.type;
    described["choices"] = choices_of(option);
    keywords[keyword_for(option.name).c_str()] = described;
  }
  return keywords;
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
