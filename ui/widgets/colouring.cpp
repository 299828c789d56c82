#include "ui/widgets/colouring.hpp"

#include <QCoreApplication>
#include <algorithm>
#include <cmath>
#include <unordered_map>
#include <unordered_set>

#include "core/api/maps.hpp"
#include "ui/render/format.hpp"
#include "ui/widgets/rows.hpp"
#include "ui/widgets/words.hpp"

namespace joinscope {
namespace {

constexpr int kRampColours = 64;
constexpr std::size_t kLabelColours = 10;

class CloudColourer {
  Q_DECLARE_TR_FUNCTIONS(CloudColourer)

 public:
  explicit CloudColourer(const ColouringInputs& inputs)
      : in_(inputs),
        workload_(inputs.workload),
        cloud_{inputs.map, {inputs.colours.data_cloud.rgb()}, {inputs.colours.query_cloud.rgb()}} {}

  ColouredCloud colour() {
    switch (in_.colouring) {
      case Colouring::kSet:
        add_key(workload_.self_join() ? tr("Rows") : tr("Data"), in_.colours.data_cloud);
        if (!workload_.self_join()) add_key(tr("Queries"), in_.colours.query_cloud);
        break;
      case Colouring::kLabel:
        by_label();
        break;
      case Colouring::kOod:
        by_ood();
        break;
      case Colouring::kRecall:
        by_recall();
        break;
      case Colouring::kDistances:
        by_distances();
        break;
      case Colouring::kCell:
        by_cell();
        break;
      case Colouring::kColumn:
        by_column();
        break;
    }
    fade_absent(*workload_.data, workload_.data_filter.get(), cloud_.data);
    if (!workload_.self_join()) {
      fade_absent(*workload_.queries, workload_.query_filter.get(), cloud_.queries);
    }
    if (in_.tree) add_tree();
    add_selection();
    return {std::make_shared<const Cloud>(std::move(cloud_)), std::move(legend_)};
  }

 private:
  struct TintedColumn {
    const SideColumn* column;
    Cloud::Tint* tint;
  };

  static QString shortened(std::string_view text) {
    constexpr qsizetype kLongest = 20;
    const QString whole = to_qt(text.substr(0, 8 * kLongest)).simplified();
    return whole.size() > kLongest ? whole.left(kLongest - 1) + "…" : whole;
  }

  void add_key(const QString& text, const QColor& colour = {}) {
    legend_.push_back({text, {colour, Marker::kDisc}});
  }

  [[nodiscard]] const QColor& ramp(double value) const {
    return in_.ramp[qRound(std::clamp(value, 0.0, 1.0) * (kRampColours - 1))];
  }

  /// Fades the data, and gives each query the colour of `value(query)`, from 0 to 1. One without
  /// a value stays faint.
  template <class Value>
  void shade_queries(const Value& value) {
    const QRgb faint = mix(in_.colours.canvas, in_.colours.data_cloud, 0.65).rgb();
    cloud_.data.plain = faint;
    std::vector<QRgb>& rows = (workload_.self_join() ? cloud_.data : cloud_.queries).rows;
    rows.resize(workload_.queries->rows());
    for (RowId query = 0; query < rows.size(); ++query) {
      const std::optional<double> shade = workload_.asks(query) ? value(query) : std::nullopt;
      rows[query] = shade ? ramp(*shade).rgb() : faint;
    }
  }

  /// Each side's tint, with its column that `find` gives. Sides without one are left out.
  template <class Find>
  std::vector<TintedColumn> columns_of_sides(const Find& find) {
    std::vector<TintedColumn> sides;
    if (const SideColumn* column = find(workload_.data->columns()))
      sides.push_back({column, &cloud_.data});
    const SideColumn* column = find(workload_.queries->columns());
    if (column != nullptr && !workload_.self_join()) sides.push_back({column, &cloud_.queries});
    return sides;
  }

