#include "app/python/tasks.hpp"

#include <fmt/format.h>
#include <pybind11/stl.h>

namespace joinscope::python {
namespace {

namespace py = pybind11;
using Groups = std::vector<RequestOption::Group>;
using enum RequestOption::Group;

/// Moves keywords into the members of a task. One that is absent or None leaves its default.
class TaskKeywords {
 public:
  explicit TaskKeywords(py::dict keywords) : keywords_(std::move(keywords)) {}

  template <class T>
  bool take(const char* name, T& member) const {
    const py::object value = keywords_.attr("pop")(name, py::none());
    if (value.is_none()) return false;
    try {
      member = value.cast<T>();
    } catch (const py::cast_error&) {
      throw py::type_error(fmt::format("{} cannot be {}", name, std::string(py::repr(value))));
    }
    return true;
  }

  void take_count(const char* name, std::size_t& member, std::size_t most = 1'000'000'000) const {
    if (take(name, member) && (member == 0 || member > most))
      throw UsageError(fmt::format("{} lies between 1 and {}", name, most));
  }

  [[nodiscard]] bool has(const char* name) const { return !keywords_.attr("get")(name).is_none(); }

 private:
  py::dict keywords_;
};

task::Join join_task(const TaskKeywords& keywords) {
  task::Join task{keywords.has("k") ? Asks::kNearest : Asks::kThreshold};
  keywords.take("output", task.output);
  keywords.take("report", task.report);
  keywords.take("with_labels", task.with_labels);
  keywords.take("recall", task.recall);
  keywords.take("traffic", task.traffic);
  keywords.take("columns", task.columns);
  return task;
}

task::Dedup dedup_task(const TaskKeywords& keywords) {
  task::Dedup task;
  if (std::string rule; keywords.take("keep", rule)) task.keep = keep_rule_named(rule);
  keywords.take("keep_by", task.keep_by);
  keywords.take("output", task.output);
  keywords.take("kept", task.kept);
  keywords.take("whole_rows", task.whole_rows);
  keywords.take("report", task.report);
  if (!task.keep_by.empty() && task.keep != KeepRule::kFirst)
    throw UsageError("give only one of keep and keep_by");
  if (task.whole_rows && task.kept.empty())
    throw UsageError("whole_rows needs kept, the file to write them to");
  return task;
}

task::Match match_task(const TaskKeywords& keywords) {
  task::Match task;
  keywords.take("many", task.many);
  keywords.take("truth", task.truth);
  keywords.take("output", task.output);
  keywords.take("report", task.report);
  return task;
}

template <class Chosen>
Chosen task_with_output(const TaskKeywords& keywords) {
  Chosen task;
  keywords.take("output", task.output);
  return task;
}

/// The search that an audit or a repair is about.
void take_search(const TaskKeywords& keywords, auto& task) {
  keywords.take_count("k", task.k);
  keywords.take_count("ef", task.ef);
  keywords.take_count("nprobe", task.nprobe);
  if (task.ef > 0 && task.nprobe > 0) throw UsageError("give only one of ef and nprobe");
}

task::Audit audit_task(const TaskKeywords& keywords) {
  task::Audit task;
  take_search(keywords, task);
  keywords.take("quantisation", task.quantisation);
  return task;
}

task::Repair repair_task(const TaskKeywords& keywords) {
  auto task = task_with_output<task::Repair>(keywords);
  take_search(keywords, task);
  keywords.take("library", task.library);
  keywords.take_count("max_m", task.most_links, 10'000);
  return task;
}

task::Explain explain_task(const TaskKeywords& keywords) {
  task::Explain task;
  keywords.take("query", task.query);
  keywords.take("row", task.row);
  keywords.take("each", task.each);
  if (task.row && !task.query) throw UsageError("row needs query, the row that searches for it");
  if (task.each && task.query) throw UsageError("give only one of query and each");
  return task;
}

task::Trace trace_task(const TaskKeywords& keywords) {
  auto task = task_with_output<task::Trace>(keywords);
  const bool searches = keywords.take("query", task.query);
  keywords.take("cold", task.cold);
  keywords.take("build", task.build);
  keywords.take("build_query", task.build_query);
  keywords.take("edge_to", task.edge_to);
  const std::array given{searches, task.build.has_value(), task.build_query.has_value()};
  if (std::ranges::count(given, true) != 1)
    throw UsageError("give one of query, build and build_query");
  if (searches ? task.edge_to.has_value() : task.cold)
    throw UsageError("cold goes with query, and edge_to with build or build_query");
  return task;
}

task::Save save_task(const TaskKeywords& keywords) {
  auto task = task_with_output<task::Save>(keywords);
  keywords.take("query", task.query);
  keywords.take("step", task.step);
  return task;
}

}  // namespace

VerbTask take_task(const std::string& verb, const py::dict& keywords) {
  const TaskKeywords own(keywords);
  if (verb == "join") return {join_task(own)};
  if (verb == "dedup") return {dedup_task(own)};
  if (verb == "groups") return {task_with_output<task::Groups>(own)};
  if (verb == "match") return {match_task(own), Groups{kSets, kFilters, kConditions}};
  if (verb == "suspects")
    return {task_with_output<task::Suspects>(own), Groups{kSets, kConditions}};
  if (verb == "audit") return {audit_task(own), Groups{kTarget, kSets, kFilters}};
  if (verb == "repair") return {repair_task(own), Groups{kTarget, kSets}};
  if (verb == "explain") return {explain_task(own)};
  if (verb == "trace") return {trace_task(own)};
  if (verb == "save") return {save_task(own)};
  throw py::value_error("there is no verb " + verb);
}

}  // namespace joinscope::python
