// What is opened and saved.
#pragma once

#include <cstdint>
#include <cstring>
#include <filesystem>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <type_traits>
#include <vector>

#include "core/api/project.hpp"
#include "core/io/source.hpp"
#include "core/support/disk_cache.hpp"
#include "core/support/notice.hpp"
#include "core/support/transaction.hpp"

namespace joinscope {

template <class T>
constexpr Scalar scalar_of() {
  static_assert(std::is_arithmetic_v<T> && !std::is_same_v<T, bool>);
  constexpr bool kSigned = std::is_signed_v<T>;
  if (std::is_floating_point_v<T>) return sizeof(T) == 4 ? Scalar::kFloat32 : Scalar::kFloat64;
  if (sizeof(T) == 1) return kSigned ? Scalar::kInt8 : Scalar::kUint8;
  if (sizeof(T) == 2) return kSigned ? Scalar::kInt16 : Scalar::kUint16;
  if (sizeof(T) == 4) return kSigned ? Scalar::kInt32 : Scalar::kUint32;
  return kSigned ? Scalar::kInt64 : Scalar::kUint64;
}

/// Numbers of any one type, as a .npy file holds them.
struct Array {
  Scalar scalar = Scalar::kUint8;
  std::vector<std::uint64_t> axes;
  std::vector<char> bytes;

  /// From a vector or span of numbers; a matrix if `columns` is above 1.
  template <class Values>
  static Array of(const Values& values, std::size_t columns = 1) {
    const auto* first = reinterpret_cast<const char*>(values.data());
    Array array{scalar_of<typename Values::value_type>(),
                {values.size() / columns},
                {first, first + std::span(values).size_bytes()}};
    if (columns > 1) array.axes.push_back(columns);
    return array;
  }

  /// Throws Error if it holds another type.
  template <class T>
  [[nodiscard]] std::vector<T> values() const {
    if (scalar != scalar_of<T>()) throw Error("a saved array is not of the type that it should be");
    std::vector<T> result(bytes.size() / sizeof(T));
    if (!result.empty()) std::memcpy(result.data(), bytes.data(), result.size() * sizeof(T));
    return result;
  }

  bool operator==(const Array&) const = default;
};

/// What to open: files, or a sample, or a project file. What is left unset comes from those.
struct OpenRequest {
  SetSource data;
  /// Without a file it is a self-join, unless `data` is a container that holds queries too.
  SetSource queries;
  std::string sample;
  std::string project_file;

  std::optional<Metric> metric;
  /// What the metric is when neither `metric` nor a file says.
  Metric default_metric = Metric::kL2;
  bool normalize = false;
  /// Walks this kind of graph, even where the data brings its own.
  std::optional<IndexKind> index;
  /// To the other IndexOptions.
  OptionChanges index_options;
  /// A file of queries for a learned graph to learn from. It makes that the kind of graph.
  std::string learn_from;

  /// Empty for the default folder.
  std::string cache_folder;
  std::uintmax_t cache_cap = DiskCache::kDefaultCap;
  bool no_cache = false;

  [[nodiscard]] bool names_input() const {
    return !data.file.empty() || !sample.empty() || !project_file.empty();
  }
  [[nodiscard]] DiskCache cache() const;
};

/// A document as it was when it was opened or last saved.
struct Origin {
  /// No output may replace one of these.
  OpenedFiles files;
  Catalog catalog;
  JoinSpec spec;
};

/// What is opened and saved: a project, the question that is put to it, and the view of that.
struct Document {
  Project project;
  JoinSpec spec;
  /// What was doubtful in the inputs.
  std::vector<Notice> notices;

  std::optional<RowId> query;
  std::optional<std::size_t> step;
  ProjectionKind projection = ProjectionKind::kPca;
  /// The workspaces' own state, under names like "analyse/runs". A section is the text of one JSON
  /// value. Both come from a file, so whoever reads them checks them.
  std::map<std::string, std::string> sections;
  std::map<std::string, Array> arrays;

  /// For a window's title bar, and where it came from. None of these is saved.
  std::string title;
  OpenRequest request;
  Origin origin;

  /// While the spec asks for the k nearest rows, the threshold that was asked for before. It is
  /// saved.
  std::optional<double> other_threshold;

  [[nodiscard]] Workload workload() const { return project.workload(spec); }
  /// The spec's threshold, or else the other one.
  [[nodiscard]] std::optional<double> threshold() const {
    return spec.is_nearest() ? other_threshold : spec.threshold();
  }
  /// Puts that threshold, or no question, in place of a question for the k nearest rows.
  void leave_nearest();
  /// If it throws, nothing has changed.
  EditReport apply(const Edit& edit, const Progress& progress = {});
  /// Drops the query and the step where they mean nothing under `next`.
  void ask(const JoinSpec& next);
};

/// The sides as sets named "data" and "queries", with their filters, under `auto`.
Document document_of(const Workload& workload, const IndexOptions& index = {},
                     const std::shared_ptr<ArtifactStore>& store = nullptr);

struct HeldSet;

/// Where one of the two is set, it stands in for a side's file.
struct SideInMemory {
  std::function<VectorSet(const Progress&)> make;
  std::shared_ptr<const HeldSet> held;

  [[nodiscard]] bool given() const { return make || held; }
};

struct SidesInMemory {
  SideInMemory data;
  SideInMemory queries;
};

/// Throws an Error that names the file and the cause, or UsageError if nothing was named.
Document open_project(const OpenRequest& request, const Progress& progress = {},
                      const SidesInMemory& given = {});

/// From files of two columns, in any format that is read. `queries_file` is empty in a self-join.
edit::SetCoordinates read_coordinates(const std::string& data_file, const std::string& queries_file,
                                      const Progress& progress = {});

/// The files of a request, read. `queries.set` is null for a self-join.
struct LoadedSides {
  LoadedSet data;
  LoadedSet queries;
};

/// Where the queries come from: their own file, or the container that `data` was read from. Its
/// `file` is empty for a self-join.
SetSource query_source(const OpenRequest& request, const FileFacts& data);

/// The second half of open_project(), for files that have been read and previewed.
Document open_loaded(const OpenRequest& request, LoadedSides sides);

/// By its extension or its contents.
bool is_project_file(const std::filesystem::path& file);

}  // namespace joinscope
