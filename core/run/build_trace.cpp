#include "core/run/build_trace.hpp"

#include <fmt/format.h>

#include "core/api/builds.hpp"
#include "core/support/output_file.hpp"
#include "core/vectors/row_ids.hpp"

namespace joinscope {
namespace {

/// Prints with the float's digits, and not with those of its binary expansion.
Report short_number(float value) {
  return Report::parse(fmt::format("{}", value), nullptr, false);
}

void put_node(Report& line, const BuildRecord& record, NodeId node, const std::string& set_key,
              const std::string& row_key) {
  Report place = place_json(record.workload, record.roles.locate(node));
  line[set_key] = place["set"];
  line[row_key] = place["row"];
}

/// `row` is always the other end. An edge that leads to the traced row is no choice of its own.
Report build_line(const BuildRecord& record, std::size_t place) {
  const BuildStep& step = record.steps[place];
  const bool own = step.node == record.watch.node;
  const std::string_view incoming = step.adds_edge() ? "link_in" : "drop_in";
  Report line{{"step", place}, {"event", own ? name_of(step.act) : incoming}};
  put_node(line, record, own ? step.other : step.node, "set", "row");
  line["distance"] = short_number(step.distance);
  line["reason"] = name_of(step.reason);
  if (step.is_blocked()) {
    put_node(line, record, step.via, "blocker_set", "blocker");
    line["blocker_distance"] = short_number(step.via_distance);
  } else if (step.via != kNoNode) {
    put_node(line, record, step.via, "from_set", "from_row");
  }
  if (facts_of(*record.index).options.kind == IndexKind::kHnsw) line["layer"] = step.layer;
  return line;
}

Report edge_line(const BuildRecord& record, NodeId target) {
  const EdgeAnswer answer = explain_edge(record, target);
  Report line{{"edge", answer.exists}, {"reason", answer.cause}};
  put_node(line, record, target, "set", "row");
  line["distance"] = short_number(record.distance(record.watch.node, target));
  if (answer.blocker != kNoNode) put_node(line, record, answer.blocker, "blocker_set", "blocker");
  line["step"] = value_or_null(answer.step);
  line["exact"] = record.fidelity == Fidelity::kExact;
  line["explanation"] = answer.sentence;
  return line;
}

}  // namespace

void trace_build(const task::Trace& task, Runner& runner) {
  const Document& job = runner.open_sides();
  const Workload workload = job.workload();
  const auto data_row = [&](std::int64_t id) {
    if (const auto row = row_with_id(*workload.data, id)) return *row;
    throw Error(fmt::format("there is no data row {}", id));
  };
  const RowId row = task.build ? data_row(*task.build) : runner.query_row(*task.build_query);
  const RowId target = task.edge_to ? data_row(*task.edge_to) : kNoRow;
  // The method only chooses the graph, and so needs no question.
  const SettingsRequest& settings = runner.request.settings;
  Method method = job.spec.automatic ? Method() : job.spec.config;
  if (settings.method && settings.method != "auto") method = find_preset(*settings.method).config;
  method = with_changes(method, settings.switches);
  const bool merged = task.build_query || method.merged();
  const IndexPtr index =
      merged && method.crosses()
          ? job.project.prepare(job.spec.with(method), runner.progress).index
          : job.project.index(job.spec, merged ? IndexRole::kMerged : IndexRole::kData,
                              runner.progress);
  const NodeRoles roles = roles_in(workload, *index);
  const NodeId node =
      task.build || workload.self_join() ? roles.data_node(row) : roles.query_node(row);
  const BuildRecord record = record_build(workload, index, {node}, runner.progress);
  if (record.fidelity == Fidelity::kUnknown && !task.edge_to) {
    throw Error(
        "the graph was imported, so its build is not known. With --index hnsw or --index "
        "nsg, a new graph is built over its vectors");
  }
  if (record.fidelity != Fidelity::kExact && !task.edge_to)
    runner.notify({NoticeCode::kDoubtfulInput, doubt_about(record)});

  OutputFile file(task.output);
  if (task.edge_to) file.write(json_line(edge_line(record, roles.data_node(target))));
  for (std::size_t step = 0; !task.edge_to && step < record.steps.size(); ++step)
    file.write(json_line(build_line(record, step)));
  file.commit();
  runner.outcome.summary = summarise(record);
}

}  // namespace joinscope
