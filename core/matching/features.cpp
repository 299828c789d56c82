#include "core/matching/features.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "core/support/parallel.hpp"

namespace joinscope {
namespace {

constexpr std::size_t kMostNumberColumns = 8;

float share_or_missing(float part, float whole) {
  return whole > 0 ? part / whole : NAN;
}

/// A column that both sides have, of numbers, times or flags.
struct NumberPair {
  std::string name;
  std::array<std::vector<double>, 2> values;
  /// Times are near by their difference against this, and amounts by their ratio.
  double spread = 0;

  NumberPair(const SideColumn& of_queries, const SideColumn& of_data) : name(of_queries.name) {
    const bool is_time =
        of_data.type == ColumnType::kDate || of_data.type == ColumnType::kTimestamp;
    for (const SideColumn* column : {&of_queries, &of_data}) {
      std::vector<double>& own = values.at(values[0].empty() ? 0 : 1);
      for (std::size_t row = 0; row < column->size(); ++row) {
        const double value = column->number(row).value_or(NAN);
        // Shops write a price of 0 where they know none.
        own.push_back(value == 0 && column->type == ColumnType::kReal ? NAN : value);
      }
    }
    if (is_time) spread = 365 * 86400.0;
  }
};

class PairComparer {
 public:
  PairComparer(const Workload& workload, const std::array<ProfiledSide, 2>& sides)
      : workload_(workload), sides_(sides), has_texts_(!sides[0].rows.empty()) {
    if (!is_of_texts(workload)) subjects.emplace_back("vectors");
    if (has_texts_) add_text_subjects();
    const Columns& columns = workload.queries->columns();
    const auto is_number = [](const SideColumn& column) {
      return column.type != ColumnType::kText && column.type != ColumnType::kList;
    };
    for (std::size_t place = 0; place < columns.size(); ++place) {
      const SideColumn& own = columns[place];
      const SideColumn* other = find_column(workload.data->columns(), own.name);
      const TextOrigin& text = workload.queries->info().text;
      if (other == nullptr || !is_number(own) || !is_number(*other) ||
          !describes_content(columns, place) || numbers_.size() == kMostNumberColumns ||
          (text.chosen && std::ranges::count(text.columns, own.name) == 0))
        continue;
      numbers_.emplace_back(own, *other);
      subjects.insert(subjects.end(), 2, own.name);
    }
  }

  void compare(RowId query, RowId row, float* out) const {
    if (!is_of_texts(workload_)) {
      *out++ = static_cast<float>(
          exact_distance(workload_.metric, *workload_.queries, query, *workload_.data, row));
    }
    if (has_texts_) {
      const Profile& one = sides_[0].rows[query];
      const Profile& other = sides_[1].rows[row];
      compare_grams(one, other, out);
      const float code = compare_words(one, other, out);
      const float other_code = compare_words(other, one, out);
      *out++ = std::max(code, other_code);
    }
    for (const NumberPair& column : numbers_) {
      const double a = column.values[0][query];
      const double b = column.values[1][row];
      const double scale = column.spread > 0 ? column.spread : std::max(std::abs(a), std::abs(b));
      const bool is_known = std::isfinite(a - b);
      *out++ = !is_known ? NAN
               : a == b  ? 1
                         : static_cast<float>(std::max(0.0, 1 - std::abs(a - b) / scale));
      *out++ = !is_known ? NAN : a == b ? 1 : 0;
    }
  }

  std::vector<std::string> subjects;

 private:
  [[nodiscard]] std::size_t weighed(std::size_t side) const {
    return std::min(sides_.at(side).columns.size(), kWeighedColumns);
  }

  void add_text_subjects() {
    subjects.emplace_back("all texts");
    for (std::size_t side = 0; side < 2; ++side) {
      for (std::size_t place = 0; place < weighed(side); ++place)
        subjects.push_back(sides_.at(side).columns[place]->name);
    }
    for (std::size_t place = 0; place < weighed(0); ++place) {
      const SideColumn* twin =
          find_column(workload_.data->columns(), sides_[0].columns[place]->name);
      const std::size_t its =
          std::ranges::find(sides_[1].columns, twin) - sides_[1].columns.begin();
      if (its >= weighed(1)) continue;
      twins_.emplace_back(place, its);
      subjects.push_back(sides_[0].columns[place]->name);
    }
    subjects.insert(subjects.end(),
                    {"words", "model numbers", "words", "model numbers", "model numbers"});
  }

