#include "core/io/tables/columns.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <set>

#include "core/io/bytes/text.hpp"
#include "core/support/error.hpp"

namespace joinscope {
namespace {

using Headings = std::initializer_list<std::string_view>;

// Each list has the likeliest first.
const Headings kNameHeadings{"name",     "names", "word", "token", "title", "caption", "text",
                             "sentence", "key",   "id",   "ids",   "uid",   "uuid"};
const Headings kLabelHeadings{"label",  "labels",  "class", "category",
                              "target", "cluster", "group", "tag"};
const Headings kIndexHeadings{"", "unnamed: 0", "index", "idx", "row", "#"};
const Headings kVectorHeadings{"embedding", "embeddings", "vector", "vectors",
                               "values",    "vec",        "emb",    "features"};

std::string heading_key(std::string_view heading) {
  return lower_case(trimmed(heading));
}

bool is_among(Headings headings, std::string_view key) {
  return std::ranges::find(headings, key) != headings.end();
}

bool is_id_heading(std::string_view key) {
  return key.ends_with("_id") || key.ends_with(" id") || key.ends_with(".id");
}

bool is_image_path(std::string_view cell) {
  const std::size_t dot = cell.rfind('.');
  return dot != std::string_view::npos &&
         is_among({".png", ".jpg", ".jpeg", ".gif", ".bmp", ".webp", ".ppm", ".pgm"},
                  lower_case(cell.substr(dot)));
}

/// Hands out each column once.
class ColumnPicker {
 public:
  explicit ColumnPicker(const TableSample& sample) : sample_(sample), taken_(sample.width) {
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

  std::optional<std::size_t> take_headed(Headings headings) {
    for (const std::string_view heading : headings) {
      const auto found = take_first([&](std::size_t column) {
        // A nested JSON field goes by its last part.
        const std::string_view own = keys_[column];
        return own.substr(own.rfind('.') + 1) == heading && kinds_[column] != CellKind::kMissing;
      });
      if (found) return found;
    }
    return std::nullopt;
  }

 private:
  const TableSample& sample_;
  std::vector<bool> taken_;
  std::vector<CellKind> kinds_;
  std::vector<std::string> keys_;
};

bool mostly_distinct(const TableSample& sample, std::size_t column) {
  std::set<std::string_view> values;
  for (const TextRow& row : sample.rows) values.insert(row[column]);
  return 2 * values.size() > sample.rows.size();
}

void pick_vector_column(const TableSample& sample, ColumnPicker& picker, ColumnRoles& roles) {
  const auto found =
      picker.take_all([&](std::size_t column) { return picker.kind(column) == CellKind::kVector; });
  TextRow titles;
  std::vector<std::size_t> likely;
  for (const std::size_t column : found) {
    titles.push_back(sample.title_of(column));
    if (found.size() == 1 || is_among(kVectorHeadings, picker.key(column))) {
      likely.push_back(column);
    }
  }
  if (found.empty()) return;
  if (likely.size() != 1) {
    throw Error(fmt::format("several columns hold vectors ({}); choose one with --vector-column",
                            fmt::join(titles, ", ")));
  }
  roles.vector = likely.front();
}

void pick_describing_columns(const TableSample& sample, bool with_vectors,
                             const ReadOptions& options, ColumnPicker& picker, ColumnRoles& roles) {
  const auto describes = [&](std::size_t column) {
    const CellKind kind = picker.kind(column);
    return kind == CellKind::kText || (!with_vectors && kind == CellKind::kNumber);
  };
  const auto index = picker.take_first([&](std::size_t column) {
    return column == 0 && sample.width > 1 && is_among(kIndexHeadings, picker.key(0)) &&
           picker.kind(0) == CellKind::kNumber;
  });
  if (options.image_column.empty()) {
    roles.image = picker.take_first([&](std::size_t column) {
      return !sample.rows.empty() && is_image_path(sample.rows.front()[column]);
    });
  }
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
  if (wants_name && !roles.name) {
    roles.name = roles.image ? roles.image : index;
    roles.name_is_index = index && !roles.image;
  }
}

void pick_dimensions(const TableSample& sample, ColumnPicker& picker, ColumnRoles& roles,
                     FileFacts& facts) {
  roles.dimensions = picker.take_all([&](std::size_t column) {
    const CellKind kind = picker.kind(column);
    const std::string& key = picker.key(column);
    // Row numbers stand first, twice where pandas has read and written the table again.
    const bool describes =
        is_among(kIndexHeadings, key) ? column < 2 && !key.empty() : is_describing_heading(key);
    return (kind == CellKind::kNumber || kind == CellKind::kMissing) && !describes;
  });
  if (roles.dimensions.empty()) {
    throw Error("no column holds numbers; check --delimiter, or name one with --vector-column");
  }
  TextRow unused;
  for (const std::size_t column : picker.take_all([](std::size_t) { return true; })) {
    unused.push_back(sample.title_of(column));
  }
  if (!unused.empty()) {
    facts.warnings.push_back(fmt::format("left out: column {}", fmt::join(unused, ", ")));
  }
  for (const auto column : {roles.name, roles.label}) {
    if (column > roles.dimensions.front() && column < roles.dimensions.back() &&
        !is_describing_heading(picker.key(*column))) {
      facts.warnings.push_back(fmt::format(
          "column {} stands among the numbers, and was read as text because it holds {}",
          sample.title_of(*column), quoted_text(sample.rows.front()[*column])));
    }
  }
}

}  // namespace

CellKind TableSample::kind_of_column(std::size_t column) const {
  std::array<std::size_t, 4> counts{};
  for (const TextRow& row : rows) ++counts.at(static_cast<std::size_t>(kind_of_cell(row[column])));
  counts[static_cast<std::size_t>(CellKind::kMissing)] = 0;
  // A tie goes to numbers, so that a mistyped one is refused rather than taken for a name.
  return static_cast<CellKind>(std::ranges::max_element(counts) - counts.begin());
}

std::string TableSample::title_of(std::size_t column) const {
  return headings.empty() || headings[column].empty() ? std::to_string(column) : headings[column];
}

bool is_describing_heading(std::string_view heading) {
  const std::string key = heading_key(heading);
  return is_among(kNameHeadings, key) || is_among(kLabelHeadings, key) ||
         is_among(kIndexHeadings, key) || is_id_heading(key);
}

void ColumnRoles::describe(const Cells& cells, SetInfo& info) const {
  if (name) info.names.emplace_back(cells[*name]);
  if (label) info.labels.emplace_back(cells[*label]);
  if (image) info.image_paths.emplace_back(cells[*image]);
}

void ColumnRoles::finish(SetInfo& info, Reading& reading) const {
  std::size_t row = 0;
  const auto counts = [&](const std::string& text) { return text == std::to_string(row++); };
  if (name_is_index && std::ranges::all_of(info.names, counts)) {
    info.names = {};
    reading.facts.understood.name_column = "none";
  }
  if (info.image_paths.empty()) return;
  const std::filesystem::path folder = std::filesystem::absolute(reading.path).parent_path();
  for (std::string& path : info.image_paths) {
    if (!path.empty()) path = (folder / path).string();
  }
}

ColumnRoles assign_columns(const TableSample& sample, bool with_vectors, Reading& reading) {
  const ReadOptions& options = reading.options;
  FileFacts& facts = reading.facts;
  facts.columns.clear();
  for (std::size_t i = 0; i < sample.width; ++i) facts.columns.push_back(sample.title_of(i));

  ColumnPicker picker(sample);
  ColumnRoles roles{picker.take_named(options.name_column, "--name-column"),
                    picker.take_named(options.label_column, "--label-column"),
                    picker.take_named(options.image_column, "--image-column"),
                    picker.take_named(options.vector_column, "--vector-column")};
  for (std::string_view rest = options.skip_columns; !rest.empty();) {
    const std::string_view one = rest.substr(0, rest.find(','));
    picker.take_named(trimmed(one), "--skip-columns");
    rest.remove_prefix(std::min(rest.size(), one.size() + 1));
  }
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

  if (with_vectors && options.vector_column.empty()) pick_vector_column(sample, picker, roles);
  pick_describing_columns(sample, with_vectors, options, picker, roles);
  const auto shown = [&](std::optional<std::size_t> column) {
    return column ? sample.title_of(*column) : "none";
  };
  facts.understood.name_column = shown(roles.name);
  facts.understood.label_column = shown(roles.label);
  facts.understood.image_column = shown(roles.image);
  facts.understood.vector_column = shown(roles.vector);
  if (with_vectors && !roles.vector) pick_dimensions(sample, picker, roles, facts);
  return roles;
}

}  // namespace joinscope
