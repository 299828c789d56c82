#include <fmt/format.h>

#include <array>
#include <nlohmann/json.hpp>

#include "core/io/bytes/json.hpp"
#include "core/io/bytes/text.hpp"
#include "core/io/reader/container.hpp"
#include "core/io/reader/readers.hpp"

namespace joinscope {
namespace {

Scalar tensor_scalar(const std::string& dtype) {
  // In the order of Scalar.
  constexpr std::array<std::string_view, 12> kNames{"U8",  "I8",  "U16", "I16",  "U32", "I32",
                                                    "U64", "I64", "F16", "BF16", "F32", "F64"};
  const auto* found = std::ranges::find(kNames, dtype);
  if (found == kNames.end()) {
    throw Error(fmt::format("its type {} is not read; convert it to F32, F16, BF16 or I8",
                            quoted_text(dtype)));
  }
  return static_cast<Scalar>(found - kNames.begin());
}

std::vector<std::uint64_t> whole_numbers(const nlohmann::json& list) {
  std::vector<std::uint64_t> numbers;
  for (const auto& number : list) {
    if (!number.is_number_unsigned()) throw Error("its header has a size that is no whole number");
    numbers.push_back(number.get<std::uint64_t>());
  }
  return numbers;
}

VectorSet read_tensor(Reading& reading, const nlohmann::json& header) {
  std::vector<std::string> matrices;
  std::uint64_t total = 0;
  for (const auto& [name, tensor] : header.items()) {
    if (name == "__metadata__") continue;
    if (tensor.at("shape").size() >= 2) matrices.push_back(name);
    if (tensor.at("shape").size() < 2) reading.leave_out(name, "it is no matrix");
    const auto extent = whole_numbers(tensor.at("data_offsets"));
    if (extent.size() != 2 || extent[0] > extent[1]) throw Error("its header has wrong offsets");
    total = std::max(total, extent[1]);
  }
  reading.in.expect(static_cast<double>(total), "its tensors");

  const nlohmann::json& tensor = header.at(choose_array(reading, std::move(matrices)));
  const Scalar scalar = tensor_scalar(tensor.at("dtype").get<std::string>());
  const auto axes = whole_numbers(tensor.at("shape"));
  const auto extent = whole_numbers(tensor.at("data_offsets"));
  MatrixShape::of(axes).check();
  if (MatrixShape::of(axes).bytes(scalar) != static_cast<double>(extent[1] - extent[0])) {
    throw Error("its header gives a shape that does not fit the tensor's size");
  }
  reading.in.skip(extent[0]);
  VectorSet set = read_matrix(reading, {scalar}, axes);
  if (!reading.in.remaining()) {
    reading.in.skip(total - extent[1]);
    reading.in.expect_end();
  }
  return set;
}

}  // namespace

bool looks_like_safetensors(std::string_view head) {
  using namespace std::string_view_literals;
  return head.size() > 10 && head.substr(4, 6) == "\0\0\0\0{\""sv;
}

Contents read_safetensors(Reading& reading) {
  const auto length = reading.in.get<std::uint64_t>();
  if (length > 100'000'000) throw Error("its header claims more than the format's 100 MB");
  const nlohmann::json header = parse_json(reading.in.text(length));
  try {
    if (!header.is_object()) throw Error("its header is no JSON object");
    return {read_tensor(reading, header)};
  } catch (const nlohmann::json::exception& failure) {
    throw Error("its header is damaged (" + json_complaint(failure) + ")");
  }
}

}  // namespace joinscope
