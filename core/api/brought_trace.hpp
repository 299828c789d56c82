// The log of a search that another engine ran.
#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "core/api/replay.hpp"

namespace joinscope {

struct LoggedVisit {
  /// In the file, from 1.
  std::size_t line = 0;
  Side side = Side::kData;
  std::int64_t id = 0;
  std::optional<float> distance;
};

/// What a file says, before it has met an index.
struct VisitLog {
  std::string file;
  /// In their order. A plain list does not say whether they were measured or expanded.
  std::vector<LoggedVisit> visits;
  /// It has our events, and its visits are the rows that were measured.
  bool has_events = false;

  [[nodiscard]] bool visits_queries() const;
};
using VisitLogPtr = std::shared_ptr<const VisitLog>;

/// Ids with spaces, commas, brackets or line ends between them, or the JSON Lines of `trace`.
/// Throws an Error that names the file and the line.
VisitLog read_visit_log(const std::filesystem::path& file);

/// Whether the file starts as the JSON Lines of `trace` do, or with one whole number on each line.
bool looks_like_visit_log(const std::filesystem::path& file);

/// `spec`, with a method that walks the graph that the log is of.
JoinSpec spec_for(const VisitLog& log, const Project& project, const JoinSpec& spec);

/// The query that the log's distances fit, `preferred` if it does. Nothing if the log has no
/// distances, or none fits. Throws an Error, with its line, for an id that no row has.
std::optional<RowId> query_of(const VisitLog& log, const Workload& workload, RowId preferred);

/// A log as a run on our graph. Up to the step at which the two part, it has our run's events.
struct BroughtRun {
  QueryRunPtr run;
  /// How many rows it lists, without repeats, and how many of them our search visits in that order.
  std::size_t visits = 0;
  std::size_t agreed = 0;
  /// The list is read as the nodes that were expanded, and their neighbours are filled in.
  bool of_expansions = false;
  /// The same step in both runs. Nothing where they agree to the end.
  std::optional<std::size_t> parting;
  /// Where each goes there; kNoNode for the one that has ended.
  NodeId ours = kNoNode;
  NodeId theirs = kNoNode;
  /// For each step from the parting on, its line of the file; 0 for the results at the end.
  std::vector<std::size_t> lines;
  /// Where and how they part.
  std::string verdict;
  /// What suggests that the log is of another index, metric or query.
  std::vector<std::string> doubts;
};

/// Throws an Error, with its line, for an id that is no node of the graph that `ours` walked.
BroughtRun replay_log(const VisitLog& log, const QueryRun& ours, const Progress& progress = {});

}  // namespace joinscope
