#include "ui/results/listing.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <map>
#include <numeric>

#include "ui/results/nearness.hpp"
#include "ui/widgets/words.hpp"

namespace joinscope {
namespace {

using RowOf = std::function<RowId(std::size_t)>;

Column number_column(const QString& title, const std::function<double(std::size_t)>& value,
                     const std::function<QString(double)>& print) {
  // A float's bits ascend with it once the sign bit is set, and a negative one's are all flipped.
  const auto key = [=](std::size_t item) {
    const auto bits = std::bit_cast<std::uint32_t>(static_cast<float>(value(item)));
    return bits >> 31U != 0 ? ~bits : bits | 1U << 31U;
  };
  return {title, false, [=](std::size_t item) { return print(value(item)); },
          [=] { return Column::Key(key); }};
}

Column count_column(const QString& title, const std::function<std::size_t(std::size_t)>& count) {
  return number_column(
      title, [=](std::size_t item) { return static_cast<double>(count(item)); },
      [](double value) { return format_count(value); });
}

/// It sorts by the distance, so the nearest come first under either title.
Column nearness_column(const Workload& workload,
                       const std::function<double(std::size_t)>& distance) {
  const Nearness nearness(workload);
  return number_column(nearness.title(), distance, [nearness](double value) {
    return std::isinf(value)          ? QString()
           : nearness.is_similarity() ? QString::number(nearness.shown(value), 'f', 4)
                                      : format_number(value, 4);
  });
}

/// One of a few words, in whose order it sorts.
Column word_column(const QString& title, const QStringList& words,
                   const std::function<int(std::size_t)>& place) {
  return number_column(title, place,
                       [words](double value) { return words.at(static_cast<int>(value)); });
}

/// Each row's place in the order of the texts.
template <class List>
std::vector<RowId> ranks_of(const List& texts) {
  std::vector<RowId> order(texts.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](RowId row) { return std::string_view(texts[row]); });
  std::vector<RowId> ranks(texts.size());
  for (RowId place = 0; place < order.size(); ++place) ranks[order[place]] = place;
  return ranks;
}

Column id_column(const QString& title, const VectorSetPtr& set, const RowOf& row_of) {
  const auto text = [=](std::size_t item) {
    return row_of(item) == kNoRow ? QString() : to_qt(id_of(*set, row_of(item)).text());
  };
  return {title, false, text, [=] { return Column::Key(row_of); }};
}

/// Its name, or else its label, where the set has either.
void add_text_column(Listing& listing, const VectorSetPtr& set, const RowOf& row_of) {
  const bool named = !set->names().empty();
  const auto texts = [=] { return named ? set->names() : set->labels(); };
  if (texts().empty()) return;
  const auto text = [=](std::size_t item) {
    return to_qt(texts()[row_of(item)].substr(0, 600)).simplified();
  };
  const auto key = [=] {
    return Column::Key(
        [=, ranks = ranks_of(texts())](std::size_t item) { return ranks[row_of(item)]; });
  };
  listing.columns.push_back({named ? tr("Text") : tr("Label"), true, text, key});
}

QString query_title(const Workload& workload) {
  return workload.self_join() ? tr("Row") : tr("Query");
}

ListingPtr finished(Listing listing) {
  return std::make_shared<const Listing>(std::move(listing));
}

Listing pair_listing(const Workload& workload, std::size_t size, const RowOf& query_of,
                     const std::function<Match(std::size_t)>& match_of) {
  Listing listing{workload, size};
  const RowOf row_of = [=](std::size_t item) { return match_of(item).row; };
  listing.columns.push_back(
      nearness_column(workload, [=](std::size_t item) { return match_of(item).distance; }));
  listing.columns.push_back(id_column(query_title(workload), workload.queries, query_of));
  add_text_column(listing, workload.queries, query_of);
  listing.columns.push_back(id_column(tr("Match"), workload.data, row_of));
  add_text_column(listing, workload.data, row_of);
  listing.is_hit = [=](std::size_t item, const Hits& hits) {
    return hits.data[row_of(item)] || hits.queries[query_of(item)];
  };
  listing.subject = [=](std::size_t item) {
    return Subject{{query_of(item), row_of(item), match_of(item).distance}};
  };
  return listing;
}

Match measured(const Workload& sides, PairOfRows pair) {
  return {pair.second, static_cast<float>(exact_distance(sides.metric, *sides.queries, pair.first,
                                                         *sides.data, pair.second))};
}

}  // namespace

