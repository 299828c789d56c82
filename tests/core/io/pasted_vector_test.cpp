#include "core/api/files.hpp"

#include "tests/core/io/reading_fixture.hpp"

namespace joinscope::test {
namespace {

TEST(PastedVector, IsTheSameFromProgramsSpreadsheetsAndPages) {
  for (const char* text :
       {"[0.25, -1.5, 1250.75]", "0.25,-1.5,1250.75\n", "0.25, -1.5,\n1250.75",
        "array([ 2.5e-01 -1.5e+00  1250.75], dtype=float32)", "tensor([[0.25,-1.5,+1250.75]])",
        "(np.float32(0.25), np.float32(-1.5), np.float32(1250.75))", "\uFEFF0.25|-1.5|1250.75",
        "```json\n[\n\t0.25,\n\t-1.5,\n\t1250.75\n]\n```\n", R"("0.25","-1.5","1250.75")",
        R"("[0.25, -1.5, 1250.75]")", "0.25,\u00A0\u22121.5,\u00A01250.75", "0.25\t-1.5\t1,250.75",
        "0,25;-1,5;1.250,75", "0,25\r\n-1,5\r\n1\u00A0250,75\r\n"})
    EXPECT_EQ(rows_of(parse_vector(text)), (Rows{{0.25, -1.5, 1250.75}})) << text;
}

TEST(PastedVector, WhatIsUnclearIsRefusedByItsCause) {
  for (const auto& [text, cause] : {std::pair("0.25\t(1.5)", "minus"),
                                    {"[1, ..., 2]", "cut short"},
                                    {"1, 1e39", "\"1e39\""},
                                    {"1,2,3\n4,5,6", "\"1,2,3\""},
                                    {"```", "no numbers"}}) {
    const std::string_view pasted = text;
    EXPECT_THAT([&] { parse_vector(pasted); }, ::testing::ThrowsMessage<Error>(HasSubstr(cause)));
  }
}

}  // namespace
}  // namespace joinscope::test
