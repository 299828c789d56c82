// Any bytes must end in a sound set or in an Error. Other exceptions count as findings.
#include <cstdint>
#include <cstdlib>

#include "core/io/read_set.hpp"
#include "core/io/text.hpp"
#include "tests/fuzz/scratch.hpp"

namespace joinscope::fuzz {
namespace {

SetSource source_for(const std::string& input, std::string_view format) {
  // Three vectors of one dimension, for the files that only describe vectors.
  static const std::string vectors =
      scratch_file("input.data", {"\3\0\0\0\1\0\0\0\0\0\0\0\0\0\x80\x3f\0\0\0\x40", 20});
  if (format == "any") return {input};
  if (format == "nsg") return {.file = vectors, .graph = input};
  if (format == "metadata") return {.file = vectors, .metadata = input};
  return {input, {std::string(format)}};
}

void check(const LoadedSet& loaded) {
  if (loaded.graph && reachable_nodes(*loaded.graph).size() != loaded.set->rows()) std::abort();
  for (const std::string& name : loaded.set->info().names) {
    if (!is_utf8(name)) std::abort();
  }
}

}  // namespace
}  // namespace joinscope::fuzz

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace joinscope::fuzz;
  const std::string_view bytes(reinterpret_cast<const char*>(data), size);
  // The HDF5 library parses those, and it is not ours to mend.
  if (bytes.find("\x89HDF") != std::string_view::npos) return -1;
  try {
    check(joinscope::read_set(source_for(scratch_file("input", bytes), JOINSCOPE_FUZZED)));
  } catch (const joinscope::Error&) {
    // A refusal is a right answer.
  }
  return 0;
}
