// What each release in tests/data/releases offered and stored must keep working.
#include <gmock/gmock.h>

#include <nlohmann/json.hpp>
#include <regex>
#include <set>

#include "tests/app/program.hpp"
#include "tests/support/fixtures.hpp"

namespace joinscope::test {
namespace {

using Record = nlohmann::json;

void add_key_paths(const Record& value, const std::string& path, std::set<std::string>& paths) {
  if (!value.is_structured()) return;
  for (const auto& item : value.items()) {
    const std::string inner = value.is_object() ? path + "/" + item.key() : path;
    paths.insert(inner);
    add_key_paths(item.value(), inner, paths);
  }
}

/// Later versions may add keys, and change no value.
void expect_values_kept(const Record& before, const Record& now) {
  const Record places = now.flatten();
  const Record earlier = before.flatten();
  for (const auto& item : earlier.items()) {
    ASSERT_TRUE(places.contains(item.key())) << item.key();
    EXPECT_EQ(places[item.key()], item.value()) << item.key();
  }
}

class Release : public testing::TestWithParam<const char*> {
 protected:
  Release() {
    std::filesystem::copy(test_file(std::string("data/releases/") + GetParam()), folder_.path());
    record_ = Record::parse(read_text(folder_ / "interface.json"));
  }

  [[nodiscard]] Outcome run(const std::string& line) const {
    Outcome outcome =
        run_shell("cd '" + folder_.path().string() + "' && " + cli_command() + " " + line);
    EXPECT_EQ(outcome.status, 0) << line << '\n' << outcome.err;
    return outcome;
  }

  void expect_projects_whole() const {
    for (const auto& project : record_["projects"].items()) {
      for (const auto& command : project.value().items()) {
        SCOPED_TRACE(command.key());
        const std::string before = command.value();
        const std::string now = run(command.key()).out;
        if (before.starts_with('{')) {
          expect_values_kept(Record::parse(before), Record::parse(now));
        } else {
          EXPECT_EQ(now, before);
        }
      }
    }
  }

  TempFolder folder_;
  Record record_;
};

TEST_P(Release, EveryCommandKeepsItsFlags) {
  for (const auto& command : record_["flags"].items()) {
    const std::string help = run(command.key() + " --help").out;
    for (const std::string flag : command.value()) {
      EXPECT_TRUE(std::regex_search(help, std::regex("[ ,]" + flag + "[ ,\n]")))
          << command.key() << ' ' << flag;
    }
  }
}

TEST_P(Release, EveryOutputKeepsItsColumnsAndKeys) {
  for (const auto& command : record_["outputs"].items()) {
    SCOPED_TRACE(command.key());
    const std::vector<std::string> lines = run(command.key()).lines();
    ASSERT_FALSE(lines.empty());
    if (command.value().contains("columns")) {
      EXPECT_THAT(lines.front() + ",",
                  testing::StartsWith(command.value()["columns"].get<std::string>() + ","));
      continue;
    }
    std::set<std::string> paths;
    for (const std::string& line : lines) add_key_paths(Record::parse(line), "", paths);
    for (const std::string key : command.value()["keys"]) EXPECT_TRUE(paths.contains(key)) << key;
  }
}

TEST_P(Release, ItsProjectsOpenWholeAndStaySoThroughASave) {
  expect_projects_whole();
  for (const auto& project : record_["projects"].items()) {
    (void)run("save --project " + project.key() + " --output " + project.key());
  }
  expect_projects_whole();
}

INSTANTIATE_TEST_SUITE_P(Each, Release, testing::Values("1df81a3", "23b1cbd"));

}  // namespace
}  // namespace joinscope::test
