#include "tests/fuzz/scratch.hpp"

#include <fstream>

namespace joinscope::fuzz {

std::string scratch_file(const std::string& name, std::string_view bytes) {
  std::ofstream(name, std::ios::binary) << bytes;
  return name;
}

}  // namespace joinscope::fuzz
