// The window and the command line give the same results.
#include <gmock/gmock.h>

#include <QClipboard>
#include <QFileInfo>
#include <QGuiApplication>
#include <QProcess>
#include <QSpinBox>
#include <algorithm>
#include <nlohmann/json.hpp>

#include "core/api/samples.hpp"
#include "tests/ui/support/window_test.hpp"
#include "ui/render/format.hpp"
#include "ui/widgets/controls.hpp"

namespace joinscope::test {
namespace {

using testing::HasSubstr;

class Fronts : public WindowTest {
 protected:
  static std::string pinned(const std::string& name) {
    return test_file("data/releases/23b1cbd/" + name);
  }
  void open_request(const Request& request) { open(joinscope::open(request)); }
  static Request two_tables(Metric metric = Metric::kL2) {
    return {.inputs = {.data = {pinned("data.csv")},
                       .queries = {pinned("queries.csv")},
                       .metric = metric,
                       .no_cache = true}};
  }

  /// What the line prints in a shell that has the built programs on its path.
  std::string output_of(const QString& line) {
    QProcessEnvironment environment = QProcessEnvironment::systemEnvironment();
    environment.insert("PATH", QFileInfo(JOINSCOPE_CLI).path() + ':' + environment.value("PATH"));
    QProcess shell;
    shell.setProcessEnvironment(environment);
    shell.setWorkingDirectory(in_folder(""));
    shell.start("/bin/sh", {"-c", line});
    EXPECT_TRUE(shell.waitForFinished(-1));
    EXPECT_EQ(shell.exitCode(), 0) << line.toStdString() << '\n'
                                   << shell.readAllStandardError().toStdString();
    return shell.readAllStandardOutput().toStdString();
  }

  std::string exported(const QString& action_text) {
    std::filesystem::remove(folder_ / "window.csv");
    if (state_.under_target()) {
      when_asked<QMessageBox>([this](QMessageBox& box) {
        box.button(QMessageBox::Ignore)->click();
        answer_with_path(in_folder("window.csv"));
      });
      action(action_text)->trigger();
      settle();
    } else {
      run_with_path(action_text, in_folder("window.csv"));
    }
    return read_text(folder_ / "window.csv");
  }

  /// Returns the command.
  std::string expect_the_copied_command_to_agree() {
    QGuiApplication::clipboard()->clear();
    action("Copy as command")->trigger();
    const QString command = QGuiApplication::clipboard()->text();
    const std::string printed = output_of(command);
    const std::size_t pairs = state_.join().run()->result.pairs.size();
    EXPECT_GT(pairs, 0U) << command.toStdString();
    EXPECT_EQ(std::ranges::count(printed, '\n'), pairs + 1) << command.toStdString();
    EXPECT_EQ(printed, exported("Export pairs…")) << command.toStdString();
    return command.toStdString();
  }
};

TEST_F(Fronts, TheCopiedCommandGivesTheWindowsPairsUnderEachMetricAndQuestion) {
  for (const Metric metric : {Metric::kL2, Metric::kCosine, Metric::kProduct}) {
    open_request(two_tables(metric));
    EXPECT_THAT(expect_the_copied_command_to_agree(), HasSubstr("joinscope-cli join "));
    choose("Method", "SWS");
    expect_the_copied_command_to_agree();
    click("Question: Top k");
    type(find<QSpinBox>("k"), "3");
    EXPECT_THAT(expect_the_copied_command_to_agree(), HasSubstr("joinscope-cli knn "));
  }
}

TEST_F(Fronts, TheCopiedCommandFollowsFiltersSidesTheGraphAndASave) {
  Request request = two_tables();
  request.settings = {.threshold = 4, .method = "inlj-hybrid", .switches = {{"bridge", true}}};
  request.sides.query_rows.labels = {"a"};
  open_request(request);
  EXPECT_THAT(expect_the_copied_command_to_agree(), HasSubstr("--query-rows"));
  show_tab("Set-up");
  click("Graph: HNSW");
  state_.ask(state_.spec().swapped(), "Swapped the sides.");
  settle();
  expect_the_copied_command_to_agree();

  run_with_path("Save", in_folder("it's saved.joinscope"));
  type(find<QWidget>("Threshold"), "3.5");
  EXPECT_THAT(expect_the_copied_command_to_agree(), HasSubstr("--project"));
}

TEST_F(Fronts, TheCopiedCommandRepeatsASampleAndAProjectOfEitherQuestion) {
  click(to_qt(find_sample("clusters").title));
  EXPECT_THAT(expect_the_copied_command_to_agree(), HasSubstr("--sample clusters"));
  drop({QString::fromStdString(pinned("nearest.joinscope"))});
  EXPECT_THAT(expect_the_copied_command_to_agree(), HasSubstr("joinscope-cli knn "));
  press(Qt::Key_K, Qt::ControlModifier);
  EXPECT_THAT(expect_the_copied_command_to_agree(), HasSubstr("joinscope-cli join "));
}

/// Sets one option of the table in `request`, and returns it as a flag.
std::string add_table_option(Request& request, const std::string& name,
                             const nlohmann::json& given) {
  OptionValue value = true;
  if (given.is_number()) value = given.get<double>();
  if (given.is_number_unsigned()) value = given.get<std::uint64_t>();
  if (given.is_string()) {
    const bool is_file = name == "data" || name == "queries" || name == "project";
    value =
        is_file ? test_file("data/" + given.get<std::string>()).string() : given.get<std::string>();
  }
  if (name != "keep" && name != "method") request = changed(request, {{name, value}});
  return (name == "k" ? " -" : " --") + name +
         (given.is_boolean() ? "" : " " + shell_word(to_text(value)));
}

TEST_F(Fronts, EachRequestOfTheTableHasTheCommandLinesOutcome) {
  for (const auto& entry : nlohmann::json::parse(read_text(test_file("data/requests.json")))) {
    Request request{.inputs = {.no_cache = true}};
    // It comes first, as naming a method drops the switches.
    if (entry["options"].contains("method"))
      request.settings.method = entry["options"]["method"].get<std::string>();
    std::string line = "joinscope-cli " + entry["command"].get<std::string>() + " --no-cache";
    for (const auto& [name, given] : entry["options"].items()) {
      for (const auto& each : given.is_array() ? given : nlohmann::json::array({given}))
        line += add_table_option(request, name, each);
    }
    SCOPED_TRACE(line);
    open_request(request);
    const std::string printed = output_of(QString::fromStdString(
        line + " --report report.json" +
        (entry["command"] == "dedup" ? " --whole-rows --kept kept.csv" : "")));
    const auto report = nlohmann::json::parse(read_text(folder_ / "report.json"));
    const Outcome& outcome = state_.join().run()->outcome;
    const auto ours = nlohmann::json::parse(outcome.report);
    EXPECT_EQ(ours["flags"], report["flags"]);
    for (const auto& code : entry.value("warnings", nlohmann::json::array()))
      EXPECT_EQ(name_of(state_.join_warning().value().code), code.get<std::string>());

    if (entry["command"] != "dedup") {
      EXPECT_EQ(ours["distance_computations"], report["distance_computations"]);
      EXPECT_EQ(exported("Export pairs…"), printed);
      continue;
    }
    press(Qt::Key_1, Qt::ControlModifier);
    if (entry["options"].value("keep", "") == "central")
      choose("Which row to keep", "Keep the most central");
    EXPECT_EQ(exported("Export the clean set…"), read_text(folder_ / "kept.csv"));
  }
}

}  // namespace
}  // namespace joinscope::test
