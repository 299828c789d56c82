// Any bytes must end in a sound set or in an Error. Other exceptions count as findings.
#include <array>
#include <cstdint>
#include <cstdlib>

#include "core/api/files.hpp"
#include "core/io/row_list.hpp"
#include "tests/fuzz/check_set.hpp"
#include "tests/fuzz/scratch.hpp"

namespace joinscope::fuzz {
namespace {

/// Three vectors of one dimension, for the files that only describe vectors.
const std::string& three_vectors() {
  static const std::string file =
      scratch_file("input.data", {"\3\0\0\0\1\0\0\0\0\0\0\0\0\0\x80\x3f\0\0\0\x40", 20});
  return file;
}

/// A sound DiskANN graph over them, with `bytes` in the file of this extension.
SetSource diskann_beside(std::string_view extension, std::string_view bytes) {
  constexpr std::array<std::uint32_t, 13> kWords{52, 0, 2, 2, 1, 0, 1, 1, 1, 0, 2, 0, 1};
  const std::string graph =
      scratch_file("input", {reinterpret_cast<const char*>(kWords.data()), sizeof kWords});
  scratch_file(graph + (extension == "metadata" ? "_metadata.bin" : "." + std::string(extension)),
               bytes);
  if (bytes.size() % 8 == 0) return {graph};
  return {.file = three_vectors(), .graph = graph};
}

SetSource source_for(std::string_view bytes, std::string_view format) {
  const std::string& vectors = three_vectors();
  if (format.starts_with("diskann-")) return diskann_beside(format.substr(8), bytes);
  const std::string input = scratch_file("input", bytes);
  if (format == "any") return {input};
  if (format == "nsg") return {.file = vectors, .graph = input};
  if (format == "metadata") return {.file = vectors, .metadata = input};
  // The seed has several tables.
  if (format == "sqlite") {
    constexpr std::array kTables{"", "floats", "doubles", "texts", "pickles", "arrays"};
    return {input,
            {.format = "sqlite",
             .collection = kTables.at(std::hash<std::string_view>()(bytes) % kTables.size())}};
  }
  return {input, {.format = std::string(format), .skip_empty = bytes.size() % 2 == 0 ? "yes" : ""}};
}

void read_as(std::string_view format, std::string_view bytes) {
  // What people type or paste: a vector if it starts with "v", and else a list of rows.
  if (format == "rows" && bytes.starts_with('v')) {
    if (parse_vector(bytes.substr(1)).rows() != 1) std::abort();
    return;
  }
  if (format == "rows") {
    static const VectorSetPtr set = read_set({three_vectors()}).set;
    if (read_row_list(*set, scratch_file("input", bytes)).size() != set->rows()) std::abort();
    return;
  }
  const SetSource source = source_for(bytes, format);
  if (format == "any") {
    const auto first = read_first_rows(source, 2);
    if (first && first->set->rows() > 2) std::abort();
  }
  check_set(read_set(source));
}

}  // namespace
}  // namespace joinscope::fuzz

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace joinscope::fuzz;
  const std::string_view bytes(reinterpret_cast<const char*>(data), size);
  // The HDF5 library parses those, and it is not ours to mend.
  if (bytes.find("\x89HDF") != std::string_view::npos) return -1;
  try {
    read_as(JOINSCOPE_FUZZED, bytes);
  } catch (const joinscope::Error&) {
    // A refusal is a right answer.
  }
  return 0;
}
