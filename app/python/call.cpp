#include "app/python/call.hpp"

#include <fmt/format.h>
#include <pybind11/stl.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <memory>
#include <utility>

namespace joinscope::python {
namespace {

namespace py = pybind11;

/// Hands out each keyword once, by the flag that it stands for. None counts as not given.
class Keywords {
 public:
  explicit Keywords(const py::dict& given) : left_(given.attr("copy")()) {}

  template <class T>
  std::optional<T> take(std::string_view flag) {
    std::string name(flag.substr(flag.find_first_not_of('-')));
    std::ranges::replace(name, '-', '_');
    const py::object value = left_.attr("pop")(name, py::none());
    if (value.is_none()) return std::nullopt;
    try {
      return value.cast<T>();
    } catch (const py::cast_error&) {
      throw py::type_error(fmt::format("{} cannot be {}", name, std::string(py::repr(value))));
    }
  }

  template <class Owner>
  OptionChanges take_options() {
    OptionChanges changes;
    for (const Option<Owner>& option : options_of<Owner>()) {
      if (option.flag.empty()) continue;
      const auto take_like = [&]<class T>(const T& /*usual*/) {
        const std::optional<T> value = take<T>(option.flag);
        if (!value) return;
        // These refuse a value that is out of range.
        if constexpr (std::is_same_v<T, std::uint64_t>) static_cast<void>(option.as_count(*value));
        if constexpr (std::is_same_v<T, double>) static_cast<void>(option.as_number(*value));
        if constexpr (std::is_same_v<T, std::string>) static_cast<void>(option.as_choice(*value));
        changes[std::string(option.key)] = *value;
      };
      std::visit(take_like, option.get(Owner()));
    }
    return changes;
  }

  void refuse_the_rest() const {
    if (left_.empty()) return;
    throw py::type_error("there is no keyword " + std::string(py::repr(left_.begin()->first)));
  }

 private:
  py::dict left_;
};

std::optional<GivenArray> take_side(const py::object& side, const char* title, SetSource& source) {
  if (side.is_none()) return std::nullopt;
  if (py::isinstance<py::bytes>(side)) {
    source.file = side.cast<std::string>();
    return std::nullopt;
  }
  const auto [numbers, names] = side.cast<std::pair<py::buffer, std::vector<std::string>>>();
  const auto view = std::make_shared<py::buffer_info>(numbers.request());
  if (view->ndim != 2 || PyBuffer_IsContiguous(view->view(), 'C') == 0)
    throw py::type_error("an array must have two axes, and lie in row order");
  return GivenArray{py::str(numbers.attr("dtype")),
                    ArrayInMemory{{},
                                  static_cast<std::size_t>(view->shape[0]),
                                  static_cast<std::size_t>(view->shape[1]),
                                  static_cast<const std::byte*>(view->ptr),
                                  view},
                    title, names};
}

void take_inputs(Keywords& keywords, OpenRequest& request) {
  if (const auto name = keywords.take<std::string>("metric")) request.metric = Metric::named(*name);
  if (const auto name = keywords.take<std::string>("index"))
    request.index = index_kind_named(*name);
  request.normalize = keywords.take<bool>("normalize").value_or(false);
  request.no_cache = keywords.take<bool>("no-cache").value_or(false);
  request.cache_folder = keywords.take<std::string>("cache-dir").value_or("");
  request.learn_from = keywords.take<std::string>("learn-from").value_or("");
  request.index_options = keywords.take_options<IndexOptions>();
  request.data.graph = keywords.take<std::string>("data-graph").value_or("");
  request.data.metadata = keywords.take<std::string>("data-metadata").value_or("");
  request.queries.metadata = keywords.take<std::string>("queries-metadata").value_or("");
  for (const ReadOption& option : read_options()) {
    const std::string flag(option.flag);
    const std::string both = keywords.take<std::string>(flag).value_or("");
    request.data.options.*option.member = keywords.take<std::string>("data-" + flag).value_or(both);
    request.queries.options.*option.member =
        keywords.take<std::string>("queries-" + flag).value_or(both);
  }
}

void take_settings(Keywords& keywords, SettingsRequest& settings) {
  settings.threshold = keywords.take<double>("threshold");
  settings.min_similarity = keywords.take<double>("min-similarity");
  settings.matches_per_query = keywords.take<double>("matches-per-query");
  settings.min_product = keywords.take<double>("min-product");
  settings.k = keywords.take<std::size_t>("k");
  settings.method = keywords.take<std::string>("method");
  settings.target_recall = keywords.take<double>("target-recall");
  settings.switches = keywords.take_options<Method>();
  const std::array asked{settings.threshold.has_value(), settings.min_similarity.has_value(),
                         settings.matches_per_query.has_value(), settings.min_product.has_value(),
                         settings.k.has_value()};
  if (std::ranges::count(asked, true) > 1)
    throw UsageError(
        "give only one of --threshold, --min-similarity, --min-product, --matches-per-query and k");
  const double target = settings.target_recall.value_or(1);
  if (std::isnan(target) || target < 0 || target > 1)
    throw UsageError("--target-recall lies between 0 and 1");
  settings.check();
}

LoadedSet load_side(const std::optional<GivenArray>& given, const SetSource& source,
                    const Progress& progress) {
  if (!given) return source.file.empty() ? LoadedSet() : read_set(source, progress);
  ArrayInMemory array = given->array;
  array.number_type = given->number_type;
  LoadedSet loaded{share(naming(given->title, [&] {
    return set_of_array(array, progress)
        .with_info({.title = given->title})
        .with_texts(ColumnRole::kName, given->names);
  }))};
  loaded.facts.understood.format = "npy";
  return with_other_files(loaded, source, progress);
}

}  // namespace

Call::Call(const py::object& data, const py::object& queries, const py::dict& keywords) {
  data_array = take_side(data, "data", request.data);
  query_array = take_side(queries, "queries", request.queries);
  Keywords given(keywords);
  take_inputs(given, request);
  take_settings(given, settings);
  request.default_metric = settings.default_metric();
  const std::optional<int> asked = given.take<int>("threads");
  if (asked && (*asked < 1 || *asked > 1024)) throw UsageError("--threads lies between 1 and 1024");
  threads = asked.value_or(0);
  given.refuse_the_rest();
  if (!request.learn_from.empty() && (data_array || query_array))
    throw UsageError("--learn-from needs the data and the queries as files");
  if (!data_array && is_project_file(request.data.file)) {
    if (!queries.is_none()) throw UsageError("a project brings its own queries");
    request.project_file = std::exchange(request.data.file, {});
  }
}

Document Call::open(const Progress& progress) const {
  const auto open_sides = [&] {
    LoadedSides sides{load_side(data_array, request.data, progress)};
    sides.queries = load_side(query_array, query_source(request, sides.data.facts), progress);
    return open_loaded(request, sides);
  };
  Document document = data_array || query_array ? open_sides() : open_project(request, progress);
  // A project may have been saved with k.
  if (!settings.k) document.leave_nearest();
  settings.apply_to(document, progress);
  return document;
}

}  // namespace joinscope::python
