#include "core/io/write/pair_writer.hpp"

#include "core/io/bytes/text.hpp"
#include "core/io/write/npz_pair_writer.hpp"
#include "core/io/write/record_writer.hpp"
#include "core/vectors/row_ids.hpp"

namespace joinscope {
namespace {

class TextPairWriter : public PairWriter {
 public:
  TextPairWriter(const std::filesystem::path& path, const Workload& workload,
                 const Question& question, bool with_labels)
      : queries_(workload.queries),
        data_(workload.data),
        names_(!queries_->names().empty() || !data_->names().empty()),
        labels_(with_labels),
        ranks_(question.is_nearest()),
        keys_(!queries_->keys().empty() || !data_->keys().empty()),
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

 private:
  [[nodiscard]] std::vector<std::string> columns() const {
    std::vector<std::string> names{"query", "data", "distance"};
    if (ranks_) names.insert(names.begin() + 1, "rank");
    if (names_) names.insert(names.end(), {"query_name", "data_name"});
    if (labels_) names.insert(names.end(), {"query_label", "data_label"});
    if (keys_) names.insert(names.end(), {"query_key", "data_key"});
    return names;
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
  }

  VectorSetPtr queries_;
  VectorSetPtr data_;
  bool names_;
  bool labels_;
  bool ranks_;
  bool keys_;
  RecordWriter records_;
};

}  // namespace

std::unique_ptr<PairWriter> open_pair_writer(const std::filesystem::path& path,
                                             const Workload& workload, const Question& question,
                                             bool with_labels) {
  if (lower_case(path.extension().string()) == ".npz" && !question.is_nearest()) {
    return open_npz_pair_writer(path, workload, with_labels);
  }
  return std::make_unique<TextPairWriter>(path, workload, question, with_labels);
}

}  // namespace joinscope
