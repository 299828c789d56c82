#include "core/io/parquet/thrift.hpp"

#include <algorithm>
#include <utility>

#include "core/support/error.hpp"

namespace joinscope {
namespace {

enum ThriftType : unsigned {
  kWireTrue = 1,
  kWireFalse,
  kWireByte,
  kWireShort,
  kWireInt,
  kWireLong,
  kWireDouble,
  kWireBinary,
  kWireList,
  kWireSet,
  kWireMap,
  kWireStruct
};

void require_thrift(bool sound) {
  if (!sound) throw Error("it is damaged: a Parquet header cannot be read");
}

}  // namespace

std::uint64_t ThriftReader::varint() {
  std::uint64_t value = 0;
  for (unsigned shift = 0;; shift += 7) {
    require_thrift(shift < 64);
    const auto byte = in_.get<std::uint8_t>();
    value |= std::uint64_t{byte & 0x7FU} << shift;
    if (byte < 0x80) return value;
  }
}

unsigned ThriftReader::take_type() {
  return std::exchange(type_, 0);
}

std::int64_t ThriftReader::integer() {
  const unsigned type = take_type();
  require_thrift(type >= kWireByte && type <= kWireLong);
  if (type == kWireByte) return in_.get<std::uint8_t>();
  const std::uint64_t zigzag = varint();
  return static_cast<std::int64_t>(zigzag >> 1U ^ (0 - (zigzag & 1U)));
}

std::uint64_t ThriftReader::size() {
  const std::int64_t value = integer();
  require_thrift(value >= 0);
  return value;
}

bool ThriftReader::flag() {
  const unsigned type = take_type();
  require_thrift(type == kWireTrue || type == kWireFalse);
  return type == kWireTrue;
}

std::string ThriftReader::text() {
  require_thrift(take_type() == kWireBinary);
  return in_.text(varint());
}

void ThriftReader::fields(const std::function<void(int)>& field) {
  require_thrift(take_type() == kWireStruct && ++depth_ <= 64);
  std::int16_t number = 0;
  while (const unsigned head = in_.get<std::uint8_t>()) {
    type_ = kWireShort;
    number = static_cast<std::int16_t>(head >= 16 ? number + (head >> 4U) : integer());
    type_ = head & 15U;
    require_thrift(type_ != 0);
    field(number);
    skip();
  }
  --depth_;
}

void ThriftReader::elements(const std::function<void()>& element) {
  const unsigned type = take_type();
  require_thrift((type == kWireList || type == kWireSet) && ++depth_ <= 64);
  const unsigned head = in_.get<std::uint8_t>();
  const std::uint64_t count = head >> 4U == 15 ? varint() : head >> 4U;
  for (std::uint64_t i = 0; i < count; ++i) {
    // In a list, a flag takes a byte.
    type_ = std::max<unsigned>(head & 15U, kWireByte);
    element();
    skip();
  }
  --depth_;
}

void ThriftReader::skip() {
  if (type_ == kWireStruct) return fields([](int /*number*/) {});
  if (type_ == kWireList || type_ == kWireSet) return elements([] {});
  if (type_ >= kWireByte && type_ <= kWireLong) return static_cast<void>(integer());
  const unsigned type = take_type();
  // Parquet has no maps.
  require_thrift(type <= kWireBinary);
  if (type >= kWireDouble) in_.skip(type == kWireDouble ? 8 : varint());
}

}  // namespace joinscope
