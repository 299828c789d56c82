#include "core/io/write/pair_writer.hpp"

#include "core/io/bytes/text.hpp"
#include "core/io/write/npz_pair_writer.hpp"
#include "core/io/write/record_writer.hpp"
#include "core/support/error.hpp"
#include "core/vectors/row_ids.hpp"

namespace joinscope {
namespace {

/// Columns of both rows of a pair, as query_NAME and data_NAME.
class PairColumns {
 public:
  /// Throws Error for a name that neither side has.
  PairColumns(const Workload& workload, std::string_view names) {
    const std::vector<std::string> listed = listed_names(names == "all" ? "" : names);
    for (const std::string& name : listed) {
      if (find_column(workload.queries->columns(), name) == nullptr)
        column_named(*workload.data, name);
    }
    for (const bool of_query : {true, false}) {
      const Columns& columns = (of_query ? workload.queries : workload.data)->columns();
      for (std::size_t place = 0; names == "all" && place < columns.size(); ++place)
        chosen_.emplace_back(&columns[place], of_query);
      for (const std::string& name : listed) {
        if (const SideColumn* column = find_column(columns, name))
          chosen_.emplace_back(column, of_query);
      }
    }
  }

  [[nodiscard]] bool empty() const { return chosen_.empty(); }
  [[nodiscard]] std::vector<Field> after(std::vector<Field> fields) const {
    for (const auto& [column, of_query] : chosen_)
      fields.push_back(field_of(*column, of_query ? "query_" : "data_"));
    return fields;
  }
  void add(RecordWriter& records, RowId query, RowId row) const {
    for (const auto& [column, of_query] : chosen_)
      records.add_cell(column->cell(of_query ? query : row));
  }

 private:
  std::vector<std::pair<const SideColumn*, bool>> chosen_;
};

class TextPairWriter : public PairWriter {
 public:
  TextPairWriter(const std::filesystem::path& path, const Workload& workload,
                 const Question& question, bool with_labels, std::string_view wanted)
      : queries_(workload.queries),
        data_(workload.data),
        more_(workload, wanted),
        names_(more_.empty() && (!queries_->names().empty() || !data_->names().empty())),
        labels_(with_labels),
        ranks_(question.is_nearest()),
        keys_(more_.empty() && (!queries_->keys().empty() || !data_->keys().empty())),
        records_(path, columns()) {}

  void write(const PairTable& pairs, const Progress& progress) override {
    std::size_t next_report = 0;
    for (RowId query = 0; query < pairs.queries(); ++query) {
      if (pairs.offsets[query] >= next_report && pairs.size() > 0) {
        progress.report("Writing pairs", static_cast<double>(pairs.offsets[query]) /
                                             static_cast<double>(pairs.size()));
        next_report = pairs.offsets[query] + 100'000;
      }
      const std::vector<Match> by_rank = ranks_ ? ranked(pairs.of(query)) : std::vector<Match>();
      std::int64_t rank = 0;
      for (const Match& match : ranks_ ? std::span(by_rank) : pairs.of(query))
        write_pair(query, rank++, match);
    }
  }

  void commit(const Progress& /*progress*/) override { records_.commit(); }
  [[nodiscard]] std::size_t formulas() const override { return records_.formulas(); }

 private:
  [[nodiscard]] std::vector<Field> columns() const {
    const auto id = [](const VectorSet& set) {
      return set.info().unsigned_ids ? FieldType::kUnsigned : FieldType::kInteger;
    };
    std::vector<Field> names{
        {"query", id(*queries_)}, {"data", id(*data_)}, {"distance", FieldType::kFloat}};
    if (ranks_) names.insert(names.begin() + 1, Field("rank", FieldType::kInteger));
    if (names_) names.insert(names.end(), {"query_name", "data_name"});
    if (labels_) names.insert(names.end(), {"query_label", "data_label"});
    if (keys_) names.insert(names.end(), {"query_key", "data_key"});
    return more_.after(std::move(names));
  }

  void write_pair(RowId query, std::int64_t rank, const Match& match) {
    records_.add(id_of(*queries_, query));
    if (ranks_) records_.add(rank);
    records_.add(id_of(*data_, match.row));
    records_.add(match.distance);
    const auto add_both = [&](auto texts) {
      records_.add(entry_of(((*queries_).*texts)(), query));
      records_.add(entry_of(((*data_).*texts)(), match.row));
    };
    if (names_) add_both(&VectorSet::names);
    if (labels_) add_both(&VectorSet::labels);
    if (keys_) add_both(&VectorSet::keys);
    more_.add(records_, query, match.row);
  }

  VectorSetPtr queries_;
  VectorSetPtr data_;
  PairColumns more_;
  bool names_;
  bool labels_;
  bool ranks_;
  bool keys_;
  RecordWriter records_;
};

}  // namespace

std::unique_ptr<PairWriter> open_pair_writer(const std::filesystem::path& path,
                                             const Workload& workload, const Question& question,
                                             bool with_labels, std::string_view columns) {
  if (lower_case(path.extension().string()) == ".npz" && !question.is_nearest()) {
    if (!columns.empty()) throw UsageError("a .npz file takes no columns; write .parquet or .csv");
    return open_npz_pair_writer(path, workload, with_labels);
  }
  return std::make_unique<TextPairWriter>(path, workload, question, with_labels, columns);
}

std::size_t write_matches(const std::filesystem::path& path, const Matching& matching) {
  const Workload& sides = matching.sides;
  const PairColumns columns(sides, "all");
  RecordWriter records(path, columns.after({"query", "data", "similarity", "verdict"}));
  std::vector<Partner> partners = matching.partners;
  std::ranges::sort(partners, {}, &Partner::query);
  for (const Partner& partner : partners) {
    records.add(id_of(*sides.queries, partner.query));
    records.add(id_of(*sides.data, partner.row));
    records.add(partner.similarity);
    records.add(partner.is_match ? "match" : "review");
    columns.add(records, partner.query, partner.row);
  }
  records.commit();
  return records.formulas();
}

void write_suspects(const std::filesystem::path& path, const VectorSet& set,
                    const SuspectRows& suspects) {
  RecordWriter records(
      path, {"row", "issue", "strength", "neighbour", "name", "label", "neighbour_label"});
  for (const SuspectRow& suspect : suspects.rows) {
    records.add(id_of(set, suspect.row));
    records.add(suspect.is_outlier ? "outlier" : "label");
    records.add(suspect.strength);
    records.add(id_of(set, suspect.witness.row));
    records.add(entry_of(set.names(), suspect.row));
    records.add(entry_of(set.labels(), suspect.row));
    records.add(entry_of(set.labels(), suspect.witness.row));
  }
  records.commit();
}

}  // namespace joinscope
