// What is asked of JoinScope, in the same terms for the window, the command line and Python.
#pragma once

#include <functional>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "core/api/tasks.hpp"

namespace joinscope {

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
  Conditions conditions;
};

/// The question and the method. What is left unset stays as the project or the sample has it.
struct SettingsRequest {
  /// At most one of these four is given, and k may stand with it.
  std::optional<double> threshold;
  std::optional<double> min_similarity;
  std::optional<double> min_product;
  std::optional<double> matches_per_query;
  std::optional<std::uint64_t> k;

  std::optional<std::string> method;
  /// To the method's settings. Without a method they change the document's own, or else `inlj`.
  OptionChanges switches;
  std::optional<double> target_recall;

  [[nodiscard]] bool has_threshold() const {
    return threshold || min_similarity || min_product || matches_per_query;
  }
};

struct Request {
  Task task;
  OpenRequest inputs;
  SidesRequest sides;
  SettingsRequest settings;
  SidesInMemory in_memory;
  /// Unset for one on each core.
  std::optional<std::uint64_t> threads;
  /// The most bytes that the process may hold during the run. Unset for what the system has.
  std::optional<std::uint64_t> memory;
  /// The folder for what does not fit in that. Empty for the system's own.
  std::string scratch;
};

/// One setting of a Request, by name. Flags, Python's keywords, remedies and as_command() are all
/// made from the table of these.
struct RequestOption {
  enum class Group : std::uint8_t {
    kInputs,
    kCacheFolder,
    kCorrections,
    kThreshold,
    kNearest,
    kTarget,
    kMethod,
    kSets,
    kFilters,
    kSwap,
    kMap,
    kVia,
    kConditions,
  };

  Group group;
  /// The flag without its dashes.
  std::string name;
  /// Empty for one that the help leaves out.
  std::string help;
  /// What the help calls its value, where its type does not say enough: "FILE".
  std::string value_name;
  /// Any value of its type.
  OptionValue type;
  /// Each value adds to the earlier ones.
  bool repeats = false;
  /// Throws UsageError for a value that it cannot take.
  std::function<void(Request&, const OptionValue&)> set;
  /// Empty where it is not given.
  std::function<std::vector<OptionValue>(const Request&)> get;

  [[nodiscard]] std::string flag() const { return (name.size() == 1 ? "-" : "--") + name; }
};

/// Where two of them set the same thing, the later one has the last word.
std::span<const RequestOption> request_options();

/// `request` with these options. Throws UsageError for a name or a value that there is not.
Request changed(Request request, const OptionChanges& changes);

/// Throws UsageError for a mistake that can be seen without the data.
void check(const Request& request);

/// The request that runs `task` on what the document shows. Nothing if its sets or marks were
/// edited since it was opened or saved, as no request could then bring them back.
std::optional<Request> request_of(const Document& document, const Task& task);

/// A line for a POSIX shell that repeats a join, a search for duplicates or one for groups, in any
/// folder, and prints its table.
std::string as_command(const Request& request);

/// "--method auto", for a remedy's changes.
std::string as_flags(const OptionChanges& changes);

/// The notice in one sentence, with its remedy in the words of `spell`.
std::string describe(const Notice& notice,
                     const std::function<std::string(const OptionChanges&)>& spell = as_flags);

/// In quotes where a shell would otherwise split or expand it.
std::string shell_word(std::string_view word);

}  // namespace joinscope
