#include "core/io/arrays/idx.hpp"

#include "core/io/reader/matrix_builder.hpp"
#include "core/support/error.hpp"

namespace joinscope {
namespace {

std::optional<Scalar> idx_scalar(char code) {
  switch (code) {
    case 0x08:
      return Scalar::kUint8;
    case 0x09:
      return Scalar::kInt8;
    case 0x0B:
      return Scalar::kInt16;
    case 0x0C:
      return Scalar::kInt32;
    case 0x0D:
      return Scalar::kFloat32;
    case 0x0E:
      return Scalar::kFloat64;
    default:
      return std::nullopt;
  }
}

struct IdxHeader {
  NumberType type;
  std::vector<std::uint64_t> axes;
};

IdxHeader read_idx_header(ByteReader& in) {
  const std::string magic = in.text(4);
  if (!looks_like_idx(magic)) throw Error("it does not start like an IDX file");
  IdxHeader header{{*idx_scalar(magic[2]), true}, {}};
  for (int axis = 0; axis < magic[3]; ++axis) {
    header.axes.push_back(__builtin_bswap32(in.get<std::uint32_t>()));
  }
  return header;
}

}  // namespace

bool looks_like_idx(std::string_view head) {
  return head.size() >= 4 && head[0] == 0 && head[1] == 0 && idx_scalar(head[2]) && head[3] >= 1 &&
         head[3] <= 8;
}

Contents read_idx(Reading& reading) {
  const IdxHeader header = read_idx_header(reading.in);
  Contents contents{read_matrix(reading, header.type, header.axes)};
  reading.in.expect_end();
  return contents;
}

std::vector<float> read_idx_list(ByteReader& in) {
  IdxHeader header = read_idx_header(in);
  if (header.axes.size() != 1) throw Error("it holds a matrix, not one number for each row");
  header.axes.push_back(1);
  FileFacts ignored;
  const VectorSet column = read_matrix({in, ignored}, header.type, header.axes).as_floats();
  in.expect_end();
  return {column.floats().begin(), column.floats().end()};
}

}  // namespace joinscope