  void by_label() {
    const auto sides =
        columns_of_sides([](const Columns& all) { return all.with_role(ColumnRole::kLabel); });
    if (sides.empty()) return add_key(tr("These rows have no labels"));
    by_category(sides);
  }

  void by_column() {
    const auto sides =
        columns_of_sides([this](const Columns& all) { return all.find(in_.column); });
    if (sides.empty()) return add_key(tr("These rows have no such column"));
    add_key(shortened(in_.column));
    if (!by_number(sides)) by_category(sides);
  }

  /// The commonest values get a colour each.
  void by_category(const std::vector<TintedColumn>& sides) {
    std::unordered_map<std::string_view, std::size_t> counts;
    for (const auto& [column, tint] : sides) {
      for (std::size_t row = 0; row < column->size(); ++row) ++counts[column->text(row)];
    }
    const bool some_missing = counts.erase("") > 0;
    std::vector<std::pair<std::string_view, std::size_t>> ranked(counts.begin(), counts.end());
    const std::size_t coloured = std::min(ranked.size(), kLabelColours);
    std::ranges::partial_sort(ranked, ranked.begin() + static_cast<std::ptrdiff_t>(coloured),
                              [](const auto& a, const auto& b) {
                                return a.second != b.second ? a.second > b.second
                                                            : a.first < b.first;
                              });
    std::unordered_map<std::string_view, QRgb> colours;
    for (std::size_t i = 0; i < coloured; ++i) {
      const QColor colour = mix(in_.categories[i], in_.colours.canvas, 0.3);
      colours[ranked[i].first] = colour.rgb();
      add_key(shortened(ranked[i].first), colour);
    }
    if (ranked.size() > coloured) {
      add_key(tr("%1 more").arg(format_count(ranked.size() - coloured)), in_.colours.data_cloud);
    } else if (some_missing) {
      add_key(tr("none"), in_.colours.data_cloud);
    }
    for (const auto& [column, tint] : sides) {
      tint->plain = in_.colours.data_cloud.rgb();
      for (std::size_t row = 0; row < column->size(); ++row) {
        const auto colour = colours.find(column->text(row));
        tint->rows.push_back(colour != colours.end() ? colour->second : tint->plain);
      }
    }
  }

  /// By rank, so that a few huge values leave the rest their colours. Returns false for texts, and
  /// for numbers so few that each can have a colour of its own.
  bool by_number(const std::vector<TintedColumn>& sides) {
    struct Cell {
      double value;
      std::size_t side;
      std::size_t row;
    };
    std::vector<Cell> cells;
    std::size_t rows = 0;
    for (std::size_t side = 0; side < sides.size(); ++side) {
      for (std::size_t row = 0; row < sides[side].column->size(); ++row, ++rows) {
        const std::optional<double> value = sides[side].column->number(row);
        if (value && !std::isnan(*value)) cells.push_back({*value, side, row});
      }
    }
    std::ranges::stable_sort(cells, {}, &Cell::value);
    std::vector<std::size_t> starts;
    for (std::size_t i = 0; i < cells.size(); ++i) {
      if (i == 0 || cells[i].value != cells[i - 1].value) starts.push_back(i);
    }
    if (starts.size() <= kLabelColours) return false;
    starts.push_back(cells.size());

    for (const auto& [column, tint] : sides)
      tint->rows.assign(column->size(), in_.colours.data_cloud.rgb());
    for (std::size_t run = 0; run + 1 < starts.size(); ++run) {
      const QColor& colour = ramp(static_cast<double>(starts[run] + starts[run + 1] - 1) / 2 /
                                  static_cast<double>(cells.size() - 1));
      for (std::size_t i = starts[run]; i < starts[run + 1]; ++i)
        sides[cells[i].side].tint->rows[cells[i].row] = colour.rgb();
    }
    for (const Cell& cell : {cells.front(), cells[cells.size() / 2], cells.back()}) {
      const auto& [column, tint] = sides[cell.side];
      add_key(column->type == ColumnType::kReal && std::isfinite(cell.value)
                  ? format_number(cell.value)
                  : shortened(column->text(cell.row)),
              tint->rows[cell.row]);
    }
    if (cells.size() < rows) add_key(tr("none"), in_.colours.data_cloud);
    return true;
  }