  /// The cosine of the whole rows, how much of each cell is anywhere in the other row, and the
  /// cosines of cells under one heading.
  void compare_grams(const Profile& one, const Profile& other, float*& out) const {
    float cosine = 0;
    std::array<std::array<float, kWeighedColumns>, 2> found{};
    std::array<float, kWeighedColumns> products{};
    for_shared_grams(one, other, [&](const ProfileGram& a, const ProfileGram& b) {
      cosine += a.share() * b.share();
      const auto square = static_cast<float>(a.rarity * a.rarity);
      for (unsigned bits = a.columns; bits != 0; bits &= bits - 1)
        found[0][std::countr_zero(bits)] += square;
      for (unsigned bits = b.columns; bits != 0; bits &= bits - 1)
        found[1][std::countr_zero(bits)] += square;
      for (const auto& [own, its] : twins_)
        products[own] += (a.columns >> own & b.columns >> its & 1U) != 0 ? square : 0;
    });
    *out++ = cosine;
    for (std::size_t side = 0; side < 2; ++side) {
      for (std::size_t place = 0; place < weighed(side); ++place)
        *out++ = share_or_missing(found[side][place], (side == 0 ? one : other).squares[place]);
    }
    for (const auto& [own, its] : twins_)
      *out++ = share_or_missing(products[own], std::sqrt(one.squares[own] * other.squares[its]));
  }

  /// How much of one's words the other has, and of those with digits. Returns the weight of the
  /// rarest model number in both.
  static float compare_words(const Profile& one, const Profile& other, float*& out) {
    std::array<float, 2> found{};
    std::array<float, 2> all{};
    float rarest = 0;
    auto next = other.words.begin();
    for (const ProfileWord& word : one.words) {
      while (next != other.words.end() && next->id < word.id) ++next;
      const bool is_code = word.length >= 4;
      const bool is_there = (next != other.words.end() && next->id == word.id) ||
                            (is_code && other.letters.find(&one.letters[word.begin], 0,
                                                           word.length) != std::string::npos);
      for (std::size_t kind = 0; kind < (word.length > 0 ? 2U : 1U); ++kind) {
        all[kind] += word.weight * word.weight;
        found[kind] += is_there ? word.weight * word.weight : 0;
      }
      if (is_code && is_there) rarest = std::max(rarest, word.weight);
    }
    *out++ = share_or_missing(found[0], all[0]);
    *out++ = share_or_missing(found[1], all[1]);
    return rarest;
  }

  const Workload& workload_;
  const std::array<ProfiledSide, 2>& sides_;
  bool has_texts_;
  std::vector<std::pair<std::size_t, std::size_t>> twins_;
  std::vector<NumberPair> numbers_;
};

/// From distances to 1 for copies and 0 for a typical candidate, whatever the unit.
void rescale_distances(PairFeatures& features) {
  const std::size_t width = features.subjects.size();
  std::vector<float> distances;
  for (std::size_t at = 0; at < features.values.size(); at += width)
    distances.push_back(features.values[at]);
  if (distances.empty()) return;
  std::ranges::sort(distances);
  const float least = std::min(distances.front(), 0.0F);
  const float unit = std::max(distances[distances.size() * 3 / 4] - least, 1e-30F);
  for (std::size_t at = 0; at < features.values.size(); at += width)
    features.values[at] = std::max(1 - (features.values[at] - least) / unit, -1e6F);
}

}  // namespace

PairFeatures compare_pairs(const Workload& workload, const std::array<ProfiledSide, 2>& sides,
                           std::span<const PairOfRows> pairs, const Progress& progress) {
  const PairComparer comparer(workload, sides);
  const std::size_t width = comparer.subjects.size();
  PairFeatures features{comparer.subjects, std::vector<float>(pairs.size() * width)};
  const auto compare = [&](std::size_t begin, std::size_t end, int) {
    for (std::size_t i = begin; i < end; ++i)
      comparer.compare(pairs[i].first, pairs[i].second, &features.values[i * width]);
  };
  parallel_for(pairs.size(), 1024, compare, progress, "Comparing the candidates");
  if (!is_of_texts(workload)) rescale_distances(features);
  return features;
}

}  // namespace joinscope
