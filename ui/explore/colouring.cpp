#include "ui/explore/colouring.hpp"

#include <QCoreApplication>
#include <algorithm>
#include <cmath>
#include <unordered_map>

#include "ui/render/format.hpp"
#include "ui/widgets/rows.hpp"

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
      case Colouring::kSteps:
        by_steps();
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

  void by_label() {
    std::unordered_map<std::string_view, std::size_t> counts;
    for (const VectorSetPtr& set : {workload_.data, workload_.queries}) {
      for (const std::string& label : set->labels()) ++counts[label];
    }
    if (counts.empty()) {
      add_key(tr("These rows have no labels"));
      return;
    }
    std::vector<std::pair<std::string_view, std::size_t>> ranked(counts.begin(), counts.end());
    std::ranges::sort(ranked, [](const auto& a, const auto& b) {
      return a.second != b.second ? a.second > b.second : a.first < b.first;
    });
    std::unordered_map<std::string_view, QRgb> colours;
    for (std::size_t i = 0; i < std::min(ranked.size(), kLabelColours); ++i) {
      const QColor colour = mix(in_.categories[i], in_.colours.canvas, 0.3);
      colours[ranked[i].first] = colour.rgb();
      add_key(to_qt(ranked[i].first).simplified().left(20), colour);
    }
    if (ranked.size() > kLabelColours) {
      add_key(tr("%1 more").arg(ranked.size() - kLabelColours), in_.colours.data_cloud);
    }
    for (auto [set, tint] : {std::pair(workload_.data.get(), &cloud_.data),
                             std::pair(workload_.queries.get(), &cloud_.queries)}) {
      tint->plain = in_.colours.data_cloud.rgb();
      for (const std::string& label : set->labels()) {
        const auto colour = colours.find(label);
        tint->rows.push_back(colour != colours.end() ? colour->second : tint->plain);
      }
    }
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

  void by_steps() {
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
    if (!in_.selection.empty()) add_key(tr("Selected"), in_.colours.accent);
  }

  const ColouringInputs& in_;
  const Workload& workload_;
  Cloud cloud_;
  std::vector<MapKey> legend_;
};

}  // namespace

ColouringInputs::ColouringInputs(AppState& state, Colouring chosen)
    : colouring(chosen),
      map(state.projections().projection()),
      workload(state.workload()),
      ood(state.inputs() ? state.inputs()->ood : nullptr),
      ood_cutoff(state.config().as_walk().ood_cutoff),
      join(state.join().run()),
      recalls(state.join().recalls()),
      selection(state.selection()),
      colours(theme().colours()) {
  for (int i = 0; i < kRampColours; ++i) ramp.push_back(theme().ramp(i / (kRampColours - 1.0)));
  for (std::size_t i = 0; i < kLabelColours; ++i) categories.push_back(theme().category(i));
}

ColouredCloud colour_cloud(const ColouringInputs& inputs) {
  return CloudColourer(inputs).colour();
}

}  // namespace joinscope
