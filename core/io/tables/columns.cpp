#include "core/io/tables/columns.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <map>
#include <set>

#include "core/io/bytes/text.hpp"
#include "core/io/reader/container.hpp"
#include "core/io/tables/dimensions.hpp"
#include "core/io/tables/text_tables.hpp"
#include "core/support/error.hpp"

namespace joinscope {
namespace {

bool is_image_path(std::string_view cell) {
  const std::size_t dot = cell.rfind('.');
  return dot != std::string_view::npos &&
         is_among({".png", ".jpg", ".jpeg", ".gif", ".bmp", ".webp", ".ppm", ".pgm"},
                  lower_case(cell.substr(dot)));
}

/// Hands out each column once.
class ColumnPicker {
 public:
  /// A later shard may lack a column that the first one had.
  ColumnPicker(const TableSample& sample, bool may_lack)
      : sample_(sample), may_lack_(may_lack), taken_(sample.width) {
    for (std::size_t column = 0; column < sample.width; ++column) {
      kinds_.push_back(sample.kind_of_column(column));
      keys_.push_back(sample.headings.empty() ? "?" : heading_key(sample.headings[column]));
    }
  }

  [[nodiscard]] CellKind kind(std::size_t column) const { return kinds_[column]; }
  [[nodiscard]] const std::string& key(std::size_t column) const { return keys_[column]; }

  /// The column that a flag names.
  std::optional<std::size_t> take_named(std::string_view text, std::string_view flag) {
    if (text.empty() || text == "none") return std::nullopt;
    std::size_t column = std::ranges::find(sample_.headings, text) - sample_.headings.begin();
    if (column == sample_.headings.size()) {
      column = std::ranges::find(keys_, heading_key(text)) - keys_.begin();
    }
    if (column == sample_.width) {
      const auto parsed = std::from_chars(text.data(), text.data() + text.size(), column);
      if (parsed.ptr != text.data() + text.size()) column = sample_.width;
    }
    if (column >= sample_.width) {
      if (may_lack_ && flag != "--vector-column") return std::nullopt;
      TextRow titles;
      for (std::size_t i = 0; i < std::min<std::size_t>(sample_.width, 12); ++i) {
        titles.push_back(sample_.title_of(i));
      }
      throw Error(fmt::format("it has no column {} for {}; its columns are {}{}", quoted_text(text),
                              flag, fmt::join(titles, ", "), sample_.width > 12 ? ", ..." : ""));
    }
    taken_[column] = true;
    return column;
  }

  template <class Test>
  std::vector<std::size_t> take_all(Test test, std::size_t most = SIZE_MAX) {
    std::vector<std::size_t> columns;
    for (std::size_t column = 0; column < sample_.width && columns.size() < most; ++column) {
      if (taken_[column] || !test(column)) continue;
      taken_[column] = true;
      columns.push_back(column);
    }
    return columns;
  }

  template <class Test>
  std::optional<std::size_t> take_first(Test test) {
    const auto columns = take_all(test, 1);
    return columns.empty() ? std::nullopt : std::optional(columns.front());
  }

  std::optional<std::size_t> take_exactly(std::string_view heading) {
    return take_first([&](std::size_t column) { return sample_.title_of(column) == heading; });
  }

  /// The columns that a flag names, with commas between them.
  std::vector<std::size_t> take_listed(std::string_view text, std::string_view flag) {
    std::vector<std::size_t> columns;
    while (!text.empty()) {
      const std::string_view one = text.substr(0, text.find(','));
      if (const auto column = take_named(trimmed(one), flag)) columns.push_back(*column);
      text.remove_prefix(std::min(text.size(), one.size() + 1));
    }
    return columns;
  }

  template <class Test>
  std::optional<std::size_t> take_headed(Headings headings, bool plural_too, Test test) {
    for (const std::string_view heading : headings) {
      const auto found = take_first([&](std::size_t column) {
        std::string_view own = last_part(keys_[column]);
        if (plural_too && own != heading && own.ends_with('s')) own.remove_suffix(1);
        return own == heading && kinds_[column] != CellKind::kMissing &&
               kinds_[column] != CellKind::kOther && test(column);
      });
      if (found) return found;
    }
    return std::nullopt;
  }

  std::optional<std::size_t> take_headed(Headings headings, bool plural_too = false) {
    return take_headed(headings, plural_too, [](std::size_t /*column*/) { return true; });
  }

