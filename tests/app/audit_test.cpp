// The audit and the repair, judged by Debian's FAISS and hnswlib. The scripts hold the checks.
#include <fmt/format.h>
#include <gmock/gmock.h>

#include "tests/app/program.hpp"
#include "tests/support/fixtures.hpp"

namespace joinscope::test {
namespace {

class JudgedByLibraries : public ::testing::TestWithParam<const char*> {
 protected:
  void SetUp() override {
    if (run_shell("/usr/bin/python3 -c 'import faiss, hnswlib'").status != 0)
      GTEST_SKIP() << "Debian's python3-faiss and python3-hnswlib are not installed";
  }

  static void expect_passing(const std::string& script) {
    const TempFolder folder;
    const Outcome outcome =
        run_shell(fmt::format("cd '{}' && /usr/bin/python3 -B '{}' {} '{}'", folder.path().string(),
                              test_file("peers/" + script).string(), cli_command(), GetParam()));
    EXPECT_EQ(outcome.status, 0) << outcome.out << outcome.err;
  }
};

class AuditOfFactory : public JudgedByLibraries {};
class AuditOfFault : public JudgedByLibraries {};
class RepairOfIndex : public JudgedByLibraries {};

TEST_P(AuditOfFactory, HasTheRecallOfFaiss) {
  expect_passing("audit_grid.py");
}
TEST_P(AuditOfFault, SaysWhatIsTrue) {
  expect_passing("audit_cases.py");
}
TEST_P(RepairOfIndex, IsBetterByTheLibrarysOwnSearch) {
  expect_passing("repair_check.py");
}

INSTANTIATE_TEST_SUITE_P(Faiss, AuditOfFactory,
                         ::testing::Values("IVF16,PQ8x4np,RFlat", "PCAW16,IVF16,Flat",
                                           "IDMap,IVF16,SQ4", "BIVF16"));
INSTANTIATE_TEST_SUITE_P(Faiss, AuditOfFault,
                         ::testing::Values("flat", "codes", "wrong_originals", "project",
                                           "transformed_queries", "packed_bits", "cells",
                                           "repeated_ids", "not_replayed", "quantisation_table",
                                           "repair_refusals"));
INSTANTIATE_TEST_SUITE_P(Both, RepairOfIndex,
                         ::testing::Values("l2", "cosine", "ip", "hnsw", "cells", "codes", "plain",
                                           "bits"));

}  // namespace
}  // namespace joinscope::test
