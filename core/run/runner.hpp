#pragma once

#include <nlohmann/json.hpp>
#include <optional>
#include <span>
#include <string>

#include "core/api/run.hpp"
#include "core/support/file_kinds.hpp"
#include "core/support/transaction.hpp"

namespace joinscope {

using Report = nlohmann::ordered_json;

/// One request on its way to an outcome. A task announces its files, opens as much as it needs,
/// and leaves what it finds in `outcome`.
class Runner {
 public:
  /// With an open `document`, the request's inputs, sides and settings play no part.
  Runner(Request asked, const Sink& given_sink, const Progress& given_progress,
         const Document* document = nullptr, const Outcome* given_earlier = nullptr);

  /// Checks an output before the long work, so that a bad name fails early. An empty one is none.
  void expect(const std::string& file, FileKind kind);

  /// Each of these includes the ones before it. The inputs alone:
  Document& open();
  /// With the request's sides:
  Document& open_sides();
  /// With its question and settings. Throws UsageError if there is no question of this kind.
  Document& pose(Asks asks = Asks::kEither);
  /// The same, for a task that brings methods of its own.
  Document& pose_without_method(Asks asks = Asks::kEither);
  /// With the method chosen, where that is left to us. With `may_swap` the sides may be exchanged.
  Document& settle(Asks asks = Asks::kEither, bool may_swap = false);
  /// The document's sides are those of the request, exchanged.
  [[nodiscard]] bool swapped() const { return swapped_; }
  [[nodiscard]] bool was_open() const { return was_open_; }
  /// The row of this id among the queries. Throws Error if there is none.
  [[nodiscard]] RowId query_row(std::int64_t id) const;

  void notify(Notice notice);
  void warn(std::span<const std::string> warnings, NoticeCode code = NoticeCode::kDoubtfulInput);
  void print(const Report& value) const;
  void print_text(std::string_view lines) const;
  /// Writes the project, after expect() with FileKind::kProject.
  void save(const std::string& file);

  /// Lands the files.
  Outcome finish();

  Request request;
  const Sink& sink;
  const Progress& progress;
  const Outcome* earlier;
  Transaction files;
  Outcome outcome;

 private:
  void plan(bool may_swap);

  bool was_open_;
  bool swapped_ = false;
  std::string saved_;
};

/// Whether the plan and the pairs of `earlier` hold for the document's spec too.
bool has_answer_to(const Outcome& earlier, const Document& document);

/// On one line. Text that is no UTF-8 is replaced.
std::string json_line(const Report& value);

/// The ids of these rows.
Report ids_json(const VectorSet& set, std::span<const RowId> rows);

/// A row of either side, with its `set`.
Report place_json(const Workload& workload, RowRef place);

template <class T>
Report value_or_null(const std::optional<T>& value) {
  return value ? Report(*value) : nullptr;
}

/// One for each task, in the file of its kind.
void perform(const task::Plan& task, Runner& runner);
void perform(const task::Join& task, Runner& runner);
void perform(const task::Dedup& task, Runner& runner);
void perform(const task::Groups& task, Runner& runner);
void perform(const task::Match& task, Runner& runner);
void perform(const task::Suspects& task, Runner& runner);
void perform(const task::Trace& task, Runner& runner);
void perform(const task::Explain& task, Runner& runner);
void perform(const task::Compare& task, Runner& runner);
void perform(const task::Health& task, Runner& runner);
void perform(const task::Project2d& task, Runner& runner);
void perform(const task::Audit& task, Runner& runner);
void perform(const task::Repair& task, Runner& runner);
void perform(const task::Search& task, Runner& runner);
void perform(const task::Sweep& task, Runner& runner);
void perform(const task::Cost& task, Runner& runner);
void perform(const task::Advise& task, Runner& runner);
void perform(const task::Ood& task, Runner& runner);
void perform(const task::Versus& task, Runner& runner);
void perform(const task::Sets& task, Runner& runner);
void perform(const task::Maps& task, Runner& runner);
void perform(const task::Save& task, Runner& runner);
void perform(const task::Info& task, Runner& runner);
void perform(const task::Samples& task, Runner& runner);
void perform(const task::Cache& task, Runner& runner);

}  // namespace joinscope
