// joinscope._engine: the verbs of core/api, on buffers. The package beside it makes them Python's.

#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <algorithm>
#include <cstdint>
#include <exception>
#include <nlohmann/json.hpp>

#include "app/python/call.hpp"
#include "app/python/columns.hpp"
#include "app/python/waiting.hpp"
#include "core/api/join.hpp"
#include "core/api/results.hpp"
#include "core/support/stopwatch.hpp"
#include "core/support/version.hpp"

namespace joinscope::python {
namespace {

namespace py = pybind11;

/// A call that was opened, with `auto` settled.
struct OpenedCall : Document {
  OpenedCall(const Call& call, const Progress& progress, bool may_swap)
      : Document(call.open(progress)), sides(workload()) {
    if (!spec.is_posed())
      throw UsageError("give one of --threshold, --min-similarity and --matches-per-query");
    plan = settle(*this, progress, may_swap);
  }

  /// On a small sample, where no plan vouches for the switches. Warns if it is under the target.
  std::optional<double> check_recall(const Progress& progress) {
    if (plan || spec.config.exact()) return std::nullopt;
    if (spec.config.probes() && spec.config.nprobe() == 0)
      return project.prepare(spec, progress).cells->tuning().recall;
    const Recall sampled = try_recall(project, spec, progress);
    if (sampled.total == 0) return std::nullopt;
    if (const auto warning = recall_warning(sampled.value(), spec)) {
      warnings.push_back(*warning + (spec.is_nearest()
                                         ? "; --target-recall finds the setting that reaches it"
                                         : "; --method auto reaches the target"));
    }
    return sampled.value();
  }

  [[nodiscard]] py::dict answer(const nlohmann::ordered_json& report) const {
    py::dict result;
    result["data_rows"] = describe_rows(*sides.data);
    result["query_rows"] =
        sides.self_join() ? py::dict(result["data_rows"]) : describe_rows(*sides.queries);
    result["report"] = report.dump(-1, ' ', false, nlohmann::json::error_handler_t::replace);
    result["warnings"] = warnings;
    return result;
  }

  /// As they were given, also where the plan has exchanged them.
  Workload sides;
  std::optional<Plan> plan;
};

struct PairColumns {
  void add(RowId query, std::span<const Match> matches) {
    queries.insert(queries.end(), matches.size(), query);
    for (const Match& match : matches) {
      rows.push_back(match.row);
      distances.push_back(match.distance);
    }
  }

  void move_to(py::dict& result) {
    result["query"] = Column::of(std::move(queries));
    result["data"] = Column::of(std::move(rows));
    result["distance"] = Column::of(std::move(distances));
  }

