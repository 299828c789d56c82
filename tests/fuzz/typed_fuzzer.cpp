// What people type or bring beside their vectors: a condition, raw texts, known matches, or the log
// of another engine's search. Any bytes must be understood or end in an Error.
#include <cstdint>
#include <cstdlib>

#include "core/api/brought_trace.hpp"
#include "core/api/files.hpp"
#include "core/conditions/condition.hpp"
#include "core/io/known_matches.hpp"
#include "core/text/grams.hpp"
#include "tests/fuzz/check_set.hpp"
#include "tests/fuzz/scratch.hpp"

namespace joinscope::fuzz {
namespace {

/// Three rows, with a column of each type and some missing values.
const Workload& small_table() {
  static const Workload table =
      make_workload(nullptr, read_set({scratch_file("table.csv",
                                                    "id,shop,price,stock,day,sold,vector\n"
                                                    "a,Acme,1.5,3,2024-03-01,true,\"[1,2]\"\n"
                                                    "b,,2,9007199254740993,,false,\"[3,4]\"\n"
                                                    "c,caf\xC3\xA9,,-1,2025-01-31,,\"[5,7]\"\n")})
                                 .set);
  return table;
}

void apply_condition(std::string_view text) {
  const Workload bound = with_conditions(small_table(), {.where = std::string(text)});
  for (RowId pair = 0; pair < 9; ++pair) static_cast<void>(bound.allows(pair / 3, pair % 3));
}

void cut_into_grams(std::string_view text) {
  const std::string plain = plain_text(to_utf8(std::string(text)));
  std::vector<std::uint32_t> grams;
  find_grams(plain, grams);
  if (!is_utf8(plain) || !std::ranges::is_sorted(grams)) std::abort();
}

void read_typed(std::string_view kind, std::string_view bytes) {
  if (kind == "where") return apply_condition(bytes);
  if (kind == "grams") return cut_into_grams(bytes);
  const std::string input = scratch_file("input", bytes);
  if (kind == "texts") return check_set(read_set({input, {.text_columns = "all"}}));
  if (kind == "truth") {
    for (const auto& [query, row] : read_known_matches(input, small_table(), {})) {
      if (query > 2 || row > 2) std::abort();
    }
    return;
  }
  static_cast<void>(looks_like_visit_log(input));
  static_cast<void>(query_of(read_visit_log(input), small_table(), 0));
}

}  // namespace
}  // namespace joinscope::fuzz

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const std::string_view bytes(reinterpret_cast<const char*>(data), size);
  // The HDF5 library parses those, and it is not ours to mend.
  if (bytes.find("\x89HDF") != std::string_view::npos) return -1;
  try {
    joinscope::fuzz::read_typed(JOINSCOPE_FUZZED, bytes);
  } catch (const joinscope::Error&) {
    // A refusal is a right answer.
  }
  return 0;
}
