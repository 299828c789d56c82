#include <fmt/format.h>
#include <hdf5.h>
#include <lzf.h>

#include <algorithm>
#include <array>
#include <climits>
#include <mutex>

#include "core/io/bytes/text.hpp"
#include "core/io/reader/container.hpp"
#include "core/io/reader/metric_names.hpp"
#include "core/io/reader/readers.hpp"

namespace joinscope {
namespace {

std::string hdf5_failure() {
  std::string cause;
  const auto take_innermost = [](unsigned depth, const H5E_error2_t* error, void* out) -> herr_t {
    if (depth == 0 && error->desc != nullptr) *static_cast<std::string*>(out) = error->desc;
    return 0;
  };
  H5Ewalk2(H5E_DEFAULT, H5E_WALK_UPWARD, take_innermost, &cause);
  return cause;
}

[[noreturn]] void throw_hdf5_failure(const std::string& cause = hdf5_failure()) {
  if (cause.find("bad version number") != cause.npos) {
    throw Error(fmt::format(
        "it seems to use a newer HDF5 format than this HDF5 library, {}.{}, reads ({}), as HDF5 2 "
        "does with libver='latest'. To use it, with the library that wrote it and NAME as the "
        "dataset: import h5py, numpy; numpy.save('vectors.npy', h5py.File(FILE)[NAME][:])",
        H5_VERS_MAJOR, H5_VERS_MINOR, to_utf8(cause)));
  }
  throw Error(fmt::format("it is damaged or cut short (HDF5: {})", to_utf8(cause)));
}

/// Any open object of the library.
class Hdf5Handle {
 public:
  explicit Hdf5Handle(hid_t id) : id_(id) {
    if (id < 0) throw_hdf5_failure();
  }
  ~Hdf5Handle() { H5Idec_ref(id_); }
  Hdf5Handle(const Hdf5Handle&) = delete;
  Hdf5Handle& operator=(const Hdf5Handle&) = delete;
  operator hid_t() const { return id_; }