ListingPtr list_pairs(const JoinRunPtr& run, std::span<const Verdict> marks) {
  const auto query_of = [run](std::size_t item) {
    const std::vector<std::size_t>& offsets = run->result.pairs.offsets;
    return static_cast<RowId>(std::ranges::upper_bound(offsets, item) - offsets.begin() - 1);
  };
  Listing listing =
      pair_listing(run->inputs.workload, run->result.pairs.size(), query_of,
                   [run](std::size_t item) { return run->result.pairs.matches[item]; });
  std::map<PairOfRows, int> said;
  for (const Verdict& given : marks) {
    if (given.row == kNoRow) continue;
    said[{given.query, given.row}] = given.yes ? 1 : 0;
    if (listing.workload.self_join()) said[{given.row, given.query}] = given.yes ? 1 : 0;
  }
  if (!said.empty()) {
    listing.columns.push_back(
        word_column(tr("Mark"), {tr("different"), tr("same"), {}}, [=](std::size_t item) {
          const auto found = said.find({query_of(item), run->result.pairs.matches[item].row});
          return found == said.end() ? 2 : found->second;
        }));
  }
  return finished(std::move(listing));
}

ListingPtr list_sampled_pairs(const Workload& workload,
                              const std::shared_ptr<const NearestSample>& sample,
                              double threshold) {
  const std::span<const RowPair> pairs = sample->inside(threshold);
  return finished(pair_listing(
      workload, pairs.size(), [sample, pairs](std::size_t item) { return pairs[item].query; },
      [sample, pairs](std::size_t item) {
        return Match{pairs[item].row, pairs[item].distance};
      }));
}

ListingPtr list_groups(const FindingsPtr& cleaned) {
  const Findings& findings = *cleaned;
  const auto group = [cleaned](std::size_t item) -> const Group& {
    return cleaned->groups->at(item);
  };
  Listing listing{findings.workload, findings.groups ? findings.groups->size() : 0};
  listing.first_order = Qt::DescendingOrder;
  const RowOf first = [=](std::size_t item) { return group(item).rows.front(); };
  listing.columns = {
      count_column(tr("Rows"), [=](std::size_t item) { return group(item).rows.size(); }),
      count_column(tr("Kept"),
                   [=](std::size_t item) {
                     return std::ranges::count_if(
                         group(item).rows, [&](RowId row) { return cleaned->decisions[row].keep; });
                   }),
      nearness_column(findings.workload, [=](std::size_t item) { return group(item).width; }),
      number_column(
          tr("Shape"), [=](std::size_t item) { return group(item).chain ? 1 : 0; },
          [](double chain) { return chain > 0 ? tr("chain") : tr("tight"); }),
      id_column(tr("First row"), findings.workload.data, first)};
  const Nearness nearness(findings.workload);
  listing.columns[2].title = nearness.is_similarity() ? tr("Its ends") : tr("Width");
  add_text_column(listing, findings.workload.data, first);
  listing.is_hit = [=](std::size_t item, const Hits& hits) {
    return std::ranges::any_of(group(item).rows, [&](RowId row) { return hits.data[row]; });
  };
  listing.subject = [=](std::size_t item) {
    const Group& its = group(item);
    const QString rows = format_count(its.rows.size());
    return Subject{.members = its.rows,
                   .title = its.chain ? tr("A chain of %1 rows, whose ends have the %2 %3")
                                            .arg(rows, nearness.title().toLower(),
                                                 format_number(nearness.shown(its.width)))
                                      : tr("A group of %1 rows").arg(rows)};
  };
  return finished(std::move(listing));
}

ListingPtr list_rows(const FindingsPtr& cleaned) {
  const Workload& workload = cleaned->workload;
  const auto rows = std::make_shared<std::vector<RowId>>();
  for (RowId row = 0; row < cleaned->decisions.size(); ++row) {
    if (cleaned->decisions[row].listed) rows->push_back(row);
  }
  const RowOf row_of = [rows](std::size_t item) { return (*rows)[item]; };
  const auto decision = [=](std::size_t item) { return cleaned->decisions[row_of(item)]; };
  Listing listing{workload, rows->size()};
  listing.columns = {
      number_column(
          tr("Clean set"), [=](std::size_t item) { return decision(item).keep ? 1 : 0; },
          [](double keep) { return keep > 0 ? tr("kept") : tr("dropped"); }),
      id_column(query_title(workload), workload.queries, row_of)};
  add_text_column(listing, workload.queries, row_of);
  listing.columns.push_back(
      id_column(workload.self_join() ? tr("Kept row") : tr("Match"), workload.data,
                [=](std::size_t item) { return decision(item).stand_in.row; }));
  listing.columns.push_back(nearness_column(workload, [=](std::size_t item) {
    return decision(item).stand_in.row == kNoRow ? HUGE_VAL : decision(item).stand_in.distance;
  }));
  listing.is_hit = [=](std::size_t item, const Hits& hits) { return hits.queries[row_of(item)]; };
  listing.subject = [=](std::size_t item) {
    return Subject{{row_of(item), decision(item).stand_in.row, decision(item).stand_in.distance}};
  };
  return finished(std::move(listing));
}

