#include "core/io/arrays/npz.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/io/arrays/npy.hpp"
#include "core/io/bytes/zip.hpp"
#include "core/io/reader/container.hpp"
#include "core/io/reader/files.hpp"
#include "core/io/reader/matrix_builder.hpp"
#include "core/support/error.hpp"

namespace joinscope {
namespace {

/// The list that an option names, or else the one of the usual name if it fits.
std::vector<std::string> npz_list(ZipReader& archive, const Reading& reading, std::string& chosen,
                                  const std::string& usual, std::size_t rows) {
  const bool asked = !chosen.empty();
  const std::string name = std::exchange(chosen, "none").append(asked ? "" : usual);
  if (name == "none") return {};
  if (std::ranges::count(reading.facts.columns, name) == 0) {
    if (asked) throw Error(fmt::format("it holds no list '{}' of text or numbers", name));
    return {};
  }
  ByteReader in = archive.open(name + ".npy");
  std::vector<std::string> list = read_npy_list(in, read_npy_header(in));
  if (list.size() == rows) {
    chosen = name;
    return list;
  }
  if (asked) throw Error(fmt::format("'{}' has {} entries for {} rows", name, list.size(), rows));
  return {};
}

void append_shard(ByteReader& in, MatrixBuilder& matrix) {
  const NpyHeader header = read_npy_header(in);
  const auto type = header.number_type();
  const MatrixShape shape = MatrixShape::of(header.axes);
  if (shape.dimension != matrix.dimension()) throw Error("it changed while it was read");
  if (type && !header.fortran_order) {
    matrix.read(in, *type, shape.rows);
    in.expect_end();
  } else {
    matrix.append(read_npy_matrix(in, header));
  }
}

}  // namespace

Contents read_npz(Reading& reading) {
  ZipReader archive(reading.path, reading.progress);
  std::vector<std::string> matrices;
  std::string pickled;
  const std::vector<std::string> members = archive.names();
  for (const std::string& member : members) {
    if (!member.ends_with(".npy")) continue;
    const std::string name = member.substr(0, member.size() - 4);
    ByteReader in = archive.open(member);
    const NpyHeader header = naming(member, [&] { return read_npy_header(in); });
    const bool is_pickled = header.descr.find('O') != std::string::npos;
    if (is_pickled && (pickled.empty() || name == reading.array)) pickled = name;
    if (header.axes.size() >= 2 && header.number_type()) matrices.push_back(name);
    if (header.axes.size() == 1 && !is_pickled) reading.facts.columns.push_back(name);
  }
  // Reading a pickled array gives the reason why it is refused.
  const bool wants_pickled = !pickled.empty() && (matrices.empty() || pickled == reading.array);
  const std::string name = wants_pickled ? pickled : choose_array(reading, std::move(matrices));

  ByteReader in = archive.open(name + ".npy");
  Reading member{in, reading.facts};
  const VectorSet set = naming(name, [&] { return read_npy(member); }).set;
  SetInfo info = set.info();
  ReadOptions& understood = reading.facts.understood;
  understood.name_column = reading.options.name_column;
  understood.label_column = reading.options.label_column;
  info.names = npz_list(archive, reading, understood.name_column, "names", set.rows());
  info.labels = npz_list(archive, reading, understood.label_column, "labels", set.rows());
  return {set.with_info(std::move(info))};
}

Contents read_npy_shards(Reading& reading, std::span<const std::filesystem::path> shards) {
  MatrixShape whole;
  std::vector<std::uint64_t> axes;
  for (const auto& shard : shards) {
    naming(shard.filename().string(), [&] {
      ByteReader in = open_unpacked(shard, reading.progress.silent());
      const NpyHeader header = read_npy_header(in);
      if (!header.number_type()) read_npy_matrix(in, header);  // throws the reason
      axes = header.axes;
      const MatrixShape shape = MatrixShape::of(axes);
      shape.check();
      in.expect(shape.bytes(header.number_type()->scalar), fmt::format("{} rows", shape.rows));
      if (whole.dimension != 0 && shape.dimension != whole.dimension) {
        throw Error(fmt::format("it has {} dimensions, and the shards before it have {}",
                                shape.dimension, whole.dimension));
      }
      whole = {whole.rows + shape.rows, shape.dimension};
      reading.facts.stored_type = name_of(header.number_type()->scalar);
    });
  }
  MatrixBuilder matrix(whole);
  const auto count = static_cast<double>(shards.size());
  double done = 0;
  for (const auto& shard : shards) {
    naming(shard.filename().string(), [&] {
      ByteReader in = open_unpacked(shard, reading.progress.part(done / count, (done + 1) / count));
      append_shard(in, matrix);
    });
    ++done;
  }
  return {with_picture_size(matrix.finish(), axes)};
}

}  // namespace joinscope