  std::vector<std::int64_t> queries;
  std::vector<std::int64_t> rows;
  std::vector<float> distances;
};

py::dict join_call(const py::object& data, const py::object& queries, const py::dict& keywords,
                   const py::object& listener) {
  const Call call(data, queries, keywords);
  std::optional<OpenedCall> question;
  PairColumns found;
  nlohmann::ordered_json report;
  const auto collect = [&](const PairTable& pairs) {
    for (RowId query = 0; query < pairs.queries(); ++query) {
      if (call.settings.k) {
        found.add(query, ranked(pairs.of(query)));
      } else {
        found.add(query, pairs.of(query));
      }
    }
  };
  const auto work = [&](const Progress& progress) {
    OpenedCall& asked = question.emplace(call, progress, !call.settings.k);
    const bool swapped = asked.plan && asked.plan->swapped;
    JoinOutcome outcome = join(asked.project, asked.spec, collect, swapped, progress);
    outcome.plan = asked.plan;
    outcome.estimated_recall = asked.check_recall(progress);
    report = join_report(asked.project, asked.spec, outcome);
  };
  run_and_wait(work, call.threads, listener);
  py::dict result = question->answer(report);
  found.move_to(result);
  return result;
}

KeepRule keep_rule_named(const std::string& name) {
  const auto* found = std::ranges::find(kKeepRuleNames, name);
  if (found == kKeepRuleNames.end())
    throw UsageError("--keep is first, longest or central, not " + name);
  return static_cast<KeepRule>(found - kKeepRuleNames.begin());
}

/// Its pairs are each dropped row with its stand-in.
py::dict dedup_call(const py::object& data, const py::object& queries, const py::dict& keywords,
                    const py::object& listener, const std::string& keep) {
  const Call call(data, queries, keywords);
  if (call.settings.k) throw UsageError("duplicates are found by a threshold, and not by k");
  const KeepRule rule = keep_rule_named(keep);
  std::optional<OpenedCall> question;
  Fates fates;
  nlohmann::ordered_json report;
  const auto work = [&](const Progress& progress) {
    OpenedCall& asked = question.emplace(call, progress, false);
    const Metric metric = asked.project.prepare(asked.spec, progress).workload.metric;
    const Stopwatch clock;
    fates = deduplicate(asked.project, asked.spec, rule, progress).fates;
    const Tally all = tally(fates);
    report = {{"method", nearest_preset(asked.spec.config).name},
              {"flags", to_flags(asked.spec.config)},
              {"metric", name_of(metric)},
              {"threshold", asked.spec.asked().threshold()},
              {"keep", keep},
              {"rows", all.rows},
              {"kept", all.kept()},
              {"dropped", all.dropped},
              {"build_seconds", asked.project.store()->offline_seconds()},
              {"join_seconds", clock.seconds()}};
    const std::optional<double> recall =
        asked.plan ? asked.plan->estimated_recall : asked.check_recall(progress);
    if (recall) report["estimated_recall"] = *recall;
  };
  run_and_wait(work, call.threads, listener);
  std::vector<std::uint8_t> kept(fates.size());
  PairColumns dropped;
  for (RowId row = 0; row < fates.size(); ++row) {
    kept[row] = fates[row].listed && fates[row].keep ? 1 : 0;
    if (fates[row].stand_in.row != kNoRow) dropped.add(row, {&fates[row].stand_in, 1});
  }
  py::dict result = question->answer(report);
  result["keep"] = Column::of(std::move(kept));
  dropped.move_to(result);
  return result;
}

py::dict load_call(const py::bytes& path, const py::dict& keywords, const py::object& listener) {
  const Call call(path, py::none(), keywords);
  LoadedSet loaded;
  const auto work = [&](const Progress& progress) {
    if (call.request.project_file.empty()) {
      loaded = read_set(call.request.data, progress);
      return;
    }
    const Workload sides = open_project(call.request, progress).workload();
    loaded.set = share(sides.data->original().with_info(sides.data->info()));
    loaded.facts.metric = sides.metric;
  };
  run_and_wait(work, call.threads, listener);
  const RowMask& deleted = loaded.set->excluded_rows();
  py::dict result = describe_rows(*loaded.set);
  result["numbers"] = numbers_of(loaded.set);
  result["dimension"] = loaded.set->dimension();
  result["deleted"] = Column::of(std::vector<std::uint8_t>(deleted.begin(), deleted.end()));
  result["metric"] =
      loaded.facts.metric ? name_of(*loaded.facts.metric) : loaded.facts.other_metric;
  result["warnings"] = loaded.facts.warnings;
  return result;
}

/// A message may quote a file's name, which need not be UTF-8.
void raise_as_value_error(
    std::exception_ptr failure) {  // NOLINT(performance-unnecessary-value-param):
                                   // pybind11's signature
  try {
    if (failure) std::rethrow_exception(failure);
  } catch (const Error& error) {
    PyErr_SetString(PyExc_ValueError, to_utf8(error.what()).c_str());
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
  module.def("join", join_call);
  module.def("dedup", dedup_call);
  module.def("load", load_call);
}
