#pragma once

#include <cstdint>
#include <functional>
#include <string>

#include "core/io/bytes/byte_reader.hpp"

namespace joinscope {

/// Thrift's compact protocol, in which Parquet writes its headers. Debian's Thrift library would
/// bring Qt 5 along.
class ThriftReader {
 public:
  explicit ThriftReader(ByteReader& in) : in_(in) {}

  /// Calls `field` with the number of each field of a struct. What it leaves unread is skipped.
  void fields(const std::function<void(int)>& field);
  /// Calls `element` once for each element of a list.
  void elements(const std::function<void()>& element);
  /// These throw Error for a field of another type.
  std::int64_t integer();
  /// Not negative.
  std::uint64_t size();
  bool flag();
  std::string text();

 private:
  std::uint64_t varint();
  unsigned take_type();
  void skip();

  ByteReader& in_;
  /// Of the value that comes next; 0 once it is read. A file starts with a struct.
  unsigned type_ = 12;
  int depth_ = 0;
};

}  // namespace joinscope