  void by_cell() {
    const std::vector<std::uint32_t> cells = cells_of_rows(workload_, in_.cells.get());
    if (cells.empty()) return add_key(tr("This method has no cells"));
    std::vector<QRgb> pale;
    pale.reserve(in_.categories.size());
    for (const QColor& colour : in_.categories)
      pale.push_back(mix(colour, in_.colours.canvas, 0.3).rgb());
    std::unordered_set<std::uint32_t> used;
    for (const std::uint32_t cell : cells) {
      if (cell != kNoCell) used.insert(cell);
      cloud_.data.rows.push_back(cell == kNoCell ? cloud_.data.plain : pale[cell % pale.size()]);
    }
    const QString count = format_count(used.size(), tr("cell"), tr("cells"));
    add_key(used.size() > pale.size() ? tr("%1, in colours that repeat").arg(count) : count,
            pale[0]);
  }

  void by_ood() {
    if (!in_.ood) {
      add_key(tr("OOD scores come with the merged index or the NN-Map"));
      return;
    }
    // The cut-off lies in the middle of the ramp, which spans a factor of four.
    const double cutoff = std::max(in_.ood_cutoff, 1e-3);
    shade_queries([&](RowId query) {
      return std::optional(0.5 + std::log2(std::max((*in_.ood)[query].value(), 1e-9) / cutoff) / 2);
    });
    add_key(tr("OOD score"));
    add_key(tr("%1 or less").arg(cutoff / 2), ramp(0));
    add_key(tr("%1, the cut-off").arg(cutoff), ramp(0.5));
    add_key(tr("%1 or more, or none").arg(cutoff * 2), ramp(1));
  }

  void by_recall() {
    if (!in_.recalls) {
      add_key(tr("The recall is not known yet"));
      return;
    }
    shade_queries([&](RowId query) -> std::optional<double> {
      const Recall recall = in_.recalls->by_query[query];
      if (recall.total == 0) return std::nullopt;
      if (recall.found == recall.total) return 0;
      const double shade = 1 - recall.value() / 2;
      cloud_.emphasised.emplace_back(query_ref(workload_, query), ramp(shade).rgb());
      return shade;
    });
    add_key(in_.recalls->truth->exact() ? tr("Recall") : tr("Recall of the sampled queries"));
    add_key(tr("all found"), ramp(0));
    add_key(tr("most"), ramp(0.5));
    add_key(tr("none"), ramp(1));
  }

  void by_distances() {
    if (!in_.join) {
      add_key(tr("The whole join has not run yet"));
      return;
    }
    const auto steps = [&](RowId query) {
      return std::max(1.0, static_cast<double>(in_.join->result.work[query].distances()));
    };
    double least = HUGE_VAL;
    double most = 1;
    for (const RowId query : workload_.asked_rows()) {
      least = std::min(least, steps(query));
      most = std::max(most, steps(query));
    }
    shade_queries([&](RowId query) {
      return std::optional(most > least ? std::log(steps(query) / least) / std::log(most / least)
                                        : 0);
    });
    add_key(tr("Distances computed"));
    add_key(format_count(least), ramp(0));
    add_key(format_count(std::sqrt(least * most)), ramp(0.5));
    add_key(format_count(most), ramp(1));
  }

  /// Deleted rows go, and those that a filter leaves out fade.
  void fade_absent(const VectorSet& set, const RowMask* filter, Cloud::Tint& tint) const {
    if (filter == nullptr && set.excluded_rows().empty()) return;
    tint.rows.resize(set.rows(), tint.plain);
    for (RowId row = 0; row < set.rows(); ++row) {
      if (filter != nullptr && !(*filter)[row]) tint.rows[row] = in_.colours.grid.rgb();
      if (set.excluded(row)) tint.rows[row] = qRgba(0, 0, 0, 0);
    }
  }

