#include <fmt/format.h>

#include <CLI/CLI.hpp>
#include <nlohmann/json.hpp>

#include "app/cli/commands.hpp"
#include "app/cli/console.hpp"
#include "app/cli/job.hpp"
#include "app/cli/warnings.hpp"
#include "app/options/pair_options.hpp"
#include "core/api/explain.hpp"
#include "core/api/files.hpp"
#include "core/api/join.hpp"

namespace joinscope::cli {
namespace {

struct KnnFlags {
  JobOptions job;
  std::string output;
  std::string report;
  bool recall = false;
};

void run_knn(const KnnFlags& flags) {
  if (flags.job.sides.swap)
    throw UsageError("--swap would ask another question under k: exchange the files instead");
  const Progress progress = console_progress();
  const Job job = open_job(flags.job, progress);
  std::optional<OutputFile> report;
  if (!flags.report.empty()) report.emplace(flags.report);
  const auto writer = open_pair_writer(flags.output, job.workload(), job.spec.asked());
  std::optional<Recall> recall;
  if (flags.recall) recall.emplace();
  const auto take = [&](const PairTable& pairs) {
    writer->write(pairs, progress.silent());
    if (!recall) return;
    // A run's queries may have found nothing, so the misses are counted from all that take part.
    RunOptions answered{std::vector<RowId>()};
    for (RowId query = 0; query < pairs.queries(); ++query) {
      if (!pairs.of(query).empty()) answered.rows->push_back(query);
    }
    recall->found += job.spec.config.exact()
                         ? pairs.size()
                         : measure_recall(pairs, job.project.truth(job.spec)->of_queries(
                                                     job.spec.asked(), answered, progress.silent()))
                               .found;
  };
  JoinOutcome outcome = join(job.project, job.spec, take, false, progress);
  writer->commit(progress);
  outcome.plan = job.plan;
  if (recall) {
    recall->total = nearest_pairs(job.workload(), job.spec.asked().k());
    outcome.recall = recall;
    if (!job.plan) warn_of_recall(job, recall->value());
  } else {
    outcome.estimated_recall = check_recall(job, progress);
  }
  if (report) {
    report->write(join_report(job.project, job.spec, outcome).dump() + "\n");
    report->commit();
  }
  const std::size_t width = search_width(job.workload(), job.spec.config);
  tell(fmt::format("{}{}: the {} nearest rows of {} queries in {:.3f} s{}",
                   rule_of(outcome.inputs, job.spec.config),
                   width > 0 ? fmt::format(", {} {}", width_name(job.spec.config), width) : "",
                   job.spec.asked().k(), outcome.stats.queries, outcome.stats.seconds,
                   recall ? fmt::format("; recall {:.4f}", recall->value()) : ""));
}

void add_knn_command(CLI::App& app) {
  const auto flags = std::make_shared<KnnFlags>();
  CLI::App& command = *app.add_subcommand("knn", "Write each query's k nearest rows");
  add_job_options(command, flags->job, Asks::kNearest);
  command.add_option("--output", flags->output,
                     "A .csv, .tsv or .jsonl file, in place of CSV on standard output");
  command.add_option("--report", flags->report, "Write the run's figures to this file as JSON");
  command.add_flag("--recall", flags->recall, "Measure the recall against the true neighbours");
  command.callback([flags] { run_knn(*flags); });
}

nlohmann::ordered_json audit_json(const Workload& workload, const Audit& found, std::size_t k) {
  using Json = nlohmann::ordered_json;
  const auto ids = [&](const std::vector<RowId>& rows) {
    Json list = Json::array();
    for (const RowId row : rows) list.push_back(id_of(*workload.data, row));
    return list;
  };
  const Json least = found.least_width ? Json(*found.least_width) : nullptr;
  const bool cells = found.config.probes();
  Json json{{"rows", found.rows},
            {"metric", name_of(workload.metric)},
            {"rule", found.rule},
            {"k", k},
            {std::string(width_name(found.config)), found.width},
            {"queries", found.queries},
            {"recall", found.recall},
            {"least_ef", cells ? nullptr : least},
            {"filtered_recall", found.filtered_recall},
            {"unreachable", ids(found.unreachable)},
            {"self_misses", ids(found.self_misses)},
            {"copies", found.copies},
            {"deleted", found.deleted},
            {"zero_rows", found.zero_rows},
            {"unit_rows", found.unit_rows},
            {"findings", Json::array()},
            {"details", Json::array()}};
  if (cells) json["least_nprobe"] = least;
  for (const AuditFinding& finding : found.findings) {
    json["findings"].push_back(finding.title + ". " + finding.sentence +
                               (finding.change.empty() ? "" : " In your code: " + finding.change));
    json["details"].push_back(
        {{"title", finding.title},
         {"change", finding.change},
         {finding.by_own_vector ? "example_row" : "example_query",
          id_of(finding.by_own_vector ? *workload.data : *workload.queries, finding.example)}});
  }
  return json;
}

void add_audit_command(CLI::App& app) {
  struct Flags {
    InputOptions inputs;
    SidesRequest sides;
    std::size_t k = 10;
    std::size_t ef = 0;
    std::size_t nprobe = 0;
    std::optional<double> target;
  };
  const auto flags = std::make_shared<Flags>();
  CLI::App& command =
      *app.add_subcommand("audit", "Say what is wrong with a saved index and what to set, as JSON");
  add_input_options(command, flags->inputs);
  add_set_choice(command, flags->sides);
  add_filter_options(command, flags->sides);
  const CLI::Range count(1, 1'000'000'000);
  command.add_option("-k,--top", flags->k, "How many nearest rows a search asks for (10)")
      ->check(count);
  command.add_option("--ef", flags->ef, "The beam in use (the index's own)")->check(count);
  command.add_option("--nprobe", flags->nprobe, "The cells probed in an inverted file (its own)")
      ->check(count)
      ->excludes("--ef");
  command.add_option("--target-recall", flags->target, "The recall to reach (0.99)")
      ->check(CLI::Range(0.0, 1.0));
  command.callback([flags] {
    const Progress progress = console_progress();
    const Document opened = open_and_warn(flags->inputs, progress);
    JoinSpec spec = flags->sides.sides_in(opened).with(
        flags->nprobe > 0 ? Method(Cells{.nprobe = flags->nprobe}) : Walk{.ef = flags->ef});
    spec.question = Nearest{flags->k};
    spec.target_recall = flags->target.value_or(spec.target_recall);
    const Audit found = audit(opened.project, spec, progress);
    print_json(audit_json(opened.project.workload(spec), found, spec.asked().k()));
    if (found.findings.empty()) tell("nothing is wrong with this index");
  });
}

}  // namespace

void add_nearest_commands(CLI::App& app) {
  add_knn_command(app);
  add_audit_command(app);
}

}  // namespace joinscope::cli
