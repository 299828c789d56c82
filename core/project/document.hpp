#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "core/io/bytes/array.hpp"
#include "core/project/open_request.hpp"
#include "core/project/project.hpp"
#include "core/support/notice.hpp"
#include "core/support/transaction.hpp"

namespace joinscope {

/// A document as it was when it was opened or last saved.
struct Origin {
  /// No output may replace one of these.
  OpenedFiles files;
  Catalog catalog;
  JoinSpec spec;
};

/// What is opened and saved: a project, the question that is put to it, and the view of that.
struct Document {
  Project project;
  JoinSpec spec;
  /// What was doubtful in the inputs.
  std::vector<Notice> notices;

  std::optional<RowId> query;
  std::optional<std::size_t> step;
  ProjectionKind projection = ProjectionKind::kPca;
  /// The workspaces' own state, under names like "analyse/runs". A section is the text of one JSON
  /// value. Both come from a file, so whoever reads them checks them.
  std::map<std::string, std::string> sections;
  std::map<std::string, Array> arrays;

  /// For a window's title bar, and where it came from. None of these is saved.
  std::string title;
  OpenRequest request;
  Origin origin;

  /// While the spec asks for the k nearest rows, the threshold that was asked for before. It is
  /// saved.
  std::optional<double> other_threshold;

  [[nodiscard]] Workload workload() const { return project.workload(spec); }
  /// The spec's threshold, or else the other one.
  [[nodiscard]] std::optional<double> threshold() const {
    return spec.is_nearest() ? other_threshold : spec.threshold();
  }
  /// Puts that threshold, or no question, in place of a question for the k nearest rows.
  void leave_nearest();
  /// If it throws, nothing has changed.
  EditReport apply(const Edit& edit, const Progress& progress = {});
  /// Drops the query and the step where they mean nothing under `next`.
  void ask(const JoinSpec& next);
};

/// The sides as sets named "data" and "queries", with their filters, under `auto`.
Document document_of(
    const Workload& workload, const IndexOptions& index = {},
    const std::shared_ptr<ArtifactStore>& store = std::make_shared<ArtifactStore>());

}  // namespace joinscope