  void add_tree() {
    const QueryTree& tree = *in_.tree;
    const QColor colour = mix(in_.colours.query_cloud, in_.colours.text, 0.3);
    cloud_.link_colour = colour.rgb();
    for (const RowId query : tree.order) {
      if (tree.parent[query] == kNoRow) continue;
      cloud_.links.emplace_back(query_ref(workload_, query),
                                query_ref(workload_, tree.parent[query]));
    }
    legend_.push_back({tr("Spanning tree"), {colour, Marker::kPlus}});
    if (in_.done == 0) return;
    for (std::size_t i = 0; i < std::min(in_.done, tree.order.size()); ++i) {
      cloud_.emphasised.emplace_back(query_ref(workload_, tree.order[i]), in_.colours.text.rgb());
    }
    add_key(tr("Done"), in_.colours.text);
  }

  void add_selection() {
    const QRgb accent = in_.colours.accent.rgb();
    for (const RowId row : in_.selection.data) {
      cloud_.emphasised.emplace_back(RowRef{Side::kData, row}, accent);
    }
    for (const RowId query : in_.selection.queries) {
      cloud_.emphasised.emplace_back(query_ref(workload_, query), accent);
    }
    if (!in_.selection.empty()) add_key(in_.selection_key, in_.colours.accent);
  }

  const ColouringInputs& in_;
  const Workload& workload_;
  Cloud cloud_;
  std::vector<MapKey> legend_;
};

}  // namespace

ColouringInputs::ColouringInputs(AppState& state)
    : colouring(state.projections().look().colouring),
      column(state.projections().look().column),
      map(state.projections().projection()),
      workload(state.workload()),
      ood(state.inputs() ? state.inputs()->ood : nullptr),
      ood_cutoff(state.config().as_walk().ood_cutoff),
      cells(state.inputs() ? state.inputs()->cells : nullptr),
      join(state.join().run()),
      recalls(state.join().recalls()),
      selection(state.selection()),
      selection_key(QObject::tr("Selected")),
      colours(theme().colours()) {
  for (int i = 0; i < kRampColours; ++i) ramp.push_back(theme().ramp(i / (kRampColours - 1.0)));
  for (std::size_t i = 0; i < kLabelColours; ++i) categories.push_back(theme().category(i));
}

std::vector<ColourChoice> colour_choices(const AppState& state) {
  std::vector<ColourChoice> choices{{Colouring::kSet, tr("Colour by set")}};
  if (!state.project()) return choices;
  const Workload& sides = state.workload();
  if (!sides.data->labels().empty() || !sides.queries->labels().empty())
    choices.push_back({Colouring::kLabel, tr("Colour by label")});
  if (!sides.self_join()) choices.push_back({Colouring::kOod, tr("Colour by OOD score")});
  choices.push_back({Colouring::kRecall, tr("Colour by recall")});
  choices.push_back({Colouring::kDistances, tr("Colour by distances")});
  if (state.config().probes() || sides.data->info().saved.centres)
    choices.push_back({Colouring::kCell, tr("Colour by cell")});
  for (const VectorSetPtr& set : {sides.data, sides.queries}) {
    const Columns& columns = set->columns();
    for (std::size_t place = 0; place < columns.size(); ++place) {
      const SideColumn* column = &columns[place];
      if (column == columns.with_role(ColumnRole::kLabel) ||
          std::ranges::count(choices, column->name, &ColourChoice::column) > 0)
        continue;
      choices.push_back({Colouring::kColumn,
                         tr("Colour by “%1”").arg(to_qt(column->name).simplified()), column->name});
    }
  }
  return choices;
}

ColouredCloud colour_cloud(const ColouringInputs& inputs) {
  return CloudColourer(inputs).colour();
}

}  // namespace joinscope