 private:
  hid_t id_;
};

/// h5py's own filter, which the library lacks. Its third setting is the size of a whole chunk.
std::size_t unpack_lzf(unsigned /*flags*/, std::size_t setting_count, const unsigned* settings,
                       std::size_t packed, std::size_t* room, void** chunk) {
  constexpr std::size_t kMaxLzfRatio = 88;
  const std::size_t most = std::min<std::size_t>(packed * kMaxLzfRatio, UINT_MAX);
  const std::size_t told = setting_count >= 3 ? std::min<std::size_t>(settings[2], most) : most;
  // A filter that ran before this one may have changed the size.
  for (const std::size_t size : {told, most}) {
    void* out = size > 0 ? H5allocate_memory(size, true) : nullptr;
    if (out == nullptr) continue;
    const unsigned unpacked =
        lzf_decompress(*chunk, static_cast<unsigned>(packed), out, static_cast<unsigned>(size));
    H5free_memory(unpacked > 0 ? std::exchange(*chunk, out) : out);
    if (unpacked == 0) continue;
    *room = size;
    return unpacked;
  }
  return 0;
}

void prepare_hdf5_library() {
  constexpr H5Z_filter_t kLzf = 32000;
  const H5Z_class2_t lzf{H5Z_CLASS_T_VERS, kLzf, 0, 1, "lzf", nullptr, nullptr, unpack_lzf};
  H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
  if (H5Zregister(&lzf) < 0) throw_hdf5_failure();
}

std::vector<hsize_t> dataset_axes(hid_t dataset) {
  const Hdf5Handle space(H5Dget_space(dataset));
  std::vector<hsize_t> axes(std::max(0, H5Sget_simple_extent_ndims(space)));
  H5Sget_simple_extent_dims(space, axes.data(), nullptr);
  return axes;
}

/// Empty unless it holds plain numbers.
std::string dataset_type(hid_t dataset) {
  const Hdf5Handle type(H5Dget_type(dataset));
  const H5T_class_t kind = H5Tget_class(type);
  // h5py writes NumPy's bool so.
  if (kind == H5T_ENUM && H5Tget_nmembers(type) == 2) return "bool";
  if (kind != H5T_FLOAT && kind != H5T_INTEGER) return {};
  const char* name = kind == H5T_FLOAT ? "float" : H5Tget_sign(type) == H5T_SGN_2 ? "int" : "uint";
  return fmt::format("{}{}", name, 8 * H5Tget_size(type));
}

std::vector<std::string> list_hdf5_matrices(hid_t file, const Reading& reading) {
  // Only hard links are followed, so that a file cannot lead us to another.
  std::vector<std::string> names;
  const auto collect = [](hid_t, const char* name, const H5L_info_t* link, void* out) -> herr_t {
    if (link->type == H5L_TYPE_HARD) static_cast<decltype(names)*>(out)->emplace_back(name);
    return 0;
  };
  if (H5Lvisit(file, H5_INDEX_NAME, H5_ITER_INC, collect, &names) < 0) throw_hdf5_failure();
  std::erase_if(names, [&](const std::string& name) {
    const Hdf5Handle object(H5Oopen(file, name.c_str(), H5P_DEFAULT));
    if (H5Iget_type(object) != H5I_DATASET) return true;
    const bool is_matrix = dataset_axes(object).size() >= 2 && !dataset_type(object).empty();
    if (!is_matrix) reading.leave_out(name, "it is no matrix of numbers");
    return !is_matrix;
  });
  return names;
}

std::string text_attribute(hid_t file, const char* name) {
  if (H5Aexists(file, name) <= 0) return {};
  const Hdf5Handle attribute(H5Aopen(file, name, H5P_DEFAULT));
  const Hdf5Handle type(H5Aget_type(attribute));
  const Hdf5Handle space(H5Aget_space(attribute));
  if (H5Tget_class(type) != H5T_STRING || H5Sget_simple_extent_npoints(space) != 1) return {};
  if (H5Tis_variable_str(type) > 0) {
    char* text = nullptr;
    if (H5Aread(attribute, type, &text) < 0) throw_hdf5_failure();
    const std::unique_ptr<char, herr_t (*)(void*)> owned(text, H5free_memory);
    return text != nullptr ? to_utf8(text) : "";
  }
  std::array<char, 256> text{};
  if (H5Tget_size(type) >= text.size() || H5Aread(attribute, type, text.data()) < 0) return {};
  return to_utf8(text.data());
}

/// The library locks a file that it opens, and fails where a writer has done so first.
hid_t open_hdf5_file(const std::filesystem::path& file) {
  const hid_t id = H5Fopen(file.c_str(), H5F_ACC_RDONLY, H5P_DEFAULT);
  if (id >= 0) return id;
  const std::string cause = hdf5_failure();
  if (cause.find("lock") != cause.npos || cause.find("already open for write") != cause.npos) {
    throw Error(
        "it is locked, as another program has it open for writing. Close it there, as with "
        "file.close() in a notebook, and open it again");
  }
  throw_hdf5_failure(cause);
}

/// Whole chunks where they are not huge, so that each is unpacked once.
hsize_t rows_at_once(hid_t dataset, const MatrixShape& shape) {
  const Hdf5Handle layout(H5Dget_create_plist(dataset));
  if (H5Pget_external_count(layout) > 0 || H5Pget_layout(layout) == H5D_VIRTUAL) {
    throw Error("its numbers lie in other files, which are not followed; copy them with h5repack");
  }
  for (int i = 0; i < H5Pget_nfilters(layout); ++i) {
    std::array<char, 64> name{};
    const H5Z_filter_t filter =
        H5Pget_filter2(layout, i, nullptr, nullptr, nullptr, name.size(), name.data(), nullptr);
    if (H5Zfilter_avail(filter) > 0) continue;
    throw Error(
        fmt::format("it is compressed with {}, which this HDF5 library lacks; write it "
                    "again with compression='gzip'",
                    quoted_text(name.data())));
  }
  std::array<hsize_t, H5S_MAX_RANK> chunk{1};
  if (H5Pget_layout(layout) == H5D_CHUNKED) H5Pget_chunk(layout, chunk.size(), chunk.data());
  const hsize_t step = std::clamp<hsize_t>(chunk[0], 1, (1U << 25U) / shape.dimension);
  return step * std::max<hsize_t>(1, (1U << 20U) / shape.dimension / step);
}

VectorSet read_dataset(hid_t dataset, const Reading& reading) {
  std::vector<hsize_t> count = dataset_axes(dataset);
  const std::vector<std::uint64_t> axes(count.begin(), count.end());
  const MatrixShape shape = MatrixShape::of(axes);
  MatrixBuilder matrix(shape, reading.options.skips_empty());
  require_memory(shape.bytes(Scalar::kUint8), "holding its vectors");
  const hsize_t step = rows_at_once(dataset, shape);
  const Hdf5Handle selection(H5Dget_space(dataset));
  const std::string stage = "Reading " + reading.path.filename().string();
  std::vector<hsize_t> start(axes.size());
  const Hdf5Handle type(H5Dget_type(dataset));
  const bool wide = H5Tget_size(type) > (H5Tget_class(type) == H5T_FLOAT ? 4U : 2U);
  const Scalar scalar = wide ? Scalar::kFloat64 : Scalar::kFloat32;
  Buffer<char> values;
  for (; start[0] < shape.rows; start[0] += step) {
    reading.progress.report(stage, static_cast<double>(start[0]) / static_cast<double>(shape.rows));
    count[0] = std::min<hsize_t>(step, shape.rows - start[0]);
    values.resize(count[0] * shape.dimension * size_of(scalar));
    const Hdf5Handle block(H5Screate_simple(static_cast<int>(count.size()), count.data(), nullptr));
    H5Sselect_hyperslab(selection, H5S_SELECT_SET, start.data(), nullptr, count.data(), nullptr);
    if (H5Dread(dataset, wide ? H5T_NATIVE_DOUBLE : H5T_NATIVE_FLOAT, block, selection, H5P_DEFAULT,
                values.data()) < 0) {
      throw_hdf5_failure();
    }
    matrix.append({scalar}, values);
  }
  return finish_array(matrix, axes);
}

}  // namespace

bool looks_like_hdf5(std::string_view head) {
  return std::ranges::any_of(std::array<std::size_t, 4>{0, 512, 1024, 2048}, [&](std::size_t at) {
    return at < head.size() && head.substr(at).starts_with("\x89HDF\r\n\x1a\n");
  });
}

Contents read_hdf5(Reading& reading) {
  // Not every build of the library is thread-safe.
  static std::mutex library;
  const std::lock_guard lock(library);
  prepare_hdf5_library();
  const Hdf5Handle file(open_hdf5_file(reading.path));
  note_metric(text_attribute(file, "distance"), reading.facts);
  std::vector<std::string> matrices = list_hdf5_matrices(file, reading);
  // ann-benchmarks keeps sets as lists of their elements, and then only its answers are matrices.
  if (reading.array.empty() && H5Lexists(file, "size_train", H5P_DEFAULT) > 0 &&
      std::ranges::count(matrices, "train") == 0) {
    throw Error(
        "its rows are sparse sets for the Jaccard distance, which JoinScope does not have, and not "
        "vectors");
  }
  const std::string name = choose_array(reading, std::move(matrices));
  const Hdf5Handle dataset(H5Dopen2(file, name.c_str(), H5P_DEFAULT));
  reading.facts.stored_type = dataset_type(dataset);
  return {naming(name, [&] { return read_dataset(dataset, reading); })};
}

}  // namespace joinscope
