// The table of a request's options.

#include <fmt/format.h>

#include <algorithm>
#include <tuple>

#include "core/api/files.hpp"
#include "core/api/request.hpp"
#include "core/api/samples.hpp"

namespace joinscope {
namespace {

using OptionGroup = RequestOption::Group;
using OptionValues = std::vector<OptionValue>;

template <class T>
T plain_value(const std::string& name, const OptionValue& value) {
  if constexpr (std::is_same_v<T, double>) {
    if (const auto* count = std::get_if<std::uint64_t>(&value)) return static_cast<double>(*count);
  }
  if (const T* plain = std::get_if<T>(&value)) return *plain;
  throw UsageError(fmt::format("--{} cannot be {:.40}", name, to_text(value)));
}

/// Throws UsageError unless `value` is of the type of the `usual` one, and in range.
void check_value(const OptionInfo& option, const OptionValue& usual, const OptionValue& value) {
  if (std::holds_alternative<bool>(usual)) std::ignore = option.as_switch(value);
  if (std::holds_alternative<std::uint64_t>(usual)) std::ignore = option.as_count(value);
  if (std::holds_alternative<double>(usual)) std::ignore = option.as_number(value);
  if (!option.choices.empty()) std::ignore = option.as_choice(value);
}

std::string choice_of(const auto& values, auto name) {
  std::vector<std::string_view> names;
  names.reserve(values.size());
  for (const auto& value : values) names.push_back(std::invoke(name, value));
  return fmt::format("TEXT:{{{}}}", fmt::join(names, ","));
}

class OptionTable {
 public:
  OptionGroup group = OptionGroup::kInputs;
  std::vector<RequestOption> rows;

  /// `place` gives the member of a request, which is a plain value, an optional one or a list.
  template <class Place>
  void add(const std::string& name, Place place, std::string help, std::string value_name = {}) {
    using Member = std::remove_cvref_t<std::invoke_result_t<Place, Request&>>;
    constexpr bool kIsList = std::is_same_v<Member, std::vector<std::string>>;
    constexpr bool kIsOptional = requires(Member member) { member.has_value(); };
    using Plain = typename std::conditional_t<kIsList || kIsOptional, Member,
                                              std::optional<Member>>::value_type;
    const auto set = [=](Request& request, const OptionValue& value) {
      if constexpr (kIsList) {
        place(request).push_back(plain_value<Plain>(name, value));
      } else {
        place(request) = plain_value<Plain>(name, value);
      }
    };
    const auto get = [=](const Request& request) {
      const Member& member = place(request);
      if (member == place(usual_request())) return OptionValues();
      if constexpr (kIsList) return OptionValues(member.begin(), member.end());
      if constexpr (kIsOptional) return OptionValues{*member};
      if constexpr (!kIsList && !kIsOptional) return OptionValues{member};
    };
    rows.push_back(
        {group, name, std::move(help), std::move(value_name), Plain(), kIsList, set, get});
  }

  /// The same for an optional member that is typed by its name, which `named` looks up.
  void add_named(const std::string& name, auto place, auto named, std::string help,
                 const auto& choices) {
    const auto set = [=](Request& request, const OptionValue& value) {
      place(request) = named(plain_value<std::string>(name, value));
    };
    const auto get = [=](const Request& request) {
      return place(request) ? OptionValues{std::string(name_of(*place(request)))} : OptionValues();
    };
    rows.push_back({group, name, std::move(help),
                    choice_of(choices, [](auto choice) { return name_of(choice); }), std::string(),
                    false, set, get});
  }

  /// A row for each option of `Owner` that has a flag. `place` gives the OptionChanges for those.
  template <class Owner>
  void add_options_of(auto place) {
    for (const Option<Owner>& option : options_of<Owner>()) {
      if (option.flag.empty()) continue;
      const OptionValue usual = option.get(Owner());
      const auto set = [&option, usual, place](Request& request, const OptionValue& value) {
        check_value(option, usual, value);
        place(request)[std::string(option.key)] = value;
      };
      const auto get = [&option, place](const Request& request) {
        const auto found = place(request).find(option.key);
        return found == place(request).end() ? OptionValues() : OptionValues{found->second};
      };
      const bool has_number = !std::holds_alternative<bool>(usual) && option.choices.empty();
      rows.push_back({group, std::string(option.flag.substr(2)),
                      has_number ? fmt::format("{} ({})", option.help, to_text(usual))
                                 : std::string(option.help),
                      option.choices.empty() ? "" : choice_of(option.choices, &OptionChoice::name),
                      usual, false, set, get});
    }
  }

