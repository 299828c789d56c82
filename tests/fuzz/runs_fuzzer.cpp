// A pinned run, as a project's manifest holds it. What is accepted must be writable again.
#include <cstdint>
#include <nlohmann/json.hpp>

#include "core/api/experiments.hpp"
#include "core/io/bytes/json.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace joinscope;
  const std::string_view text(reinterpret_cast<const char*>(data), size);
  try {
    check_json_depth(text);
    sweep_csv_row(from_record(nlohmann::ordered_json::parse(text, nullptr, false)));
  } catch (const Error&) {
    // A refusal is a right answer.
  }
  return 0;
}
