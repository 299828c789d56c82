#include <algorithm>
#include <cmath>
#include <map>
#include <set>
#include <unordered_map>

#include "core/api/maps.hpp"

namespace joinscope {
namespace {

constexpr std::size_t kRowsRead = 120;
constexpr std::size_t kBytesRead = 2000;
constexpr std::size_t kLongestWord = 24;
constexpr std::size_t kWordsInAName = 2;

/// These tell a style from another, and never a subject. In other languages, only their being
/// common everywhere keeps such words out.
constexpr std::string_view kFunctionWords =
    " about after again against all also among and any are aren because been before being between "
    "both but came can come could couldn did didn does doesn don down each even every for from had "
    "has have her here him himself his how into isn its just let like made make many may more most "
    "much must myself nor not now off one only other our out over own said same say says shall she "
    "should some such than that the their them then there therefore these they thing things this "
    "those through too under until upon very was wasn went were what when where which while who "
    "whom whose why will with without won would you your yours yourselves ";

enum class Glyph : std::uint8_t { kGap, kLetter, kIdeograph };

/// Of the UTF-8 character that `text` begins with, and its bytes.
std::pair<Glyph, std::size_t> first_glyph(std::string_view text) {
  const auto lead = static_cast<unsigned char>(text[0]);
  if (lead < 0x80) {
    const bool letter =
        ((lead | 0x20U) >= 'a' && (lead | 0x20U) <= 'z') || (lead >= '0' && lead <= '9');
    return {letter ? Glyph::kLetter : Glyph::kGap, 1};
  }
  const std::size_t bytes = lead < 0xE0 ? 2 : (lead < 0xF0 ? 3 : 4);
  // Signs, punctuation and emoji; or a character that is cut off.
  if (lead <= 0xC2 || lead == 0xE2 || lead >= 0xEF || text.starts_with("\xE3\x80") ||
      text.size() < bytes)
    return {Glyph::kGap, std::min(bytes, text.size())};
  return {lead >= 0xE3 && lead <= 0xE9 ? Glyph::kIdeograph : Glyph::kLetter, bytes};
}

bool has_digit(std::string_view text) {
  return text.find_first_of("0123456789") != std::string_view::npos;
}

/// In a script without spaces, each two characters in a row count as a word.
template <class Visit>
void for_each_word(std::string_view text, const Visit& visit) {
  std::size_t start = 0;
  Glyph last = Glyph::kGap;
  for (std::size_t at = 0; at <= text.size();) {
    const auto [glyph, bytes] =
        at < text.size() ? first_glyph(text.substr(at)) : std::pair(Glyph::kGap, std::size_t{1});
    if (last == Glyph::kLetter && glyph != last) {
      const std::string_view word = text.substr(start, at - start);
      if (word.size() >= 3 && word.size() <= kLongestWord && !has_digit(word)) visit(word);
    }
    if (last == Glyph::kIdeograph && glyph == last) visit(text.substr(at - 3, 6));
    if (glyph != last) start = at;
    last = glyph;
    at += bytes;
  }
}

std::string ascii_lowered(std::string_view word) {
  std::string lower(word);
  for (char& letter : lower)
    letter = letter >= 'A' && letter <= 'Z' ? static_cast<char>(letter + 32) : letter;
  return lower;
}

class RegionNamer {
 public:
  RegionNamer(const Workload& workload, std::span<const MapRegion> regions) : workload_(workload) {
    for (const MapRegion& region : regions) {
      Tally& tally = tallies_.emplace_back();
      const std::size_t count = std::min(region.rows.size(), kRowsRead);
      for (std::size_t i = 0; i < count; ++i)
        read(region.rows[i * region.rows.size() / count], tally);
    }
  }

  std::string name(std::size_t region, RowRef at_peak) {
    const Tally& tally = tallies_[region];
    if (std::string words = telling_words(tally); !words.empty()) return words;
    for (const auto& [label, rows] : tally.labels) {
      if (2 * rows > tally.rows) return unless_taken(label);
    }
    const std::string_view own = text_of(at_peak, ColumnRole::kName);
    return own.size() <= kLongestWord && !has_digit(own) ? unless_taken(own) : "";
  }

 private:
  struct Word {
    /// In lower case, unless it is never written so.
    std::string_view spelling;
    double rows = 0;
    std::size_t last_row = 0;
  };
  /// How many of the rows that were read have each word and each label.
  struct Tally {
    double rows = 0;
    std::unordered_map<const Word*, double> words;
    std::map<std::string_view, double> labels;
  };

  [[nodiscard]] std::string_view text_of(RowRef row, ColumnRole role) const {
    const VectorSet& set = row.side == Side::kData ? *workload_.data : *workload_.queries;
    const SideColumn* column = set.columns().with_role(role);
    return column != nullptr ? column->text(row.row) : std::string_view();
  }

  void read(RowRef row, Tally& tally) {
    ++rows_read_;
    tally.rows += 1;
    if (const auto label = text_of(row, ColumnRole::kLabel); !label.empty())
      tally.labels[label] += 1;
    for_each_word(text_of(row, ColumnRole::kName).substr(0, kBytesRead),
                  [&](std::string_view text) {
                    const auto [entry, fresh] = words_.try_emplace(ascii_lowered(text));
                    Word& word = entry->second;
                    if (fresh || text == entry->first) word.spelling = text;
                    if (std::exchange(word.last_row, rows_read_) == rows_read_) return;
                    word.rows += 1;
                    tally.words[&word] += 1;
                  });
  }

  /// By the deviance of each word's rate here from its rate elsewhere.
  std::string telling_words(const Tally& tally) {
    std::vector<std::pair<double, std::string_view>> ranked;
    for (const auto& [word, rows] : tally.words) {
      const double here = rows / tally.rows;
      const double elsewhere =
          (word->rows - rows + 0.5) / (static_cast<double>(rows_read_) - tally.rows + 1);
      if (rows < 3 || here < 0.1 || here < 2 * elsewhere) continue;
      ranked.emplace_back(here - elsewhere - here * std::log(here / elsewhere), word->spelling);
    }
    std::ranges::sort(ranked);
    std::vector<std::string> chosen;
    std::string name;
    for (const auto& [score, spelling] : ranked) {
      std::string lower = ascii_lowered(spelling);
      const auto is_kin = [&](const std::string& other) {
        return lower.starts_with(other) || other.starts_with(lower);
      };
      if (kFunctionWords.find(' ' + lower + ' ') != std::string_view::npos ||
          std::ranges::any_of(chosen, is_kin) || unless_taken(spelling).empty())
        continue;
      name.append(name.empty() ? "" : ", ").append(spelling);
      chosen.push_back(std::move(lower));
      if (chosen.size() == kWordsInAName) break;
    }
    return name;
  }

  std::string unless_taken(std::string_view name) {
    return taken_.insert(name).second ? std::string(name) : std::string();
  }

  const Workload& workload_;
  std::size_t rows_read_ = 0;
  std::unordered_map<std::string, Word> words_;
  std::vector<Tally> tallies_;
  std::set<std::string_view> taken_;
};

}  // namespace

std::vector<std::string> name_regions(const Workload& workload,
                                      std::span<const MapRegion> regions) {
  RegionNamer namer(workload, regions);
  std::vector<std::string> names;
  names.reserve(regions.size());
  for (std::size_t i = 0; i < regions.size(); ++i)
    names.push_back(namer.name(i, regions[i].rows.front()));
  return names;
}

}  // namespace joinscope