 private:
  static const Request& usual_request() {
    static const Request usual;
    return usual;
  }
};

/// The member at this path of a request, whether that is const or not.
#define JOINSCOPE_AT(path) ([](auto& request) -> auto& { return request.path; })

void add_input_rows(OptionTable& table) {
  table.add("data", JOINSCOPE_AT(inputs.data.file),
            "Vectors, a saved index or a store; FILE:NAME picks an array in a container", "FILE");
  table.add("queries", JOINSCOPE_AT(inputs.queries.file), "Without them it is a self-join", "FILE");
  table.add("data-graph", JOINSCOPE_AT(inputs.data.graph), "An NSG or DiskANN graph over the data",
            "FILE");
  table.add("originals", JOINSCOPE_AT(inputs.data.originals),
            "The vectors that were put into a quantised index, which give the true distances",
            "FILE");
  table.add("data-metadata", JOINSCOPE_AT(inputs.data.metadata),
            "The data's names, labels and image paths", "FILE");
  table.add("queries-metadata", JOINSCOPE_AT(inputs.queries.metadata), "The same for the queries",
            "FILE");
  table.add("project", JOINSCOPE_AT(inputs.project_file), "A saved .joinscope project", "FILE");
  table.add("sample", JOINSCOPE_AT(inputs.sample), "A built-in workload",
            choice_of(samples(), &Sample::name));
  table.add_named("metric", JOINSCOPE_AT(inputs.metric), Metric::named,
                  "l2 unless the file names another", Metric::all());
  table.add("normalize", JOINSCOPE_AT(inputs.normalize), "Scale every vector to length 1");
  table.add_named("index", JOINSCOPE_AT(inputs.index), index_kind_named,
                  "The graph to walk (the data's own, else nsg)", index_kinds());
  table.add("learn-from", JOINSCOPE_AT(inputs.learn_from),
            "Queries for --index learned to learn from (the join's own)", "FILE");
  table.add_options_of<IndexOptions>(JOINSCOPE_AT(inputs.index_options));
  table.add("threads", JOINSCOPE_AT(threads), "How many to use (one for each core)");
  table.add("memory", JOINSCOPE_AT(memory),
            "The most memory to use; rows that do not fit are joined from disk", "SIZE");
  table.add("scratch", JOINSCOPE_AT(scratch), "The folder for those rows ($TMPDIR)", "DIR");
  table.group = OptionGroup::kCacheFolder;
  table.add("cache-dir", JOINSCOPE_AT(inputs.cache_folder),
            "Where indexes are kept (~/.cache/joinscope)", "DIR");
  table.group = OptionGroup::kInputs;
  table.add("cache-cap", JOINSCOPE_AT(inputs.cache_cap), "The most that the cache may hold (4GiB)",
            "SIZE");
  table.add("no-cache", JOINSCOPE_AT(inputs.no_cache), "Neither read nor write the cache");
}

/// Each correction is for both files, and can be overruled for one as --data-X or --queries-X.
void add_correction_rows(OptionTable& table) {
  table.group = OptionGroup::kCorrections;
  for (const ReadOption& option : read_options()) {
    const std::string name(option.flag);
    const auto member = option.member;
    const bool is_switch = option.is_switch;
    const std::string value_name = is_switch ? ""
                                   : !option.choices.empty()
                                       ? choice_of(option.choices, std::identity())
                                   : member == &ReadOptions::collection ? "NAME"
                                                                        : "COLUMN";
    using Sides = std::vector<SetSource OpenRequest::*>;
    const auto add = [&](const std::string& prefix, const Sides& sides) {
      const auto set = [=](Request& request, const OptionValue& value) {
        const std::string text = !is_switch                       ? to_text(value)
                                 : plain_value<bool>(name, value) ? "yes"
                                                                  : "";
        for (const auto side : sides) (request.inputs.*side).options.*member = text;
      };
      const auto get = [=](const Request& request) {
        const std::string& text = (request.inputs.*sides.front()).options.*member;
        if (sides.size() > 1 || text.empty() || (is_switch && text != "yes")) return OptionValues();
        return is_switch ? OptionValues{true} : OptionValues{text};
      };
      table.rows.push_back(
          {table.group, prefix + name, std::string(prefix.empty() ? option.help : ""),
           prefix.empty() ? value_name : "",
           is_switch ? OptionValue(false) : OptionValue(std::string()), false, set, get});
    };
    add("", {&OpenRequest::data, &OpenRequest::queries});
    add("data-", {&OpenRequest::data});
    add("queries-", {&OpenRequest::queries});
  }
}

void add_setting_rows(OptionTable& table) {
  table.group = OptionGroup::kThreshold;
  table.add("threshold", JOINSCOPE_AT(settings.threshold), "Pairs nearer than this distance match");
  table.add("min-similarity", JOINSCOPE_AT(settings.min_similarity),
            "Pairs of at least this cosine similarity match");
  table.add("min-product", JOINSCOPE_AT(settings.min_product),
            "Pairs of at least this inner product match");
  table.add("matches-per-query", JOINSCOPE_AT(settings.matches_per_query),
            "Choose the threshold that gives about this many matches a query");
  table.group = OptionGroup::kNearest;
  table.add("k", JOINSCOPE_AT(settings.k), "Each query's k nearest rows match");
  table.group = OptionGroup::kMethod;
  std::string help = "auto: the cheapest plan that reaches --target-recall";
  for (const Preset& preset : presets())
    help += fmt::format("\n{}: {}", preset.name, preset.description);
  table.add("method", JOINSCOPE_AT(settings.method), help);
  table.group = OptionGroup::kTarget;
  table.add("target-recall", JOINSCOPE_AT(settings.target_recall), "The recall to reach (0.99)");
  table.group = OptionGroup::kMethod;
  table.add_options_of<Method>(JOINSCOPE_AT(settings.switches));
}

void add_side_rows(OptionTable& table) {
  table.group = OptionGroup::kSets;
  table.add("query-set", JOINSCOPE_AT(sides.query_set), "The project's set that asks", "NAME");
  table.add("data-set", JOINSCOPE_AT(sides.data_set), "The project's set that answers", "NAME");
  table.group = OptionGroup::kFilters;
  const std::string by_label = "The same by label; may be repeated";
  table.add("query-rows", JOINSCOPE_AT(sides.query_rows.list),
            "Only these queries: 3,17,100-199 or @FILE", "LIST");
  table.add("query-label", JOINSCOPE_AT(sides.query_rows.labels), by_label, "LABEL");
  table.add("data-rows", JOINSCOPE_AT(sides.data_rows.list),
            "Only these data rows: 3,17,100-199 or @FILE", "LIST");
  table.add("data-label", JOINSCOPE_AT(sides.data_rows.labels), by_label, "LABEL");
  table.group = OptionGroup::kSwap;
  table.add("swap", JOINSCOPE_AT(sides.swap), "Let the data ask and the queries answer");
  table.group = OptionGroup::kMap;
  table.add_options_of<NnMapOptions>(JOINSCOPE_AT(sides.map));
  table.group = OptionGroup::kVia;
  table.add("via", JOINSCOPE_AT(sides.via), "Compose maps through this set; may be repeated",
            "NAME");
  table.group = OptionGroup::kConditions;
  table.add("same", JOINSCOPE_AT(sides.conditions.same),
            "Only pairs that agree in this column; may be repeated", "COLUMN");
  table.add("where", JOINSCOPE_AT(sides.conditions.where),
            "Only pairs that fit this, in SQL: abs(query.price - data.price) < 10", "EXPRESSION");
}

#undef JOINSCOPE_AT

}  // namespace

std::span<const RequestOption> request_options() {
  static const std::vector<RequestOption> rows = [] {
    OptionTable table;
    add_input_rows(table);
    add_correction_rows(table);
    add_setting_rows(table);
    add_side_rows(table);
    return table.rows;
  }();
  return rows;
}

Request changed(Request request, const OptionChanges& changes) {
  const auto is_width = [](const auto& given) {
    return given.first == "ef" || given.first == "nprobe";
  };
  for (const auto& [name, value] : changes) {
    const auto option = std::ranges::find(request_options(), name, &RequestOption::name);
    if (option == request_options().end()) throw UsageError("there is no option --" + name);
    // A new question or method takes the place of the one before, with all its settings.
    if (option->group == OptionGroup::kThreshold || option->group == OptionGroup::kNearest) {
      request.settings = {.method = request.settings.method,
                          .switches = request.settings.switches,
                          .target_recall = request.settings.target_recall};
    }
    if (name == "method") request.settings.switches.clear();
    // A target sets the width of a search only where none is given.
    if (name == "target-recall") std::erase_if(request.settings.switches, is_width);
    option->set(request, value);
  }
  return request;
}

}  // namespace joinscope
