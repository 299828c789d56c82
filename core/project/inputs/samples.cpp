#include "core/api/samples.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <filesystem>
#include <numeric>

#include "core/api/files.hpp"
#include "core/io/arrays/idx.hpp"
#include "core/support/error.hpp"
#include "core/support/platform.hpp"

namespace joinscope {
namespace {

/// Empty if it is not installed.
std::filesystem::path fashion_folder() {
  for (const std::filesystem::path& data : platform::data_folders()) {
    std::filesystem::path folder = data / "datasets/fashion-mnist";
    std::error_code ignored;
    if (std::filesystem::exists(folder / "train-images-idx3-ubyte.gz", ignored)) return folder;
  }
  return {};
}

std::string fashion_file(std::string_view part, std::string_view kind) {
  return fashion_folder() / fmt::format("{}-{}-ubyte.gz", part, kind);
}

bool has_fashion() {
  return !fashion_folder().empty();
}

bool needs_nothing() {
  return true;
}

VectorSet read_fashion(std::string_view part, std::string title, const Progress& progress) {
  if (!has_fashion()) {
    throw Error("Fashion-MNIST is not installed: sudo apt install dataset-fashion-mnist");
  }
  static constexpr std::array<std::string_view, 10> kClasses{
      "T-shirt/top", "Trouser", "Pullover", "Dress", "Coat",
      "Sandal",      "Shirt",   "Sneaker",  "Bag",   "Ankle boot"};
  const VectorSetPtr images = read_set({fashion_file(part, "images-idx3")}, progress).set;
  SetInfo info = images->info();
  info.title = std::move(title);
  ByteReader labels = ByteReader::gunzip(ByteReader::open(fashion_file(part, "labels-idx1")));
  std::vector<std::string> classes;
  for (const float label : read_idx_list(labels)) {
    classes.emplace_back(kClasses.at(static_cast<std::size_t>(label)));
  }
  return images->with_info(std::move(info)).with_texts(ColumnRole::kLabel, classes);
}

RawSets load_fashion(const Progress& progress) {
  return {share(read_fashion("t10k", "Fashion-MNIST test", progress.part(0, 0.15))),
          share(read_fashion("train", "Fashion-MNIST training", progress.part(0.15, 1)))};
}

VectorSet first_rows_of(const VectorSet& set, std::size_t count) {
  std::vector<RowId> rows(std::min(count, set.rows()));
  std::iota(rows.begin(), rows.end(), 0);
  return set.select(rows);
}

RawSets load_inverted_fashion(const Progress& progress) {
  const RawSets whole = load_fashion(progress);
  const VectorSet queries = first_rows_of(*whole.queries, 1000);
  Buffer<std::uint8_t> negatives(queries.bytes().size());
  std::ranges::transform(queries.bytes(), negatives.begin(),
                         [](std::uint8_t pixel) { return static_cast<std::uint8_t>(255 - pixel); });
  SetInfo info = queries.info();
  info.title = "Fashion-MNIST negatives";
  return {share({queries.dimension(), std::move(negatives), std::move(info)}),
          share(first_rows_of(*whole.data, 20000))};
}

RawSets load_clusters(const Progress& progress) {
  return generate({}, progress);
}

RawSets load_modalities(const Progress& progress) {
  return generate({.dimension = 64, .gap = 1.5F, .seed = 2}, progress);
}

}  // namespace

std::span<const Sample> samples() {
  static constexpr std::array<Sample, 4> kSamples{{
      {"fashion-mnist", "Fashion-MNIST",
       "10,000 test pictures of clothes against 60,000 training pictures", 750, load_fashion,
       has_fashion},
      {"fashion-inverted", "Fashion-MNIST, inverted",
       "1,000 negatives against 20,000 pictures: every query is out of distribution", 3330,
       load_inverted_fashion, has_fashion},
      {"clusters", "Clusters", "1,000 generated queries among 5,000 points in 12 clusters", 0.65,
       load_clusters, needs_nothing},
      {"modalities", "Two modalities",
       "1,000 generated queries across a gap from 5,000 points, as captions lie from images", 1.55,
       load_modalities, needs_nothing},
  }};
  return kSamples;
}

const Sample& find_sample(std::string_view name) {
  std::string known;
  for (const Sample& sample : samples()) {
    if (sample.name == name) return sample;
    known.append(known.empty() ? "" : ", ").append(sample.name);
  }
  throw UsageError(fmt::format("there is no sample '{}'; there are {}", name, known));
}

}  // namespace joinscope
