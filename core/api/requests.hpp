#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/project/document.hpp"

namespace joinscope {

/// Rows of one set, as typed. With a list and labels, a row must fit both.
struct RowChoice {
  /// Such as "3,17,100-199", or "@FILE" for a file that holds such a list.
  std::optional<std::string> list;
  std::vector<std::string> labels;

  [[nodiscard]] bool given() const { return list || !labels.empty(); }
  /// Throws Error for rows or labels that the set does not have.
  [[nodiscard]] RowMask rows_of(const VectorSet& set) const;
};

/// Which sets are joined, which of their rows, which way round, and by which NN-Map.
struct SidesRequest {
  std::string query_set;
  std::string data_set;
  RowChoice query_rows;
  RowChoice data_rows;
  bool swap = false;
  /// To NnMapOptions.
  OptionChanges map;
  std::vector<std::string> via;

  /// The document's spec on these sides. Builds nothing.
  [[nodiscard]] JoinSpec sides_in(const Document& document) const;
  /// Also builds the NN-Maps that it asks for, and then makes `nnmap` the method.
  void apply_to(Document& document, const Progress& progress) const;
};

/// The threshold and the method.
struct SettingsRequest {
  std::optional<double> threshold;
  std::optional<double> min_similarity;
  std::optional<double> matches_per_query;
  std::optional<std::string> method;
  /// To Method.
  OptionChanges switches;
  std::optional<double> target_recall;
  /// In place of a threshold.
  std::optional<std::size_t> k;
  std::optional<double> min_product;

  [[nodiscard]] bool has_threshold() const {
    return threshold || min_similarity || min_product || matches_per_query;
  }
  /// What the metric is where nothing else says.
  [[nodiscard]] Metric default_metric() const {
    return min_similarity ? Metric::kCosine : min_product ? Metric::kProduct : Metric::kL2;
  }
  /// `config` with the switches. Throws UsageError if they cannot work together.
  [[nodiscard]] Method applied_to(const Method& config) const;
  /// Throws UsageError for a mistake that can be seen without the data.
  void check() const;
  /// Without a method, the switches change the document's own, or else `inlj`. Under k a saved
  /// index
  /// is searched as its library does, and a target recall sets the ef or nprobe.
  void apply_to(Document& document, const Progress& progress) const;
};

}  // namespace joinscope
