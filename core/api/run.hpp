// The door: one call runs a whole request. A front parses, calls once, and shows the outcome.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/api/request.hpp"

namespace joinscope {

struct Matching;
struct SuspectRows;
struct Audit;
struct Repair;

/// Gets what a run gives while it is still going. Any member may be left unset.
struct Sink {
  std::function<void(const Notice&)> notice;
  /// Runs of consecutive queries, in order.
  std::function<void(const PairTable&)> pairs;
  /// What a task prints: whole lines of JSON or CSV.
  std::function<void(std::string_view)> text;
  /// Asked for the picture of a row in a web page, in place of its file as it is.
  std::function<std::string(const VectorSet&, RowId)> picture;
};

struct Outcome {
  /// After the task, with the method that was chosen.
  Document document;
  /// The sides as the results name them, also where the run has exchanged them.
  Workload sides;
  /// Set where the method was chosen, and not given.
  std::optional<Plan> plan;

  /// Of a join. A method that fails its check may be widened, and this is the one that ran last.
  Method method;
  std::size_t pairs = 0;
  JoinStats stats;
  /// Its pairs, if the task holds them.
  std::shared_ptr<const JoinResult> result;
  /// They were taken from an exact join at a wider threshold, whose stats these are.
  bool narrowed = false;
  std::optional<RecallCheck> check;
  /// Of a search for duplicates or groups.
  std::shared_ptr<const Findings> findings;
  /// Of the tasks of these names; see core/api/matching.hpp.
  std::shared_ptr<const Matching> matching;
  std::shared_ptr<const SuspectRows> suspects;

  /// The figures as JSON, with the keys of `--report`.
  std::string report;
  /// One line that says how it went.
  std::string summary;
  std::vector<Notice> notices;

  /// Of these two tasks: see indexes.hpp and repair.hpp.
  std::shared_ptr<const Audit> audit;
  std::shared_ptr<const Repair> repair;
  /// The task required its target, which is missed or cannot be shown to be met.
  bool fails_target = false;
};

/// Opens the inputs and does the task. Its files land together or not at all, and never replace
/// one that was read. Throws UsageError for a request that cannot be run, and Error for bad input.
Outcome run(const Request& request, const Sink& sink = {}, const Progress& progress = {});

/// The same on a document that is open, with its spec as it stands. The plan and the pairs of an
/// `earlier` outcome are used again as far as they answer this spec.
Outcome run(const Document& document, const Task& task, const Outcome* earlier = nullptr,
            const Sink& sink = {}, const Progress& progress = {});

/// A held join against the true pairs: of all queries where that takes seconds, else of a sample.
struct QueryRecalls {
  TruthPtr truth;
  /// For each query row, over all its partners.
  std::vector<Recall> by_query;
  /// Measured where the truth is complete, and else the outcome's own estimate.
  RecallEstimate recall;
  /// Set if that is under the target.
  std::optional<Notice> warning;
};

QueryRecalls recall_of_queries(const Outcome& joined, const Progress& progress = {});

/// The first half of run(): the inputs, with the request's sides and settings.
Document open(const Request& request, const Progress& progress = {});

/// The spec with the changes of a remedy to its question or its method.
JoinSpec changed(const Document& document, const OptionChanges& changes,
                 const Progress& progress = {});

}  // namespace joinscope