ListingPtr list_labels(const FindingsPtr& cleaned) {
  const Findings& findings = *cleaned;
  const auto tally_of = [cleaned](std::size_t item) -> const Tally& {
    return cleaned->by_label[item];
  };
  const auto dropped_rows = [=](std::size_t item) {
    std::vector<RowId> rows = tally_of(item).members;
    std::erase_if(rows, [&](RowId row) {
      return !cleaned->decisions[row].listed || cleaned->decisions[row].keep;
    });
    return rows;
  };
  const auto by_name = [=] {
    std::vector<std::string> labels;
    for (const Tally& its : cleaned->by_label) labels.push_back(its.label);
    return Column::Key([ranks = ranks_of(labels)](std::size_t item) { return ranks[item]; });
  };
  Listing listing{findings.workload, findings.by_label.size()};
  listing.first_column = 2;
  listing.first_order = Qt::DescendingOrder;
  listing.columns = {
      {tr("Label"), true,
       [=](std::size_t item) { return to_qt(tally_of(item).label).simplified(); }, by_name},
      count_column(tr("Rows"), [=](std::size_t item) { return tally_of(item).rows; }),
      count_column(tr("Dropped"), [=](std::size_t item) { return tally_of(item).dropped; }),
      number_column(
          tr("Share"), [=](std::size_t item) { return tally_of(item).dropped_share(); },
          format_percent)};
  listing.is_hit = [=](std::size_t item, const Hits& hits) {
    return std::ranges::any_of(tally_of(item).members,
                               [&](RowId row) { return hits.queries[row]; });
  };
  listing.subject = [=](std::size_t item) {
    return Subject{.members = dropped_rows(item),
                   .title = tr("The dropped rows of “%1”").arg(to_qt(tally_of(item).label))};
  };
  return finished(std::move(listing));
}

ListingPtr list_partners(const MatchingPtr& matching) {
  const auto partner = [matching](std::size_t item) -> const Partner& {
    return matching->partners[item];
  };
  Listing listing = pair_listing(
      matching->sides, matching->partners.size(),
      [=](std::size_t item) { return partner(item).query; },
      [=](std::size_t item) {
        return measured(matching->sides, {partner(item).query, partner(item).row});
      });
  Column verdict =
      word_column(tr("Verdict"), {tr("match"), tr("review"), tr("marked")}, [=](std::size_t item) {
        return partner(item).marked ? 2 : partner(item).is_match ? 0 : 1;
      });
  // They stand in the order of their scores.
  verdict.key = [] {
    return Column::Key([](std::size_t item) { return static_cast<std::uint32_t>(item); });
  };
  listing.columns.insert(listing.columns.begin(), std::move(verdict));
  listing.subject = [=](std::size_t item) {
    return Subject{.pair = {partner(item).query, partner(item).row},
                   .runner_up = partner(item).runner_up};
  };
  return finished(std::move(listing));
}

ListingPtr list_wrong_pairs(const MatchingPtr& matching) {
  const std::size_t accepted = matching->known->false_matches.size();
  const auto pair = [=](std::size_t item) {
    return item < accepted ? matching->known->false_matches[item]
                           : matching->known->missed[item - accepted];
  };
  Listing listing = pair_listing(
      matching->sides, accepted + matching->known->missed.size(),
      [=](std::size_t item) { return pair(item).first; },
      [=](std::size_t item) { return measured(matching->sides, pair(item)); });
  listing.columns.insert(listing.columns.begin(),
                         word_column(tr("Error"), {tr("false"), tr("missed")},
                                     [=](std::size_t item) { return item < accepted ? 0 : 1; }));
  return finished(std::move(listing));
}

ListingPtr list_suspects(const std::shared_ptr<const Outcome>& outcome) {
  const auto suspect = [outcome](std::size_t item) -> const SuspectRow& {
    return outcome->suspects->rows[item];
  };
  const VectorSetPtr set = outcome->sides.data;
  Listing listing{outcome->sides, outcome->suspects->rows.size()};
  const RowOf row_of = [=](std::size_t item) { return suspect(item).row; };
  const auto reason = [=](std::size_t item) {
    const SuspectRow& one = suspect(item);
    if (one.is_outlier) return tr("Far from all other rows");
    return tr("“%1”, but %2 of its neighbours are “%3”")
        .arg(to_qt(set->labels()[one.row]), format_percent(one.strength),
             to_qt(set->labels()[one.witness.row]))
        .simplified();
  };
  const auto in_order = [] {
    return Column::Key([](std::size_t item) { return static_cast<std::uint32_t>(item); });
  };
  listing.columns = {id_column(tr("Row"), set, row_of),
                     {tr("Why it is suspect"), true, reason, in_order}};
  listing.first_column = 1;
  if (!set->names().empty()) add_text_column(listing, set, row_of);
  listing.is_hit = [=](std::size_t item, const Hits& hits) { return hits.data[row_of(item)]; };
  listing.subject = [=](std::size_t item) {
    return Subject{{row_of(item), suspect(item).witness.row}};
  };
  return finished(std::move(listing));
}

}  // namespace joinscope
