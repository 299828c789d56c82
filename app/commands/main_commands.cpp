// The commands that most people need.

#include "app/commands/commands.hpp"

namespace joinscope::cli {
namespace {

task::Join& declare_pairs(CLI::App& app, Request& request, Asks asks, const std::string& formats) {
  auto& task = request.task.emplace<task::Join>(task::Join{asks});
  add_join_flags(app, request, asks);
  if (asks == Asks::kThreshold) add_flags(app, request, {RequestOption::Group::kNearest});
  add_table_output(app, task.output, formats);
  app.add_option("--columns", task.columns, "Add these columns of both rows, or all")
      ->type_name("A,B");
  add_file(app, "--report", task.report, "Write the run's figures to this file as JSON");
  app.add_flag("--recall", task.recall, "Measure the recall against the exact answer");
  add_file(app, "--traffic", task.traffic, "Write how often each row was measured, as a table");
  return task;
}

void declare_join(CLI::App& app, Request& request) {
  auto& task =
      declare_pairs(app, request, Asks::kThreshold, ".csv, .tsv, .jsonl, .parquet or .npz");
  app.add_flag("--with-labels", task.with_labels, "Add the labels of both rows");
}

void declare_knn(CLI::App& app, Request& request) {
  declare_pairs(app, request, Asks::kNearest, ".csv, .tsv, .jsonl or .parquet");
}

void declare_dedup(CLI::App& app, Request& request) {
  auto& task = request.task.emplace<task::Dedup>();
  add_join_flags(app, request, Asks::kThreshold);
  const auto set_rule = [&task](const std::string& name) { task.keep = keep_rule_named(name); };
  app.add_option_function<std::string>("--keep", set_rule, "Which of two duplicates stays (first)")
      ->check(
          CLI::IsMember(std::vector<std::string>(kKeepRuleNames.begin(), kKeepRuleNames.end())));
  app.add_option("--keep-by", task.keep_by, "The row with the highest value stays, or the lowest")
      ->type_name("COLUMN[:min]")
      ->excludes("--keep");
  add_table_output(app, task.output);
  add_file(app, "--kept", task.kept,
           "Write the kept rows: as .parquet, as .npy with their side data, or as a list");
  app.add_flag("--whole-rows", task.whole_rows,
               "Let --kept write the input's own table, less the dropped rows")
      ->needs("--kept");
  add_file(app, "--report", task.report, "Write the figures as JSON, or a whole report as .html");
}

void declare_groups(CLI::App& app, Request& request) {
  add_join_flags(app, request, Asks::kThreshold);
  add_table_output(app, request.task.emplace<task::Groups>().output);
}

void declare_match(CLI::App& app, Request& request) {
  using enum RequestOption::Group;
  auto& task = request.task.emplace<task::Match>();
  add_input_flags(app, request);
  add_flags(app, request, {kSets, kFilters, kConditions});
  app.add_flag("--many", task.many, "Let many queries share one data row");
  add_file(app, "--truth", task.truth, "Known matches: two columns of ids, the queries' first");
  add_table_output(app, task.output);
  add_file(app, "--report", task.report, "Write the figures to this file as JSON");
}

void declare_suspects(CLI::App& app, Request& request) {
  add_input_flags(app, request);
  add_flags(app, request, {RequestOption::Group::kSets, RequestOption::Group::kConditions});
  add_table_output(app, request.task.emplace<task::Suspects>().output);
}

/// The search that an audit or a repair is about.
void add_search_flags(CLI::App& app, auto& task) {
  app.add_option("-k,--top", task.k, "How many nearest rows a search asks for (10)")
      ->check(positive_count());
  app.add_option("--ef", task.ef, "The beam in use (the index's own)")->check(positive_count());
  app.add_option("--nprobe", task.nprobe, "The cells probed in an inverted file (its own)")
      ->check(positive_count())
      ->excludes("--ef");
  app.add_flag("--require-target", task.require_target,
               "Exit with status 3 unless the target is known to be met");
}

void declare_repair(CLI::App& app, Request& request) {
  using enum RequestOption::Group;
  auto& task = request.task.emplace<task::Repair>();
  add_input_flags(app, request);
  add_flags(app, request, {kTarget, kSets});
  add_file(app, "--output", task.output, "The new index")->required();
  add_search_flags(app, task);
  app.add_option("--library", task.library,
                 "Whose file to write (the input's, else faiss for a .faiss or .index)")
      ->check(CLI::IsMember({"hnswlib", "faiss"}));
  app.add_option("--max-m", task.most_links, "The most that M may grow to (four times its own)")
      ->check(positive_count(10'000));
}

void declare_audit(CLI::App& app, Request& request) {
  using enum RequestOption::Group;
  auto& task = request.task.emplace<task::Audit>();
  add_input_flags(app, request);
  add_flags(app, request, {kTarget, kSets, kFilters});
  add_search_flags(app, task);
  app.add_flag_callback(
      "--no-quantisation", [&task] { task.quantisation = false; },
      "Do not measure what quantising the rows would cost");
}

void declare_info(CLI::App& app, Request& request) {
  request.task = task::Info();
  add_input_flags(app, request, true);
}

constexpr std::array<Command, 9> kMainCommands{{
    {"join", "Write all pairs within the threshold", declare_join},
    {"knn", "Write each query's k nearest rows", declare_knn},
    {"dedup", "Say which rows to keep, so that no two are duplicates", declare_dedup},
    {"match", "Give each row of one table its partner in another", declare_match},
    {"groups", "List the groups of near-duplicates in one set", declare_groups},
    {"suspects", "List outliers, and rows whose neighbours carry another label", declare_suspects},
    {"audit", "Say what is wrong with a saved index and what to set, as JSON", declare_audit},
    {"repair", "Write a mended hnswlib or FAISS index, or a new one for plain vectors",
     declare_repair},
    {"info", "Say what a file, a store or a project holds, as JSON", declare_info},
}};

}  // namespace

std::span<const Command> main_commands() {
  return kMainCommands;
}

}  // namespace joinscope::cli
