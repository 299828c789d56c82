#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>
#include <nlohmann/json.hpp>
#include <utility>

#include "core/api/experiments.hpp"
#include "core/support/option_json.hpp"

namespace joinscope {
namespace {

using Record = nlohmann::ordered_json;

Record null_unless(bool applies, Record value) {
  return applies ? std::move(value) : Record();
}

/// The library would convert any number, whether it fits or not.
template <class Whole = std::size_t>
Whole whole_number(const Record& record, const char* key) {
  const Record& value = record.at(key);
  if (!value.is_number_integer() || value.get<double>() < 0 ||
      !std::in_range<Whole>(value.get<std::uint64_t>())) {
    throw Error(fmt::format("a saved run's {} is not a count", key));
  }
  return value.get<Whole>();
}

Method config_in(const Record& record) {
  if (record.at("index").is_null()) {
    const auto cells = record.find("cells");
    if (cells == record.end() || cells->is_null()) return Exact{};
    return options_from_json<Method>(Record{{"cells", *cells}, {"nprobe", record.at("nprobe")}});
  }
  const auto config = options_from_json<Method>(record);
  if (const auto reason = refusal(config)) throw Error("a saved run is not valid: " + *reason);
  return config;
}

SweepRun run_in(const Record& record) {
  SweepRun run{record.at("method"), config_in(record), Within{record.at("threshold")}};
  if (run.config.walks()) {
    run.index = index_kind_named(record.at("index").get<std::string>());
    run.build = options_from_json(record, IndexOptions{.kind = *run.index});
  }
  // The first release wrote none of these.
  if (record.contains("k")) {
    run.question = Question::from_stored(run.question.threshold(), whole_number(record, "k"));
    run.width = whole_number(record, "width");
    run.swapped = record.at("swapped");
  }
  run.queries = whole_number(record, "queries");
  run.data_rows = whole_number(record, "data_rows");
  run.pairs = whole_number(record, "pairs");
  run.distances = whole_number(record, "distance_computations");
  run.cache_bytes = whole_number(record, "sharing_cache_bytes");
  run.build_seconds = record.at("build_seconds");
  run.planning_seconds = record.at("planning_seconds");
  run.time = {record.at("join_seconds"), record.at("fastest_seconds"), record.at("slowest_seconds"),
              whole_number(record, "repeats"), whole_number<int>(record, "threads")};
  if (!record.at("greedy_seconds").is_null()) {
    run.phases = PhaseTimes{record.at("greedy_seconds"), record.at("expansion_seconds"),
                            record.at("order_seconds"), record.at("other_seconds")};
  }
  if (!record.at("ood_ratio").is_null()) run.ood_ratio = record.at("ood_ratio").get<double>();
  run.recall = {record.at("recall"), record.at("recall_low"), record.at("recall_high"),
                record.at("recall_estimated")};
  run.exact_pairs = record.at("exact_pairs");
  return run;
}

/// Names here are our own, so none needs quoting.
std::string record_cell(const Record& value) {
  if (value.is_null()) return {};
  if (value.is_string()) return value.get<std::string>();
  return value.is_number_float() ? fmt::format("{}", value.get<double>()) : value.dump();
}

}  // namespace

nlohmann::ordered_json to_record(const SweepRun& run) {
  const Method& config = run.config;
  const bool walks = config.walks();
  const auto [threshold, k] = run.question.stored();
  const bool split = run.phases.has_value();
  const PhaseTimes phases = run.phases.value_or(PhaseTimes{});
  Record record{{"method", run.method},
                {"threshold", threshold},
                {"beam", null_unless(walks, swept_beam(config.as_walk()))},
                {"convergence", null_unless(walks, config.as_walk().convergence)},
                {"pairs", run.pairs},
                {"exact_pairs", std::llround(run.exact_pairs)},
                {"recall", run.recall.value},
                {"distance_computations", run.distances},
                {"join_seconds", run.time.median},
                {"fastest_seconds", run.time.fastest},
                {"slowest_seconds", run.time.slowest},
                {"repeats", run.time.repeats},
                {"threads", run.time.threads},
                {"build_seconds", run.build_seconds},
                {"planning_seconds", run.planning_seconds},
                {"ood_ratio", null_unless(run.ood_ratio.has_value(), run.ood_ratio.value_or(0))},
                {"sharing_cache_bytes", run.cache_bytes},
                {"recall_estimated", run.recall.estimated},
                {"recall_low", run.recall.low},
                {"recall_high", run.recall.high},
                {"greedy_seconds", null_unless(split, phases.greedy)},
                {"expansion_seconds", null_unless(split, phases.expansion)},
                {"order_seconds", null_unless(split, phases.ordering)},
                {"other_seconds", null_unless(split, phases.other)},
                {"queries", run.queries},
                {"data_rows", run.data_rows},
                {"index", null_unless(walks, name_of(run.index.value_or(IndexKind::kNsg)))}};
  const auto switches = options_to_json<Record>(config);
  for (const auto& item : switches.items()) {
    const bool of_cells = config.probes() && (item.key() == "cells" || item.key() == "nprobe");
    if (item.key() != "exact") record[item.key()] = null_unless(walks || of_cells, item.value());
  }
  record["k"] = k;
  record["width"] = run.width;
  record["swapped"] = run.swapped;
  const auto build = options_to_json<Record>(run.build);
  for (const auto& item : build.items()) {
    if (item.key() != "kind") record[item.key()] = null_unless(walks, item.value());
  }
  return record;
}

SweepRun from_record(const nlohmann::ordered_json& record) {
  try {
    SweepRun run = run_in(record);
    if (run.method != "auto") find_preset(run.method);
    // Only the inner product has negative ones, and the first release had no such metric.
    if (!record.contains("k") && run.question.threshold() < 0)
      throw Error("a saved run has a negative threshold");
    return run;
  } catch (const nlohmann::json::exception& failure) {
    throw Error(fmt::format("a saved run is incomplete: {}", failure.what()));
  }
}

std::string sweep_csv_header() {
  const Record record = to_record({});
  std::vector<std::string> keys;
  for (const auto& item : record.items()) keys.push_back(item.key());
  return fmt::format("{}\n", fmt::join(keys, ","));
}

std::string sweep_csv_row(const SweepRun& run) {
  std::vector<std::string> cells;
  for (const Record& value : to_record(run)) cells.push_back(record_cell(value));
  return fmt::format("{}\n", fmt::join(cells, ","));
}

}  // namespace joinscope
