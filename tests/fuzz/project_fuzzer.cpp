// Checksums would stop every mutation of a whole project. So the first byte picks an entry of a
// sound one, the other bytes replace it, and the archive is written anew.
#include <cstdint>

#include "core/io/bytes/zip.hpp"
#include "core/project/file/project_file.hpp"

namespace joinscope {
namespace {

std::vector<ZipEntry> sound_entries() {
  std::vector<ZipEntry> entries;
  ZipReader archive(JOINSCOPE_FUZZED);
  for (const std::string& name : archive.names()) {
    ByteReader in = archive.open(name);
    entries.push_back({name, in.text(*in.remaining())});
  }
  return entries;
}

}  // namespace
}  // namespace joinscope

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace joinscope;
  static const std::vector<ZipEntry> sound = sound_entries();
  if (size == 0) return -1;
  std::vector<ZipEntry> entries = sound;
  entries[data[0] % entries.size()].head.assign(data + 1, data + size);
  OutputFile file("input");
  write_zip(file, entries);
  try {
    load_project("input");
  } catch (const Error&) {
    // A refusal is a right answer.
  }
  return 0;
}
