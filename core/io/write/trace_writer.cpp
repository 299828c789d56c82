#include <fmt/format.h>

#include <cmath>

#include "core/api/files.hpp"
#include "core/io/bytes/text.hpp"
#include "core/support/file_kinds.hpp"
#include "core/support/output_file.hpp"
#include "core/vectors/row_ids.hpp"

namespace joinscope {
namespace {

class EventLine {
 public:
  EventLine(const Trace& trace, const Workload& workload, std::size_t step)
      : trace_(trace), workload_(workload), line_(fmt::format("{{\"step\":{}", step)) {}

  template <class T>
  void value(std::string_view key, T number) {
    line_ += fmt::format(",\"{}\":{}", key, number);
  }
  void text(std::string_view key, std::string_view words) { value(key, json_string(words)); }

  void node(NodeId node, std::string_view set_key, std::string_view row_key, bool with_name) {
    if (node == kNoNode) return;
    const RowRef place = trace_.roles.locate(node);
    text(set_key, name_of(place.side));
    if (place.side == Side::kOther) {
      value(row_key, place.row);
      return;
    }
    const VectorSet& set = place.side == Side::kData ? *workload_.data : *workload_.queries;
    value(row_key, id_of(set, place.row));
    if (with_name && !set.names().empty()) text("name", set.names()[place.row]);
  }

  [[nodiscard]] std::string closed() const { return line_ + "}\n"; }

 private:
  const Trace& trace_;
  const Workload& workload_;
  std::string line_;
};

std::string event_line(const Trace& trace, const Workload& workload, std::size_t step) {
  const TraceEvent& event = trace.events[step];
  EventLine line(trace, workload, step);
  line.text("phase", name_of(event.phase));
  line.text("event", name_of(event.kind));
  line.node(event.node, "set", "row", true);
  const bool has_number = std::isfinite(event.distance);
  if (event.kind == EventKind::kDecision) {
    line.value("hybrid", event.flag);
    if (has_number) line.value("ood_score", event.distance);
  } else if (has_number) {
    line.value("distance", event.distance);
    line.value("in_range", event.flag);
  }
  line.node(event.from, "from_set", "from_row", false);
  if (event.rule != StopRule::kNone) line.text("rule", name_of(event.rule));
  if (event.source != SeedSource::kNone) line.text("source", name_of(event.source));
  if (event.phase == Phase::kDescent && event.kind == EventKind::kPop) {
    line.value("layer", int{event.count});
  }
  if (event.kind == EventKind::kProbe) line.value("cell", event.cell);
  return line.closed();
}

}  // namespace

void write_trace(const std::filesystem::path& path, const Trace& trace, const Workload& workload) {
  check_extension(path, FileKind::kJsonLines);
  OutputFile file(path);
  for (std::size_t step = 0; step < trace.events.size(); ++step) {
    file.write(event_line(trace, workload, step));
  }
  file.commit();
}

}  // namespace joinscope
