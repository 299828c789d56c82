// A store with one of its files replaced. The first byte says which, in the order of their paths.
#include <algorithm>
#include <cstdint>

#include "core/io/bytes/random_bytes.hpp"
#include "core/io/reader/raw_formats.hpp"
#include "tests/fuzz/check_set.hpp"
#include "tests/fuzz/scratch.hpp"

namespace joinscope::fuzz {
namespace {

namespace fs = std::filesystem;

std::vector<std::string> copy_store() {
  fs::remove_all("store");
  fs::copy(JOINSCOPE_FUZZED, "store", fs::copy_options::recursive);
  std::vector<std::string> files;
  for (const auto& entry : fs::recursive_directory_iterator("store")) {
    if (entry.is_regular_file()) files.push_back(entry.path());
  }
  std::ranges::sort(files);
  return files;
}

/// A database is too long to be an input, so each four bytes are a place in it and a new byte.
std::string patched(std::string database, std::string_view patches) {
  for (std::size_t at = 0; at + 4 <= patches.size(); at += 4) {
    database[(word_at(patches, at) >> 8U) % database.size()] = patches[at];
  }
  return database;
}

void read_store(std::string_view input) {
  static const std::vector<std::string> files = copy_store();
  const std::string& file = files[static_cast<unsigned char>(input[0]) % files.size()];
  const std::string sound = Slice::of_file(file).text();
  scratch_file(file, file.ends_with(".sqlite3") ? patched(sound, input.substr(1))
                                                : std::string(input.substr(1)));
  const bool is_chroma = fs::exists("store/chroma.sqlite3");
  for (const char* collection : {"angles", "changed", "saved"}) {
    try {
      check_set(read_set({"store", {.collection = is_chroma ? collection : ""}}));
    } catch (const Error&) {
      // A refusal is a right answer.
    }
    if (!is_chroma) break;
  }
  scratch_file(file, sound);
}

}  // namespace
}  // namespace joinscope::fuzz

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  if (size > 0) joinscope::fuzz::read_store({reinterpret_cast<const char*>(data), size});
  return 0;
}