 private:
  const TableSample& sample_;
  bool may_lack_;
  std::vector<bool> taken_;
  std::vector<CellKind> kinds_;
  std::vector<std::string> keys_;
};

std::size_t distinct_values(const TableSample& sample, std::size_t column) {
  std::set<std::string_view> values;
  for (const TextRow& row : sample.rows) values.insert(row[column]);
  return values.size();
}

bool mostly_distinct(const TableSample& sample, std::size_t column) {
  return 2 * distinct_values(sample, column) > sample.rows.size();
}

bool holds_times(const TableSample& sample, std::size_t column) {
  return std::ranges::all_of(sample.rows, [&](const TextRow& row) {
    return row[column].empty() || type_of_text(row[column]) >= ColumnType::kDate;
  });
}

bool counts_from_zero(const TableSample& sample, std::size_t column) {
  std::size_t row = 0;
  return std::ranges::all_of(
      sample.rows, [&](const TextRow& cells) { return cells[column] == std::to_string(row++); });
}

TextRow titles_of(const TableSample& sample, std::span<const std::size_t> columns) {
  TextRow titles;
  for (const std::size_t column : columns) titles.push_back(sample.title_of(column));
  return titles;
}

void pick_vector_column(const TableSample& sample, ColumnPicker& picker, ColumnRoles& roles) {
  auto found =
      picker.take_all([&](std::size_t column) { return picker.kind(column) == CellKind::kVector; });
  if (found.empty()) return;
  // Qdrant and Pinecone keep a sparse vector as two lists, neither of which is a row.
  std::set<std::string> sparse;
  for (const std::size_t column : found) {
    const std::string& key = picker.key(column);
    if (key.ends_with(".indices")) sparse.insert({key, key.substr(0, key.rfind('.')) + ".values"});
  }
  std::erase_if(found, [&](std::size_t column) { return sparse.contains(picker.key(column)); });
  if (found.empty()) throw Error("its vectors are sparse, and only dense ones can be joined");
  std::vector<std::size_t> headed;
  std::vector<std::size_t> hinted;
  for (const std::size_t column : found) {
    const std::string& key = picker.key(column);
    if (is_among(kVectorHeadings, last_part(key))) headed.push_back(column);
    if (key.find("embed") != key.npos || key.find("vector") != key.npos) hinted.push_back(column);
  }
  const auto& likely = found.size() == 1 ? found : headed.empty() ? hinted : headed;
  if (likely.size() != 1) {
    throw Error(fmt::format("several columns hold vectors ({}); choose one with --vector-column",
                            listed(titles_of(sample, found))));
  }
  roles.vector = likely.front();
}

void pick_table_texts(const TableSample& sample, bool with_vectors, const ReadOptions& options,
                      ColumnPicker& picker, ColumnRoles& roles) {
  const auto describes = [&](std::size_t column) {
    const CellKind kind = picker.kind(column);
    return (kind == CellKind::kText && !holds_times(sample, column)) ||
           (!with_vectors && kind == CellKind::kNumber);
  };
  const bool wants_name = options.name_column.empty();
  const bool wants_label = options.label_column.empty();
  if (wants_name) roles.name = picker.take_headed(kNameHeadings);
  if (wants_label) roles.label = picker.take_headed(kLabelHeadings);
  if (wants_name && !roles.name) {
    roles.name = picker.take_first([&](std::size_t column) {
      return is_id_heading(picker.key(column)) ||
             (describes(column) && mostly_distinct(sample, column));
    });
  }
  if (wants_label && !roles.label) roles.label = picker.take_first(describes);
}

void pick_record_texts(const TableSample& sample, const ReadOptions& options, ColumnPicker& picker,
                       ColumnRoles& roles) {
  const auto is_text = [&](std::size_t column) {
    return picker.kind(column) == CellKind::kText && !holds_times(sample, column);
  };
  const auto is_unique = [&](std::size_t column) { return mostly_distinct(sample, column); };
  const auto is_id = [&](std::size_t column) { return is_id_heading(picker.key(column)); };
  const bool wants_name = options.name_column.empty();
  const bool wants_label = options.label_column.empty();
  if (wants_name) roles.name = picker.take_headed(kTextHeadings, true, is_text);
  if (wants_name && !roles.name) roles.name = picker.take_headed(kTextHeadings, true, is_unique);
  if (options.key_column.empty()) {
    roles.key = picker.take_headed(kKeyHeadings, true, is_unique);
    if (!roles.key) roles.key = picker.take_first([&](auto i) { return is_id(i) && is_unique(i); });
  }
  if (wants_label) roles.label = picker.take_headed(kLabelHeadings, true);
  if (wants_name && !roles.name) {
    roles.name = picker.take_first([&](auto i) { return is_text(i) && is_unique(i) && !is_id(i); });
  }
  if (wants_name && !roles.name && options.key_column.empty()) std::swap(roles.name, roles.key);
  if (wants_label && !roles.label) roles.label = picker.take_headed(kSourceHeadings, true);
  if (wants_label && !roles.label) {
    roles.label = picker.take_first([&](std::size_t column) {
      return is_text(column) && !is_unique(column) && distinct_values(sample, column) > 1;
    });
  }
}

void pick_describing_columns(const TableSample& sample, TableUse use, const ReadOptions& options,
                             ColumnPicker& picker, ColumnRoles& roles) {
  auto index = picker.take_first([&](std::size_t column) {
    const bool is_pandas = picker.key(column) == "__index_level_0__";
    return (is_pandas || (column == 0 && is_among(kIndexHeadings, picker.key(0)))) &&
           sample.width > 1 && picker.kind(column) == CellKind::kNumber;
  });
  if (options.image_column.empty() && use != TableUse::kStoreTexts) {
    roles.image = picker.take_first([&](std::size_t column) {
      if (use == TableUse::kSideData) return sample.title_of(column) == "image";
      return !sample.rows.empty() && is_image_path(sample.rows.front()[column]);
    });
  }
  if (use == TableUse::kSideData) {
    if (options.name_column.empty()) roles.name = picker.take_exactly("name");
    if (options.label_column.empty()) roles.label = picker.take_exactly("label");
    if (options.key_column.empty()) roles.key = picker.take_exactly("key");
  } else if (use == TableUse::kVectors || use == TableUse::kSideFile) {
    pick_table_texts(sample, use == TableUse::kVectors, options, picker, roles);
  } else {
    pick_record_texts(sample, options, picker, roles);
  }
  const auto levels = picker.take_all(
      [&](std::size_t column) { return std::ranges::count(sample.index_columns, column) > 0; });
  if (!index && !levels.empty() && mostly_distinct(sample, levels.front())) index = levels.front();
  if (options.name_column.empty() && !roles.name) {
    roles.name = roles.image ? roles.image : index;
    roles.name_is_index = index && !roles.image;
  } else if (index && !sample.index_columns.empty() && options.key_column.empty() && !roles.key &&
             !counts_from_zero(sample, *index)) {
    roles.key = index;
  }
}

void tell_what_is_no_dimension(const TableSample& sample, const NumberColumns& numbers,
                               std::vector<std::size_t> unused, FileFacts& facts) {
  const auto advice = [&](std::span<const std::size_t> columns) {
    return fmt::format("--keep-columns {} takes {} back",
                       fmt::join(titles_of(sample, columns), ","),
                       columns.size() == 1 ? "it" : "them");
  };
  if (numbers.id) {
    facts.warnings.push_back(fmt::format("column {} numbers the rows, and is no dimension; {}",
                                         sample.title_of(*numbers.id), advice({&*numbers.id, 1})));
  }
  if (!numbers.codes.empty()) {
    facts.warnings.push_back(
        fmt::format("no dimension, as leading zeros make it a text: column {}; {}",
                    listed(titles_of(sample, numbers.codes)), advice(numbers.codes)));
  }
  unused.insert(unused.end(), numbers.codes.begin(), numbers.codes.end());
  if (!numbers.beside.empty()) {
    facts.warnings.push_back(
        fmt::format("no dimension, as the numbered columns are the vector: column {}; {}",
                    listed(titles_of(sample, numbers.beside)), advice(numbers.beside)));
  }
  unused.insert(unused.end(), numbers.beside.begin(), numbers.beside.end());
  std::string& skipped = facts.understood.skip_columns;
  for (const std::string& title : titles_of(sample, unused)) {
    skipped += (skipped.empty() ? "" : ",") + title;
  }
}

/// A table of texts with a price beside them holds no embeddings, whatever its owner hopes.
void warn_of_matching_by_side_numbers(const TableSample& sample, const ColumnRoles& roles,
                                      FileFacts& facts) {
  if (sample.headings.empty()) return;
  const TextRow titles = titles_of(sample, roles.dimensions);
  if (2 * std::ranges::count_if(titles, is_axis_heading) > std::ssize(titles)) return;
  for (std::size_t column = 0; column < sample.width; ++column) {
    std::size_t spaces = 0;
    for (const TextRow& row : sample.rows) spaces += std::ranges::count(row[column], ' ');
    if (sample.kind_of_column(column) != CellKind::kText ||
        (titles.size() > 1 && spaces < sample.rows.size()))
      continue;
    facts.warnings.push_back(fmt::format(
        "it holds no embeddings, so rows are matched on the column{} {} alone, and not on their "
        "texts; --text-columns all matches the texts, and --keep-columns {} says that this is "
        "meant",
        titles.size() == 1 ? "" : "s", listed(titles), fmt::join(titles, ",")));
    return;
  }
}

/// The first shard's dimensions in its order, wherever they stand in this one.
void follow_dimensions(const TableSample& sample, const FileFacts& first, ColumnPicker& picker,
                       ColumnRoles& roles) {
  std::multimap<std::string, std::size_t> places;
  for (std::size_t column = 0; column < sample.width; ++column)
    places.emplace(sample.title_of(column), column);
  for (const std::string& title : first.dimensions) {
    const auto found = places.lower_bound(title);
    if (found == places.end() || found->first != title)
      throw Error(fmt::format("it lacks the column {} of the shards before it", title));
    roles.dimensions.push_back(found->second);
    places.erase(found);
  }
  for (const std::string& title : first.columns) places.erase(title);
  for (const auto& [title, column] : places) {
    const bool is_number = picker.kind(column) == CellKind::kNumber;
    if (is_number && picker.take_exactly(title) &&
        std::ranges::count(sample.index_columns, column) == 0)
      throw Error(
          fmt::format("it has a column {} of numbers, which the shards before it lack", title));
  }
}

void pick_dimensions(const TableSample& sample, std::span<const std::size_t> kept,
                     ColumnPicker& picker, ColumnRoles& roles, Reading& reading) {
  FileFacts& facts = reading.facts;
  const NumberColumns numbers = part_number_columns(sample, picker.take_all([&](std::size_t i) {
    const CellKind kind = picker.kind(i);
    const std::string& key = picker.key(i);
    // Row numbers stand first, twice where pandas has read and written the table again.
    const bool describes =
        is_among(kIndexHeadings, key) ? i < 2 && !key.empty() : is_describing_heading(key);
    return (kind == CellKind::kNumber || kind == CellKind::kMissing) && !describes;
  }));
  std::set<std::size_t> dimensions(kept.begin(), kept.end());
  dimensions.insert(numbers.dimensions.begin(), numbers.dimensions.end());
  roles.dimensions.assign(dimensions.begin(), dimensions.end());
  if (dimensions.empty()) {
    for (const std::string& title : facts.columns) {
      if (hints_at_vectors(title))
        reading.leave_out(title, "its cells are in no form that is decoded", kUnknownNumbers);
    }
    throw Error(fmt::format("no column holds numbers; {}name one with --vector-column",
                            facts.understood.delimiter.empty() ? "" : "check --delimiter, or "));
  }
  if (kept.empty()) warn_of_matching_by_side_numbers(sample, roles, facts);
  if (const auto wide = dominant_column(sample, roles.dimensions);
      wide && std::ranges::count(kept, *wide) == 0) {
    facts.warnings.push_back(fmt::format(
        "column {0} varies far more than the others, and decides most of every distance; if it is "
        "no dimension, say --skip-columns {0}",
        sample.title_of(*wide)));
  }
  auto unused = picker.take_all([](std::size_t) { return true; });
  std::vector<std::optional<std::size_t>> others{roles.name, roles.label};
  others.insert(others.end(), unused.begin(), unused.end());
  for (const auto column : others) {
    if (column > roles.dimensions.front() && column < roles.dimensions.back() &&
        !is_describing_heading(picker.key(*column)) && picker.kind(*column) == CellKind::kText) {
      facts.warnings.push_back(fmt::format(
          "column {} stands among the numbers, and was read as text because it holds {}",
          sample.title_of(*column), quoted_text(sample.rows.front()[*column])));
    }
  }
  sort_numbered_columns(sample, roles.dimensions);
  tell_what_is_no_dimension(sample, numbers, std::move(unused), facts);
  if (numbers.id && !roles.name && reading.options.name_column.empty()) {
    roles.name = numbers.id;
    roles.name_is_index = true;
  } else if (numbers.id) {
    std::string& skipped = facts.understood.skip_columns;
    skipped += (skipped.empty() ? "" : ",") + sample.title_of(*numbers.id);
  }
}

}  // namespace

CellKind TableSample::kind_of_column(std::size_t column) const {
  std::array<std::size_t, 5> counts{};
  for (const TextRow& row : rows) ++counts.at(static_cast<std::size_t>(kind_of_cell(row[column])));
  counts[static_cast<std::size_t>(CellKind::kMissing)] = 0;
  std::size_t& others = counts[static_cast<std::size_t>(CellKind::kOther)];
  others = std::min<std::size_t>(others, 1);
  // A tie goes to numbers, so that a mistyped one is refused rather than taken for a name.
  return static_cast<CellKind>(std::ranges::max_element(counts) - counts.begin());
}

std::string TableSample::title_of(std::size_t column) const {
  return headings.empty() || headings[column].empty() ? std::to_string(column) : headings[column];
}

std::vector<ColumnRole> ColumnRoles::roles_of(std::size_t column) const {
  const std::array places{name, label, image, key};
  std::vector<ColumnRole> roles;
  std::ranges::copy_if(kColumnRoles, std::back_inserter(roles), [&](ColumnRole role) {
    return places.at(static_cast<std::size_t>(role)) == column;
  });
  return roles;
}

ColumnRoles assign_columns(const TableSample& sample, TableUse use, Reading& reading) {
  const bool of_texts = has_vectors(use) && is_table_of_texts(sample, reading);
  if (of_texts) use = TableUse::kStoreTexts;
  const bool with_vectors = has_vectors(use);
  const ReadOptions& options = reading.options;
  FileFacts& facts = reading.facts;
  facts.columns.clear();
  for (std::size_t i = 0; i < sample.width; ++i) facts.columns.push_back(sample.title_of(i));

  ColumnPicker picker(sample, reading.first_shard != nullptr);
  ColumnRoles roles{picker.take_named(options.name_column, "--name-column"),
                    picker.take_named(options.label_column, "--label-column"),
                    picker.take_named(options.image_column, "--image-column"),
                    picker.take_named(options.vector_column, "--vector-column"),
                    picker.take_named(options.key_column, "--key-column")};
  if (!with_vectors) roles.vector.reset();
  roles.of_texts = of_texts;
  roles.skipped = picker.take_listed(options.skip_columns, "--skip-columns");
  facts.understood.skip_columns = options.skip_columns;
  const auto kept = picker.take_listed(options.keep_columns, "--keep-columns");
  // Only at the edges: an empty column among the numbers is a fault.
  const auto is_blank = [&](std::size_t column) {
    return (sample.headings.empty() || sample.headings[column].empty()) &&
           std::ranges::all_of(sample.rows,
                               [&](const TextRow& row) { return row[column].empty(); });
  };
  std::size_t first = 0;
  std::size_t end = sample.width;
  while (first < end && is_blank(first)) ++first;
  while (first < end && is_blank(end - 1)) --end;
  roles.blank = picker.take_all([&](std::size_t i) { return i < first || i >= end; });

  const FileFacts* first_shard = reading.first_shard;
  if (with_vectors && first_shard != nullptr && !first_shard->dimensions.empty()) {
    follow_dimensions(sample, *first_shard, picker, roles);
  } else {
    if (with_vectors && options.vector_column.empty()) pick_vector_column(sample, picker, roles);
    pick_describing_columns(sample, use, options, picker, roles);
    if (with_vectors && !roles.vector) pick_dimensions(sample, kept, picker, roles, reading);
  }
  facts.dimensions = titles_of(sample, roles.dimensions);
  const auto shown = [&](std::optional<std::size_t> column) {
    return column ? sample.title_of(*column) : "none";
  };
  facts.understood.name_column = shown(roles.name);
  facts.understood.label_column = shown(roles.label);
  facts.understood.image_column = shown(roles.image);
  facts.understood.vector_column = shown(roles.vector);
  facts.understood.key_column = shown(roles.key);
  return roles;
}

}  // namespace joinscope
