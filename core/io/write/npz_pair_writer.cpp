#include "core/io/write/npz_pair_writer.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cstdio>
#include <cstring>
#include <system_error>

#include "core/io/arrays/npy.hpp"
#include "core/io/bytes/zip.hpp"
#include "core/vectors/row_ids.hpp"

namespace joinscope {
namespace {

/// One column of the pairs. An array's length precedes it, so it waits in a nameless file.
template <class T>
class SpooledColumn {
 public:
  explicit SpooledColumn(const std::filesystem::path& target) : target_(target) {
    // Beside the target, as the temporary folder may be small or in memory.
    std::string name = std::filesystem::absolute(target).replace_filename(".joinscope-XXXXXX");
    const int descriptor = mkstemp(name.data());
    if (descriptor < 0) fail();
    unlink(name.c_str());
    file_.reset(fdopen(descriptor, "w+"));
    if (!file_) fail();
  }

  void add(T value) {
    pending_.push_back(value);
    if (pending_.size() == 65536) flush();
  }

  ZipEntry entry(const std::string& name, Scalar scalar) {
    flush();
    if (std::fseek(file_.get(), 0, SEEK_SET) != 0) fail();
    const auto read = [this](std::uint64_t /*offset*/, std::span<char> out) {
      if (std::fread(out.data(), 1, out.size(), file_.get()) != out.size()) fail();
    };
    return {name + ".npy", npy_header(scalar, std::array{count_}), count_ * sizeof(T), read};
  }

 private:
  void flush() {
    if (pending_.empty()) return;
    if (std::fwrite(pending_.data(), sizeof(T), pending_.size(), file_.get()) != pending_.size()) {
      fail();
    }
    count_ += pending_.size();
    pending_.clear();
  }
  [[noreturn]] void fail() const {
    const std::string cause = std::generic_category().message(errno);
    throw Error(fmt::format("{} cannot be written: {}", target_.string(), cause));
  }

  std::filesystem::path target_;
  std::unique_ptr<std::FILE, int (*)(std::FILE*)> file_{nullptr, std::fclose};
  std::vector<T> pending_;
  std::uint64_t count_ = 0;
};

std::u32string code_points(std::string_view utf8) {
  std::u32string points;
  for (const char letter : utf8) {
    const auto byte = static_cast<unsigned char>(letter);
    if ((byte & 0xC0U) == 0x80 && !points.empty()) {
      points.back() = points.back() << 6U | (byte & 0x3FU);
    } else {
      points.push_back(byte & (0x7FU >> std::countl_one(byte)));
    }
  }
  return points;
}

/// NumPy's text has one width for all entries. They are padded only as they are written.
ZipEntry text_entry(const std::string& name, const Texts& list) {
  std::size_t letters = 1;
  for (const std::string_view text : list) letters = std::max(letters, code_points(text).size());
  const auto read = [list, letters](std::uint64_t offset, std::span<char> out) {
    while (!out.empty()) {
      std::u32string points = code_points(list[offset / (4 * letters)]);
      points.resize(letters);
      const auto bytes = std::as_bytes(std::span(points)).subspan(offset % (4 * letters));
      const std::size_t count = std::min(bytes.size(), out.size());
      std::memcpy(out.data(), bytes.data(), count);
      offset += count;
      out = out.subspan(count);
    }
  };
  const std::array<std::uint64_t, 1> axes{list.size()};
  return {name + ".npy", npy_header(fmt::format("<U{}", letters), axes), 4 * letters * list.size(),
          read};
}

class NpzPairWriter : public PairWriter {
 public:
  NpzPairWriter(const std::filesystem::path& path, const Workload& workload, bool with_labels)
      : file_(path),
        queries_(workload.queries),
        data_(workload.data),
        labels_(with_labels),
        query_ids_(path),
        data_ids_(path),
        distances_(path) {}

  void write(const PairTable& pairs, const Progress& progress) override {
    for (RowId query = 0; query < pairs.queries(); ++query) {
      progress.check();
      for (const Match& match : pairs.of(query)) {
        query_ids_.add(id_of(*queries_, query));
        data_ids_.add(id_of(*data_, match.row));
        distances_.add(match.distance);
      }
    }
  }

  void commit(const Progress& progress) override {
    std::vector<ZipEntry> entries{query_ids_.entry("query", id_type(queries_->info())),
                                  data_ids_.entry("data", id_type(data_->info())),
                                  distances_.entry("distance", Scalar::kFloat32)};
    describe_side("query", *queries_, entries);
    describe_side("data", *data_, entries);
    write_zip(file_, entries, progress);
  }

 private:
  static Scalar id_type(const SetInfo& info) {
    return info.unsigned_ids ? Scalar::kUint64 : Scalar::kInt64;
  }

  void describe_side(const std::string& side, const VectorSet& set,
                     std::vector<ZipEntry>& entries) const {
    const SetInfo& info = set.info();
    if (!set.names().empty()) entries.push_back(text_entry(side + "_names", set.names()));
    if (labels_ && !set.labels().empty()) {
      entries.push_back(text_entry(side + "_labels", set.labels()));
    }
    if (!set.keys().empty()) entries.push_back(text_entry(side + "_keys", set.keys()));
    if (info.ids.empty()) return;
    const std::array<std::uint64_t, 1> axes{info.ids.size()};
    entries.push_back(ZipEntry::viewing(side + "_ids.npy", npy_header(id_type(info), axes),
                                        std::as_bytes(std::span(info.ids))));
  }

  OutputFile file_;
  VectorSetPtr queries_;
  VectorSetPtr data_;
  bool labels_;
  SpooledColumn<std::int64_t> query_ids_;
  SpooledColumn<std::int64_t> data_ids_;
  SpooledColumn<float> distances_;
};

}  // namespace

std::unique_ptr<PairWriter> open_npz_pair_writer(const std::filesystem::path& path,
                                                 const Workload& workload, bool with_labels) {
  return std::make_unique<NpzPairWriter>(path, workload, with_labels);
}

}  // namespace joinscope
